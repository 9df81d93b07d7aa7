"""The results workbook under construction: its look and its print set-up."""

import math
from dataclasses import replace

from openpyxl.utils import get_column_letter

from cfl_excel.presentation.palette import INK, MUTED, WARNING_FILL, WARNING_INK
from cfl_excel.presentation.terms import Terms, printable
from cfl_excel.workbook.schema.sheets import RESULTS_KEYWORD
from cfl_excel.workbook.writing import BookWriter, SheetWriter, Style

TALLEST_ROW = 409

BODY = Style(vertical="center")
TITLE = replace(BODY, bold=True, size=16, colour=INK)
NOTE = replace(BODY, colour=MUTED)
WARNING = replace(BODY, bold=True, colour=WARNING_INK, fill=WARNING_FILL)
HEADER = replace(BODY, bold=True, colour="#FFFFFF", fill=INK, wrap=True)


def number_format(decimals: int) -> str:
    """Excel's code for thousands separators and these decimals."""
    return "#,##0" + ("." + "0" * decimals if decimals else "")


class ResultsBook(BookWriter):
    """A workbook that knows the terms of the result that it shows."""

    def __init__(self, terms: Terms) -> None:
        super().__init__("Distribution centre plan")
        self.workbook.properties.keywords = RESULTS_KEYWORD
        self.terms = terms

    def add_sheet(self, name: str, *, landscape: bool, fit_width: bool = True) -> SheetWriter:
        """A sheet with no gridlines, ready to print."""
        sheet = SheetWriter(self, name)
        sheet.set_paper(landscape=landscape, sides=0.55, top=0.7, bottom=0.75)
        if fit_width:
            sheet.fit_to_page()
        worksheet = sheet.worksheet
        worksheet.sheet_view.showGridLines = False
        worksheet.oddFooter.left.text, worksheet.oddFooter.right.text = "&A", "Page &P of &N"
        worksheet.names_range = "A1:XFD1048576"
        return sheet


def add_paragraph(sheet: SheetWriter, widths: list[float], text: str, style: Style) -> None:
    """Wrap text across columns of these widths. Excel does not fit merged rows by itself."""
    style = replace(style, wrap=True, align="left", left_to_right=True)
    needed = len(text) * style.size / 11 * (1.08 if style.bold else 1.0)
    height = min(math.ceil(needed / sum(widths)) * style.size * 1.36 + 6, TALLEST_ROW)
    sheet.add_values([printable(text), *[None] * (len(widths) - 1)], [style] * len(widths), height)
    if len(widths) > 1:
        row = sheet.last_row
        sheet.worksheet.merged_cells.add(cell_range(row, row, len(widths)))


def cell_range(first_row: int, last_row: int, columns: int) -> str:
    """A range that starts in column A."""
    return f"A{first_row}:{get_column_letter(columns)}{last_row}"
