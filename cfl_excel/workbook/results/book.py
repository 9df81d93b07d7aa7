"""A workbook under construction: its look, its print set-up, and text that stays text."""

import io
import math
from typing import Any

import xlsxwriter  # type: ignore[import-untyped]

from cfl_excel.tables.palette import INK, MUTED, WARNING_FILL, WARNING_INK
from cfl_excel.tables.terms import Terms, printable

# XlsxWriter ships no types.
Sheet = Any
Format = Any

# The reader knows a results workbook by this, and refuses it as input.
KEYWORDS = "cfl-excel results"
A4 = 9
LONGEST_TEXT = 32_767
TALLEST_ROW = 409

TITLE = {"bold": True, "font_size": 16, "font_color": INK}
NOTE = {"font_color": MUTED}
WARNING = {"bold": True, "font_color": WARNING_INK, "bg_color": WARNING_FILL}
HEADER = {"bold": True, "font_color": "#FFFFFF", "bg_color": INK, "text_wrap": True}


def number_format(decimals: int) -> str:
    return "#,##0" + ("." + "0" * decimals if decimals else "")


class Book:
    def __init__(self, terms: Terms) -> None:
        self.terms = terms
        self._file = io.BytesIO()
        self._formats: dict[frozenset[tuple[str, object]], Format] = {}
        self.workbook = xlsxwriter.Workbook(self._file, {"in_memory": True})
        self.workbook.set_properties({"title": "Distribution centre plan", "keywords": KEYWORDS})
        self.workbook.set_size(2000, 1300)
        self.workbook.set_tab_ratio(85)

    def format(self, **style: object) -> Format:
        key = frozenset(style.items())
        if key not in self._formats:
            self._formats[key] = self.workbook.add_format({"valign": "vcenter", **style})
        return self._formats[key]

    def add_sheet(self, name: str, *, landscape: bool, fit_width: bool = True) -> Sheet:
        sheet = self.workbook.add_worksheet(name)
        sheet.hide_gridlines(2)
        sheet.set_paper(A4)
        sheet.set_margins(left=0.55, right=0.55, top=0.7, bottom=0.75)
        sheet.set_footer("&L&A&RPage &P of &N")
        # A name such as 007 is text on purpose; Excel need not flag it.
        sheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
        if landscape:
            sheet.set_landscape()
        if fit_width:
            sheet.fit_to_pages(1, 0)
        return sheet

    def write_text(
        self, sheet: Sheet, row: int, column: int, text: str, style: dict[str, Any]
    ) -> None:
        if text.startswith(("=", "+", "-", "@")):
            # Without this, editing the cell would turn it into a formula.
            style = {**style, "quote_prefix": True}
        sheet.write_string(row, column, printable(text)[:LONGEST_TEXT], self.format(**style))

    def write_paragraph(
        self, sheet: Sheet, row: int, widths: list[float], text: str, style: dict[str, Any]
    ) -> None:
        """Wrap text across columns of these widths. Excel does not fit merged rows by itself."""
        style = {**style, "text_wrap": True, "align": "left", "reading_order": 1}
        if len(widths) > 1:
            sheet.merge_range(row, 0, row, len(widths) - 1, "", self.format(**style))
        self.write_text(sheet, row, 0, text, style)
        size = style.get("font_size", 11)
        needed = len(text) * size / 11 * (1.08 if style.get("bold") else 1.0)
        sheet.set_row(row, min(math.ceil(needed / sum(widths)) * size * 1.36 + 6, TALLEST_ROW))

    def close(self) -> bytes:
        self.workbook.close()
        return self._file.getvalue()
