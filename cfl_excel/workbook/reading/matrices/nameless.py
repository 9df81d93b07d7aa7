"""A matrix whose figures were typed from B2 on, with no names above or beside them.

The first release's template supplied the names by formula, so programs that fill a blank template
may leave them out. The lists' order is then the only clue, and a warning says so.
"""

from collections.abc import Sequence

from cfl_excel.model.wording import listed
from cfl_excel.workbook.files.grid import Cell, Grid, is_blank
from cfl_excel.workbook.reading.cells.log import Log
from cfl_excel.workbook.reading.cells.numbers import has_numbers
from cfl_excel.workbook.reading.cells.text import quoted, word_key
from cfl_excel.workbook.reading.lists.names import MatrixNames
from cfl_excel.workbook.reading.lists.records import Lists
from cfl_excel.workbook.schema.sheets import PROFITS, SheetSpec

_REMEDY = (
    "Sorting a list would part the figures from their names, so type the DCs' names along row 1 "
    "and the customers' names down column A."
)


def fill_missing_names(
    grid: Grid, sheet: SheetSpec, lists: Lists, names: MatrixNames, log: Log
) -> None:
    """Write the lists' names into row 1 and column A, where those are empty and the shape fits."""
    if not _has_figures_under_corner(grid, sheet):
        return
    top, *body = grid.rows[: max(grid.filled_rows()) + 1]
    across, down = top[1:], [row[0] for row in body]
    dcs, customers = _dcs_of(sheet, lists), names.customers.names
    lacks_dcs, lacks_customers = all(map(is_blank, across)), all(map(is_blank, down))
    columns_fit = _width(body) == len(dcs) if lacks_dcs else names.dcs.has(across[0])
    rows_fit = len(body) == len(customers) if lacks_customers else names.customers.has(down[0])
    if not (columns_fit and rows_fit):
        return
    if lacks_dcs:
        top[1 : len(dcs) + 1] = dcs
        _warn(grid, "B1", "columns", dcs, log)
    if lacks_customers:
        _fill_first_column(body, customers)
        _warn(grid, "A2", "rows", customers, log)


def _has_figures_under_corner(grid: Grid, sheet: SheetSpec) -> bool:
    """Whether A1 is as the template has it, and there are numbers from B2 on."""
    has_corner = grid.width > 1 and word_key(grid.rows[0][0]) == word_key(sheet.key.name)
    return has_corner and any(has_numbers(row[1:]) for row in grid.rows[1:])


def _fill_first_column(rows: list[list[Cell]], names: list[str]) -> None:
    for row, name in zip(rows, names, strict=True):
        row[0] = name


def _dcs_of(sheet: SheetSpec, lists: Lists) -> list[str]:
    """The sites, and then the existing DCs. A profit sheet has only those of its own firm."""
    owners = [firm for firm, profits in PROFITS.items() if profits is sheet]
    existing = [dc for dc in lists.existing if not owners or dc.owner in owners]
    return [site.name for site in lists.sites] + [dc.name for dc in existing]


def _width(body: Sequence[Sequence[Cell]]) -> int:
    """The number of columns from B to the last one that is filled."""
    columns = range(len(body[0]) - 1, 0, -1)
    return next(at for at in columns if not all(is_blank(row[at]) for row in body))


def _warn(grid: Grid, cell: str, lines: str, names: Sequence[str], log: Log) -> None:
    found = "The figures have no names, so they were read in the order of the lists"
    order = f"{lines} {listed([quoted(name) for name in names], 4)}"
    log.warnings.add(grid.name, cell, found, _REMEDY, order)
