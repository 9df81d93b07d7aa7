"""What openpyxl's write-only mode lacks. Every use of its private parts is in this file."""

from collections.abc import Generator, Sequence
from contextlib import suppress
from io import BytesIO
from itertools import count
from pathlib import Path
from typing import IO, Any
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

from openpyxl import Workbook
from openpyxl.cell.cell import Cell
from openpyxl.cell.text import InlineFont, RichText, Text
from openpyxl.drawing.spreadsheet_drawing import SpreadsheetDrawing
from openpyxl.worksheet._write_only import WriteOnlyWorksheet
from openpyxl.worksheet._writer import WorksheetWriter
from openpyxl.worksheet.hyperlink import Hyperlink
from openpyxl.writer.excel import ExcelWriter
from openpyxl.xml import functions
from openpyxl.xml.constants import SHEET_MAIN_NS

from cfl_excel.workbook.rows import MatrixRow, PlainRow

# From lxml if openpyxl finds that installed, else from the standard library.
_xml: Any = functions
_NOTE_FONT = InlineFont(rFont="Tahoma", sz=10)
# A sheet of more bytes than this is packed less tightly, and several times as fast.
_LARGE_SHEET = 5_000_000
_FASTEST_PACKING = 1


class _SheetWriter(WorksheetWriter):
    """Writes a sheet to a plain file, which unlike openpyxl's XML stream takes finished text."""

    ws: Any
    xf: Any
    out: Any
    file: IO[bytes]

    def get_stream(self) -> Generator[None, Any, None]:
        """Write each element that is sent. openpyxl sends those before and after the rows."""
        with Path(self.out).open("wb") as self.file:
            self.file.write(f'<worksheet xmlns="{SHEET_MAIN_NS}">'.encode())
            with suppress(GeneratorExit):
                while True:
                    if (element := (yield)) is not None:
                        self.file.write(_xml.tostring(element))
            self.file.write(b"</worksheet>")

    def write_rows(self) -> None:
        """Called only for a sheet that has no rows."""
        self.file.write(b"<sheetData/>")

    def add_row(self, row: Any, number: int) -> None:
        """Write a `PlainRow`, a `MatrixRow` or a row of openpyxl's cells."""
        if isinstance(row, PlainRow | MatrixRow):
            self.file.write(row.to_xml(number).encode())
            return
        written = BytesIO()
        with _xml.xmlfile(written, encoding="utf-8") as stream:
            self.write_row(stream, self.ws._values_to_row(row, number), number)
        self.file.write(written.getvalue())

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
    # For screen readers, in the order in which the charts were added.
    chart_descriptions: tuple[str, ...] = ()

    def _get_writer(self) -> None:
        if self._writer is None:
            self._writer = _SheetWriter(self)
            self._writer.write_top()

    def _write_rows(self) -> Generator[None, Any, None]:
        """Write each row that is sent."""
        self._writer.file.write(b"<sheetData>")
        with suppress(GeneratorExit):
            for number in count(1):
                self._writer.add_row((yield), number)
        self._writer.file.write(b"</sheetData>")


class _DescribedDrawing(SpreadsheetDrawing):
    # openpyxl writes only the elements that a class lists itself.
    __elements__ = SpreadsheetDrawing.__elements__
    descriptions: Sequence[str] = ()

    def _chart_frame(self, idx: int) -> Any:
        frame = super()._chart_frame(idx)  # type: ignore[misc]
        frame.nvGraphicFramePr.cNvPr.descr = self.descriptions[idx - 1]
        return frame


class _BookWriter(ExcelWriter):
    def write_worksheet(self, ws: Any) -> None:
        """Charts get a description for screen readers."""
        super().write_worksheet(ws)
        ws._drawing = _DescribedDrawing()
        ws._drawing.charts = ws._charts
        ws._drawing.descriptions = ws.chart_descriptions


class _UndatedArchive(ZipFile):
    """The same contents give the same bytes, whenever they are written."""

    def open(self, name: str | ZipInfo, *arguments: Any, **options: Any) -> IO[bytes]:
        """Open a member, with a fixed date."""
        if isinstance(name, ZipInfo):
            name.date_time = (1980, 1, 1, 0, 0, 0)
        return super().open(name, *arguments, **options)

    def write(self, filename: Any, arcname: Any = None, *_: Any, **__: Any) -> None:
        """Add a sheet's file."""
        level = _FASTEST_PACKING if Path(filename).stat().st_size > _LARGE_SHEET else None
        super().write(filename, arcname, compresslevel=level)


def add_worksheet(workbook: Workbook, title: str) -> Any:
    """Untyped, as openpyxl's stubs omit most of what a write-only sheet has."""
    worksheet = _Worksheet(workbook, title)
    workbook._add_sheet(worksheet)  # type: ignore[attr-defined]
    return worksheet


def add_link(worksheet: Any, cell: str, target_sheet: str) -> None:
    """Make a cell that is already written lead to the top of another sheet."""
    worksheet._hyperlinks.append(Hyperlink(cell, location=f"'{target_sheet}'!A1"))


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
