"""Reading the plan back from the sheets of a results workbook, of this release or of 0.2."""

from itertools import takewhile
from pathlib import Path

from cfl_excel.model.errors import InputError
from cfl_excel.model.schedule import Schedule
from cfl_excel.presentation.sections.site_values import Closures, NewSites
from cfl_excel.workbook.files.grid import SavedWorkbook
from cfl_excel.workbook.files.opening import open_book
from cfl_excel.workbook.results.tables import HEADER_ROW

_PLAN_SHEETS = (NewSites.sheet, Closures.sheet)


def plan_in_sheets(path: Path) -> Schedule:
    """What the workbook's plan opens and closes, all in year 1. Empty if it cannot be read."""
    if not path.is_file():
        return Schedule()
    try:
        book = open_book(path, wanted=lambda sheet: sheet in _PLAN_SHEETS)
        return Schedule.of(_names_on(book, NewSites.sheet), _names_on(book, Closures.sheet))
    except InputError:
        return Schedule()


def _names_on(book: SavedWorkbook, sheet: str) -> list[str]:
    """The first column of the sheet's table, which ends at a blank row."""
    if sheet not in book.sheet_names:
        return []
    names = (str(row[0]) for row in book.load(sheet).rows[HEADER_ROW:] if row)
    return list(dict.fromkeys(takewhile(bool, names)))
