"""The files made from the schema: the blank template, and the tables of the reference page.

`python -m cfl_excel.workbook.reference`, run in the repository's root, rebuilds both.
"""

import re
from collections.abc import Iterable, Sequence
from pathlib import Path

from cfl_excel.workbook.schema import limits
from cfl_excel.workbook.schema.kinds import Field
from cfl_excel.workbook.schema.setting_rows import GROUPS
from cfl_excel.workbook.schema.sheets import SETTINGS, SHEETS
from cfl_excel.workbook.template import template_bytes

TEMPLATE = Path("templates/cfl-excel-template.xlsx")
PAGE = Path("docs/workbook.md")

_GENERATED = re.compile(r"(<!-- generated: (\w+) -->\n).*?(<!-- end -->)", re.DOTALL)


def refreshed(page: str) -> str:
    """The page with each generated block written anew."""
    blocks = {"sheets": _sheets(), "settings": _settings(), "limits": _limits()}
    return _GENERATED.sub(lambda block: f"{block[1]}\n{blocks[block[2]]}\n\n{block[3]}", page)


def _table(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [headings, ["---"] * len(headings), *rows]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def _fields(heading: str, fields: Iterable[Field]) -> str:
    def row(field: Field) -> list[str]:
        name = f"**{field.name}**" if field.required else field.name
        return [name, field.kind.expects, field.blank, field.note]

    return _table([heading, "Takes", "Blank means", "Notes"], map(row, fields))


def _sheets() -> str:
    parts = []
    for sheet in SHEETS:
        parts += [f"### {sheet.name}" + " (optional)" * (not sheet.required), sheet.purpose]
        if sheet.cells is not None:
            parts.append(
                f"**{sheet.key.name}**, then the DCs. Each cell takes {sheet.cells.expects}."
            )
        elif sheet is SETTINGS:
            parts.append("**Setting**, **Value** and Notes, with a row for each setting below.")
        else:
            parts.append(_fields("Column", sheet.columns))
    return "\n\n".join(parts)


def _settings() -> str:
    return "\n\n".join(
        f"### {title}\n\n{_fields('Setting', group)}" for title, group in GROUPS.items()
    )


def _limits() -> str:
    counts = {
        "Sites and existing DCs together": limits.MAX_DCS,
        "Customers": limits.MAX_CUSTOMERS,
        "DCs times customers, the cells of a matrix": limits.MAX_MATRIX_CELLS,
        "Scenarios": limits.MAX_SCENARIOS,
        "Filled rows on an input sheet": limits.MAX_FILLED_ROWS,
        "Cells from A1 to an input sheet's last filled row and column": limits.MAX_SHEET_CELLS,
    }
    sizes = {
        "The file": limits.MAX_FILE_BYTES,
        "The file, unpacked": limits.MAX_UNPACKED_BYTES,
        "Its shared text or its styles, unpacked": limits.MAX_SHARED_PART_BYTES,
    }
    rows = [[what, f"{count:,}"] for what, count in counts.items()]
    rows += [[what, f"{size // limits.MEGABYTE:,} MB"] for what, size in sizes.items()]
    return _table(["What", "At most"], rows)


if __name__ == "__main__":
    PAGE.write_text(refreshed(PAGE.read_text("utf-8")), "utf-8", newline="\n")
    TEMPLATE.write_bytes(template_bytes())
