"""Which column of a list of pairs holds its figures."""

import re
from dataclasses import dataclass

from cfl_excel.model.names import name_key
from cfl_excel.workbook.files.grid import Cell, Grid, address, is_blank
from cfl_excel.workbook.reading.cells.log import Log
from cfl_excel.workbook.reading.cells.text import as_text, quoted, split_unit, word_key
from cfl_excel.workbook.reading.matrices.pair_layout import NO_HEADER, PairLayout
from cfl_excel.workbook.reading.tables import non_data
from cfl_excel.workbook.reading.tables.headings import check_unit, is_comment_heading
from cfl_excel.workbook.schema.sheets import DISTANCES, SheetSpec


@dataclass(frozen=True)
class _Wanted:
    """The figures that a sheet should hold."""

    heading: str
    meaning: str
    # Patterns for their heading, the surest first.
    patterns: tuple[str, ...]
    # A heading that suggests other figures.
    suspect: re.Pattern[str]


_DISTANCES = _Wanted(
    "Distance",
    "distances",
    ("^distances?$", "dist|km|kilomet|miles|met(er|re)s|length", "value"),
    re.compile(r"cost|price|profit|margin"),
)
_TIME_HEADING = re.compile(r"^(?!.*dist).*(time|duration|minutes|hours|seconds)")
_PROFITS = _Wanted(
    "Profit",
    "profits, on all of the demand",
    ("^profits?$", "profit", "margin|contribution", "value"),
    re.compile(
        r"^(?!.*(profit|margin)).*(cost|dist|revenue|sales|km$)"
        r"|(per|^)(unit|piece|item|pallet|case|kg|ton)"
    ),
)


@dataclass(frozen=True)
class _Column:
    index: int
    heading: str
    heading_address: str
    is_numeric: bool


def find_value_column(grid: Grid, layout: PairLayout, sheet: SheetSpec, log: Log) -> int | None:
    """The column of figures. None if there is none or, with a fault, if several could be it."""
    wanted = _DISTANCES if sheet is DISTANCES else _PROFITS
    filled = _filled_columns(grid, layout)
    numeric = [column for column in filled if column.is_numeric]
    patterns = (word_key(sheet.name), *wanted.patterns)
    best = _best_headed(numeric, patterns) or _best_headed(filled, patterns) or numeric or filled
    if len(best) > 1:
        log.unreadable.add(sheet)
        found = "This list of pairs has several columns that could hold its figures"
        remedy = f"Head the right one '{wanted.heading}', and no other."
        log.faults.add(grid.name, [column.heading_address for column in best], found, remedy)
    if len(best) != 1:
        return None
    _remark_on_choice(grid.name, best[0], numeric, wanted, log)
    return best[0].index


def _filled_columns(grid: Grid, layout: PairLayout) -> list[_Column]:
    """The columns that are not empty, other than those of names and comments."""
    headings: list[Cell] = [""] * grid.width
    if layout.header != NO_HEADER:
        headings = grid.heading_row(layout.header)
    columns = []
    for index, heading in enumerate(map(as_text, headings)):
        if index in (layout.dc_column, layout.customer_column) or is_comment_heading(heading):
            continue
        cells = [row[index] for row in grid.rows[layout.header + 1 :]]
        if not all(map(is_blank, cells)):
            place = address(max(layout.header, 0), index)
            columns.append(_Column(index, heading, place, non_data.holds_figures(cells, heading)))
    return columns


def _best_headed(columns: list[_Column], patterns: tuple[str, ...]) -> list[_Column]:
    """The columns whose headings fit the first pattern that any heading fits."""
    for pattern in patterns:
        if fitting := [
            column for column in columns if re.search(pattern, word_key(column.heading))
        ]:
            return fitting
    return []


def _remark_on_choice(
    title: str, chosen: _Column, numeric: list[_Column], wanted: _Wanted, log: Log
) -> None:
    for column in numeric:
        if column is not chosen:
            non_data.warn_of_ignored_column(title, column.heading_address, column.heading, log)
    heading, place = chosen.heading, chosen.heading_address
    # An export heads the column 'Miles' or 'distance_m', without brackets.
    unit = split_unit(heading)[1] or re.split(r"[\s_]", name_key(heading))[-1]
    check_unit(heading, None, title, place, log, re.sub("^met(er|re)s$", "m", unit))
    found = f"The column {quoted(heading)} was read as {wanted.meaning}"
    if wanted is _DISTANCES and _TIME_HEADING.search(word_key(heading)):
        log.drive_times.setdefault(title, set())
        remedy = "If the rates and limits are in its unit too, head it like 'Distance (minutes)'."
        log.warnings.add(title, place, found, remedy)
    elif wanted.suspect.search(word_key(heading)):
        log.warnings.add(title, place, found, f"If that is right, head it '{wanted.heading}'.")
