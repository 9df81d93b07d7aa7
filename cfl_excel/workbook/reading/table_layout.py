"""Finding a list's heading row and its columns, wherever they are on the sheet."""

import re
from dataclasses import dataclass
from itertools import islice

from cfl_excel.model.names import name_key
from cfl_excel.workbook.files.grid import Cell, ErrorValue, Grid, Uncalculated, address, is_blank
from cfl_excel.workbook.reading import non_data
from cfl_excel.workbook.reading.headings import Vocabulary, check_unit, is_comment_heading, stems
from cfl_excel.workbook.reading.log import Log
from cfl_excel.workbook.reading.non_data import has_numbers
from cfl_excel.workbook.reading.text import (
    as_text,
    is_unit,
    quoted,
    split_unit,
    with_hint,
    word_key,
)
from cfl_excel.workbook.reading.units import note_units
from cfl_excel.workbook.reading.values import ValueReader
from cfl_excel.workbook.schema import kinds
from cfl_excel.workbook.schema.kinds import Field
from cfl_excel.workbook.schema.sheets import (
    LATITUDE,
    LONGITUDE,
    NOTES,
    PLACE_NAMES,
    REF,
    SCENARIOS,
    TOWN,
    SheetSpec,
)

HEADING_SEARCH_ROWS = 100
_UNIT_HEADING = re.compile("currency|ccy|uom|units?(ofmeasure)?")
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
        widest = max(
            grid.rows[:HEADING_SEARCH_ROWS], key=lambda row: sum(map(bool, map(as_text, row)))
        )
        spare = [quoted(text) for text in map(as_text, widest) if text and not has_numbers(widest)]
        log.faults.add(
            grid.name, (), "No heading row was found", remedy + log.or_rename(also=spare)
        )
        return None
    headings = grid.heading_row(header)
    layout = Layout(header, _known_columns(grid, header, vocabulary, values))
    for column, heading in enumerate(headings):
        if column not in layout.columns.values() and (
            vocabulary.exact(heading) is None or _is_variant(heading, grid, header)
        ):
            _account_for_column(grid, sheet, layout, column, vocabulary, values)
    _report_missing_columns(grid, sheet, layout, log)
    if sheet.key not in layout.columns:
        return None
    columns = dict.fromkeys([layout.columns[sheet.key], *layout.columns.values()])
    non_data.warn_of_rows_above(grid, header, list(columns), log)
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
    if _UNIT_HEADING.fullmatch(word_key(heading)):
        for row in range(layout.header + 1, len(grid.rows)):
            if unit := as_text(grid.rows[row][column]):
                note_units(name_key(unit), (grid.name, address(row, column)), unit, None, log)
    if isinstance(heading, ErrorValue | Uncalculated):
        values.read(heading, kinds.TEXT, "A heading", grid.name, cell)
    elif meant is not None and meant.is_input:
        log.unreadable.add(meant)
        log.faults.add(
            grid.name,
            cell,
            "Unknown heading",
            "Correct it, or give the column a quite different heading to have it ignored.",
            f"{quoted(text)} (did you mean '{meant.name}'?)",
        )
    elif (
        sheet is SCENARIOS
        and text
        and not is_comment_heading(heading)
        and _looks_like_setting(body)
    ):
        remedy = "Use a name from the Settings sheet, or head the column 'Notes'."
        hint = with_hint(text, vocabulary.fields)
        log.faults.add(grid.name, cell, "Unknown setting", remedy, hint)
    elif _holds_compass_letters(body, column, layout):
        found = "A column of compass letters was ignored, so its places count as north and east"
        remedy = "Make south and west negative, or type the letter after the figure, as 6.26 W."
        log.warnings.add(grid.name, cell, found, remedy)
    elif not is_comment_heading(heading) and (like := meant or _related(text, body, absent)):
        remedy = f"If it is meant as '{like.name}', use that heading."
        log.warnings.add(grid.name, cell, f"The column {quoted(text)} was ignored", remedy)
    elif non_data.holds_figures(body, heading) and vocabulary.find(heading) is not sheet.key:
        non_data.warn_of_ignored_column(grid.name, cell, text, log)
    elif text:
        log.notes.add(grid.name, cell, "Columns that are not input were ignored", item=quoted(text))
    else:
        log.notes.add(grid.name, cell, "A column without a heading was ignored")


def _holds_compass_letters(body: list[Cell], column: int, layout: Layout) -> bool:
    """Whether a column beside a coordinate says that some of its places are south or west."""
    return any(
        abs(layout.columns.get(axis, column) - column) == 1
        and (typed := set(map(word_key, body))) <= {usual, usual[0], opposite, opposite[0]}
        and not typed <= {usual, usual[0]}
        for axis, usual, opposite in ((LATITUDE, "north", "south"), (LONGITUDE, "east", "west"))
    )


def _looks_like_setting(body: list[Cell]) -> bool:
    keywords = {word_key(word) for word in (*kinds.RULE.words, *kinds.THRESHOLD.words)}
    return has_numbers(body) or any(word_key(cell) in keywords for cell in body)


def _related(text: str, body: list[Cell], absent: list[Field]) -> Field | None:
    """The absent column that 'Annual demand', or a 'Status' of open and closed, may stand for."""
    typed = set(map(word_key, set(body)))
    for field in (field for field in absent if field not in PLACE_NAMES):
        has_its_words = field.kind.form == "word" and typed <= set(map(word_key, field.kind.words))
        if has_its_words or (stems(text) & stems(field.name)) - _COMMON_STEMS:
            return field
    return None


def _report_missing_columns(grid: Grid, sheet: SheetSpec, layout: Layout, log: Log) -> None:
    headings = dict(enumerate(grid.heading_row(layout.header)))
    unused = (cell for at, cell in headings.items() if at not in layout.columns.values())
    log.unused[grid.name] = [quoted(text) for text in map(as_text, unused) if text]
    # A column of towns may well be meant as the names too.
    towns = [quoted(as_text(headings[layout.columns[TOWN]]))] if TOWN in layout.columns else []
    for field in sheet.columns:
        if field.required and field not in layout.columns and log.readable(field):
            log.unreadable.add(field)
            remedy = f"Add it to the headings in row {layout.header + 1}."
            remedy += log.or_rename(grid.name, also=towns if field is sheet.key else ())
            log.faults.add(grid.name, (), f"There is no column '{field.name}'", remedy)
