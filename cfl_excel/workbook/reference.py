"""The files made from the schema: the blank templates, and the tables of the reference page.

`python -m cfl_excel.workbook.reference`, run in the repository's root, rebuilds them.
"""

import re
from collections.abc import Iterable, Sequence
from pathlib import Path

from cfl_excel.model.wording import listed
from cfl_excel.workbook.files.grid import SHORT_TEXT
from cfl_excel.workbook.schema import limits
from cfl_excel.workbook.schema.kinds import Field
from cfl_excel.workbook.schema.setting_rows import GROUPS
from cfl_excel.workbook.schema.sheets import LISTS, MATRICES, PHASES, SCENARIOS, SheetSpec
from cfl_excel.workbook.template import DESIGNS, template_bytes

TEMPLATES = Path("templates")
PAGE = Path("docs/workbook.md")

_GENERATED = re.compile(r"(<!-- generated: (\w+) -->\n).*?(<!-- end -->)", re.DOTALL)


def refreshed(page: str) -> str:
    """The page with each generated block written anew."""
    blocks = {
        "sheets": _sheets(),
        "settings": _settings(),
        "limits": _limits(),
    }
    return _GENERATED.sub(lambda block: f"{block[1]}\n{blocks[block[2]]}\n\n{block[3]}", page)


def _table(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [headings, ["---"] * len(headings), *rows]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def _fields(heading: str, fields: Iterable[Field]) -> str:
    def row(field: Field) -> list[str]:
        name = f"**{field.name}**" if field.required else field.name
        return [name, field.kind.expects, field.blank, field.note]

    return _table([heading, "Takes", "Blank means", "Notes"], map(row, fields))


def _settings() -> str:
    sections = (
        f"### {question}\n\n{_fields('Setting', group)}" for question, group in GROUPS.items()
    )
    return "\n\n".join(sections)


def _sheets() -> str:
    """A table for each list, and then the columns that several lists have, each once."""
    shared = _shared_columns()
    all_shared = {column for columns in shared.values() for column in columns}
    parts = []
    for sheet in (*LISTS, SCENARIOS, PHASES):
        own = [column for column in sheet.columns if column not in all_shared]
        parts += [f"### {_title(sheet)}", sheet.purpose, _fields("Column", own)]
    for names, columns in shared.items():
        parts += [f"### Also on {listed(names)}", _fields("Column", columns)]
    matrices = ([sheet.name, sheet.purpose] for sheet in MATRICES)
    return "\n\n".join([*parts, "### Matrices (optional)", _table(["Sheet", "Holds"], matrices)])


def _title(sheet: SheetSpec) -> str:
    return sheet.name if sheet.required else f"{sheet.name} (optional)"


def _shared_columns() -> dict[tuple[str, ...], list[Field]]:
    """The columns that several lists have, by the names of those lists."""
    shared: dict[tuple[str, ...], list[Field]] = {}
    for column in dict.fromkeys(column for sheet in LISTS for column in sheet.columns):
        names = tuple(sheet.name for sheet in LISTS if column in sheet.columns)
        if len(names) > 1:
            shared.setdefault(names, []).append(column)
    return shared


def _limits() -> str:
    counts = {
        "Sites and existing DCs together": limits.MAX_DCS,
        "Customers": limits.MAX_CUSTOMERS,
        "DCs times customers, the cells of a matrix": limits.MAX_MATRIX_CELLS,
        "Scenarios": limits.MAX_SCENARIOS,
        "Rows of Phases": limits.MAX_PHASES,
        "Years, with growth, building times, tax or phases": limits.MAX_YEARS_THAT_DIFFER,
        "Filled rows on a list, such as Customers": limits.MAX_FILLED_ROWS,
        "Cells from A1 to an input sheet's last filled row and column": limits.MAX_SHEET_CELLS,
        f"Characters in a sheet's texts of over {SHORT_TEXT} characters": limits.MAX_SHEET_TEXT,
        "Cells with an error or an uncalculated formula, on a sheet": limits.MAX_BROKEN_CELLS,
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
    for layout, design in DESIGNS.items():
        (TEMPLATES / design.file_name).write_bytes(template_bytes(layout=layout))
