"""Excel 97-2003 .xls, through xlrd, which unlike calamine reports errors and hidden rows."""

import struct
from collections.abc import Iterator
from io import StringIO
from itertools import chain
from typing import Any

import xlrd  # type: ignore[import-untyped]

from cfl_excel.workbook.files import number_formats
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

# Spreadsheet programs write this stream. Libraries that cannot calculate do not, and they save
# empty text as every formula's result.
_SUMMARY_STREAM = "\x05SummaryInformation".encode("utf-16-le")
_FORMULA_RECORD, _END_RECORD = 0x06, 0x0A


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
    codes = (workbook.format_map.get(style.format_key) for style in workbook.xf_list)
    formats = {
        index: code.format_str
        for index, code in enumerate(codes)
        if code and number_formats.changes_meaning(code.format_str or "")
    }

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
        cell_formats = {
            (row, column): formats[cell.xf_index]
            for row in range(len(rows) if formats else 0)
            for column, cell in enumerate(sheet.row(row))
            if cell.xf_index in formats
        }
        number_formats.apply(grid, cell_formats)
        return grid

    return SavedWorkbook(workbook.sheet_names(), load)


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
        return DateText(f"day number {cell.value:g}")
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return bool(cell.value)
    if cell.ctype == xlrd.XL_CELL_TEXT and not cell.value and not calculated:
        return Uncalculated()
    value: str | float = cell.value
    return value
