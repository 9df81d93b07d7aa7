"""A profit or distance sheet with names across the top and down the side."""

from functools import cache, partial

import numpy as np

from cfl_excel.model.arrays import Floats
from cfl_excel.model.names import closest
from cfl_excel.workbook.files.grid import Cell, ErrorValue, Grid, Uncalculated, address, is_blank
from cfl_excel.workbook.reading.cells.log import Log
from cfl_excel.workbook.reading.cells.numbers import has_numbers
from cfl_excel.workbook.reading.cells.text import cell_key, quoted
from cfl_excel.workbook.reading.cells.values import LARGEST, ValueReader
from cfl_excel.workbook.reading.lists.names import MatrixNames
from cfl_excel.workbook.reading.matrices.axes import Axis, AxisCheck
from cfl_excel.workbook.reading.matrices.figures import SET_MISSING_DISTANCES, FigureReader, Matrix
from cfl_excel.workbook.reading.matrices.layout import MatrixLayout, find_matrix_layout
from cfl_excel.workbook.reading.matrices.leftovers import (
    names_saved_as_zero,
    warn_of_figures_around,
)
from cfl_excel.workbook.reading.tables import appearance, non_data
from cfl_excel.workbook.reading.tables.headings import check_unit
from cfl_excel.workbook.reading.tables.table import ListTable
from cfl_excel.workbook.reading.tables.totals import label_of
from cfl_excel.workbook.schema.kinds import PROFIT, ValueKind
from cfl_excel.workbook.schema.sheets import DISTANCES, SheetSpec


def read_rows_by_columns(
    grid: Grid,
    sheet: SheetSpec,
    names: MatrixNames,
    needed_customers: ListTable | None,
    values: ValueReader,
) -> Matrix | None:
    """The matrix. None if it has no figures or, with a fault, if its names cannot be made out.

    Each of the `needed_customers` must have its line.
    """
    log, layout = values.log, find_matrix_layout(grid, names)
    if sheet.cells is None or not _has_figures(grid, layout, names):
        return None
    if names_saved_as_zero(grid, layout, names):
        log.unreadable.add(sheet)
        found = "The formulas that give this sheet its names were saved as 0"
        log.faults.add(grid.name, (), found, f"To get them back, {non_data.RESAVE}")
        return None
    if layout is None or layout.transposed is None:
        log.unreadable.add(sheet)
        if names.dcs.is_complete and names.customers.is_complete:
            _report_unclear(grid, layout, log)
        return None

    reader = _MatrixReader(grid, layout, names, values)
    reader.check_names()
    if needed_customers is not None:
        reader.report_missing_customers(needed_customers, sheet)
    if not reader.customer_axis.lines:
        log.unreadable.add(sheet)
    return reader.read(sheet.cells)


def _has_figures(grid: Grid, layout: MatrixLayout | None, names: MatrixNames) -> bool:
    """Whether the matrix is filled in. Names, totals and comments alone do not fill it."""
    if layout is None:
        return any(has_numbers(row[1:]) for row in grid.rows[1:])
    headings = grid.heading_row(layout.header)
    for row in grid.rows[layout.header + 1 :]:
        name = row[layout.name_column]
        # Counting is much faster than looking at each cell of an empty row.
        if row.count("") + (name != "") == len(row):
            continue
        for column, cell in enumerate(row):
            if column != layout.name_column and _is_figure(cell, (name, headings[column]), names):
                return True
    return False


def _is_figure(cell: Cell, labels: tuple[Cell, Cell], names: MatrixNames) -> bool:
    """Anything between two listed names counts. Elsewhere, only a number that is no total does."""
    if is_blank(cell):
        return False
    if all(map(names.has, labels)):
        return True
    may_be_number = isinstance(cell, ErrorValue | Uncalculated) or has_numbers([cell])
    return may_be_number and not any(label_of(label).is_plain_total for label in labels)


def _report_unclear(grid: Grid, layout: MatrixLayout | None, log: Log) -> None:
    if layout is None:
        found = "There are figures, but no row of the names of sites or customers above them"
        remedy = (
            "Put 'Customer' in the corner, the customers below it and the DCs to its right, "
            "or list the pairs under the headings From, To and Value."
        )
        log.faults.add(grid.name, (), found, remedy)
    else:
        found = "The names do not tell whether the rows are customers or DCs"
        remedy = "Type 'Customer' here if each row is a customer, or 'Site' if each is a DC."
        log.faults.add(grid.name, layout.corner, found, remedy)


class _MatrixReader:
    """Reads a matrix whose layout is known."""

    def __init__(
        self, grid: Grid, layout: MatrixLayout, names: MatrixNames, values: ValueReader
    ) -> None:
        self._grid, self._layout, self._values, self._log = grid, layout, values, values.log
        self._headings = grid.heading_row(layout.header)
        corner = grid.rows[layout.header][layout.name_column]
        check_unit(corner, None, grid.name, layout.corner, self._log)
        self._body = self._body_rows()

        row_names, column_names = names.customers, names.dcs
        if layout.transposed:
            row_names, column_names = column_names, row_names
        down = {row: cells[layout.name_column] for row, cells in self._body.items()}
        across = self._column_labels()
        self._rows = Axis("row", row_names, down, lambda row: address(row, layout.name_column))
        self._columns = Axis("column", column_names, across, partial(address, layout.header))
        self.dc_axis = self._rows if layout.transposed else self._columns
        self.customer_axis = self._columns if layout.transposed else self._rows

    def check_names(self) -> None:
        """Report repeated and unknown names."""
        rows, columns, body = self._rows, self._columns, self._body

        def row_cells(row: int) -> list[Cell]:
            return [body[row][column] for column in columns.named or columns.labels]

        def column_cells(column: int) -> list[Cell]:
            return [body[row][column] for row in rows.named or rows.labels]

        AxisCheck(columns, self._grid.name, self._values, cache(column_cells)).run()
        AxisCheck(rows, self._grid.name, self._values, cache(row_cells)).run()

    def report_missing_customers(self, customers: ListTable, sheet: SheetSpec) -> None:
        """Log a fault for each customer that has no line."""
        axis = self.customer_axis
        labels = (axis.labels[line] for line in axis.unlisted)
        unknown_names = [label for label in labels if isinstance(label, str)]

        def described(position: int) -> str:
            record = customers.records[position]
            match = closest(record.name, unknown_names)
            hint = f"; did you mean it by {quoted(match)}?" if match else ""
            return f"{quoted(record.name)} (row {record.row + 1} of {axis.names.sheets}{hint})"

        found = f"A customer has no {axis.word} on this sheet"
        remedy = f"Add a {axis.word} with its name; leave cells blank where a DC cannot serve it."
        if sheet is DISTANCES:
            remedy = f"Add a {axis.word} with its name. {SET_MISSING_DISTANCES}"
        for position in range(len(customers.records)):
            if position not in axis.lines:
                item = partial(described, position)
                self._log.faults.add(self._grid.name, (), found, remedy, item)

    def read(self, kind: ValueKind) -> Matrix:
        """The figures, as DCs by customers."""
        figures = self._figures(kind)
        self._remark_on_layout()
        if kind is PROFIT and not self._layout.transposed:
            rows, columns = set(self._rows.lines.values()), self._columns.lines.values()
            appearance.warn_of_merged_amounts(self._grid, rows, columns, "profit", self._log)
        dc_lines = self.dc_axis.lines
        return Matrix(
            title=self._grid.name,
            figures=figures if self._layout.transposed else np.ascontiguousarray(figures.T),
            answered=frozenset(filter(self._is_answered, dc_lines)),
            headings={dc: self.dc_axis.label_address(line) for dc, line in dc_lines.items()},
            address=self._address,
            dc_line=f"a {self.dc_axis.word}",
        )

    def _body_rows(self) -> dict[int, list[Cell]]:
        """The filled rows under the headings, without any that repeat the headings."""
        grid, header, name_column = self._grid, self._layout.header, self._layout.name_column
        corner = cell_key(self._headings[name_column])
        body = {}
        for row in grid.filled_rows(header + 1):
            cells = grid.rows[row]
            if row in grid.merges_by_row:
                cells = grid.body_row(row, header, name_column)
            if cell_key(cells[name_column]) != corner or cells != self._headings:
                body[row] = cells
        return body

    def _column_labels(self) -> dict[int, Cell]:
        labels = {}
        for column, heading in enumerate(self._headings):
            if column < self._layout.name_column and is_blank(heading):
                self._report_margin_column(column)
            elif column != self._layout.name_column:
                labels[column] = heading
        return labels

    def _report_margin_column(self, column: int) -> None:
        """A column without a heading, left of the names, holds row numbers or group labels."""
        title, header = self._grid.name, self._layout.header
        cells = [row[column] for row in self._grid.rows[header:]]
        place = address(header, column)
        if non_data.holds_figures(cells, heading=""):
            non_data.warn_of_ignored_column(title, place, "", self._log)
        elif any(cells):
            self._log.notes.add(title, place, "A column without a heading was ignored")

    def _figures(self, kind: ValueKind) -> Floats:
        """The figures the way round that the sheet has them, in the order of the lists."""
        rows, columns = self._rows, self._columns
        figures = np.full((len(rows.names.names), len(columns.names.names)), np.nan)
        positions, lines = np.array(list(columns.lines), dtype=int), list(columns.lines.values())
        reader = FigureReader(self._grid.name, kind, self._values)
        low = reader.low
        for position, row in rows.lines.items():
            cells = self._body[row]
            # Plain numbers skip the call to the reader, as there may be millions of them.
            figures[position, positions] = [
                cell
                if type(cell := cells[column]) is float and low <= cell <= LARGEST
                else reader.read(cell, row, column)
                for column in lines
            ]
        return figures

    def _remark_on_layout(self) -> None:
        grid, layout, rows, columns = self._grid, self._layout, self._rows, self._columns
        non_data.remark_on_layout(grid, rows.lines.values(), columns.lines.values(), self._log)
        warn_of_figures_around(grid, layout, rows, columns, self._log)
        self._check_appearance()
        reading = f"matrix has a row for each {rows.names.noun}"
        if layout.by_corner:
            found = f"The names fit both ways; by the corner cell, this {reading}"
            self._log.notes.add(grid.name, layout.corner, found)
        elif layout.transposed:
            self._log.notes.add(grid.name, layout.corner, f"This {reading}")

    def _check_appearance(self) -> None:
        grid, layout, log = self._grid, self._layout, self._log
        rows, columns = set(self._rows.lines.values()), set(self._columns.lines.values())
        names = layout.name_column
        appearance.warn_of_struck_cells(grid, rows, {names, *columns}, names, log)
        for column in sorted(columns):
            if (layout.header, column) in grid.struck:
                appearance.warn_of_struck_cells(grid, [layout.header], [column], column, log)
        appearance.check_units_of_formats(grid, rows, dict.fromkeys(columns), log)

    def _row_and_column(self, dc: int, customer: int) -> tuple[int, int]:
        dc_line, customer_line = self.dc_axis.lines[dc], self.customer_axis.lines[customer]
        return (dc_line, customer_line) if self._layout.transposed else (customer_line, dc_line)

    def _is_answered(self, dc: int) -> bool:
        """Whether anything is typed for the DC, even if only n/a."""
        positions = (self._row_and_column(dc, customer) for customer in self.customer_axis.lines)
        return not all(is_blank(self._body[row][column]) for row, column in positions)

    def _address(self, dc: int, customer: int) -> str:
        if dc not in self.dc_axis.lines or customer not in self.customer_axis.lines:
            return ""
        return address(*self._row_and_column(dc, customer))
