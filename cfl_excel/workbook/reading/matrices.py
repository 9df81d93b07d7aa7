"""The profit and distance sheets."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from cfl_excel.model.arrays import Floats
from cfl_excel.workbook.files.grid import Cell, ErrorValue, Grid, Uncalculated, address, is_blank
from cfl_excel.workbook.reading import non_data
from cfl_excel.workbook.reading.headings import check_unit
from cfl_excel.workbook.reading.linked_headings import fill_linked_names
from cfl_excel.workbook.reading.lists import Lists
from cfl_excel.workbook.reading.matrix_axes import Axis, AxisCheck
from cfl_excel.workbook.reading.matrix_layout import MatrixLayout, find_matrix_layout
from cfl_excel.workbook.reading.names import Names
from cfl_excel.workbook.reading.text import closest, name_key, quoted
from cfl_excel.workbook.reading.values import FAILED, LARGEST, ValueReader
from cfl_excel.workbook.reading.workbook import InputSheets
from cfl_excel.workbook.schema.kinds import ValueKind
from cfl_excel.workbook.schema.sheets import LISTS, SheetSpec


@dataclass(frozen=True)
class Matrix:
    """A sheet's figures as DCs by customers, and where each came from."""

    title: str
    figures: Floats
    dcs: Axis
    customers: Axis
    transposed: bool
    # The DCs for which anything is typed, if only n/a.
    answered: frozenset[int]

    def heading(self, dc: int) -> str:
        """The cell with the DC's name; empty if the sheet does not have it."""
        return self.dcs.label_address(self.dcs.lines[dc]) if dc in self.dcs.lines else ""

    def address(self, dc: int, customer: int) -> str:
        """The cell with the pair's figure; empty if the sheet has none."""
        if dc not in self.dcs.lines or customer not in self.customers.lines:
            return ""
        lines = self.dcs.lines[dc], self.customers.lines[customer]
        return address(*lines) if self.transposed else address(*reversed(lines))


def read_matrix(
    sheets: InputSheets, sheet: SheetSpec, lists: Lists, values: ValueReader
) -> Matrix | None:
    """None if the sheet is absent, has no figures, or cannot be made out."""
    log, grid = values.log, sheets.load(sheet)
    if grid is None or sheet.cells is None:
        return None
    fill_linked_names(grid, lists)
    dcs = Names("site or existing DC", lists.site_table, lists.existing_table)
    customers = Names("customer", lists.customer_table)
    layout = find_matrix_layout(grid, dcs, customers)
    if not _has_figures(grid, layout, dcs, customers):
        return None
    if layout is None or layout.transposed is None:
        log.unreadable.add(sheet)
        _report_unclear(grid, layout, values)
        return None
    check_unit(grid.rows[layout.header][layout.names], None, grid.name, _corner(layout), log)

    body = _body(grid, layout)
    across = _column_labels(grid, layout, values)
    down = {row: cells[layout.names] for row, cells in body.items()}
    row_names, column_names = (dcs, customers) if layout.transposed else (customers, dcs)
    rows = Axis("row", row_names, down, lambda row: address(row, layout.names))
    columns = Axis("column", column_names, across, partial(address, layout.header))
    dc_axis, customer_axis = (rows, columns) if layout.transposed else (columns, rows)

    _check_axes(grid, body, rows, columns, values)
    _check_all_customers_present(grid, customer_axis, lists, values)
    if not customer_axis.lines:
        log.unreadable.add(sheet)
    figures = _figures(grid, body, rows, columns, sheet.cells, values)
    non_data.remark_on_layout(grid, rows.lines.values(), columns.lines.values(), log)
    if layout.transposed or layout.by_corner:
        reason = "The names fit both ways; by the corner cell, this" if layout.by_corner else "This"
        found = f"{reason} matrix has a row for each {row_names.noun}"
        log.notes.add(grid.name, _corner(layout), found)
    figures = figures if layout.transposed else np.ascontiguousarray(figures.T)
    answered = frozenset(
        dc
        for dc, line in dc_axis.lines.items()
        if not all(
            is_blank(body[line][other] if layout.transposed else body[other][line])
            for other in customer_axis.lines.values()
        )
    )
    return Matrix(grid.name, figures, dc_axis, customer_axis, layout.transposed, answered)


def _corner(layout: MatrixLayout) -> str:
    return address(layout.header, layout.names)


def _has_figures(grid: Grid, layout: MatrixLayout | None, *sets: Names) -> bool:
    """Names alone, stale or not, leave a matrix empty. So do totals and comments around it."""
    if layout is None:
        return any(non_data.has_numbers(row[1:]) for row in grid.rows[1:])
    headings = grid.heading_row(layout.header)

    def is_figure(cell: Cell, *labels: Cell) -> bool:
        if all(any(names.find(label) is not None for names in sets) for label in labels):
            return True
        may_be_number = isinstance(cell, ErrorValue | Uncalculated) or non_data.has_numbers([cell])
        return may_be_number and not any(map(non_data.is_total_label, labels))

    return any(
        is_figure(cell, row[layout.names], headings[column])
        for row in grid.rows[layout.header + 1 :]
        for column, cell in enumerate(row)
        if column != layout.names and not is_blank(cell)
    )


def _column_labels(grid: Grid, layout: MatrixLayout, values: ValueReader) -> dict[int, Cell]:
    """Columns without a heading, left of the names, hold row numbers or group labels."""
    labels = {}
    for column, heading in enumerate(grid.heading_row(layout.header)):
        if column > layout.names or (column < layout.names and not is_blank(heading)):
            labels[column] = heading
        elif column < layout.names and any(row[column] for row in grid.rows[layout.header :]):
            found = "A column without a heading was ignored"
            values.log.notes.add(grid.name, address(layout.header, column), found)
    return labels


def _report_unclear(grid: Grid, layout: MatrixLayout | None, values: ValueReader) -> None:
    if not values.log.readable(*LISTS):
        return
    if layout is None:
        found = "There are figures, but no row of the names of sites or customers above them"
        remedy = "Put 'Customer' in the corner, the customers below it and the DCs to its right."
        values.log.faults.add(grid.name, (), found, remedy)
    else:
        found = "The names do not tell whether the rows are customers or DCs"
        remedy = "Type 'Customer' here if each row is a customer, or 'Site' if each is a DC."
        values.log.faults.add(grid.name, _corner(layout), found, remedy)


def _body(grid: Grid, layout: MatrixLayout) -> dict[int, list[Cell]]:
    """The filled rows under the headings, less any that repeat them."""
    headings = grid.heading_row(layout.header)
    corner = name_key(headings[layout.names])
    body = {}
    for row in grid.filled_rows(layout.header + 1):
        cells = grid.rows[row]
        if row in grid.merges_by_row:
            cells = grid.body_row(row, layout.header, layout.names)
        if name_key(cells[layout.names]) != corner or cells != headings:
            body[row] = cells
    return body


def _check_axes(
    grid: Grid,
    body: dict[int, list[Cell]],
    rows: Axis,
    columns: Axis,
    values: ValueReader,
) -> None:
    def row_cells(row: int) -> list[Cell]:
        return [body[row][column] for column in columns.named or columns.labels]

    def column_cells(column: int) -> list[Cell]:
        return [body[row][column] for row in rows.named or rows.labels]

    AxisCheck(columns, grid.name, values, column_cells).run()
    AxisCheck(rows, grid.name, values, row_cells).run()


def _check_all_customers_present(grid: Grid, axis: Axis, lists: Lists, values: ValueReader) -> None:
    unlisted = [label for line in axis.unlisted if isinstance(label := axis.labels[line], str)]

    def described(position: int) -> str:
        record = lists.customer_table.records[position]
        match = closest(record.name, unlisted)
        hint = f"; did you mean it by {quoted(match)}?" if match else ""
        return f"{quoted(record.name)} (row {record.row + 1} of {axis.names.sheets}{hint})"

    for position in range(len(lists.customers)):
        if position not in axis.lines:
            values.log.faults.add(
                grid.name,
                (),
                f"A customer has no {axis.word} on this sheet",
                f"Add a {axis.word} with its name; leave cells blank where a DC cannot serve it.",
                partial(described, position),
            )


def _figures(
    grid: Grid,
    body: dict[int, list[Cell]],
    rows: Axis,
    columns: Axis,
    kind: ValueKind,
    values: ValueReader,
) -> Floats:
    figures = np.full((len(rows.names.names), len(columns.names.names)), np.nan)
    positions, lines = np.array(list(columns.lines), dtype=int), list(columns.lines.values())
    low = max(kind.low, -LARGEST)

    def unusual(cell: Cell, row: int, column: int) -> float:
        if is_blank(cell):
            return np.nan
        place = address(row, column)
        value = values.read(cell, kind, "A figure", grid.name, place)
        if value is None:
            values.log.notes.add(grid.name, place, "'n/a' was read as a blank cell")
            return np.nan
        return 1.0 if value is FAILED else float(value)

    for position, row in rows.lines.items():
        cells = body[row]
        figures[position, positions] = [
            cell
            if type(cell := cells[column]) is float and low <= cell <= LARGEST
            else unusual(cell, row, column)
            for column in lines
        ]
    return figures
