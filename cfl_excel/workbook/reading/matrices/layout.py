"""Finding a matrix on its sheet, and which way round it is."""

import re
from dataclasses import dataclass
from itertools import islice

from cfl_excel.workbook.files.grid import Cell, Grid, address, is_blank
from cfl_excel.workbook.reading.cells.text import split_unit, word_key
from cfl_excel.workbook.reading.lists.names import MatrixNames
from cfl_excel.workbook.reading.tables.layout import HEADING_SEARCH_ROWS

_CUSTOMER_CORNER = re.compile(r"customers?(name|id)?")
_DC_CORNER = re.compile(r"((candidate)?sites?|(existing)?dcs?|or|and)+(name|id)?")
_NAME_SEARCH_COLUMNS = 100


@dataclass(frozen=True)
class MatrixLayout:
    """Where a matrix has its names."""

    # The row with the names across the top, and the column with those down the side.
    header: int
    name_column: int
    # True with a row for each DC, False with a row for each customer, None if nothing tells.
    transposed: bool | None
    # Whether the names fit both ways, so that the corner cell had to decide.
    by_corner: bool

    @property
    def corner(self) -> str:
        """The address at which the two lines of names meet."""
        return address(self.header, self.name_column)


def find_matrix_layout(grid: Grid, names: MatrixNames) -> MatrixLayout | None:
    """Where the matrix stands. None if no row has enough names to head it."""
    rows = list(islice(grid.filled_rows(), HEADING_SEARCH_ROWS))
    header = _header_row(grid, {row: names.count_in(grid.heading_row(row)) for row in rows})
    if header is None:
        return None
    headings = grid.heading_row(header)
    name_column = _name_column(headings, [grid.rows[row] for row in rows if row > header], names)

    across = [*headings[:name_column], *headings[name_column + 1 :]]
    down = [row[name_column] for row in grid.rows[header + 1 :]]
    upright, turned = names.fit(across, down), names.fit(down, across)
    if upright != turned:
        return MatrixLayout(header, name_column, turned > upright, by_corner=False)
    transposed = _corner_says_transposed(headings[name_column])
    return MatrixLayout(header, name_column, transposed, by_corner=True)


def _header_row(grid: Grid, name_counts: dict[int, int]) -> int | None:
    """The row of names, given the number of names in each of the first filled rows.

    Where names are numbers, figures pass for names too. So a corner cell is trusted first.
    """
    with_corner = [row for row in name_counts if any(map(_is_corner, grid.heading_row(row)))]
    if any(map(name_counts.get, with_corner)):
        return max(with_corner, key=name_counts.__getitem__)
    # 'Customer' may stand in a band such as 'Sites | Existing DCs', one row above the names.
    for row in with_corner:
        if name_counts.get(row + 1, 0) > 1 and _is_blank_under_corner(grid, row + 1):
            return row + 1
    most = max(name_counts.values(), default=0)
    if with_corner and most <= 1:
        return with_corner[-1]
    return _first_with_over(most / 2, name_counts)


def _first_with_over(count: float, name_counts: dict[int, int]) -> int | None:
    return next((row for row in name_counts if name_counts[row] > count), None)


def _name_column(headings: list[Cell], rows_below: list[list[Cell]], names: MatrixNames) -> int:
    """The column under a corner cell or, failing that, the one with the most names."""

    def rank(column: int) -> tuple[bool, bool, bool, int]:
        heading, count = headings[column], names.count_in(row[column] for row in rows_below)
        return _is_corner(heading) and count > 0, not names.has(heading), _is_corner(heading), count

    filled = [
        column
        for column, heading in enumerate(headings)
        if heading != "" or any(row[column] != "" for row in rows_below)
    ]
    corners = [column for column in filled if _is_corner(headings[column])]
    return max(sorted({*filled[:_NAME_SEARCH_COLUMNS], *corners}), key=rank)


def _is_blank_under_corner(grid: Grid, row: int) -> bool:
    """Whether the row leaves the cell below a corner blank, as no row of data would."""
    pairs = zip(grid.rows[row - 1], grid.rows[row], strict=True)
    return any(_is_corner(above) and is_blank(cell) for above, cell in pairs)


def _is_corner(cell: Cell) -> bool:
    return _corner_says_transposed(cell) is not None


def _corner_says_transposed(cell: Cell) -> bool | None:
    """The corner names what runs down the side. In 'Customer / Site', the first word counts."""
    if not isinstance(cell, str) or not cell:
        return None
    word = word_key(re.split(r"[\\/|]", split_unit(cell)[0])[0])
    if _CUSTOMER_CORNER.fullmatch(word):
        return False
    return True if _DC_CORNER.fullmatch(word) else None
