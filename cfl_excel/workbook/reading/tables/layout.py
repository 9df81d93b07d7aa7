"""Finding a list's heading row and its columns, wherever they are on the sheet."""

from dataclasses import dataclass
from itertools import islice

from cfl_excel.workbook.files.grid import Cell, Grid, address, is_blank
from cfl_excel.workbook.reading.cells.gis_points import gis_point
from cfl_excel.workbook.reading.cells.log import Log
from cfl_excel.workbook.reading.cells.numbers import has_numbers
from cfl_excel.workbook.reading.cells.text import as_text, is_unit, quoted, split_unit, word_key
from cfl_excel.workbook.reading.cells.values import ValueReader
from cfl_excel.workbook.reading.tables import non_data
from cfl_excel.workbook.reading.tables.headings import Vocabulary, check_unit, is_comment_heading
from cfl_excel.workbook.reading.tables.unused_columns import UnusedColumns
from cfl_excel.workbook.schema.kinds import Field
from cfl_excel.workbook.schema.sheets import LATITUDE, POINT, TOWN, SheetSpec, X

# The headings must be among this many filled rows at the top of a sheet.
HEADING_SEARCH_ROWS = 100
_ROWS_TRIED_FOR_POINTS = 5


@dataclass(frozen=True)
class Layout:
    """A list's heading row, and the column of each field that it has."""

    header: int
    columns: dict[Field, int]


def find_layout(
    grid: Grid, sheet: SheetSpec, vocabulary: Vocabulary, values: ValueReader
) -> Layout | None:
    """Where the list's headings stand. None, with a fault, if it has no column of names."""
    log = values.log
    header = _heading_row(grid, vocabulary)
    if header is None:
        _report_no_headings(grid, sheet, log)
        return None
    layout = Layout(header, _known_columns(grid, header, vocabulary, log))
    _add_column_of_points(grid, layout, vocabulary)
    unused = UnusedColumns(grid, sheet, header, layout.columns, vocabulary, values)
    for column, heading in enumerate(grid.heading_row(header)):
        if column in layout.columns.values():
            continue
        # A second column with a field's very name has been reported already.
        if vocabulary.exact(heading) is None or _is_variant(heading, grid, header):
            unused.report(column)
    _report_missing_columns(grid, sheet, layout, log)
    if sheet.key not in layout.columns:
        return None
    names_first = dict.fromkeys([layout.columns[sheet.key], *layout.columns.values()])
    non_data.warn_of_rows_above(grid, header, list(names_first), log)
    return layout


def _heading_row(grid: Grid, vocabulary: Vocabulary) -> int | None:
    """The row with the most known headings. In a tie, exact names beat aliases."""

    def score(row: int) -> tuple[int, int]:
        cells = grid.heading_row(row)
        known = {vocabulary.find(cell) for cell in cells} - {None}
        return len(known), sum(vocabulary.exact(cell) is not None for cell in cells)

    best = max(islice(grid.filled_rows(), HEADING_SEARCH_ROWS), key=score)
    known_count, _ = score(best)
    return best if known_count else None


def _report_no_headings(grid: Grid, sheet: SheetSpec, log: Log) -> None:
    required = ", ".join(field.name for field in sheet.columns if field.required)
    texts_by_row = ([*filter(None, map(as_text, row))] for row in grid.rows[:HEADING_SEARCH_ROWS])
    widest = max(texts_by_row, key=len)
    possible_headings = [] if has_numbers(widest) else [quoted(text) for text in widest]
    remedy = f"Put a row with the headings above the data: {required}."
    remedy += log.or_rename(also=possible_headings)
    log.faults.add(grid.name, (), "No heading row was found", remedy)


def _known_columns(grid: Grid, header: int, vocabulary: Vocabulary, log: Log) -> dict[Field, int]:
    headings = grid.heading_row(header)
    named_exactly = set(map(vocabulary.exact, headings))
    columns: dict[Field, int] = {}
    for column, heading in enumerate(headings):
        field = vocabulary.find(heading)
        is_needless_alias = field in named_exactly and vocabulary.exact(heading) is None
        if field is None or is_needless_alias or _is_variant(heading, grid, header):
            continue
        cell = address(header, column)
        check_unit(heading, field, grid.name, cell, log)
        first = columns.setdefault(field, column)
        # Of two aliases for a column of text, such as 'Site ID' and 'Site name', the first serves.
        must_be_single = field in named_exactly or field.kind.numeric
        if first != column and field.is_input and must_be_single:
            found = f"Two columns are headed '{field.name}'"
            remedy = "Delete one, or give it another heading."
            log.faults.add(grid.name, (address(header, first), cell), found, remedy)
    return columns


def _add_column_of_points(grid: Grid, layout: Layout, vocabulary: Vocabulary) -> None:
    """On a list with no other places, WKT points are known by their form, under any heading."""
    point = vocabulary.find(POINT.name)
    if point is None or not layout.columns.keys().isdisjoint((point, LATITUDE, X, TOWN)):
        return
    top_rows = grid.rows[layout.header + 1 : layout.header + 1 + _ROWS_TRIED_FOR_POINTS]
    for column, heading in enumerate(grid.heading_row(layout.header)):
        is_free = column not in layout.columns.values() and not is_comment_heading(heading)
        if is_free and any(gis_point(row[column]) for row in top_rows):
            layout.columns[point] = column
            return


def _is_variant(heading: Cell, grid: Grid, header: int) -> bool:
    """Whether this is a comment column such as 'Demand (last year)', beside a filled 'Demand'.

    A unit in brackets, as in 'Demand (units)', does not make a variant.
    """
    stem, remark = split_unit(heading)
    if not remark or is_unit(remark):
        return False
    for column, (other, unit) in enumerate(map(split_unit, grid.heading_row(header))):
        is_plain_form = word_key(other) == word_key(stem) and (not unit or is_unit(unit))
        if is_plain_form and not all(is_blank(row[column]) for row in grid.rows[header + 1 :]):
            return True
    return False


def _report_missing_columns(grid: Grid, sheet: SheetSpec, layout: Layout, log: Log) -> None:
    headings = [as_text(cell) for cell in grid.heading_row(layout.header)]
    unused = (text for at, text in enumerate(headings) if at not in layout.columns.values())
    log.unused[grid.name] = list(map(quoted, filter(None, unused)))
    missing = [field for field in sheet.columns if field.required and field not in layout.columns]
    for field in filter(log.readable, missing):
        # A column of towns may well be meant as the names too.
        offers_towns = field is sheet.key and TOWN in layout.columns
        towns = [quoted(headings[layout.columns[TOWN]])] if offers_towns else []
        remedy = f"Add it to the headings in row {layout.header + 1}."
        remedy += log.or_rename(grid.name, also=towns)
        log.faults.add(grid.name, (), f"There is no column '{field.name}'", remedy)
        log.unreadable.add(field)
