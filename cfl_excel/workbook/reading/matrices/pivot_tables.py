"""Lists of pairs from a pivot table, which names each DC, or each customer, only once."""

from cfl_excel.workbook.files.grid import Cell, Grid, address, is_blank
from cfl_excel.workbook.reading.cells.log import Log
from cfl_excel.workbook.reading.cells.numbers import has_numbers
from cfl_excel.workbook.reading.cells.text import word_key
from cfl_excel.workbook.reading.lists.names import MatrixNames, Names
from cfl_excel.workbook.reading.matrices.pair_layout import PairLayout
from cfl_excel.workbook.reading.tables.layout import HEADING_SEARCH_ROWS

_FILLED_DOWN = "As in a pivot table, each name was taken to hold for the rows below it"
# The heading of the one column in which a pivot table's compact form has both kinds of name.
_ROW_LABELS = {
    word_key(heading)
    for heading in (
        "Row Labels",
        "Zeilenbeschriftungen",
        "Étiquettes de lignes",
        "Etiquetas de fila",
        "Etichette di riga",
        "Rótulos de Linha",
        "Rijlabels",
    )
}


def fill_names_down(grid: Grid, layout: PairLayout, names: MatrixNames, log: Log) -> None:
    """Repeat each name of the left column in the blank cells below it.

    A list that repeats any of these names is no pivot table, and a blank there stays a fault.
    """
    sides = {layout.dc_column: names.dcs, layout.customer_column: names.customers}
    outer, inner = sorted(sides)
    first_row = layout.header + 1
    has_merged_names = any(row >= first_row for row in grid.merges_by_row)
    outer_cells = [cells[outer] for cells in grid.rows[first_row:]]
    if not has_merged_names and _names_each_once(outer_cells, sides[outer]):
        _fill_down(grid, first_row, outer, inner, sides[outer], log)


def _fill_down(grid: Grid, first_row: int, outer: int, inner: int, names: Names, log: Log) -> None:
    """`outer` is the column that has each of the `names` once, and `inner` is the other."""
    name: Cell = ""
    for row, cells in enumerate(grid.rows[first_row:], start=first_row):
        if not is_blank(cells[outer]):
            # A subtotal has neither a known name nor an inner one.
            name = cells[outer] if names.has(cells[outer]) or cells[inner] != "" else ""
            if name != "" and _heads_a_group(grid, row, outer, inner):
                cells[:] = [""] * len(cells)
        elif name != "" and not is_blank(cells[inner]):
            cells[outer] = name
            log.notes.add(grid.name, address(row, outer), _FILLED_DOWN)


def _names_each_once(cells: list[Cell], names: Names) -> bool:
    seen = set()
    for cell in cells:
        if cell in seen and names.has(cell):
            return False
        seen.add(cell)
    return "" in seen


def _heads_a_group(grid: Grid, row: int, outer: int, inner: int) -> bool:
    """Whether the row has only a group's name, as in outline form. Its figure is a subtotal."""
    if not is_blank(grid.rows[row][inner]) or row + 1 == len(grid.rows):
        return False
    below = grid.rows[row + 1]
    return is_blank(below[outer]) and not is_blank(below[inner])


def unfold_compact_form(grid: Grid, names: MatrixNames, log: Log) -> None:
    """Give the groups of a pivot table in compact form a column of their own, at the right.

    That form has each DC above its customers, or each customer above its DCs, in one column.
    """
    corner = _row_labels(grid)
    if corner is None:
        return
    header, column = corner
    body = grid.rows[header + 1 :]
    if names.count_in(grid.rows[header]) or not body:
        return
    outer, inner = names.dcs, names.customers
    headings = ["Customer", "DC"]
    if not outer.has(body[0][column]):
        outer, inner, headings = inner, outer, headings[::-1]
    starts = _group_starts(body, column, outer, inner)
    if 0 not in starts:
        return
    grid.rows[header][column] = headings[0]
    grid.rows[header].append(headings[1])
    name: Cell = ""
    for at, cells in enumerate(body):
        if at in starts:
            name, cells[:] = cells[column], [""] * len(cells)
        cells.append(name if cells[column] != "" else "")
    grid.square_off()
    log.notes.add(grid.name, address(header, column), _FILLED_DOWN)


def _row_labels(grid: Grid) -> tuple[int, int] | None:
    for row, cells in enumerate(grid.rows[:HEADING_SEARCH_ROWS]):
        if not has_numbers(cells):
            for column, cell in enumerate(cells):
                if word_key(cell) in _ROW_LABELS:
                    return row, column
    return None


def _group_starts(body: list[list[Cell]], column: int, outer: Names, inner: Names) -> set[int]:
    """The rows that head a group. None at all if a name could be either a DC or a customer."""
    starts = {at for at, cells in enumerate(body) if outer.has(cells[column])}
    return set() if any(inner.has(body[at][column]) for at in starts) else starts
