"""How the matrices of a format 1 template take their names from the lists.

Each list row carries a `Ref` number. A hidden sheet orders the names by `Ref`, one list a column,
and every heading of a matrix is a formula that points at one cell there.
"""

import re

from cfl_excel.workbook.schema.sheets import CUSTOMERS, DISTANCES, EXISTING, PROFITS, SITES

NAMES_SHEET = "Linked_names"
LINKED_ROWS = {SITES: 100, EXISTING: 50, CUSTOMERS: 1_000}

# The hidden sheet's column for the customers, and for the DCs of each matrix.
NAME_COLUMNS = dict(zip((CUSTOMERS, *PROFITS.values(), DISTANCES), "ABCD", strict=True))

_LINK = re.compile(rf"'?{NAMES_SHEET}'?[!.]\$([A-D])\$(\d+)")


def parse_link(formula: str) -> tuple[str, int] | None:
    """The hidden sheet's column and row, if this is one of the template's links."""
    link = _LINK.fullmatch(formula.removeprefix("of:").strip("=[]$"))
    return (link[1], int(link[2])) if link else None
