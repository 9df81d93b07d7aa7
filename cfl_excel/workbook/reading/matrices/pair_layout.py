"""Recognising a list of From, To, Value rows, and finding its two columns of names."""

import re
from dataclasses import dataclass
from itertools import islice

from cfl_excel.workbook.files.grid import Cell, Grid, is_blank
from cfl_excel.workbook.reading.cells.numbers import has_numbers
from cfl_excel.workbook.reading.cells.text import split_unit, word_key
from cfl_excel.workbook.reading.lists.names import MatrixNames
from cfl_excel.workbook.reading.tables.layout import HEADING_SEARCH_ROWS

NO_HEADER = -1

# The role that a heading gives its column. The first that fits counts, so 'Distance to customer'
# heads the values.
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
    """Where a list of pairs has its headings and its names."""

    # `NO_HEADER` for a list without headings.
    header: int
    dc_column: int
    customer_column: int
    # Whether a heading says which column is which. 'From' and 'To' do not.
    labelled: bool


def find_pair_layout(grid: Grid, names: MatrixNames) -> PairLayout | None:
    """Where the list stands. None if the sheet does not have two columns of names."""
    return _PairFinder(grid, names).find()


class _PairFinder:
    """Looks at the first filled rows of a sheet."""

    def __init__(self, grid: Grid, names: MatrixNames) -> None:
        self._grid, self._names = grid, names
        self._rows = list(islice(grid.filled_rows(), HEADING_SEARCH_ROWS))
        with_two_names = (row for row in self._rows if len(self._named_columns(row)) > 1)
        self._first_pair = next(with_two_names, None)
        self._header = self._find_header()
        self._roles = _roles(grid, self._header)

    def find(self) -> PairLayout | None:
        columns = self._columns_of_names()
        headed = _one_for_each_side({column: self._roles[column] for column in columns})
        if len(headed) == 2:
            return self._oriented(*headed)
        if len(columns) < 2 or not self._first_row_is_a_pair(columns):
            return None
        headed_first = list(dict.fromkeys([*headed, *columns]))
        left, right = sorted(headed_first[:2])
        if self._roles[left] in _CUSTOMER_SIDE or self._roles[right] in _DC_SIDE:
            return self._oriented(right, left)
        return self._oriented(left, right)

    def _named_columns(self, row: int) -> list[int]:
        return [at for at, cell in enumerate(self._grid.rows[row]) if self._names.has(cell)]

    def _find_header(self) -> int:
        """The best row of headings above the first pair, or any that heads both sides."""

        def sides_headed(row: int) -> int:
            return len(_one_for_each_side(_roles(self._grid, row)))

        if self._first_pair is None:
            return next((row for row in self._rows if sides_headed(row) == 2), NO_HEADER)
        nearest_first = [row for row in reversed(self._rows) if row < self._first_pair]
        return max(
            filter(self._could_be_header, nearest_first), key=sides_headed, default=NO_HEADER
        )

    def _could_be_header(self, row: int) -> bool:
        cells = [cell for cell in self._grid.heading_row(row) if not is_blank(cell)]
        return len(cells) > 1 and not has_numbers(cells) and not any(map(self._names.has, cells))

    def _columns_of_names(self) -> list[int]:
        """The columns that hold mostly names, the surest first."""
        if self._first_pair is None:
            candidates = list(range(self._grid.width))
        else:
            # This leaves out a matrix's column of names, because its corner is not a name.
            candidates = self._named_columns(self._first_pair)
            if len(candidates) > _MOST_NAMES_IN_A_ROW:
                return []
        # Where names are numbers, figures pass for names too. So names that are text are surer.
        return sorted(filter(self._holds_names, candidates), key=self._text_names, reverse=True)

    def _first_cells(self, column: int) -> list[Cell]:
        cells = (self._grid.rows[row][column] for row in self._rows if row > self._header)
        return [cell for cell in cells if not is_blank(cell)]

    def _holds_names(self, column: int) -> bool:
        """Whether most cells are listed names. Under a heading such as 'From', any text counts."""
        role, cells = self._roles[column], self._first_cells(column)
        names = sum(self._names.has(c) or (role != "" and not has_numbers([c])) for c in cells)
        return role != "value" and 2 * names > len(cells)

    def _text_names(self, column: int) -> int:
        cells = self._first_cells(column)
        return sum(isinstance(cell, str) and self._names.has(cell) for cell in cells)

    def _first_row_is_a_pair(self, columns: list[int]) -> bool:
        """Whether the first row with names is a pair with its figure, and not a matrix's top."""
        if self._first_pair is None:
            return False
        cells = self._grid.rows[self._first_pair]
        numbers = [at for at, cell in enumerate(cells) if has_numbers([cell])]
        if not set(columns[:2]) <= set(numbers):
            return bool(numbers)
        # Both names are numbers, so it takes exactly three numbers, each under a heading.
        if self._header == NO_HEADER or len(numbers) != 3:
            return False
        headings = self._grid.heading_row(self._header)
        return not any(is_blank(headings[at]) for at in numbers)

    def _oriented(self, first: int, second: int) -> PairLayout:
        """The DCs are in `first`, unless no heading says so and `second` fits them better."""
        if self._roles[first] == "dc" or self._roles[second] == "customer":
            return PairLayout(self._header, first, second, labelled=True)
        body = self._grid.rows[self._header + 1 :]
        in_first, in_second = {row[first] for row in body}, {row[second] for row in body}
        if self._names.fit(in_second, in_first) > self._names.fit(in_first, in_second):
            first, second = second, first
        return PairLayout(self._header, first, second, labelled=False)


def _roles(grid: Grid, header: int) -> dict[int, str]:
    """The role of each column. It is empty where the heading gives none."""
    headings = [""] * grid.width if header == NO_HEADER else grid.heading_row(header)
    return dict(enumerate(map(_role, headings)))


def _role(heading: Cell) -> str:
    if not isinstance(heading, str) or not heading:
        return ""
    key = word_key(split_unit(heading)[0])
    return next((role for role, words in _ROLES.items() if words.search(key)), "")


def _one_for_each_side(roles: dict[int, str]) -> list[int]:
    """The first column headed as DCs and the first headed as customers, if there are any."""
    sides = ([at for at in roles if roles[at] in side] for side in (_DC_SIDE, _CUSTOMER_SIDE))
    return [columns[0] for columns in sides if columns]
