"""Short hashes of the input, which tell later whether it has changed, and on which sheets."""

import hashlib
import marshal
from collections.abc import Callable
from dataclasses import replace

from cfl_excel.model.problem import Problem
from cfl_excel.workbook.files.grid import Cell, Grid, SavedWorkbook
from cfl_excel.workbook.reading.tables.sheets import sheet_called

_DIGITS = 12
# The last format of `marshal` whose bytes depend on the values alone, and not on shared objects.
_BY_VALUE = 2


def read_with_fingerprints(
    book: SavedWorkbook, read: Callable[[SavedWorkbook], Problem]
) -> Problem:
    """Read the book, and add the fingerprints of the file and of each input sheet that it loads.

    Where the book is no single file, its fingerprint is made from those of its sheets.
    """
    sheets: dict[str, str] = {}

    def load(title: str) -> Grid:
        grid = book.load(title)
        sheet = sheet_called(title)
        if sheet and sheet.name not in sheets:
            sheets[sheet.name] = _of_cells(grid)
        return grid

    problem = read(replace(book, load=load))
    by_sheet = tuple(sorted(sheets.items()))
    whole = book.sha256 or hashlib.sha256(repr(by_sheet).encode()).hexdigest()
    return replace(problem, fingerprint=whole[:_DIGITS], sheet_fingerprints=by_sheet)


def _of_cells(grid: Grid) -> str:
    """The hash of a sheet's values. Formats and empty rows make no difference."""
    digest = hashlib.sha256()
    for row in grid.rows:
        if row.count("") < len(row):
            digest.update(_as_bytes(row))
    return digest.hexdigest()[:_DIGITS]


def _as_bytes(row: list[Cell]) -> bytes:
    try:
        return marshal.dumps(row, _BY_VALUE)
    except ValueError:  # a cell is more than plain text or a number; this way is much slower
        return ascii(row).encode()
