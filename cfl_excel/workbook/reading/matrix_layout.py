"""Finding a matrix on its sheet, and which way round it is."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice

from cfl_excel.workbook.files.grid import Cell, Grid, is_blank
from cfl_excel.workbook.reading.names import Names
from cfl_excel.workbook.reading.table_layout import HEADING_SEARCH_ROWS
from cfl_excel.workbook.reading.text import split_unit, word_key

_CUSTOMER_CORNER = re.compile(r"customers?(name|id)?")
_DC_CORNER = re.compile(r"((candidate)?sites?|(existing)?dcs?|or|and)+(name|id)?")
_NAME_SEARCH_COLUMNS = 100


@dataclass(frozen=True)
class MatrixLayout:
    """`transposed` is true with a row for each DC, and None if nothing tells."""

    header: int
    names: int
    transposed: bool | None
    by_corner: bool


def find_matrix_layout(grid: Grid, dcs: Names, customers: Names) -> MatrixLayout | None:
    """Where the matrix stands; None if no row has names enough to head it."""

    def known(cells: Sequence[Cell]) -> int:
        return max(dcs.count_in(cells), customers.count_in(cells))

    rows = list(islice(grid.filled_rows(), HEADING_SEARCH_ROWS))
    header = _header_row(grid, rows, [known(grid.heading_row(row)) for row in rows])
    if header is None:
        return None
    headings = grid.heading_row(header)
    sample = [grid.rows[row] for row in rows if row > header]

    def fitness(column: int) -> tuple[bool, bool, bool, int]:
        names, heading = known([row[column] for row in sample]), headings[column]
        is_corner = _corner_says_transposed(heading) is not None
        return is_corner and names > 0, not known([heading]), is_corner, names

    filled = [
        column
        for column, heading in enumerate(headings)
        if heading != "" or any(row[column] != "" for row in sample)
    ]
    corners = [c for c in filled if _corner_says_transposed(headings[c]) is not None]
    names = max(sorted({*filled[:_NAME_SEARCH_COLUMNS], *corners}), key=fitness)

    across = [cell for column, cell in enumerate(headings) if column != names]
    down = [row[names] for row in grid.rows[header + 1 :] if row[names] != ""]
    upright = dcs.count_in(across) + customers.count_in(down)
    turned = customers.count_in(across) + dcs.count_in(down)
    if upright != turned:
        return MatrixLayout(header, names, turned > upright, by_corner=False)
    return MatrixLayout(header, names, _corner_says_transposed(headings[names]), by_corner=True)


def _header_row(grid: Grid, rows: list[int], known: list[int]) -> int | None:
    """The first row with its share of names. Where names are numbers, figures pass for them too."""
    with_corner = [
        (row, count)
        for row, count in zip(rows, known, strict=True)
        if any(_corner_says_transposed(cell) is not None for cell in grid.heading_row(row))
    ]
    if any(count for _, count in with_corner):
        return max(with_corner, key=lambda candidate: candidate[1])[0]
    # 'Customer' may stand in a band such as 'Sites | Existing DCs', one row above the names.
    for row, _ in with_corner:
        if row + 1 in rows and known[rows.index(row + 1)] > 1 and _is_under_corner(grid, row + 1):
            return row + 1
    most = max(known, default=0)
    if with_corner and most <= 1:
        return with_corner[-1][0]
    return next((row for row, count in zip(rows, known, strict=True) if 2 * count > most), None)


def _is_under_corner(grid: Grid, row: int) -> bool:
    """Whether the row leaves the cell below a corner blank, as no row of data would."""
    return any(
        _corner_says_transposed(above) is not None and is_blank(cell)
        for above, cell in zip(grid.rows[row - 1], grid.rows[row], strict=True)
    )


def _corner_says_transposed(cell: Cell) -> bool | None:
    """The corner names what runs down the side; in 'Customer / Site', its first word does."""
    if not isinstance(cell, str) or not cell:
        return None
    word = word_key(re.split(r"[\\/|]", split_unit(cell)[0])[0])
    if _CUSTOMER_CORNER.fullmatch(word):
        return False
    return True if _DC_CORNER.fullmatch(word) else None
