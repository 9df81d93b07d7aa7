"""The hidden sheet that orders the names for the blank template's matrices.

`reading.line_ups` works out the same names for a file that was never recalculated.
"""

from string import ascii_uppercase

from cfl_excel.model.settings import Firm
from cfl_excel.workbook import writing
from cfl_excel.workbook.files.grid import column_letters
from cfl_excel.workbook.schema.kinds import Field
from cfl_excel.workbook.schema.linked_names import (
    LINKED_DCS,
    LINKED_ROWS,
    NAME_COLUMNS,
    NAMES_SHEET,
)
from cfl_excel.workbook.schema.sheets import (
    CUSTOMERS,
    DISTANCES,
    EXISTING,
    OWNER,
    PROFITS,
    SITES,
    SheetSpec,
)

# The working columns. Row n speaks of Ref n; the three counts run down the existing DCs.
_SITE, _DC, _OWNER, _ALL_COUNT, _LEADER_COUNT, _FOLLOWER_COUNT, _LAST_SITE = "EFGHIJK"
_COUNTS = {
    DISTANCES: _ALL_COUNT,
    PROFITS[Firm.LEADER]: _LEADER_COUNT,
    PROFITS[Firm.FOLLOWER]: _FOLLOWER_COUNT,
}


def write_names(book: writing.BookWriter, leader_name_cell: str) -> None:
    """Write the hidden sheet."""
    page = writing.SheetWriter(book, NAMES_SHEET)
    page.worksheet.sheet_state = "hidden"
    for row in range(1, max(LINKED_ROWS[CUSTOMERS], LINKED_DCS) + 1):
        formulas = _formulas(row, leader_name_cell)
        page.add_row(*(f"={formulas[c]}" if c in formulas else None for c in ascii_uppercase))


def _formulas(row: int, leader_name_cell: str) -> dict[str, str]:
    formulas = {NAME_COLUMNS[CUSTOMERS]: _by_ref(CUSTOMERS, CUSTOMERS.key)}
    if row <= LINKED_DCS:
        for sheet, count in _COUNTS.items():
            dc = f"INDEX({_DC}:{_DC},MATCH(ROW()-${_LAST_SITE}$1,{count}:{count},0))"
            formulas[NAME_COLUMNS[sheet]] = (
                f'IF(ROW()<=${_LAST_SITE}$1,{_SITE}{row},IFERROR({dc},""))'
            )
    if row <= LINKED_ROWS[SITES]:
        formulas[_SITE] = _by_ref(SITES, SITES.key)
    if row <= LINKED_ROWS[EXISTING]:
        named, owners = f'({_DC}$1:{_DC}{row}<>"")', f"{_OWNER}$1:{_OWNER}{row}"
        is_leader = f'(({owners}="{Firm.LEADER}")+({owners}=TRIM({leader_name_cell}))>0)'
        formulas |= {
            _DC: _by_ref(EXISTING, EXISTING.key),
            _OWNER: f"TRIM({_by_ref(EXISTING, OWNER)})",
            _ALL_COUNT: f"SUMPRODUCT(--{named})",
            _LEADER_COUNT: f'SUMPRODUCT({named}*({owners}<>"")*{is_leader})',
            _FOLLOWER_COUNT: f"{_ALL_COUNT}{row}-{_LEADER_COUNT}{row}",
        }
    if row == 1:
        sites = f"{_SITE}1:{_SITE}{LINKED_ROWS[SITES]}"
        formulas[_LAST_SITE] = f'SUMPRODUCT(MAX(({sites}<>"")*ROW({sites})))'
    return formulas


def _by_ref(sheet: SheetSpec, field: Field) -> str:
    """The field of the list row whose Ref is this row's number. Whole columns survive edits."""
    columns = map(column_letters, (sheet.columns.index(field), len(sheet.columns)))
    values, refs = (f"'{sheet.name}'!${letter}:${letter}" for letter in columns)
    return f'IFERROR(INDEX({values},MATCH(ROW(),{refs},0))&"","")'
