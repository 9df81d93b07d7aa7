"""Figures on a profit or distance sheet that are no part of its matrix."""

import re

from cfl_excel.model.names import name_key
from cfl_excel.workbook.files.grid import Cell, Grid, address
from cfl_excel.workbook.reading.cells.log import Log
from cfl_excel.workbook.reading.cells.numbers import has_numbers, possible_values
from cfl_excel.workbook.reading.cells.scales import warn_of_scales
from cfl_excel.workbook.reading.cells.text import as_text, cell_key
from cfl_excel.workbook.reading.lists.names import MatrixNames
from cfl_excel.workbook.reading.matrices.axes import Axis
from cfl_excel.workbook.reading.matrices.layout import MatrixLayout
from cfl_excel.workbook.reading.tables import non_data

_FIELD_SEPARATOR = re.compile(r'[;,|\t\n"]')


def warn_of_unread_figures(grid: Grid, names: MatrixNames, log: Log) -> None:
    """Warn if a sheet that counts as empty has figures."""
    found = (
        "This sheet has figures, but counts as empty, as it is neither a matrix nor a list of pairs"
    )
    remedy = (
        "Put the customers down the side and the DCs across the top, or use the three columns "
        "From, To and Value. Data > Text to Columns splits pasted lines."
    )
    for row in grid.filled_rows():
        for column, cell in enumerate(grid.rows[row]):
            if cell and _has_figure(cell, names):
                log.warnings.add(grid.name, address(row, column), found, remedy)
                return


def _has_figure(cell: Cell, names: MatrixNames) -> bool:
    """Whether the cell is a number, or a whole line of names and numbers from a text file."""
    fields = _FIELD_SEPARATOR.split(cell) if isinstance(cell, str) else []
    is_pasted_line = any(map(names.has, fields)) and has_numbers(fields)
    return (is_pasted_line or any(possible_values(cell))) and not names.has(cell)


def warn_of_figures_around(
    grid: Grid, layout: MatrixLayout, rows: Axis, columns: Axis, log: Log
) -> None:
    """Warn of figures above the matrix or diagonally off it, and of any scale on the sheet."""
    non_data.warn_of_rows_above(grid, layout.header, [layout.name_column, *columns.labels], log)
    outer_columns = _lines_outside(columns)
    for row in _lines_outside(rows):
        for column in outer_columns:
            if any(possible_values(grid.rows[row][column])):
                found = "Figures outside the matrix were ignored"
                log.warnings.add(grid.name, address(row, column), found, "Move or delete them.")

    # A scale may stand in the corner, or in a label such as 'Lyon (kEUR)', but not in a plain name.
    corner_text = as_text(grid.rows[layout.header][layout.name_column])
    grid.annotations.append((layout.corner, corner_text))
    data_rows = {layout.header, *_plainly_named_lines(rows)}
    data_columns = {layout.name_column, *_plainly_named_lines(columns)}
    warn_of_scales(grid, log, data_rows, data_columns)


def _lines_outside(axis: Axis) -> list[int]:
    """The lines that have no listed name, and nothing across from one."""
    return [line for line in axis.unlisted if line not in axis.filled_unlisted]


def _plainly_named_lines(axis: Axis) -> set[int]:
    return {
        line
        for position, line in axis.lines.items()
        if cell_key(axis.labels[line]) == name_key(axis.names.names[position])
    }


def names_saved_as_zero(grid: Grid, layout: MatrixLayout | None, names: MatrixNames) -> bool:
    """Whether a row or a column with figures is headed by a formula that was saved as 0."""
    if names.has(0.0):
        return False
    header, name_column = (layout.header, layout.name_column) if layout else (0, 0)
    for row, column in grid.doubtful_zeros:
        if column == name_column:
            if any(grid.rows[row][name_column + 1 :]):
                return True
        elif row == header and any(cells[column] for cells in grid.rows[row + 1 :]):
            return True
    return False
