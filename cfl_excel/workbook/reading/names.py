"""Looking up the names that other sheets use in the lists."""

from collections.abc import Iterable

from cfl_excel.model.names import name_key
from cfl_excel.workbook.files.grid import Cell, FormattedNumber
from cfl_excel.workbook.reading.tables import ListTable
from cfl_excel.workbook.reading.text import cell_key, is_unit, split_unit


class Names:
    """One set of names, the DCs' or the customers', and the position of each."""

    def __init__(self, noun: str, *tables: ListTable) -> None:
        self.noun = noun
        self.sheets = " or ".join(f"'{table.title}'" for table in tables)
        self.names = [record.name for table in tables for record in table.records]
        self.doubtful_totals = {key for table in tables for key in table.doubtful_totals}
        self.totals = {key for table in tables for key in table.totals}
        # A postcode that one sheet shows as 01234 may be a plain 1234 on another.
        cells = (table.cell(r, table.sheet.key) for table in tables for r in table.records)
        self._positions = {
            cell_key(float(cell)): at for at, cell in enumerate(cells) if isinstance(cell, float)
        } | {name_key(name): position for position, name in enumerate(self.names)}
        self._has_numbers = any(key.lstrip("-")[:1].isdigit() for key in self._positions)

    def find(self, cell: Cell) -> int | None:
        """The name's position. 'Lyon (EUR)' is Lyon, but 'Lyon (North)' is not."""
        if cell == "" or (type(cell) is float and not self._has_numbers):
            return None
        position = self._positions.get(cell_key(cell))
        if position is None and isinstance(cell, FormattedNumber):
            return self.find(float(cell))
        if position is None and isinstance(cell, str):
            heading, unit = split_unit(cell)
            return self._positions.get(heading) if is_unit(unit) else None
        return position

    def count_in(self, cells: Iterable[Cell]) -> int:
        """How many different names the cells hold."""
        return len({self.find(cell) for cell in cells} - {None})
