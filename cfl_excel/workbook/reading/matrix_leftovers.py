"""Figures on a profit or distance sheet that are no part of its matrix."""

import re

from cfl_excel.model.names import name_key
from cfl_excel.workbook.files.grid import Cell, Grid, address
from cfl_excel.workbook.reading import non_data
from cfl_excel.workbook.reading.log import Log
from cfl_excel.workbook.reading.matrix_axes import Axis
from cfl_excel.workbook.reading.matrix_layout import MatrixLayout
from cfl_excel.workbook.reading.names import Names
from cfl_excel.workbook.reading.numbers import possible_values
from cfl_excel.workbook.reading.scales import warn_of_scales
from cfl_excel.workbook.reading.text import as_text, cell_key

_SEPARATOR = re.compile(r'[;,|\t\n"]')


def warn_of_unread_figures(grid: Grid, log: Log, *sets: Names) -> None:
    """Warn if a sheet that counts as empty has figures, even in lines pasted from a text file."""

    def is_name(cell: Cell) -> bool:
        return any(names.find(cell) is not None for names in sets)

    def has_figure(cell: Cell) -> bool:
        pieces = _SEPARATOR.split(cell) if isinstance(cell, str) else []
        is_line = any(map(is_name, pieces)) and non_data.has_numbers(pieces)
        return (is_line or any(possible_values(cell))) and not is_name(cell)

    for row in grid.filled_rows():
        for column, cell in enumerate(grid.rows[row]):
            if cell and has_figure(cell):
                log.warnings.add(
                    grid.name,
                    address(row, column),
                    "This sheet has figures, but counts as empty, as it is neither a matrix nor a "
                    "list of pairs",
                    "Put the customers down the side and the DCs across the top, or use the three "
                    "columns From, To and Value. Data > Text to Columns splits pasted lines.",
                )
                return


def warn_of_figures_around(
    grid: Grid, layout: MatrixLayout, rows: Axis, columns: Axis, log: Log
) -> None:
    """Warn of figures above the matrix or diagonally off it, and of any scale on the sheet."""
    non_data.warn_of_rows_above(grid, layout.header, [layout.names, *columns.labels], log)

    def lines_beyond(axis: Axis) -> list[int]:
        return [line for line in axis.unlisted if line not in axis.filled_unlisted]

    beyond = lines_beyond(columns)
    for row in lines_beyond(rows):
        for column in beyond:
            if any(possible_values(grid.rows[row][column])):
                found = "Figures outside the matrix were ignored"
                log.warnings.add(grid.name, address(row, column), found, "Move or delete them.")

    def plain(axis: Axis) -> set[int]:
        names = axis.names.names
        labels = ((line, axis.labels[line], names[at]) for at, line in axis.lines.items())
        return {line for line, label, name in labels if cell_key(label) == name_key(name)}

    corner = layout.header, layout.names
    grid.annotations.append((address(*corner), as_text(grid.rows[corner[0]][corner[1]])))
    # A label such as 'Lyon (kEUR)' is looked at, but a plain name is not.
    warn_of_scales(grid, log, {layout.header, *plain(rows)}, {layout.names, *plain(columns)})


def names_saved_as_zero(grid: Grid, layout: MatrixLayout | None, *sets: Names) -> bool:
    """Whether a row or a column with figures is headed by a formula that was saved as 0."""
    if any(names.find(0.0) is not None for names in sets):
        return False
    header, side = (layout.header, layout.names) if layout else (0, 0)
    return any(
        any(grid.rows[row][side + 1 :])
        if column == side
        else any(r[column] for r in grid.rows[row + 1 :])
        for row, column in grid.doubtful_zeros
        if row == header or column == side
    )
