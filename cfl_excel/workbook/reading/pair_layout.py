"""Recognising a list of From, To, Value rows, and telling its columns apart."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from itertools import islice

from cfl_excel.workbook.files.grid import Cell, Grid, is_blank
from cfl_excel.workbook.reading.names import Names
from cfl_excel.workbook.reading.non_data import has_numbers
from cfl_excel.workbook.reading.table_layout import HEADING_SEARCH_ROWS
from cfl_excel.workbook.reading.text import split_unit, word_key

# The first that fits a heading's letters counts, so 'Distance to customer' is a value.
_ROLES = {
    "value": re.compile(r"dist(?!rib)|profit|margin|cost|value|km$|miles|time|duration"),
    "dc": re.compile(r"site|^dc|dc(id|name|code)?$|depot|warehouse|facilit|plant|hub|cent(re|er)"),
    "customer": re.compile(r"^cust|customer|client|store|shop|shipto"),
    "from": re.compile(r"^(from|orig|source|start|input)"),
    "to": re.compile(r"^(to(?!tal|wn|n)|dest|target)"),
}
_DC_SIDE, _CUSTOMER_SIDE = {"dc", "from"}, {"customer", "to"}
# A row with more names than this heads a matrix.
_MOST_NAMES_IN_A_ROW = 8


@dataclass(frozen=True)
class PairLayout:
    """The columns of DCs and customers. `labelled` is true if a heading says which is which."""

    # -1 for a list without headings.
    header: int
    dcs: int
    customers: int
    labelled: bool


def find_pair_layout(grid: Grid, dcs: Names, customers: Names) -> PairLayout | None:
    """Where the list stands; None if the sheet does not have two columns of names."""

    def known(cell: Cell) -> bool:
        return dcs.find(cell) is not None or customers.find(cell) is not None

    def could_head(row: int) -> bool:
        cells = [cell for cell in grid.heading_row(row) if not is_blank(cell)]
        return len(cells) > 1 and not has_numbers(cells) and not any(map(known, cells))

    rows = list(islice(grid.filled_rows(), HEADING_SEARCH_ROWS))
    start = next((row for row in rows if sum(map(known, grid.rows[row])) > 1), len(grid.rows))
    if start < len(grid.rows):
        above = [row for row in reversed(rows) if row < start and could_head(row)]
        header = max(above, key=lambda row: len(_by_side(_roles(grid, row))), default=-1)
        # This leaves out a matrix's column of names, as the corner is no name.
        columns = [column for column, cell in enumerate(grid.rows[start]) if known(cell)]
    else:
        both_sides = (row for row in rows if len(_by_side(_roles(grid, row))) == 2)
        header, columns = next(both_sides, -1), list(range(grid.width))
    roles = _roles(grid, header)
    if start < len(grid.rows) and len(columns) > _MOST_NAMES_IN_A_ROW:
        return None
    sample = [grid.rows[row] for row in rows if row > header]
    fitting = [c for c in columns if _holds_names([row[c] for row in sample], roles[c], known)]
    # Where names are numbers, figures pass for them, so text counts for more.
    fitting.sort(key=lambda c: -sum(isinstance(row[c], str) and known(row[c]) for row in sample))
    headed = _by_side({column: roles[column] for column in fitting})
    if len(headed) == 2:
        first, second = headed
    elif len(fitting) > 1 and start < len(grid.rows) and _is_pair(grid, header, start, fitting):
        first, second = sorted([*dict.fromkeys([*headed, *fitting])][:2])
        if roles[first] in _CUSTOMER_SIDE or roles[second] in _DC_SIDE:
            first, second = second, first
    else:
        return None

    if roles[first] == "dc" or roles[second] == "customer":
        return PairLayout(header, first, second, labelled=True)
    one, other = ({row[column] for row in grid.rows[header + 1 :]} for column in (first, second))
    if dcs.count_in(other) + customers.count_in(one) > dcs.count_in(one) + customers.count_in(
        other
    ):
        first, second = second, first
    return PairLayout(header, first, second, labelled=False)


def _roles(grid: Grid, header: int) -> dict[int, str]:
    headings = grid.heading_row(header) if header >= 0 else [""] * grid.width
    keys = (word_key(split_unit(cell)[0]) if isinstance(cell, str) else "" for cell in headings)
    return {
        column: key and next((role for role, words in _ROLES.items() if words.search(key)), "")
        for column, key in enumerate(keys)
    }


def _by_side(roles: dict[int, str]) -> list[int]:
    """The first column with a heading of the DCs' side, and the first of the customers'."""
    sides = ([at for at in roles if roles[at] in side] for side in (_DC_SIDE, _CUSTOMER_SIDE))
    return [columns[0] for columns in sides if columns]


def _holds_names(cells: list[Cell], role: str, known: Callable[[Cell], bool]) -> bool:
    """Whether most cells are listed names or, under a heading such as 'From', at least text."""
    filled = [cell for cell in cells if not is_blank(cell)]
    names = sum(known(cell) or (role != "" and not has_numbers([cell])) for cell in filled)
    return role != "value" and 2 * names > len(filled)


def _is_pair(grid: Grid, header: int, row: int, columns: list[int]) -> bool:
    """Whether the first row with names is a list's, where the headings do not say so."""
    numbers = [at for at, cell in enumerate(grid.rows[row]) if has_numbers([cell])]
    if not set(columns[:2]) <= set(numbers):
        return bool(numbers)
    headings = grid.heading_row(header)
    return header >= 0 and len(numbers) == 3 and not any(is_blank(headings[at]) for at in numbers)
