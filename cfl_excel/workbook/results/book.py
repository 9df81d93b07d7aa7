"""The results workbook under construction: its look, its paragraphs and its links."""

from collections.abc import Sequence
from dataclasses import replace
from textwrap import wrap

from openpyxl.utils import get_column_letter

from cfl_excel.presentation.palette import BLUE, INK, MUTED, WARNING_FILL, WARNING_INK, WHITE
from cfl_excel.presentation.terms import Terms, printable
from cfl_excel.workbook import streaming
from cfl_excel.workbook.schema.sheets import RESULTS_KEYWORD
from cfl_excel.workbook.writing import BookWriter, SheetWriter, Style

CONTENTS_SHEET = "Contents"
ESTIMATES = "The plan's figures are estimates."
# Excel's limit, in points.
TALLEST_ROW = 409

BODY = Style(vertical="center")
TITLE = replace(BODY, bold=True, size=16, colour=INK)
NOTE = replace(BODY, colour=MUTED)
WARNING = replace(BODY, bold=True, colour=WARNING_INK, fill=WARNING_FILL)
HEADER = replace(BODY, bold=True, colour=WHITE, fill=INK, wrap=True)
LINK = replace(BODY, colour=BLUE, underline=True, align="left")

# As a multiple of the font's size.
_LINE_SPACING = 1.36
# The width of an average letter, in digits, with some room to spare.
_PLAIN_LETTER = 0.94
_BOLD_LETTER = 1.0


class ResultsBook(BookWriter):
    """A workbook that knows the terms of the result that it shows."""

    def __init__(self, terms: Terms) -> None:
        super().__init__("Distribution centre plan")
        self.workbook.properties.keywords = RESULTS_KEYWORD
        self.terms = terms

    def add_sheet(self, name: str, *, landscape: bool) -> SheetWriter:
        """A sheet with no gridlines, which prints one page wide."""
        sheet = SheetWriter(self, name)
        sheet.set_paper(landscape=landscape, sides=0.55, top=0.7, bottom=0.75)
        sheet.fit_to_page()
        worksheet = sheet.worksheet
        worksheet.sheet_view.showGridLines = False
        worksheet.oddFooter.left.text = "&A"
        worksheet.oddFooter.right.text = "Page &P of &N"
        worksheet.names_range = "A1:XFD1048576"
        return sheet


def text_height(text: str, style: Style, width: float) -> float:
    """The points that wrapped text needs. Excel does not fit merged rows by itself."""
    letter = style.size / BODY.size * (_BOLD_LETTER if style.bold else _PLAIN_LETTER)
    lines = len(wrap(text, max(int(width / letter), 1))) or 1
    return min(lines * style.size * _LINE_SPACING + 6, TALLEST_ROW)


def prose(style: Style) -> Style:
    """For running text, which reads from the left even if it starts with a name in Arabic."""
    return replace(style, wrap=True, align="left", left_to_right=True)


def add_paragraph(sheet: SheetWriter, widths: Sequence[float], text: str, style: Style) -> None:
    """Wrap text across columns of these widths."""
    blanks = [None] * (len(widths) - 1)
    height = text_height(text, style, sum(widths))
    sheet.add_values([printable(text), *blanks], [prose(style)] * len(widths), height)
    merge_in_last_row(sheet, 1, len(widths))


def merge_in_last_row(sheet: SheetWriter, first: int, last: int) -> None:
    """Join these columns, which count from 1, in the row that was written last."""
    if last > first:
        row = sheet.last_row
        cells = f"{get_column_letter(first)}{row}:{get_column_letter(last)}{row}"
        sheet.worksheet.merged_cells.add(cells)


def link_last_row(sheet: SheetWriter, target_sheet: str) -> None:
    """Make the first cell of the row that was written last lead to another sheet."""
    streaming.add_link(sheet.worksheet, f"A{sheet.last_row}", target_sheet)


def cell_range(first_row: int, last_row: int, columns: int) -> str:
    """A range that starts in column A."""
    return f"A{first_row}:{get_column_letter(columns)}{last_row}"
