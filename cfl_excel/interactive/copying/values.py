"""An .xlsx file with the values of an input that has another format."""

import datetime
from io import BytesIO
from pathlib import Path
from typing import Any

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE

from cfl_excel.workbook.files.grid import (
    Cell,
    ErrorValue,
    FormattedNumber,
    Percentage,
    Uncalculated,
)
from cfl_excel.workbook.files.opening import open_book
from cfl_excel.workbook.reading.csv_sheets import open_folder
from cfl_excel.workbook.schema.sheets import FORMAT_LABEL, FORMAT_VERSION, START_SHEET

_LONGEST_TITLE = 31
_NOT_IN_A_TITLE = str.maketrans(dict.fromkeys("[]:*?/\\", "_"))


def values_workbook(original: Path) -> bytes:
    """Every sheet, input or not, with each value in its own cell."""
    book = open_folder(original) if original.is_dir() else open_book(original, lambda _: True)
    copy = Workbook(write_only=True)
    for name in book.sheet_names:
        sheet = copy.create_sheet(name.translate(_NOT_IN_A_TITLE)[:_LONGEST_TITLE])
        for row in book.load(name).rows:
            sheet.append([_written(sheet, cell) for cell in row])
    # CSV files are read in today's format, but a workbook has to say so.
    if book.file_names and START_SHEET not in book.sheet_names:
        copy.create_sheet(START_SHEET).append([f"{FORMAT_LABEL} {FORMAT_VERSION}"])
    copy.save(content := BytesIO())
    return content.getvalue()


def _written(sheet: Any, cell: Cell) -> object:
    if cell == "" or isinstance(cell, Uncalculated):
        return None
    if isinstance(cell, Percentage):
        shown = WriteOnlyCell(sheet, float(cell))
        shown.number_format = "0.0#####%"
        return shown
    if isinstance(cell, FormattedNumber | ErrorValue):
        cell = cell.shown if isinstance(cell, FormattedNumber) else cell.code
    if isinstance(cell, int | float | datetime.date | datetime.time | datetime.timedelta):
        return cell
    text = WriteOnlyCell(sheet, ILLEGAL_CHARACTERS_RE.sub(" ", str(cell)))
    text.data_type = "s"  # also where it starts with '='
    return text
