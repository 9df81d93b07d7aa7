"""Excel 97-2003 .xls, through xlrd, which unlike calamine reports errors and hidden rows."""

from io import StringIO
from typing import Any

import xlrd  # type: ignore[import-untyped]

from cfl_excel.workbook.files.grid import (
    Cell,
    DateText,
    ErrorValue,
    Grid,
    Merge,
    SavedWorkbook,
    Uncalculated,
    check_extent,
)

# Spreadsheet programs write this stream. Libraries that cannot calculate do not, and they save
# empty text as every formula's result.
_SUMMARY_STREAM = "\x05SummaryInformation".encode("utf-16-le")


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

    def load(name: str) -> Grid:
        sheet = workbook.sheet_by_name(name)
        rows = [[_cell(cell, calculated) for cell in row] for row in sheet.get_rows()]
        for row in rows:
            while row and row[-1] == "":
                row.pop()
        while rows and not rows[-1]:
            rows.pop()
        check_extent(name, len(rows), max(map(len, rows), default=0), sum(map(bool, rows)))
        return Grid(
            name,
            rows,
            bool(sheet.visibility),
            {index for index, row in sheet.rowinfo_map.items() if row.hidden},
            {index for index, column in sheet.colinfo_map.items() if column.hidden},
            [Merge(top, left, end - 1, stop - 1) for top, end, left, stop in sheet.merged_cells],
        )

    return SavedWorkbook(workbook.sheet_names(), load)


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
