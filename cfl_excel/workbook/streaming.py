"""What openpyxl's write-only mode lacks. Every use of its private parts is in this file."""

from collections.abc import Iterable
from contextlib import suppress
from functools import cache
from typing import IO, Any, NamedTuple
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

from openpyxl import Workbook
from openpyxl.cell.cell import Cell
from openpyxl.cell.rich_text import CellRichText
from openpyxl.cell.text import InlineFont, RichText, Text
from openpyxl.drawing.spreadsheet_drawing import SpreadsheetDrawing
from openpyxl.utils import get_column_letter
from openpyxl.worksheet._write_only import WriteOnlyWorksheet
from openpyxl.worksheet._writer import WorksheetWriter
from openpyxl.writer.excel import ExcelWriter
from openpyxl.xml import functions

# From lxml if openpyxl finds that installed, else from the standard library.
_xml: Any = functions
_KEEP_SPACES = {"{http://www.w3.org/XML/1998/namespace}space": "preserve"}
_NOTE_FONT = InlineFont(rFont="Tahoma", sz=10)
_letters = cache(get_column_letter)

# Column number, value and style id. Text is ready to store, and None is a blank.
PlainCell = tuple[int, str | CellRichText | float | None, str]


class PlainRow(NamedTuple):
    """A row that skips openpyxl's cell objects."""

    cells: Iterable[PlainCell]
    attributes: dict[str, str]


class _SheetWriter(WorksheetWriter):
    ws: Any
    xf: Any

    def write_row(self, xf: Any, row: Any, row_idx: int) -> None:
        """A plain row goes out as one element, several times faster than cell by cell."""
        if not isinstance(row, PlainRow):
            super().write_row(xf, row, row_idx)
            return
        number, child = str(row_idx), _xml.SubElement
        element = _xml.Element("row", {"r": number, **row.attributes})
        for column, value, style in row.cells:
            cell = child(element, "c", {"r": _letters(column) + number, "s": style})
            if isinstance(value, str):
                cell.set("t", "inlineStr")
                spaces = {} if value == value.strip() else _KEEP_SPACES
                child(child(cell, "is"), "t", spaces).text = value
            elif isinstance(value, CellRichText):
                cell.set("t", "inlineStr")
                cell.append(value.to_tree())
            elif value is not None:
                child(cell, "v").text = repr(float(value)).removesuffix(".0")
        xf.write(element)

    def write_breaks(self) -> None:
        """Follow the page breaks with the range whose text may look like numbers."""
        super().write_breaks()
        # A name such as 007 is text on purpose. Excel accepts this element only in this place.
        if self.ws.names_range:
            ignored = _xml.Element("ignoredErrors")
            _xml.SubElement(
                ignored, "ignoredError", sqref=self.ws.names_range, numberStoredAsText="1"
            )
            self.xf.send(ignored)

    def write_legacy(self) -> None:
        """Give the notes a legible font."""
        for note in self.ws._comments:
            note.text = Text(r=[RichText(rPr=_NOTE_FONT, t=note.content)])
        super().write_legacy()


class _Worksheet(WriteOnlyWorksheet):
    _writer: Any
    # Where Excel should not flag numbers stored as text.
    names_range = ""
    chart_description = ""

    def _get_writer(self) -> None:
        if self._writer is None:
            self._writer = _SheetWriter(self)
            self._writer.write_top()

    def _values_to_row(self, values: Any, row_idx: int) -> Any:
        if isinstance(values, PlainRow):
            return values
        return super()._values_to_row(values, row_idx)  # type: ignore[misc]


class _DescribedDrawing(SpreadsheetDrawing):
    # openpyxl writes only the elements that a class lists itself.
    __elements__ = SpreadsheetDrawing.__elements__
    description = ""

    def _chart_frame(self, idx: int) -> Any:
        frame = super()._chart_frame(idx)  # type: ignore[misc]
        frame.nvGraphicFramePr.cNvPr.descr = self.description
        return frame


class _BookWriter(ExcelWriter):
    def write_worksheet(self, ws: Any) -> None:
        """Charts get a description for screen readers."""
        super().write_worksheet(ws)
        ws._drawing = _DescribedDrawing()
        ws._drawing.charts, ws._drawing.description = ws._charts, ws.chart_description


class _UndatedArchive(ZipFile):
    """The same contents give the same bytes, whenever they are written."""

    def open(self, name: str | ZipInfo, *arguments: Any, **options: Any) -> IO[bytes]:
        """Open a member, with a fixed date."""
        if isinstance(name, ZipInfo):
            name.date_time = (1980, 1, 1, 0, 0, 0)
        return super().open(name, *arguments, **options)


def add_worksheet(workbook: Workbook, title: str) -> Any:
    """Untyped, as openpyxl's stubs omit most of what a write-only sheet has."""
    worksheet = _Worksheet(workbook, title)
    workbook._add_sheet(worksheet)  # type: ignore[attr-defined]
    return worksheet


def copy_style(source: Cell, target: Any) -> None:
    """For a cell, row or column. Assigning font, fill and so on would look each of them up anew."""
    target._style = source._style  # type: ignore[attr-defined]


def discard(workbook: Workbook) -> None:
    """Close and delete the temporary files of a workbook that will not be saved.

    Left open, each would print a traceback when it is collected.
    """
    sheets: list[Any] = workbook.worksheets
    for sheet in sheets:
        if sheet._writer is None:
            continue
        if sheet._rows is not None:
            with suppress(Exception):
                sheet._rows.close()
        with suppress(Exception):
            sheet._writer.close()
        with suppress(OSError):
            sheet._writer.cleanup()


def save(workbook: Workbook, file: IO[bytes]) -> None:
    """Write the workbook, with no date in its archive."""
    with _UndatedArchive(file, "w", ZIP_DEFLATED) as archive:
        _BookWriter(workbook, archive).save()
