"""Customers that have several rows, as in an export of order lines."""

import math
import re
from collections import defaultdict
from dataclasses import replace

from cfl_excel.model.names import name_key
from cfl_excel.workbook.files.grid import Cell, Grid, is_blank
from cfl_excel.workbook.reading.cells.text import as_text, cell_key, quoted, word_key
from cfl_excel.workbook.reading.tables.table import ListTable, Record
from cfl_excel.workbook.schema import kinds
from cfl_excel.workbook.schema.kinds import Field
from cfl_excel.workbook.schema.sheets import DEMAND, SALES_TODAY

_ADDED = (DEMAND, SALES_TODAY)
# Lines that differ in such a column are alternatives, or different periods, and not parts.
_VERSION_HEADING = re.compile(
    r"(?:fiscal|financial|order|calendar)?year|fy|jahr|année|año|ano|anno|jaar|scenario|version|case"
)


def add_up_order_lines(table: ListTable) -> None:
    """Make one record of each customer's rows, if they differ only in their amounts.

    Rows that disagree in another column are a fault. Without any Demand they are left as they are.
    """
    lines_by_name: dict[str, list[Record]] = defaultdict(list)
    for record in table.records:
        lines_by_name[name_key(record.name)].append(record)
    if table.grid is None or len(lines_by_name) == len(table.records):
        return
    adder = _LineAdder(table, table.grid)
    table.records = [
        record
        for lines in lines_by_name.values()
        for record in ([adder.add_up(lines)] if adder.are_order_lines(lines) else lines)
    ]


class _LineAdder:
    def __init__(self, table: ListTable, grid: Grid) -> None:
        self._table, self._grid, self._log = table, grid, table.log
        ignored = (table.sheet.key, *_ADDED)
        self._compared = [f for f in table.columns if f.is_input and f not in ignored]
        self._version_columns = {
            index: as_text(heading)
            for index, heading in enumerate(grid.heading_row(table.header))
            if _VERSION_HEADING.fullmatch(word_key(heading))
        }

    def are_order_lines(self, lines: list[Record]) -> bool:
        """Whether there are several lines, each with a Demand of its own and not a merged one."""
        table, rows = self._table, self._grid.rows
        if len(lines) < 2 or DEMAND not in table.columns:
            return False
        return not any(is_blank(rows[line.row][table.columns[DEMAND]]) for line in lines)

    def add_up(self, lines: list[Record]) -> Record:
        """The customer's one record, which stands in the row of its first line."""
        table, cells = self._table, list(lines[0].cells)
        for column in self._compared:
            cells[table.columns[column]] = self._common_cell(lines, column)
        for column in _ADDED:
            if column in table.columns:
                cells[table.columns[column]] = self._sum(lines, column)
        self._say_so(lines)
        return replace(lines[0], cells=cells)

    def _common_cell(self, lines: list[Record], column: Field) -> Cell:
        """The value that the lines share. A pivot table gives it only once."""
        table = self._table
        filled = [line for line in lines if not table.is_blank(line, column)]
        distinct = {cell_key(table.cell(line, column)): line for line in reversed(filled)}
        if len(distinct) > 1:
            found = f"Duplicate name, in rows that differ in {column.name} and so were not added up"
            remedy = "Give each customer a name of its own, or make its rows agree."
            cells = [table.address(line, column) for line in sorted(distinct.values(), key=_row)]
            self._log.faults.add(table.title, cells, found, remedy, quoted(lines[0].name))
        return table.cell(filled[0], column) if filled else ""

    def _sum(self, lines: list[Record], column: Field) -> Cell:
        """The total of the lines' amounts. One may be negative, as a return is."""
        amounts = [self._amount(line, column) for line in lines]
        given = [amount for amount in amounts if amount is not None]
        return math.fsum(given) if given else ""

    def _amount(self, line: Record, column: Field) -> float | None:
        amount: float | None = self._table.read(line, column, kinds.NUMBER, fallback=0.0)
        return amount

    def _say_so(self, lines: list[Record]) -> None:
        table, first = self._table, lines[0]
        found = "Customers with several rows were given the sum of their Demand"
        item = f"{quoted(first.name)} ({len(lines):,} rows)"
        self._log.notes.add(table.title, table.address(first), found, item=item)
        if all(line.cells == first.cells for line in lines):
            found = "A customer's rows are exactly alike, and their Demand was added up"
            table.warn(first, DEMAND, found, "If they are copies and not order lines, delete them.")
        for index, heading in self._version_columns.items():
            if len({cell_key(line.cells[index]) for line in lines}) > 1:
                found = f"Demand was added up over rows that differ in {quoted(heading)}"
                table.warn(first, DEMAND, found, f"Keep the rows of one {quoted(heading)} only.")


def _row(record: Record) -> int:
    return record.row
