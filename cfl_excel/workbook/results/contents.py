"""The sheet 'Contents': a link to each of the others, with what it holds."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from cfl_excel.workbook.results.book import (
    CONTENTS_SHEET,
    LINK,
    NOTE,
    TITLE,
    ResultsBook,
    link_last_row,
    prose,
)
from cfl_excel.workbook.results.pages import Page
from cfl_excel.workbook.results.tables import CELL

# For a sheet's name and its description, in digits.
WIDTHS = (27.0, 100.0)
_NAME = replace(LINK, line_below=CELL.line_below, indent=1)


class Entry(NamedTuple):
    """A sheet, and what it holds."""

    sheet: str
    description: str


def write_contents(book: ResultsBook, chapters: Mapping[str, Sequence[Entry]]) -> None:
    """Add the sheet. `chapters` has the entries under each heading."""
    page = Page(book, CONTENTS_SHEET, WIDTHS)
    page.add_text(TITLE, "Contents")
    page.add_text(
        NOTE,
        "The sheets with blue tabs are the brief. Those after this one are its appendix, with one "
        "table each.",
    )
    for heading, entries in chapters.items():
        if entries:
            page.add_heading(heading)
        for entry in entries:
            page.add_row(entry, [_NAME, prose(CELL)])
            link_last_row(page.sheet, entry.sheet)
    page.finish()
