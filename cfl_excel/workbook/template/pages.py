"""The look that all the template's sheets share."""

import re
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from openpyxl.cell.cell import Cell
from openpyxl.comments import Comment

from cfl_excel.workbook.schema import sheets as schema
from cfl_excel.workbook.schema.kinds import LATITUDE, LONGITUDE, Field, ValueKind
from cfl_excel.workbook.writing import BookWriter, SheetWriter, Style, opaque

LAST_ROW = 1_048_576
HEADING_HEIGHT = 48
NAVY, MIST, GREY, LINE = "#1F3A5F", "#DCE6F1", "#667085", "#D9D9D9"
# At the top of a tall row, a heading stays clear of its filter button.
_HEADING = Style(box=LINE, bold=True, wrap=True, vertical="top")

REQUIRED_HEADING = replace(_HEADING, fill=NAVY, colour="#FFFFFF")
OPTIONAL_HEADING = replace(_HEADING, fill=MIST, colour=NAVY)
INPUT = Style(box=LINE, fill="#FFFBE6", colour="#0B3D91")
# As text, 007 keeps its zeros and 1-2 does not become a date.
TEXT_INPUT = replace(INPUT, number_format="@")
SMALL_PRINT = Style(colour=GREY, size=8)
# In a note, the space before a choice that is explained, as in "'nearest': ...".
_BEFORE_CHOICE = re.compile(r" (?='[\w ]+':)")


def add_page(book: BookWriter, name: str) -> SheetWriter:
    """A landscape sheet that prints with its name and page number."""
    page = SheetWriter(book, name)
    page.set_paper(landscape=True, sides=0.5, top=0.7, bottom=0.7)
    page.worksheet.oddHeader.left.text = "&A"
    page.worksheet.oddFooter.right.text = "&P"
    return page


def add_table_page(book: BookWriter, sheet: schema.SheetSpec) -> SheetWriter:
    """A sheet whose headings and names stay in view, on screen and on paper."""
    page = add_page(book, sheet.name)
    worksheet = page.worksheet
    worksheet.sheet_properties.tabColor = opaque(NAVY if sheet.required else MIST)
    worksheet.freeze_panes = "B2"
    worksheet.print_title_rows, worksheet.print_title_cols = "1:1", "A:A"
    worksheet.names_range = f"A1:A{LAST_ROW} B1:XFD1"
    if sheet.cells is None:
        page.fit_to_page()
    return page


def heading(page: SheetWriter, field: Field, intro: str = "", hint: str = "") -> Cell:
    """A column's heading, with its note. `hint` is shown after it, but is no part of its value."""
    style = REQUIRED_HEADING if field.required else OPTIONAL_HEADING
    if hint:
        style = replace(style, number_format=f'@"{hint}"')
    cell = page.cell(
        field.name, replace(style, align="right" if field.kind.numeric else None, indent=1)
    )
    note = f"{intro}\n\n{note_of(field)}".strip()
    height = 40 + 17 * lines_of(note, 44)
    cell.comment = Comment(note, "cfl-excel", height=height, width=320)
    return cell


def note_of(field: Field) -> str:
    """What a field means, with a line for each choice, and what a blank does."""
    note = _BEFORE_CHOICE.sub("\n", field.note)
    gap = "\n" if "\n" in note else " "
    return f"{note}{gap}Blank: {field.blank}." if field.blank else note


def as_typed(value: Any) -> Any:
    """A value as its cell holds it. Several names are joined by semicolons."""
    return ("; ".join(value) or None) if isinstance(value, tuple) else value


def lines_of(text: str, width: int) -> int:
    """How many lines the text takes at that many characters a line."""
    return sum(len(line) // width + 1 for line in text.splitlines())


def input_style(kind: ValueKind, values: Iterable[object]) -> Style:
    """The look of cells with these values. No number format hides any of their digits."""
    if not kind.numeric:
        return TEXT_INPUT
    figures = [value for value in values if isinstance(value, int | float)]
    return replace(INPUT, align="right", number_format=_number_format(kind, figures))


def _number_format(kind: ValueKind, figures: list[float]) -> str:
    # An empty cell gets no percent format, because a 0.08 typed there would become 0.08%.
    if not figures or kind in (LATITUDE, LONGITUDE):
        return "General"
    if not kind.is_percentage:
        return "#,##0" if _are_whole(figures) else "General"
    for decimals, number_format in ((0, "0%"), (1, "0.0%"), (2, "0.00%")):
        if _are_whole(100 * 10**decimals * figure for figure in figures):
            return number_format
    # Without a percent sign, a growth above 1 would not be read back.
    return "0.0#########%" if max(figures) > 1 else "General"


def _are_whole(figures: Iterable[float]) -> bool:
    return all(round(figure, 9) % 1 == 0 for figure in figures)
