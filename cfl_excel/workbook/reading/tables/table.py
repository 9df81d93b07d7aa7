"""A list as a table of named records, which knows the address of each cell."""

from dataclasses import dataclass, field
from typing import Any

from cfl_excel.model.names import name_key
from cfl_excel.workbook.files.grid import Cell, Grid, address, is_blank
from cfl_excel.workbook.reading.cells.log import Log
from cfl_excel.workbook.reading.cells.text import as_text, quoted
from cfl_excel.workbook.reading.cells.values import FAILED, ValueReader
from cfl_excel.workbook.schema.kinds import Field, ValueKind
from cfl_excel.workbook.schema.sheets import SheetSpec


@dataclass(frozen=True)
class Record:
    """One named row of a list. Rows count from 0."""

    name: str
    row: int
    cells: list[Cell]


@dataclass
class ListTable:
    """A sheet that has a named row for each entry, and reads its cells on request."""

    sheet: SheetSpec
    # The sheet's name as the planner spelt it.
    title: str
    values: ValueReader
    # None if the workbook has no such sheet. Every cell is then blank, and has no address.
    grid: Grid | None = None
    # The row of the headings.
    header: int = 0
    columns: dict[Field, int] = field(default_factory=dict)
    records: list[Record] = field(default_factory=list)
    # Names skipped as totals on their label alone, which a site or a customer could also have.
    doubtful_totals: set[str] = field(default_factory=set)
    # Names skipped as totals by their figures. The profit and distance sheets may have them too.
    totals: set[str] = field(default_factory=set)

    @property
    def log(self) -> Log:
        """The workbook's log."""
        return self.values.log

    @property
    def name_column(self) -> int:
        """The column that holds the records' names."""
        return self.columns[self.sheet.key]

    @property
    def data_columns(self) -> list[int]:
        """The other columns that hold input."""
        key = self.sheet.key
        return [at for column, at in self.columns.items() if column.is_input and column is not key]

    def cell(self, record: Record, column: Field) -> Cell:
        """The cell as it was saved. It is blank if there is no such column."""
        return record.cells[self.columns[column]] if column in self.columns else ""

    def is_blank(self, record: Record, column: Field) -> bool:
        """Whether the record has nothing in the column."""
        return is_blank(self.cell(record, column))

    def is_filled(self, column: Field) -> bool:
        """Whether any record has something in the column."""
        if column not in self.columns:
            return False
        return not all(self.is_blank(record, column) for record in self.records)

    def heading(self, column: Field) -> str:
        """The column's heading as it was typed. It is empty if there is no such column."""
        if self.grid is None or column not in self.columns:
            return ""
        return as_text(self.grid.heading_row(self.header)[self.columns[column]])

    def heading_address(self, column: Field) -> str:
        """The address of the column's heading. It is empty if there is no such column."""
        return address(self.header, self.columns[column]) if column in self.columns else ""

    def address(self, record: Record, column: Field | None = None) -> str:
        """The address of the record's cell in a column. Without that column, that of its name."""
        if self.grid is None:
            return ""
        return address(record.row, self.columns.get(column or self.sheet.key, self.name_column))

    def read(
        self, record: Record, column: Field, kind: ValueKind | None = None, fallback: object = None
    ) -> Any:
        """The cell's value, or None if it is blank.

        A cell at fault is logged and gives `fallback`, so that the other checks can go on.
        """
        cell = self.cell(record, column)
        if is_blank(cell):
            return None
        place = self.address(record, column)
        value = self.values.read(cell, kind or column.kind, column.name, self.title, place)
        if value is FAILED:
            self.log.unreadable.add(column)
            return fallback
        return value

    def warn(
        self, record: Record, column: Field, found: str, remedy: str, *, minor: bool = False
    ) -> None:
        """Log a warning at the record's cell in a column. The record's name follows `found`."""
        place = self.address(record, column)
        self.log.warnings.add(self.title, place, found, remedy, quoted(record.name), minor)

    def report_blank(self, record: Record, column: Field, remedy: str) -> None:
        """Log a fault for a cell that must be filled. A missing column is reported only once."""
        if column in self.columns or self.grid is None:
            found, place = f"{column.name} is blank", self.address(record, column)
            self.log.faults.add(self.title, place, found, remedy, quoted(record.name))
        elif self.log.readable(column):
            found = f"There is no column '{column.name}'"
            self.log.faults.add(self.title, (), found, remedy + self.log.or_rename(self.title))


def drop_duplicates(*tables: ListTable, remedy: str, noun: str = "name") -> None:
    """Report names that occur twice among the tables, and keep only the first of each."""
    seen: dict[str, tuple[ListTable, Record]] = {}
    for table in tables:
        faults, unique = table.log.faults, []
        for record in table.records:
            first_table, first = seen.setdefault(name_key(record.name), (table, record))
            if first is record:
                unique.append(record)
            elif first_table is table:
                cells = table.address(first), table.address(record)
                faults.add(table.title, cells, f"Duplicate {noun}", remedy, quoted(first.name))
            else:
                found = f"Duplicate of a name on '{first_table.title}'"
                item = f"{quoted(first.name)} (cell {first_table.address(first)} there)"
                faults.add(table.title, table.address(record), found, remedy, item)
        table.records = unique
