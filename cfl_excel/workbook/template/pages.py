"""The look that all the template's sheets share."""

from collections.abc import Iterable
from dataclasses import replace

from openpyxl.cell.cell import Cell
from openpyxl.comments import Comment

from cfl_excel.workbook.schema import sheets as schema
from cfl_excel.workbook.schema.kinds import Field
from cfl_excel.workbook.writing import BookWriter, SheetWriter, Style, opaque

LAST_ROW = 1_048_576
HEADING_HEIGHT = 34
NAVY, MIST, GREY, LINE = "#1F3A5F", "#DCE6F1", "#667085", "#D9D9D9"
# At the top of a tall row, a heading stays clear of its filter button.
_HEADING = Style(box=LINE, bold=True, wrap=True, vertical="top")

REQUIRED_HEADING = replace(_HEADING, fill=NAVY, colour="#FFFFFF")
OPTIONAL_HEADING = replace(_HEADING, fill=MIST, colour=NAVY)
INPUT = Style(box=LINE, fill="#FFFBE6", colour="#0B3D91")
# As text, 007 keeps its zeros and 1-2 does not become a date.
TEXT_INPUT = replace(INPUT, number_format="@")
SMALL_PRINT = Style(colour=GREY, size=8)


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


def heading(page: SheetWriter, field: Field, intro: str = "") -> Cell:
    """A column's heading, with its note."""
    style = REQUIRED_HEADING if field.required else OPTIONAL_HEADING
    cell = page.cell(field.name, replace(style, align="right") if field.kind.numeric else style)
    note = f"{intro}\n\n{note_of(field)}".strip()
    height = 40 + 17 * sum(len(line) // 44 + 1 for line in note.splitlines())
    cell.comment = Comment(note, "cfl-excel", height=height, width=320)
    return cell


def note_of(field: Field) -> str:
    """What a field means, and what a blank does."""
    return f"{field.note} Blank: {field.blank}." if field.blank else field.note


def number_style(numbers: Iterable[object]) -> Style:
    """Thousands are separated only where no decimals would be hidden."""
    figures = [number for number in numbers if isinstance(number, int | float)]
    whole = figures and all(number % 1 == 0 for number in figures)
    return replace(INPUT, align="right", number_format="#,##0" if whole else "General")
