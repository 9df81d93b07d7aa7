"""Codes such as 00123 that have lost their zeros on one sheet, and so match no name."""

from cfl_excel.model.names import name_key
from cfl_excel.workbook.files.grid import Grid, address
from cfl_excel.workbook.reading.cells.log import Log
from cfl_excel.workbook.reading.cells.text import cell_key, quoted
from cfl_excel.workbook.reading.lists.names import MatrixNames, Names

# Names stand in one of the first rows or columns.
_LINES_SEARCHED = 10
# A line holds names if this share of its codes match, leading zeros aside. Figures seldom do.
_LEAST_SHARE = 0.8

# The key of each cell of a row or a column that is all digits, by its address.
_Codes = dict[str, str]


def blame_lost_zeros(grid: Grid, names: MatrixNames, log: Log) -> bool:
    """Whether lost zeros explain the sheet's faults. If so, they are reported in their place."""
    lines = _lines_of_codes(grid)
    mismatches = [
        (listed, cell, item)
        for listed in (names.dcs, names.customers)
        for cell, item in _mismatches(lines, listed).items()
    ]
    if mismatches:
        log.faults.withdraw_all(grid.name)
    for listed, cell, item in mismatches:
        found = f"A {listed.noun}'s name differs from that on {listed.sheets} in its leading zeros"
        remedy = (
            "Excel drops the zeros of a code that it takes for a number. Format the names as Text "
            "on both sheets, and paste or import them again."
        )
        log.faults.add(grid.name, cell, found, remedy, item)
    return bool(mismatches)


def _lines_of_codes(grid: Grid) -> list[_Codes]:
    rows, columns = range(len(grid.rows)), range(grid.width)
    lines = [[(row, column) for row in rows] for column in columns[:_LINES_SEARCHED]]
    lines += [[(row, column) for column in columns] for row in rows[:_LINES_SEARCHED]]
    keys = ({at: cell_key(grid.rows[at[0]][at[1]]) for at in line} for line in lines)
    return [{address(*at): key for at, key in line.items() if key.isdigit()} for line in keys]


def _mismatches(lines: list[_Codes], listed: Names) -> dict[str, str]:
    """The cells whose code is a listed name but for its zeros, each with both spellings.

    Only the line with the most of these names is searched.
    """
    by_number = {
        key.lstrip("0"): name for name in listed.names if (key := name_key(name)).isdigit()
    }

    def names_in(line: _Codes) -> int:
        fitting = [code for code in line.values() if code.lstrip("0") in by_number]
        return len(set(fitting)) if len(fitting) >= _LEAST_SHARE * len(line) else 0

    best = max(lines, key=names_in, default={})
    if not by_number or not names_in(best):
        return {}
    return {
        cell: f"{quoted(code)} for {quoted(by_number[code.lstrip('0')])}"
        for cell, code in best.items()
        if code.lstrip("0") in by_number and not listed.has(code)
    }
