"""A sheet that is laid out for reading: paragraphs, key figures and tables, one below another."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise, zip_longest
from typing import NamedTuple

from openpyxl.worksheet.pagebreak import Break

from cfl_excel.presentation.palette import BLUE, INK, PANEL, WHITE
from cfl_excel.presentation.terms import printable
from cfl_excel.workbook.results.book import (
    BODY,
    LINK,
    NOTE,
    ResultsBook,
    add_paragraph,
    link_last_row,
    merge_in_last_row,
    prose,
    text_height,
)
from cfl_excel.workbook.results.tables import INDENTS_WIDTH, SheetTable
from cfl_excel.workbook.rows import Formula
from cfl_excel.workbook.writing import SheetWriter, Style, Value, opaque

# Widths are counted in digits, and heights in points.
USUAL_WIDTH = 112
WIDEST_TEXT = 30
GAP = 9
HEADING = replace(BODY, bold=True, size=13, colour=INK)
_PANEL = replace(BODY, fill=PANEL, line_below=("medium", WHITE), indent=1)
KEY_FIGURE = replace(_PANEL, bold=True, size=13, colour=INK, align="right")
# The least widths of the columns for a key figure's label and value.
KEY_FIGURE_WIDTHS = (34.0, 22.0)

_POINTS_A_DIGIT = 5.5
# The height of what prints on a sheet of A4, as a multiple of its width.
_PORTRAIT_SHAPE, _LANDSCAPE_SHAPE = 1.42, 0.64
# A page that is this much too long is printed smaller, and not on two sheets.
_MOST_SQUEEZED = 1.25


class _Block(NamedTuple):
    """Where a run of rows starts that should print on one sheet of paper."""

    rows_above: int
    height_above: float


class Page:
    """One of the sheets that a reader meets first. They have coloured tabs."""

    def __init__(
        self, book: ResultsBook, name: str, widths: Sequence[float], *, landscape: bool = False
    ) -> None:
        self.terms = book.terms
        self.widths = widths
        self.sheet: SheetWriter = book.add_sheet(name, landscape=landscape)
        self.sheet.worksheet.sheet_properties.tabColor = opaque(BLUE)
        self.sheet.set_widths(widths)
        self._shape = _LANDSCAPE_SHAPE if landscape else _PORTRAIT_SHAPE
        self._blocks = [_Block(0, 0.0)]

    def add_text(self, style: Style, *paragraphs: str) -> None:
        """A row for each paragraph that is not empty."""
        for text in filter(None, paragraphs):
            add_paragraph(self.sheet, self.widths, text, style)

    def add_gap(self) -> None:
        """A low, blank row."""
        self.sheet.add_row(height=GAP)

    def _start_block(self) -> None:
        """Allow a new sheet of paper to start here."""
        self._blocks.append(_Block(self.sheet.last_row, self.sheet.height))

    def add_heading(self, text: str) -> None:
        """Two rows: a gap, and the heading of a new block."""
        self._start_block()
        self.add_gap()
        self.add_text(HEADING, text)

    def add_link(self, text: str, target_sheet: str) -> None:
        """A line that leads to another sheet."""
        self.add_text(LINK, text)
        link_last_row(self.sheet, target_sheet)

    def add_table(self, cells: SheetTable) -> None:
        """The table's header and rows."""
        cells.write(self.sheet, self.widths)

    def add_key_figure(self, label: str, value: Value | Formula, style: Style, note: str) -> None:
        """A row with the label in column A, the figure in B, and the note across the others."""
        label_style, note_style = replace(_PANEL, bold=True), replace(_PANEL, colour=NOTE.colour)
        self.add_row([label, value, note], [prose(label_style), style, prose(note_style)], 26)

    def add_row(
        self, values: Sequence[Value | Formula], styles: Sequence[Style], least_height: float = 0
    ) -> None:
        """A row that is as high as its text needs. The last value spreads to the page's edge."""
        count = len(values)
        room = [*self.widths[: count - 1], sum(self.widths[count - 1 :])]
        heights = [
            text_height(text, style, width - INDENTS_WIDTH)
            for text, style, width in zip(map(_text_of, values), styles, room, strict=True)
            if style.wrap
        ]
        spare = len(self.widths) - count
        values = [printable(value) if isinstance(value, str) else value for value in values]
        self.sheet.add_values(
            [*values, *[None] * spare],
            [*styles, *[styles[-1]] * spare],
            max([least_height, *heights]),
        )
        merge_in_last_row(self.sheet, count, len(self.widths))

    def finish(self) -> None:
        """Print on one sheet of paper if that stays legible. Otherwise, break between blocks."""
        paper_height = sum(self.widths) * _POINTS_A_DIGIT * self._shape
        if self.sheet.height <= _MOST_SQUEEZED * paper_height:
            self.sheet.fit_to_page(height_too=True)
            return
        self._start_block()
        top_of_paper = 0.0
        for block, next_block in pairwise(self._blocks):
            overflows = next_block.height_above - top_of_paper > paper_height
            if overflows and block.height_above > top_of_paper:
                self.sheet.worksheet.row_breaks.append(Break(block.rows_above))
                top_of_paper = block.height_above


def page_widths(tables: Sequence[SheetTable], at_least: Sequence[float] = ()) -> list[float]:
    """Columns that suit all of a page's tables, and one more if they leave the page narrow."""
    needs = [at_least, *(cells.widths(WIDEST_TEXT) for cells in tables)]
    widths = [max(column) for column in zip_longest(*needs, fillvalue=0.0)]
    spare = USUAL_WIDTH - sum(widths)
    if spare <= 0:
        return widths
    return [*widths, spare]


def _text_of(value: Value | Formula) -> str:
    return str(value.value if isinstance(value, Formula) else value or "")
