"""The profit and distance sheets."""

from functools import cache, partial

import numpy as np

from cfl_excel.model.arrays import Floats
from cfl_excel.model.names import closest
from cfl_excel.workbook.files.grid import Cell, ErrorValue, Grid, Uncalculated, address, is_blank
from cfl_excel.workbook.reading import non_data
from cfl_excel.workbook.reading.figures import FigureReader, Matrix
from cfl_excel.workbook.reading.headings import check_unit
from cfl_excel.workbook.reading.linked_headings import fill_linked_names
from cfl_excel.workbook.reading.lists import Lists
from cfl_excel.workbook.reading.matrix_axes import Axis, AxisCheck
from cfl_excel.workbook.reading.matrix_layout import MatrixLayout, find_matrix_layout
from cfl_excel.workbook.reading.matrix_leftovers import (
    names_saved_as_zero,
    warn_of_figures_around,
    warn_of_unread_figures,
)
from cfl_excel.workbook.reading.names import Names
from cfl_excel.workbook.reading.pair_layout import find_pair_layout
from cfl_excel.workbook.reading.pair_lists import PairList
from cfl_excel.workbook.reading.text import cell_key, quoted
from cfl_excel.workbook.reading.values import LARGEST, ValueReader
from cfl_excel.workbook.reading.workbook import InputSheets
from cfl_excel.workbook.schema.kinds import ValueKind
from cfl_excel.workbook.schema.sheets import LISTS, SheetSpec


def read_matrix(
    sheets: InputSheets, sheet: SheetSpec, lists: Lists, values: ValueReader
) -> Matrix | None:
    """None if the sheet is absent, has no figures, or cannot be made out."""
    log, grid = values.log, sheets.load(sheet)
    if grid is None:
        return None
    fill_linked_names(grid, lists)
    dcs = Names("site or existing DC", lists.site_table, lists.existing_table)
    customers = Names("customer", lists.customer_table)
    pairs = find_pair_layout(grid, dcs, customers)
    if pairs is not None:
        matrix = PairList(grid, pairs, sheet, (dcs, customers), values).read()
    else:
        matrix = _read_grid(grid, sheet, dcs, customers, lists, values)
    if matrix is None and log.readable(sheet):
        warn_of_unread_figures(grid, log, dcs, customers)
    return matrix


def _read_grid(
    grid: Grid, sheet: SheetSpec, dcs: Names, customers: Names, lists: Lists, values: ValueReader
) -> Matrix | None:
    log, layout = values.log, find_matrix_layout(grid, dcs, customers)
    if sheet.cells is None or not _has_figures(grid, layout, dcs, customers):
        return None
    if names_saved_as_zero(grid, layout, dcs, customers):
        log.unreadable.add(sheet)
        found = "The formulas that give this sheet its names were saved as 0"
        log.faults.add(grid.name, (), found, f"To get them back, {non_data.RESAVE}")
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
    warn_of_figures_around(grid, layout, rows, columns, log)
    if layout.transposed or layout.by_corner:
        reason = "The names fit both ways; by the corner cell, this" if layout.by_corner else "This"
        found = f"{reason} matrix has a row for each {row_names.noun}"
        log.notes.add(grid.name, _corner(layout), found)
    figures = figures if layout.transposed else np.ascontiguousarray(figures.T)

    def is_answered(line: int) -> bool:
        others = customer_axis.lines.values()
        cells = (body[line][at] if dc_axis is rows else body[at][line] for at in others)
        return any(cell != "" and not is_blank(cell) for cell in cells)

    answered = frozenset(dc for dc, line in dc_axis.lines.items() if is_answered(line))

    def cell_of(dc: int, customer: int) -> str:
        if dc not in dc_axis.lines or customer not in customer_axis.lines:
            return ""
        lines = dc_axis.lines[dc], customer_axis.lines[customer]
        return address(*lines) if dc_axis is rows else address(*reversed(lines))

    headings = {dc: dc_axis.label_address(line) for dc, line in dc_axis.lines.items()}
    return Matrix(grid.name, figures, answered, headings, cell_of, f"a {dc_axis.word}")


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
        if row.count("") < len(row) - (row[layout.names] != "")
        for column, cell in enumerate(row)
        if column != layout.names and not is_blank(cell)
    )


def _column_labels(grid: Grid, layout: MatrixLayout, values: ValueReader) -> dict[int, Cell]:
    """Columns without a heading, left of the names, hold row numbers or group labels."""
    labels = {}
    for column, heading in enumerate(grid.heading_row(layout.header)):
        if column > layout.names or (column < layout.names and not is_blank(heading)):
            labels[column] = heading
        elif column < layout.names:
            place, cells = (
                address(layout.header, column),
                [r[column] for r in grid.rows[layout.header :]],
            )
            if non_data.holds_figures(cells, heading):
                non_data.warn_of_ignored_column(grid.name, place, "", values.log)
            elif any(cells):
                values.log.notes.add(grid.name, place, "A column without a heading was ignored")
    return labels


def _report_unclear(grid: Grid, layout: MatrixLayout | None, values: ValueReader) -> None:
    if not values.log.readable(*LISTS):
        return
    if layout is None:
        found = "There are figures, but no row of the names of sites or customers above them"
        remedy = (
            "Put 'Customer' in the corner, the customers below it and the DCs to its right, "
            "or list the pairs under the headings From, To and Value."
        )
        values.log.faults.add(grid.name, (), found, remedy)
    else:
        found = "The names do not tell whether the rows are customers or DCs"
        remedy = "Type 'Customer' here if each row is a customer, or 'Site' if each is a DC."
        values.log.faults.add(grid.name, _corner(layout), found, remedy)


def _body(grid: Grid, layout: MatrixLayout) -> dict[int, list[Cell]]:
    """The filled rows under the headings, less any that repeat them."""
    headings = grid.heading_row(layout.header)
    corner = cell_key(headings[layout.names])
    body = {}
    for row in grid.filled_rows(layout.header + 1):
        cells = grid.rows[row]
        if row in grid.merges_by_row:
            cells = grid.body_row(row, layout.header, layout.names)
        if cell_key(cells[layout.names]) != corner or cells != headings:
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

    AxisCheck(columns, grid.name, values, cache(column_cells)).run()
    AxisCheck(rows, grid.name, values, cache(row_cells)).run()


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
    reader = FigureReader(grid.name, kind, values)
    low = reader.low
    for position, row in rows.lines.items():
        cells = body[row]
        figures[position, positions] = [
            cell
            if type(cell := cells[column]) is float and low <= cell <= LARGEST
            else reader.read(cell, row, column)
            for column in lines
        ]
    return figures
