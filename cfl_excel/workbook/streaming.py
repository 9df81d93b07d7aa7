"""What openpyxl's write-only mode lacks. Every use of its private parts is in this file."""

from collections.abc import Generator, Iterable, Mapping, Sequence
from contextlib import suppress
from functools import cache
from io import BytesIO
from itertools import count
from math import isfinite
from pathlib import Path
from typing import IO, Any, NamedTuple
from xml.sax.saxutils import escape
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

from openpyxl import Workbook
from openpyxl.cell.cell import Cell
from openpyxl.cell.rich_text import CellRichText
from openpyxl.cell.text import InlineFont, RichText, Text
from openpyxl.drawing.spreadsheet_drawing import SpreadsheetDrawing
from openpyxl.utils import get_column_letter
from openpyxl.worksheet._write_only import WriteOnlyWorksheet
from openpyxl.worksheet._writer import WorksheetWriter
from openpyxl.worksheet.hyperlink import Hyperlink
from openpyxl.writer.excel import ExcelWriter
from openpyxl.xml import functions
from openpyxl.xml.constants import SHEET_MAIN_NS

# From lxml if openpyxl finds that installed, else from the standard library.
_xml: Any = functions
_NOTE_FONT = InlineFont(rFont="Tahoma", sz=10)
# A sheet of more bytes than this is packed less tightly, and several times as fast.
_LARGE_SHEET = 5_000_000
_FASTEST_PACKING = 1
_letters = cache(get_column_letter)


class Formula(NamedTuple):
    """A formula without its '=', and the value to store for programs that do not calculate."""

    text: str
    value: float | str


# Column number, value and style id. Text is ready to store, and None is a blank.
PlainCell = tuple[int, str | CellRichText | float | Formula | None, str]


class PlainRow(NamedTuple):
    """A row that skips openpyxl's cell objects and XML trees, which take ten times as long."""

    cells: Iterable[PlainCell]
    attributes: Mapping[str, str]

    def to_xml(self, row: int) -> str:
        """The row's element, as text."""
        attributes = "".join(f' {name}="{value}"' for name, value in self.attributes.items())
        cells = [
            f'<c r="{_letters(column)}{row}" s="{style}"{_rest_of_cell(value)}'
            for column, value, style in self.cells
        ]
        return f'<row r="{row}"{attributes}>{"".join(cells)}</row>'


class MatrixRow(NamedTuple):
    """A name and then figures of one style. A matrix has millions, so this is quicker still."""

    name: PlainCell
    # A figure that is not finite leaves its cell unwritten.
    figures: Sequence[float]
    style: str

    def to_xml(self, row: int) -> str:
        """The row's element, as text."""
        _, name, name_style = self.name
        after_letters = f'{row}" s="{self.style}"><v>'
        cells = [
            f'<c r="{letters}{after_letters}{figure!r}</v></c>'
            for letters, figure in zip(
                _letters_after_a(len(self.figures)), self.figures, strict=True
            )
            if isfinite(figure)
        ]
        first = f'<c r="A{row}" s="{name_style}"{_rest_of_cell(name)}'
        return f'<row r="{row}">{first}{"".join(cells)}</row>'


@cache
def _letters_after_a(columns: int) -> list[str]:
    return [_letters(column) for column in range(2, columns + 2)]


def _rest_of_cell(value: str | CellRichText | float | Formula | None) -> str:
    """A cell's element from its type onwards."""
    if value is None:
        return "/>"
    if isinstance(value, str):
        spaces = "" if value == value.strip() else ' xml:space="preserve"'
        return f' t="inlineStr"><is><t{spaces}>{escape(value)}</t></is></c>'
    if isinstance(value, Formula):
        if isinstance(value.value, str):
            return f' t="str"><f>{escape(value.text)}</f><v>{escape(value.value)}</v></c>'
        return f"><f>{escape(value.text)}</f><v>{float(value.value)!r}</v></c>"
    if isinstance(value, CellRichText):
        return f' t="inlineStr">{_xml.tostring(value.to_tree()).decode()}</c>'
    return f"><v>{repr(float(value)).removesuffix('.0')}</v></c>"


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
    chart_description = ""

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
