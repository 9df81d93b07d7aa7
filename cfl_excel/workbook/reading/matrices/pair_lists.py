"""A profit or distance sheet with a row for each pair of DC and customer."""

import math
from collections.abc import Iterator
from functools import cache, partial

import numpy as np

from cfl_excel.workbook.files.grid import (
    Cell,
    ErrorValue,
    Grid,
    Moment,
    Uncalculated,
    address,
    column_letters,
    is_blank,
)
from cfl_excel.workbook.reading.cells.log import Item
from cfl_excel.workbook.reading.cells.numbers import possible_values
from cfl_excel.workbook.reading.cells.scales import warn_of_scales
from cfl_excel.workbook.reading.cells.text import as_text, cell_key, quoted, with_hint
from cfl_excel.workbook.reading.cells.values import ValueReader
from cfl_excel.workbook.reading.lists.names import MatrixNames, Names
from cfl_excel.workbook.reading.matrices.figures import FigureReader, Matrix
from cfl_excel.workbook.reading.matrices.pair_layout import NO_HEADER, PairLayout
from cfl_excel.workbook.reading.matrices.pair_values import find_value_column
from cfl_excel.workbook.reading.tables import appearance, non_data, totals
from cfl_excel.workbook.reading.tables.qualifiers import ExtraColumn
from cfl_excel.workbook.reading.tables.totals import Label, label_of
from cfl_excel.workbook.schema import kinds
from cfl_excel.workbook.schema.sheets import DISTANCES, SheetSpec

# The positions of a DC and a customer on their lists.
Pair = tuple[int, int]
_NO_ROW = -1


class PairList:
    """Reads the rows under a `PairLayout` into a matrix. A pair without a row is a blank cell."""

    def __init__(
        self,
        grid: Grid,
        layout: PairLayout,
        sheet: SheetSpec,
        names: MatrixNames,
        values: ValueReader,
    ) -> None:
        self._grid, self._layout, self._sheet, self._names = grid, layout, sheet, names
        self._values, self._log = values, values.log
        self._name_columns = layout.dc_column, layout.customer_column
        self._find_dc, self._find_customer = cache(names.dcs.find), cache(names.customers.find)
        # The row that gives each pair.
        self._rows = np.full((len(names.dcs.names), len(names.customers.names)), _NO_ROW)
        # A name that is wrong in many rows is shown once.
        self._hints: dict[Cell, Item] = {}

    def read(self) -> Matrix | None:
        """The figures. None if there are none, or if it is unclear which column holds them."""
        grid, rows = self._grid, self._rows
        column = find_value_column(grid, self._layout, self._sheet, self._log)
        if column is None or self._sheet.cells is None:
            return None
        reader = FigureReader(grid.name, self._sheet.cells, self._values)
        figures = np.full(rows.shape, np.nan)
        headings: dict[int, str] = {}
        answered = set()
        for row, pair, cell in self._pairs(column):
            dc, figure, earlier_row = pair[0], reader.read(cell, row, column), int(rows[pair])
            if dc not in headings:
                headings[dc] = address(row, self._layout.dc_column)
            if earlier_row == _NO_ROW or is_blank(grid.rows[earlier_row][column]):
                figures[pair], rows[pair] = figure, row
            elif not is_blank(cell):
                self._report_repeat((figures[pair], figure), (earlier_row, row), column)
            if not is_blank(cell):
                answered.add(dc)
        self._remark_on_layout(column)
        cell_of = partial(self._address, column)
        return Matrix(grid.name, figures, frozenset(answered), headings, cell_of, "rows", True)

    def _address(self, column: int, dc: int, customer: int) -> str:
        row = self._rows[dc, customer]
        return "" if row == _NO_ROW else address(row, column)

    def _pairs(self, column: int) -> Iterator[tuple[int, Pair, Cell]]:
        """Each row that names a pair: the row, the pair, and the cell with its figure."""
        grid, layout = self._grid, self._layout
        undecided = []
        for row in range(layout.header + 1, len(grid.rows)):
            cells = grid.rows[row]
            if row in grid.merges_by_row:
                cells = grid.body_row(row, layout.header, layout.dc_column)
            if pair := self._pair(cells[layout.dc_column], cells[layout.customer_column]):
                yield row, pair, cells[column]
            elif not is_blank(cells[column]):
                undecided.append((row, cells))
        # These wait until it is known which pairs the other rows give.
        for row, cells in undecided:
            start, end = cells[layout.dc_column], cells[layout.customer_column]
            if pair := self._gap_filled_by_way_back(start, end):
                yield row, pair, cells[column]
            else:
                self._report_row(row, (start, end), cells[column])

    def _pair(self, start: Cell, end: Cell) -> Pair | None:
        """The pair of a route from a DC to a customer, or of one that is clearly the way back."""
        dc, customer = self._find_dc(start), self._find_customer(end)
        if dc is None and customer is None and not self._layout.labelled:
            dc, customer = self._find_dc(end), self._find_customer(start)
        return None if dc is None or customer is None else (dc, customer)

    def _gap_filled_by_way_back(self, start: Cell, end: Cell) -> Pair | None:
        """With a town on both lists, a way back may also be a route between two customers.

        It counts only for a pair that has no other row. It never counts where the names are
        numbers, because those are on both lists by chance.
        """
        if self._layout.labelled or (possible_values(start) and possible_values(end)):
            return None
        dc, customer = self._find_dc(end), self._find_customer(start)
        if dc is None or customer is None or self._rows[dc, customer] != _NO_ROW:
            return None
        return dc, customer

    def _report_row(self, row: int, labels: tuple[Cell, Cell], value: Cell) -> None:
        """Report a row that has a value, but does not name a DC and a customer."""
        title, place, log = self._grid.name, address(row, self._layout.dc_column), self._log
        are_listed = list(map(self._names.has, labels))
        is_text = isinstance(value, str) and not any(map(str.isdigit, value))
        if is_text and not any(are_listed):
            log.notes.add(title, place, "A row of headings or units was skipped")
        elif all(are_listed) and not self._layout.labelled:
            found = "Rows that do not lead from a site or existing DC to a customer were ignored"
            remedy = "Check that their names are on the right lists."
            log.warnings.add(title, place, found, remedy, minor=True)
        elif self._is_total(labels):
            log.notes.add(title, place, totals.SKIPPED)
        else:
            # Mending the name may well supply a pair, so that is not reported as missing too.
            log.unreadable.add(self._sheet)
            self._check_name(labels[0], self._names.dcs, place)
            customer_cell = address(row, self._layout.customer_column)
            self._check_name(labels[1], self._names.customers, customer_cell)

    def _is_total(self, names: tuple[Cell, Cell]) -> bool:
        skipped_on_lists = self._names.dcs.totals | self._names.customers.totals
        labels = set(map(label_of, names))
        return (
            any(label.is_plain_total for label in labels)
            or labels == {Label.BLANK, Label.MENTIONS_TOTAL}
            or not skipped_on_lists.isdisjoint(map(cell_key, names))
        )

    def _check_name(self, label: Cell, names: Names, place: str) -> None:
        title, faults = self._grid.name, self._log.faults
        if names.has(label) or not names.is_complete:
            return
        if isinstance(label, ErrorValue | Uncalculated | Moment):
            self._values.read(label, kinds.TEXT, "A name", title, place)
        elif is_blank(label):
            remedy = "Type the name in every row or, if this is a total, delete the row."
            faults.add(title, place, f"A row has a figure but no {names.noun}", remedy)
        else:
            remedy = f"Correct it, add it to {names.sheets}, or delete the row."
            hint = self._hints.setdefault(label, partial(with_hint, as_text(label), names.names))
            faults.add(title, place, f"No {names.noun} has this name", remedy, hint)

    def _report_repeat(
        self, figures: tuple[float, float], rows: tuple[int, int], column: int
    ) -> None:
        title, cells = self._grid.name, [address(row, column) for row in rows]
        if math.isclose(*figures) or all(map(math.isnan, figures)):
            self._log.notes.add(title, cells, "A pair that is given twice was counted once")
            return
        later_row = self._grid.rows[rows[1]]
        pair = " and ".join(quoted(as_text(later_row[at])) for at in self._name_columns)
        found = "A pair is given twice, with different figures"
        remedy = "Keep one row for each pair, and one direction of each route."
        self._log.faults.add(title, cells, found, remedy, pair)

    def _remark_on_layout(self, value_column: int) -> None:
        grid, log = self._grid, self._log
        rows, columns = set(self._rows.ravel().tolist()), [*self._name_columns, value_column]
        dcs, customers, figures = map(column_letters, columns)
        found = (
            f"Read as a list of pairs, with the DCs in column {dcs}, the customers in {customers} "
            f"and the figures in {figures}"
        )
        log.notes.add(grid.name, (), found)
        non_data.remark_on_layout(grid, rows, columns, log)
        non_data.warn_of_rows_above(grid, self._layout.header, columns, log)
        warn_of_scales(grid, log, rows, columns)
        appearance.warn_of_struck_cells(grid, rows, columns, self._layout.dc_column, log)
        appearance.check_units_of_formats(grid, rows, {value_column: None}, log)
        self._check_extra_columns(rows, columns)
        if self._sheet is not DISTANCES:
            appearance.warn_of_merged_amounts(grid, rows, [value_column], "profit", log)
            self._warn_of_customers_without_rows()

    def _check_extra_columns(self, rows: set[int], read_columns: list[int]) -> None:
        grid, header = self._grid, self._layout.header
        if grid.width == len(read_columns):
            return
        value_column = read_columns[-1]
        filled = [row for row in sorted(rows - {_NO_ROW}) if grid.rows[row][value_column] != ""]
        headings = [""] * grid.width if header == NO_HEADER else grid.heading_row(header)
        for index, heading in enumerate(headings):
            if index not in read_columns:
                column = ExtraColumn(grid, index, heading, filled, self._name_columns, self._log)
                column.note_units()
                column.warn_of_mixed_units()
                column.warn_of_excluded(column.excluded_rows(), "Correct or delete these rows.")

    def _warn_of_customers_without_rows(self) -> None:
        found = "A customer has no row in this list, so it gives no profit for that customer"
        remedy = "Add the rows, unless the firm cannot serve it."
        for customer in np.flatnonzero((self._rows == _NO_ROW).all(axis=0)):
            name = quoted(self._names.customers.names[customer])
            self._log.warnings.add(self._grid.name, (), found, remedy, name)
