"""Excel 97-2003 .xls, through xlrd, which unlike calamine reports errors and hidden rows."""

import datetime
import struct
from collections.abc import Iterator
from io import StringIO
from itertools import chain, pairwise
from typing import Any, TypeVar

import xlrd  # type: ignore[import-untyped]

from cfl_excel.workbook.files import fonts, number_formats
from cfl_excel.workbook.files.fonts import PLAIN, Font, Run
from cfl_excel.workbook.files.grid import (
    Cell,
    DateText,
    ErrorValue,
    Grid,
    Merge,
    Position,
    SavedWorkbook,
    Uncalculated,
    check_extent,
    long_text,
)

_Value = TypeVar("_Value")
# Spreadsheet programs write this stream. Libraries that cannot calculate do not, and they save
# empty text as every formula's result.
_SUMMARY_STREAM = "\x05SummaryInformation".encode("utf-16-le")
_FORMULA_RECORD, _END_RECORD = 0x06, 0x0A
_SUPERSCRIPT = 1
# A smaller day number is a length of time, as nobody means a date in January 1900.
_FIRST_REAL_DATE = 32


def open_xls(content: bytes) -> SavedWorkbook:
    """The workbook in a compound file."""
    workbook = xlrd.open_workbook(
        file_contents=content,
        formatting_info=True,
        on_demand=True,
        ragged_rows=True,
        logfile=StringIO(),
    )
    calculated = _SUMMARY_STREAM in content
    styles = _Styles(workbook)

    def load(name: str) -> Grid:
        sheet = workbook.sheet_by_name(name)
        rows = [[_cell(cell, calculated) for cell in row] for row in sheet.get_rows()]
        _trim_blanks(rows)
        check_extent(name, len(rows), max(map(len, rows), default=0), long_text(chain(*rows)))
        grid = Grid(
            name,
            rows,
            hidden=bool(sheet.visibility),
            hidden_rows=_hidden(sheet.rowinfo_map),
            hidden_columns=_hidden(sheet.colinfo_map),
            merges=[
                Merge(top, left, below - 1, beyond - 1)
                for top, below, left, beyond in sheet.merged_cells
            ],
            doubtful_zeros=set(_zero_formulas(workbook.mem, workbook._sh_abs_posn[sheet.number])),
        )
        styles.apply(grid, sheet)
        return grid

    return SavedWorkbook(workbook.sheet_names(), load)


class _Styles:
    """The number formats and the fonts that change what a cell means, by the index of a style."""

    def __init__(self, workbook: Any) -> None:
        self._font_list = [
            Font(bool(font.struck_out), font.escapement == _SUPERSCRIPT)
            for font in workbook.font_list
        ]
        self._formats: dict[int, str] = {}
        self._labels: dict[int, str] = {}
        self._fonts: dict[int, Font] = {}
        for index, style in enumerate(workbook.xf_list):
            code = getattr(workbook.format_map.get(style.format_key), "format_str", "") or ""
            if number_formats.changes_meaning(code):
                self._formats[index] = code
            if label := number_formats.label(code):
                self._labels[index] = label
            if (font := self._font(style.font_index)) != PLAIN:
                self._fonts[index] = font

    def _font(self, index: int) -> Font:
        return self._font_list[index] if index < len(self._font_list) else PLAIN

    def apply(self, grid: Grid, sheet: Any) -> None:
        """Give the grid what the sheet's styles say."""
        number_formats.apply(grid, _by_cell(sheet, self._formats))
        number_formats.apply_labels(grid, _by_cell(sheet, self._labels))
        runs = {
            position: self._runs(str(sheet.cell_value(*position)), changes)
            for position, changes in sheet.rich_text_runlist_map.items()
        }
        fonts.apply(grid, _by_cell(sheet, self._fonts), runs)

    def _runs(self, text: str, changes: list[tuple[int, int]]) -> list[Run]:
        """The text in runs. `changes` has the offset and the index of each new font."""
        starts = [(0, None), *((at, self._font(font)) for at, font in changes), (len(text), None)]
        return [Run(text[start:end], font) for (start, font), (end, _) in pairwise(starts)]


def _by_cell(sheet: Any, by_style: dict[int, _Value]) -> dict[Position, _Value]:
    """The value for each cell that has one of these styles."""
    # xlrd's public way to a cell's style is many times slower than its rows of indexes.
    return {
        (row, column): by_style[style]
        for row, styles in enumerate(sheet._cell_xf_indexes if by_style else ())
        if not by_style.keys().isdisjoint(styles)
        for column, style in enumerate(styles)
        if style in by_style
    }


def _trim_blanks(rows: list[list[Cell]]) -> None:
    """Remove the blanks at the end of each row, and the empty rows at the end of the sheet."""
    for row in rows:
        while row and row[-1] == "":
            row.pop()
    while rows and not rows[-1]:
        rows.pop()


def _hidden(rows_or_columns: dict[int, Any]) -> set[int]:
    return {index for index, info in rows_or_columns.items() if info.hidden}


def _zero_formulas(stream: bytes, offset: int) -> Iterator[Position]:
    """A sheet's formulas with a result of 0, which LibreOffice also saves for a result of text.

    xlrd does not tell a formula from a value, so this walks the records from the sheet's offset.
    """
    record = None
    while record != _END_RECORD:
        record, length = struct.unpack_from("<HH", stream, offset)
        if record == _FORMULA_RECORD:
            row, column, result = struct.unpack_from("<4xHH2xd", stream, offset)
            if result == 0:
                yield row, column
        offset += 4 + length


def _cell(cell: Any, calculated: bool) -> Cell:
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return ErrorValue(xlrd.error_text_from_code.get(cell.value, "#N/A"))
    if cell.ctype == xlrd.XL_CELL_DATE:
        if 0 <= cell.value < _FIRST_REAL_DATE:
            return datetime.timedelta(days=cell.value)
        return DateText(f"day number {cell.value:g}")
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return bool(cell.value)
    if cell.ctype == xlrd.XL_CELL_TEXT and not cell.value and not calculated:
        return Uncalculated()
    value: str | float = cell.value
    return value
