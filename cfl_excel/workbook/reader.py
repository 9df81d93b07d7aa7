"""Read a workbook, or data frames in its layout, into a checked Problem."""

import os
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

from cfl_excel.model.problem import Problem
from cfl_excel.workbook.files.delimited.folder import folder_name
from cfl_excel.workbook.files.grid import SHRINK, Cell, SavedWorkbook, refusal
from cfl_excel.workbook.files.opening import open_book
from cfl_excel.workbook.fingerprints import read_with_fingerprints
from cfl_excel.workbook.reading.assembly import read_book
from cfl_excel.workbook.reading.csv_sheets import open_folder
from cfl_excel.workbook.reading.lists.overrides import Overrides
from cfl_excel.workbook.reading.tables.headings import Vocabulary
from cfl_excel.workbook.reading.tables.sheets import is_wanted, sheet_called
from cfl_excel.workbook.schema.sheets import CUSTOMERS, EXISTING, SITES

if TYPE_CHECKING:
    import pandas as pd


def read_workbook(path: str | os.PathLike[str], *, overrides: Overrides | None = None) -> Problem:
    """Read a workbook. Raises `InputError` with every fault in it.

    Args:
        path: An .xlsx, .xlsm, .xls or .ods file, or a folder with a CSV file for each sheet.
        overrides: Values that take the place of cells on Settings, by the setting's name, as in
            {"Leader budget": 5000000}. Each is a number, text as it would be typed, or None for
            a blank.
    """
    file = Path(path)
    with suppress(MemoryError):
        book = open_input(file)
        return _read(book, f"{folder_name(file)}/" if book.file_names else file.name, overrides)
    # Raised out here, once the half-read sheets have been freed.
    found = f"There is not enough free memory to read '{file.name}'."
    raise refusal(found, f"Close other programs and try again. {SHRINK}")


def open_input(path: Path) -> SavedWorkbook:
    """The sheets of a workbook, or of a folder of CSV files."""
    is_folder = os.path.isdir(path)  # noqa: PTH112 - unlike Path.is_dir, this never raises
    return open_folder(path) if is_folder else open_book(path, is_wanted)


def read_frames(
    frames: Mapping[str, "pd.DataFrame"], *, overrides: Overrides | None = None
) -> Problem:
    """Read data frames as if they were a workbook's sheets, with the same checks.

    Args:
        frames: The table of each sheet, by its name. The rows' names may be in the index.
        overrides: Values that take the place of cells on Settings, as in `read_workbook`.
    """
    # Imported here so that reading a file does not wait for pandas.
    from cfl_excel.workbook.files.frames import frames_book

    return _read(frames_book(frames, _index_heading), "", overrides)


def _read(book: SavedWorkbook, source: str, overrides: Overrides | None) -> Problem:
    return read_with_fingerprints(book, lambda opened: read_book(opened, source, overrides or {}))


def _index_heading(title: str, headings: list[Cell]) -> str | None:
    """The heading for a frame's unnamed index, or None if a column already holds the names."""
    sheet = sheet_called(title)
    if sheet is None:
        return None
    keys = [CUSTOMERS.key, SITES.key, EXISTING.key] if sheet.cells else [sheet.key]
    if any(map(Vocabulary(keys).exact, headings)):
        return None
    return "" if sheet.cells else sheet.key.name
