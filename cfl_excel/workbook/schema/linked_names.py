"""How the blank template's matrices take their names from the lists.

Each list row carries a `Ref` number, which moves with the row when the list is sorted. A hidden
sheet orders the names by `Ref`, one list a column, and every heading of a matrix points at
one fixed cell there. Sorting a list therefore never puts a name on another row's numbers.
"""

import re

from cfl_excel.model.settings import Firm
from cfl_excel.workbook.schema.sheets import CUSTOMERS, DISTANCES, EXISTING, PROFITS, SITES

NAMES_SHEET = "Linked_names"
LINKED_ROWS = {SITES: 100, EXISTING: 50, CUSTOMERS: 1_000}
LINKED_DCS = LINKED_ROWS[SITES] + LINKED_ROWS[EXISTING]

# The hidden sheet's column for the customers, and for the DCs of each matrix.
NAME_COLUMNS = {
    CUSTOMERS: "A",
    PROFITS[Firm.LEADER]: "B",
    PROFITS[Firm.FOLLOWER]: "C",
    DISTANCES: "D",
}

_LINK = re.compile(rf"'?{NAMES_SHEET}'?[!.]\$([A-D])\$(\d+)")


def link_formula(column: str, position: int) -> str:
    """The formula for a cell of the hidden sheet."""
    return f"={NAMES_SHEET}!${column}${position}"


def parse_link(formula: str) -> tuple[str, int] | None:
    """The hidden sheet's column and row, if this is one of the template's links."""
    link = _LINK.fullmatch(formula.removeprefix("of:").strip("=[]$"))
    return (link[1], int(link[2])) if link else None
