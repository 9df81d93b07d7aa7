"""Reads a profit or distance sheet, whether it is a matrix or a list of pairs."""

from cfl_excel.model.settings import Settings
from cfl_excel.workbook.reading.cells.values import ValueReader
from cfl_excel.workbook.reading.lists.names import MatrixNames
from cfl_excel.workbook.reading.lists.records import Lists
from cfl_excel.workbook.reading.matrices.figures import Matrix
from cfl_excel.workbook.reading.matrices.leftovers import warn_of_unread_figures
from cfl_excel.workbook.reading.matrices.linked_headings import fill_linked_names
from cfl_excel.workbook.reading.matrices.lost_zeros import blame_lost_zeros
from cfl_excel.workbook.reading.matrices.matrix import read_rows_by_columns
from cfl_excel.workbook.reading.matrices.nameless import fill_missing_names
from cfl_excel.workbook.reading.matrices.pair_layout import find_pair_layout
from cfl_excel.workbook.reading.matrices.pair_lists import PairList
from cfl_excel.workbook.reading.matrices.pivot_tables import fill_names_down, unfold_compact_form
from cfl_excel.workbook.reading.tables.exports import warn_of_counts
from cfl_excel.workbook.reading.tables.sheets import InputSheets
from cfl_excel.workbook.schema.sheets import DISTANCES, SheetSpec


def read_matrix(
    sheets: InputSheets, sheet: SheetSpec, lists: Lists, settings: Settings, values: ValueReader
) -> Matrix | None:
    """The sheet's figures. None if it is absent, has no figures, or cannot be made out."""
    log, grid = values.log, sheets.load(sheet)
    if grid is None:
        return None
    names = MatrixNames(*lists.tables)
    fill_linked_names(grid, lists)
    fill_missing_names(grid, sheet, lists, names, log)
    warn_of_counts(grid, sheet is DISTANCES, log)
    unfold_compact_form(grid, names, log)
    if pairs := find_pair_layout(grid, names):
        fill_names_down(grid, pairs, names, log)
        matrix = PairList(grid, pairs, sheet, names, values).read()
    else:
        may_have_gaps = sheet is DISTANCES and settings.missing_distances not in (None, "error")
        needed = None if may_have_gaps else lists.customer_table
        matrix = read_rows_by_columns(grid, sheet, names, needed, values)
    if log.faults.concerns(grid.name) and blame_lost_zeros(grid, names, log):
        log.unreadable.add(sheet)
    if matrix is None and log.readable(sheet):
        warn_of_unread_figures(grid, names, log)
    return matrix
