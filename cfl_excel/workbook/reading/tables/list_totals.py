"""Which rows of Sites, Existing DCs or Customers are totals."""

from collections.abc import Sequence

import numpy as np

from cfl_excel.model.names import name_key
from cfl_excel.workbook.files.grid import Cell
from cfl_excel.workbook.reading.cells.numbers import has_numbers, possible_values
from cfl_excel.workbook.reading.cells.text import as_text, cell_key, quoted
from cfl_excel.workbook.reading.tables import totals
from cfl_excel.workbook.reading.tables.table import ListTable, Record
from cfl_excel.workbook.reading.tables.totals import Label, Line, label_of
from cfl_excel.workbook.schema.sheets import COORDINATES, POINT, TOWN


class LabelledTotals:
    """Goes down a list, and knows the totals that have a total's label or no label at all."""

    def __init__(self, table: ListTable) -> None:
        self._table, self._log = table, table.log
        self._data_columns = table.data_columns
        self._coordinate_columns = [at for f, at in table.columns.items() if f in COORDINATES]
        self._rows_above: list[Line] = []
        # The position among `_rows_above` of the first row after the last total.
        self._group_start = 0

    def keep(self, cells: Line) -> None:
        """Count this row among those that a later total may add up."""
        self._rows_above.append(self._data(cells))

    def skips(self, cells: Line, place: str) -> bool:
        """Whether the row is a total. If so, the log and the table are told."""
        table, name = self._table, cells[self._table.name_column]
        if not self._is_total(name, cells, place):
            return False
        self._group_start = len(self._rows_above)
        table.totals |= {cell_key(name)} - table.doubtful_totals - {""}
        self._log.notes.add(table.title, place, totals.SKIPPED)
        return True

    def _data(self, cells: Line) -> list[Cell]:
        return [cells[column] for column in self._data_columns]

    def _is_total(self, name: Cell, cells: Line, place: str) -> bool:
        label, data = label_of(name), self._data(cells)
        if label is Label.NAME:
            return False
        if label is Label.BLANK:
            return totals.adds_up(data, [self._rows_above])
        groups = [self._rows_above, self._rows_above[self._group_start :]]
        if totals.adds_up(data, groups):
            return True
        if label is Label.MENTIONS_TOTAL:
            return False
        if label is Label.AVERAGE and totals.is_average_of(data, self._rows_above):
            return True
        return self._has_one_sum(cells, groups) or self._trusts_label(name, cells, place)

    def _has_one_sum(self, cells: Line, groups: Sequence[Sequence[Line]]) -> bool:
        """Whether at least one of the row's amounts is a sum. Coordinates do not count."""
        amounts = ["" if at in self._coordinate_columns else cells[at] for at in self._data_columns]
        return any(len(parts) > 1 and any(totals.are_sums(amounts, parts)) for parts in groups)

    def _trusts_label(self, name: Cell, cells: Line, place: str) -> bool:
        """Decide on a row that is called Total, but whose figures do not show it to be one."""
        title, data = self._table.title, self._data(cells)
        if self._has_data_of_its_own(cells) and self._rows_above != [data]:
            found = "This row has data of its own, so it was not taken for a total"
            remedy = "If it is a total, delete it."
            self._log.warnings.add(title, place, found, remedy, quoted(as_text(name)))
            return False
        self._table.doubtful_totals.add(cell_key(name))
        if self._rows_above and not all(totals.are_sums(data, self._rows_above)):
            found = "This row was skipped as a total, but it is not the sum of the rows above"
            remedy = "If it is not a total, give it a fuller name."
            self._log.warnings.add(title, place, found, remedy)
        return True

    def _has_data_of_its_own(self, cells: Line) -> bool:
        """Whether the row has coordinates, or a keyword such as an Owner."""
        return has_numbers(cells[column] for column in self._coordinate_columns) or any(
            field.kind.form == "word" and as_text(cells[column]).isalpha()
            for field, column in self._table.columns.items()
        )


def drop_unplaced_sums(table: ListTable) -> None:
    """Drop the sums of other rows that have no place, wherever they stand in the list.

    Such a row must also have a total's label, or all other rows must have a place. Any other sum
    could be chance, so it stays, and a later check warns of it.
    """
    sums = _sums_in_first_amount(table)
    if not sums:
        return
    unplaced = {at for at, record in enumerate(table.records) if not _has_place(table, record)}
    dropped = set()
    for at in sorted(sums & unplaced):
        record = table.records[at]
        if label_of(record.name).suggests_total:
            table.log.notes.add(table.title, table.address(record), totals.SKIPPED)
        elif unplaced <= sums:
            found = "A row that is the sum of others, with no place of its own, was skipped"
            remedy = "If it is a total, delete it; if not, say where it lies."
            table.warn(record, table.sheet.key, found, remedy)
        else:
            continue
        dropped.add(at)
        table.totals.add(name_key(record.name))
    table.records = [record for at, record in enumerate(table.records) if at not in dropped]


def _sums_in_first_amount(table: ListTable) -> set[int]:
    """The records that are sums in the first filled column of amounts, such as Demand."""
    for column in table.sheet.columns:
        if column.kind.numeric and column not in COORDINATES and table.is_filled(column):
            readings = (possible_values(table.cell(record, column)) for record in table.records)
            figures = [values[0] if values else 0.0 for values in readings]
            return totals.total_rows(np.array(figures)[:, None])
    return set()


def _has_place(table: ListTable, record: Record) -> bool:
    """Degrees that are out of range are no place: a sum was dragged across the whole row."""
    given = [column for column in (*COORDINATES, POINT, TOWN) if not table.is_blank(record, column)]
    for column in given:
        values = possible_values(table.cell(record, column))
        if values and not any(map(column.kind.allows, values)):
            return False
    return bool(given)
