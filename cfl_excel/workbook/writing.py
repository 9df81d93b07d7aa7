"""What the template and the results share: styles, text that stays text, and saving."""

import math
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from enum import Enum
from functools import lru_cache
from io import BytesIO
from typing import Literal, Self

from openpyxl import Workbook
from openpyxl.cell.cell import Cell, WriteOnlyCell
from openpyxl.cell.rich_text import CellRichText
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.page import PageMargins

from cfl_excel.workbook import streaming
from cfl_excel.workbook.rows import Formula, MatrixRow, PlainRow, PreparedCell, prepared_cell

Value = str | float | None
# In a row of values, this leaves its cell unwritten.
SKIP = math.nan

# The height of a row that is given none, in points.
ROW_HEIGHT = 15

_A4 = 9
_LONGEST_TEXT = 32_767
# A long table repeats the same few names.
_REMEMBERED_TEXTS = 30_000
# A file's column widths include the five pixels around the text, at seven pixels a character.
_PADDING = 5 / 7
# Excel would take text that starts like this for a formula or an error, once its cell is edited.
_FORMULA_STARTS = ("=", "+", "-", "@", "#")
# Excel spells what XML cannot hold as _x0001_.
_NEEDS_ESCAPE = re.compile(r"[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]")
# Text that only looks like such a code is split here into two runs, so that it is not decoded.
_INSIDE_LOOKALIKE = re.compile(r"(?<=_)(?=x[0-9a-fA-F]{4})")


class Outline(Enum):
    """A row's part in a group that can be folded away. The values are the row's XML attributes."""

    # The row with the + that unfolds the rows below it.
    ABOVE_FOLDED = (("collapsed", "1"),)
    FOLDED = (("hidden", "1"), ("outlineLevel", "1"))
    UNFOLDED = (("outlineLevel", "1"),)
    # Out of sight, and in no group.
    HIDDEN = (("hidden", "1"),)


_OUT_OF_SIGHT = (Outline.HIDDEN, Outline.FOLDED)


@dataclass(frozen=True)
class Style:
    """The look of a cell. Colours are written #RRGGBB."""

    size: int = 11
    bold: bool = False
    underline: bool = False
    colour: str | None = None
    fill: str | None = None
    box: str | None = None
    line_below: tuple[Literal["thin", "medium"], str] | None = None
    align: Literal["left", "right"] | None = None
    vertical: Literal["top", "center"] | None = None
    indent: int = 0
    wrap: bool = False
    left_to_right: bool = False
    number_format: str = "General"
    quoted: bool = False


def opaque(colour: str) -> str:
    """#RRGGBB as openpyxl's AARRGGBB."""
    return "FF" + colour.removeprefix("#")


def _stored(text: str) -> str | CellRichText:
    """The text as the file must hold it: cut to Excel's limit, with odd characters escaped."""
    if len(text) > _LONGEST_TEXT // 2:
        # Excel counts an emoji as two characters.
        units = text.encode("utf-16-le", "surrogatepass")[: 2 * _LONGEST_TEXT]
        text = units.decode("utf-16-le", "ignore")
    if "_x" in text and len(runs := _INSIDE_LOOKALIKE.split(text)) > 1:
        return CellRichText(list(map(_escaped, runs)))
    return _escaped(text)


def _escaped(text: str) -> str:
    return _NEEDS_ESCAPE.sub(lambda found: f"_x{ord(found[0]):04X}_", text)


@lru_cache(maxsize=_REMEMBERED_TEXTS)
def _prepared_text(text: str, style_id: str) -> PreparedCell:
    return prepared_cell(_stored(text) or None, style_id)


def _apply(style: Style, cell: Cell) -> None:
    cell.font = Font(
        name="Calibri",
        family=2,
        scheme="minor",
        size=style.size,
        bold=style.bold,
        underline="single" if style.underline else None,
        color=opaque(style.colour) if style.colour else None,
    )
    if style.fill:
        cell.fill = PatternFill("solid", fgColor=opaque(style.fill))
    if style.box:
        side = Side("thin", opaque(style.box))
        cell.border = Border(side, side, side, side)
    elif style.line_below:
        weight, colour = style.line_below
        cell.border = Border(Side(), Side(), Side(), Side(weight, opaque(colour)))
    cell.alignment = Alignment(
        horizontal=style.align or ("left" if style.indent else None),
        vertical=style.vertical,
        indent=style.indent,
        wrap_text=style.wrap or None,
        readingOrder=int(style.left_to_right),
    )
    cell.number_format = style.number_format
    cell.quotePrefix = style.quoted


class BookWriter:
    """A write-only workbook, whose rows go to temporary files and not to memory."""

    def __init__(self, title: str) -> None:
        self.workbook = Workbook(write_only=True)
        self.workbook.properties.title = title
        self.workbook.properties.creator = "cfl-excel"
        window = self.workbook.views[0]
        window.windowWidth, window.windowHeight, window.tabRatio = 30_000, 19_500, 850
        self.sheets: dict[str, SheetWriter] = {}
        self.styled_cells: dict[Style, Cell] = {}

    def __enter__(self) -> Self:
        return self

    def __exit__(self, failure: type[BaseException] | None, *_: object) -> None:
        if failure:
            streaming.discard(self.workbook)

    def to_bytes(self) -> bytes:
        """The finished .xlsx file."""
        file = BytesIO()
        streaming.save(self.workbook, file)
        return file.getvalue()


class SheetWriter:
    """A sheet written from the top down. Rows and columns count from 1.

    Widths, frozen panes, gridlines, tab colour, `fit_to_page` and `allow_folded_rows` must be set
    before the first row.
    """

    def __init__(self, book: BookWriter, name: str) -> None:
        self.worksheet = streaming.add_worksheet(book.workbook, name)
        self.worksheet.sheet_view.tabSelected = not book.sheets
        self.last_row = 0
        # The height of the visible rows so far, in points.
        self.height = 0.0
        self._styled_cells = book.styled_cells
        self._style_ids: dict[Style, str] = {}
        book.sheets[name] = self

    def set_paper(self, *, landscape: bool, sides: float, top: float, bottom: float) -> None:
        """A4, with margins in inches."""
        self.worksheet.page_setup.paperSize = _A4
        self.worksheet.page_setup.orientation = "landscape" if landscape else "portrait"
        self.worksheet.page_margins = PageMargins(sides, sides, top, bottom, 0.3, 0.3)

    def fit_to_page(self, *, height_too: bool = False) -> None:
        """Print one page wide, and if asked one page tall."""
        self.worksheet.sheet_properties.pageSetUpPr.fitToPage = True
        self.worksheet.page_setup.fitToHeight = int(height_too)

    def set_columns(
        self,
        first: int,
        width: float,
        style: Style | None = None,
        last: int | None = None,
        *,
        folded: bool = False,
    ) -> None:
        """The width in characters, and the style of the cells that are not written."""
        columns = self.worksheet.column_dimensions[get_column_letter(first)]
        columns.min, columns.max = first, last or first
        columns.width = round(width + _PADDING, 2)
        if style:
            streaming.copy_style(self._styled(style), columns)
        if folded:
            # The + that unfolds columns belongs to the one after them.
            columns.hidden, columns.collapsed = True, False
            self.worksheet.column_dimensions[get_column_letter(columns.max + 1)].collapsed = True
            columns.outlineLevel = self.worksheet.column_dimensions.max_outline = 1

    def allow_folded_rows(self) -> None:
        """Show the margin in which the row above any folded ones has a + to unfold them."""
        self.worksheet.sheet_properties.outlinePr.summaryBelow = False
        self.worksheet.sheet_format.outlineLevelRow = 1

    def set_widths(self, widths: Iterable[float]) -> None:
        """The widths of the first columns, in characters."""
        for column, width in enumerate(widths, start=1):
            self.set_columns(column, width)

    def cell(self, value: Value, style: Style) -> Cell:
        """A cell for `add_row`. Text stays text, whatever it looks like."""
        cell = WriteOnlyCell(self.worksheet)
        if isinstance(value, str):
            cell.value, cell.data_type = _stored(value), "s"
            if value.startswith(_FORMULA_STARTS):
                style = replace(style, quoted=True)
        elif value is not None and math.isfinite(value):
            cell.value = value
        streaming.copy_style(self._styled(style), cell)
        return cell

    def add_row(
        self, *cells: Cell | None, height: float | None = None, style: Style | None = None
    ) -> None:
        """None skips a column. `style` is that of the cells that are not written."""
        self.last_row += 1
        self.height += height or ROW_HEIGHT
        if style:
            streaming.copy_style(self._styled(style), self.worksheet.row_dimensions[self.last_row])
        if height:
            self.worksheet.row_dimensions[self.last_row].height = height
        self.worksheet.append(cells)

    def add_values(
        self,
        values: Iterable[Value | Formula],
        styles: Iterable[Style],
        height: float | None = None,
        outline: Outline | None = None,
    ) -> None:
        """Add a row quickly. None is a styled blank, and `SKIP` skips a column.

        Only a `Formula` is calculated. Text stays text, whatever it looks like.
        """
        self.add_prepared(list(self.prepare(values, styles)), height, outline)

    def add_prepared(
        self,
        cells: Sequence[PreparedCell],
        height: float | None = None,
        outline: Outline | None = None,
    ) -> None:
        """Add a row of cells that `prepare` gave."""
        self.last_row += 1
        if outline not in _OUT_OF_SIGHT:
            self.height += height or ROW_HEIGHT
        attributes = {"ht": f"{height:g}", "customHeight": "1"} if height else {}
        if outline:
            attributes.update(outline.value)
        self.worksheet.append(PlainRow(cells, attributes))

    def add_matrix_row(
        self, name: str, name_style: Style, figures: list[float], style: Style
    ) -> None:
        """Add a name and its figures, which all have one style."""
        self.last_row += 1
        self.height += ROW_HEIGHT
        (name_cell,) = self.prepare([name], [name_style])
        self.worksheet.append(MatrixRow(name_cell, figures, self._style_id(style)))

    def prepare(
        self, values: Iterable[Value | Formula], styles: Iterable[Style]
    ) -> Iterator[PreparedCell]:
        """The cells of a row or of a column. A long table is quickest column by column."""
        # Looking a style up is slow, and most cells have the style of the one before.
        previous_style, style_id = None, ""
        for value, style in zip(values, styles, strict=False):
            if isinstance(value, float) and not math.isfinite(value):
                yield ""
                continue
            if style is not previous_style:
                previous_style, style_id = style, self._style_id(style)
            if not isinstance(value, str):
                yield prepared_cell(value, style_id)
            elif value.startswith(_FORMULA_STARTS):
                yield _prepared_text(value, self._style_id(replace(style, quoted=True)))
            else:
                yield _prepared_text(value, style_id)

    def _style_id(self, style: Style) -> str:
        style_id = self._style_ids.get(style)
        if style_id is None:
            style_id = self._style_ids[style] = str(self._styled(style).style_id)
        return style_id

    def _styled(self, style: Style) -> Cell:
        if style not in self._styled_cells:
            self._styled_cells[style] = WriteOnlyCell(self.worksheet)
            _apply(style, self._styled_cells[style])
        return self._styled_cells[style]
