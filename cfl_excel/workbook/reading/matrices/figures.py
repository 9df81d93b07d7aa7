"""The figures of a profit or distance sheet, whether it is a matrix or a list of pairs."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass

from cfl_excel.model.arrays import Floats
from cfl_excel.workbook.files.grid import Cell, address, is_blank
from cfl_excel.workbook.reading.cells.values import FAILED, LARGEST, ValueReader
from cfl_excel.workbook.schema.kinds import ValueKind

SET_MISSING_DISTANCES = (
    "Or set Missing distances on Settings to 'from the map' or 'no link', for all the pairs that "
    "this sheet leaves out."
)


@dataclass(frozen=True)
class Matrix:
    """A sheet's figures as DCs by customers, and where each came from."""

    title: str
    figures: Floats
    # The DCs for which anything is typed, if only n/a.
    answered: frozenset[int]
    # The cell with the name of each DC that the sheet has.
    headings: Mapping[int, str]
    # The cell for a DC and a customer; empty if the sheet has none.
    address: Callable[[int, int], str]
    # What a DC has on the sheet: 'a column', 'a row' or, in a list of pairs, 'rows'.
    dc_line: str
    is_list: bool = False

    def heading(self, dc: int) -> str:
        """The cell with the DC's name; empty if the sheet does not have it."""
        return self.headings.get(dc, "")


class FigureReader:
    """Reads one sheet's figures. A float from `low` to `LARGEST` may be taken as it is."""

    def __init__(self, sheet: str, kind: ValueKind, values: ValueReader) -> None:
        self._sheet, self._kind, self._values = sheet, kind, values
        self.low = max(kind.low, -LARGEST)

    def read(self, cell: Cell, row: int, column: int) -> float:
        """The figure, or NaN for a blank. As a profit n/a is a blank, and as a distance infinite.

        A cell at fault gives 1, so that the other checks can go on.
        """
        if type(cell) is float and self.low <= cell <= LARGEST:
            return cell
        if is_blank(cell):
            return math.nan
        place = address(row, column)
        value = self._values.read(cell, self._kind, "A figure", self._sheet, place)
        if value is None:
            self._values.log.notes.add(self._sheet, place, "'n/a' was read as a blank cell")
            return math.nan
        return 1.0 if value is FAILED else float(value)
