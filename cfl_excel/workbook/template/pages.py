"""The look that all the template's sheets share."""

import re
from collections.abc import Iterable
from dataclasses import replace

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


def lines_of(text: str, width: int) -> int:
    """How many lines the text takes at that many characters a line."""
    return sum(len(line) // width + 1 for line in text.splitlines())


def input_style(kind: ValueKind, values: Iterable[object]) -> Style:
    """The look of cells with these values. No number format hides any of their digits."""
    if not kind.numeric:
        return TEXT_INPUT
    figures = [value for value in values if isinstance(value, int | float)]
    # An empty cell gets no percent format, in which a typed 0.08 would be 0.08%.
    scale, form = (100, "0%") if kind.percent and kind.high == 1 else (1, "#,##0")
    whole = figures and all(round(figure * scale, 9) % 1 == 0 for figure in figures)
    plain = not whole or kind in (LATITUDE, LONGITUDE)
    return replace(INPUT, align="right", number_format="General" if plain else form)
