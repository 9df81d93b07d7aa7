"""Finding a list's heading row and its columns, wherever they are on the sheet."""

from dataclasses import dataclass
from itertools import islice

from cfl_excel.workbook.files.grid import Cell, ErrorValue, Grid, Uncalculated, address, is_blank
from cfl_excel.workbook.reading.headings import Vocabulary, check_unit, is_comment_heading, stems
from cfl_excel.workbook.reading.non_data import has_numbers
from cfl_excel.workbook.reading.text import (
    as_text,
    is_unit,
    quoted,
    split_unit,
    with_hint,
    word_key,
)
from cfl_excel.workbook.reading.values import ValueReader
from cfl_excel.workbook.schema import kinds
from cfl_excel.workbook.schema.kinds import Field
from cfl_excel.workbook.schema.sheets import NOTES, PLACE_NAMES, REF, SCENARIOS, SheetSpec

HEADING_SEARCH_ROWS = 100
_COMMON_STEMS = {"custo", "cost", "name", "per", "unit"}


@dataclass(frozen=True)
class Layout:
    """A list's heading row, and the column of each field that it has."""

    header: int
    columns: dict[Field, int]


def find_layout(
    grid: Grid, sheet: SheetSpec, vocabulary: Vocabulary, values: ValueReader
) -> Layout | None:
    """The row with the most known headings. None, with a fault, if it has no column of names."""
    log = values.log

    def score(row: int) -> tuple[int, int]:
        cells = grid.heading_row(row)
        known = {vocabulary.find(cell) for cell in cells} - {None}
        return len(known), sum(vocabulary.exact(cell) is not None for cell in cells)

    header = max(islice(grid.filled_rows(), HEADING_SEARCH_ROWS), key=score)
    if not score(header)[0]:
        required = ", ".join(field.name for field in sheet.columns if field.required)
        remedy = f"Put a row with the headings above the data: {required}."
        log.faults.add(grid.name, (), "No heading row was found", remedy)
        return None
    headings = grid.heading_row(header)
    layout = Layout(header, _known_columns(grid, header, vocabulary, values))
    for column, heading in enumerate(headings):
        if column not in layout.columns.values() and (
            vocabulary.exact(heading) is None or _is_variant(heading, grid, header)
        ):
            _account_for_column(grid, sheet, layout, column, vocabulary, values)
    for field in sheet.columns:
        if field.required and field not in layout.columns and log.readable(field):
            log.unreadable.add(field)
            remedy = f"Add it to the headings in row {header + 1}."
            log.faults.add(grid.name, (), f"There is no column '{field.name}'", remedy)
    if sheet.key not in layout.columns:
        return None
    _check_rows_above(grid, sheet, layout, values)
    return layout


def _known_columns(
    grid: Grid, header: int, vocabulary: Vocabulary, values: ValueReader
) -> dict[Field, int]:
    log, headings = values.log, grid.heading_row(header)
    exact = {vocabulary.exact(heading) for heading in headings}
    columns: dict[Field, int] = {}
    for column, heading in enumerate(headings):
        field = vocabulary.find(heading)
        if field is None or (field in exact and vocabulary.exact(heading) is None):
            continue
        if _is_variant(heading, grid, header):
            continue
        cell = address(header, column)
        check_unit(heading, field, grid.name, cell, log)
        first = columns.setdefault(field, column)
        # Of two aliases, such as 'Site ID' and 'Site name', the first serves.
        if first != column and field.is_input and (field in exact or field.kind.numeric):
            found = f"Two columns are headed '{field.name}'"
            remedy = "Delete one, or give it another heading."
            log.faults.add(grid.name, (address(header, first), cell), found, remedy)
    return columns


def _is_variant(heading: Cell, grid: Grid, header: int) -> bool:
    """'Demand (last year)' beside a filled 'Demand' is a comment; 'Demand (units)' is not."""
    stem, remark = split_unit(heading)
    if not remark or is_unit(remark):
        return False
    return any(
        word_key(other) == word_key(stem)
        and (not unit or is_unit(unit))
        and not all(is_blank(row[column]) for row in grid.rows[header + 1 :])
        for column, (other, unit) in enumerate(map(split_unit, grid.heading_row(header)))
    )


def _account_for_column(
    grid: Grid,
    sheet: SheetSpec,
    layout: Layout,
    column: int,
    vocabulary: Vocabulary,
    values: ValueReader,
) -> None:
    """A column that is not in the schema is a comment, unless it looks like a mistake."""
    log, heading = values.log, grid.heading_row(layout.header)[column]
    cell, text = address(layout.header, column), as_text(heading)
    body = [row[column] for row in grid.rows[layout.header + 1 :] if not is_blank(row[column])]
    absent = [field for field in vocabulary.fields.values() if field not in layout.columns]
    absent = [field for field in absent if field not in (REF, NOTES)]
    meant = vocabulary.resembles(text, absent, cutoff=0.8)
    if not body:
        return
    if isinstance(heading, ErrorValue | Uncalculated):
        values.read(heading, kinds.TEXT, "A heading", grid.name, cell)
    elif not text:
        inside = column > min(layout.columns.values())
        remarks = log.warnings if inside and has_numbers(body) else log.notes
        remarks.add(grid.name, cell, "A column without a heading was ignored")
    elif meant is not None and meant.is_input:
        log.unreadable.add(meant)
        log.faults.add(
            grid.name,
            cell,
            "Unknown heading",
            "Correct it, or give the column a quite different heading to have it ignored.",
            f"{quoted(text)} (did you mean '{meant.name}'?)",
        )
    elif sheet is SCENARIOS and not is_comment_heading(heading) and _looks_like_setting(body):
        remedy = "Use a name from the Settings sheet, or head the column 'Notes'."
        hint = with_hint(text, vocabulary.fields)
        log.faults.add(grid.name, cell, "Unknown setting", remedy, hint)
    elif not is_comment_heading(heading) and (like := meant or _related(text, body, absent)):
        remedy = f"If it is meant as '{like.name}', use that heading."
        log.warnings.add(grid.name, cell, f"The column {quoted(text)} was ignored", remedy)
    else:
        log.notes.add(grid.name, cell, "Columns that are not input were ignored", item=quoted(text))


def _looks_like_setting(body: list[Cell]) -> bool:
    keywords = {word_key(word) for word in (*kinds.RULE.words, *kinds.THRESHOLD.words)}
    return has_numbers(body) or any(word_key(cell) in keywords for cell in body)


def _related(text: str, body: list[Cell], absent: list[Field]) -> Field | None:
    """The absent column that 'Annual demand', or a 'Status' of open and closed, may stand for."""
    typed = set(map(word_key, body))
    for field in (field for field in absent if field not in PLACE_NAMES):
        has_its_words = field.kind.form == "word" and typed <= set(map(word_key, field.kind.words))
        if has_its_words or (stems(text) & stems(field.name)) - _COMMON_STEMS:
            return field
    return None


def _check_rows_above(grid: Grid, sheet: SheetSpec, layout: Layout, values: ValueReader) -> None:
    names = layout.columns[sheet.key]
    for row, cells in enumerate(grid.rows[: layout.header]):
        data = (cells[column] for column in layout.columns.values() if column != names)
        if not is_blank(cells[names]) and has_numbers(data):
            values.log.warnings.add(
                grid.name,
                address(row, names),
                "Rows above the headings were ignored, though they look like data",
                f"If they are data, move them below row {layout.header + 1}.",
                quoted(as_text(cells[names])),
            )
