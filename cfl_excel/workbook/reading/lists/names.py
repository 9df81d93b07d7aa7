"""Looking up, on the lists, the names that other sheets use."""

from collections.abc import Iterable, Iterator

from cfl_excel.model.names import name_key
from cfl_excel.workbook.files.grid import Cell, FormattedNumber
from cfl_excel.workbook.reading.cells.text import cell_key, is_unit, split_unit
from cfl_excel.workbook.reading.tables.table import ListTable


class Names:
    """One set of names, the DCs' or the customers', and the position of each."""

    def __init__(self, noun: str, *tables: ListTable) -> None:
        # What a message calls one of them, and the sheets that list them.
        self.noun = noun
        self.sheets = " or ".join(f"'{table.title}'" for table in tables)
        self.names = [record.name for table in tables for record in table.records]
        # False if a list or one of its names could not be read. An unknown name is then no fault.
        self.is_complete = all(table.log.readable(table.sheet, table.sheet.key) for table in tables)
        self.doubtful_totals = set[str]().union(*(table.doubtful_totals for table in tables))
        self.totals = set[str]().union(*(table.totals for table in tables))
        self._positions = dict(_plain_numbers(tables))
        self._positions.update((name_key(name), at) for at, name in enumerate(self.names))
        self._has_numbers = any(key.lstrip("-")[:1].isdigit() for key in self._positions)

    def find(self, cell: Cell) -> int | None:
        """The position of the name in a cell. 'Lyon (EUR)' is Lyon, but 'Lyon (North)' is not."""
        if cell == "" or (type(cell) is float and not self._has_numbers):
            return None
        position = self._positions.get(cell_key(cell))
        if position is None and isinstance(cell, FormattedNumber):
            return self.find(float(cell))
        if position is None and isinstance(cell, str):
            heading, unit = split_unit(cell)
            return self._positions.get(heading) if is_unit(unit) else None
        return position

    def has(self, cell: Cell) -> bool:
        """Whether the cell holds one of the names."""
        return self.find(cell) is not None

    def count_in(self, cells: Iterable[Cell]) -> int:
        """How many different names the cells hold."""
        return len({self.find(cell) for cell in cells} - {None})


def _plain_numbers(tables: Iterable[ListTable]) -> Iterator[tuple[str, int]]:
    """A postcode that its list shows as 01234 may be a plain 1234 on another sheet."""
    cells = (table.cell(record, table.sheet.key) for table in tables for record in table.records)
    for position, cell in enumerate(cells):
        if isinstance(cell, float):
            yield cell_key(float(cell)), position


class MatrixNames:
    """The two sets of names that a profit or distance sheet uses."""

    def __init__(self, sites: ListTable, existing: ListTable, customers: ListTable) -> None:
        self.dcs = Names("site or existing DC", sites, existing)
        self.customers = Names("customer", customers)

    def has(self, cell: Cell) -> bool:
        """Whether the cell holds the name of a DC or of a customer."""
        return self.dcs.has(cell) or self.customers.has(cell)

    def count_in(self, cells: Iterable[Cell]) -> int:
        """How many different names the cells hold, from the set that they hold more of."""
        cells = list(cells)
        return max(self.dcs.count_in(cells), self.customers.count_in(cells))

    def fit(self, as_dcs: Iterable[Cell], as_customers: Iterable[Cell]) -> int:
        """How many names are found if the first cells are DCs and the second are customers."""
        return self.dcs.count_in(as_dcs) + self.customers.count_in(as_customers)
