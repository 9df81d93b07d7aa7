"""Which of a workbook's sheets are the input sheets."""

import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from itertools import islice

from cfl_excel.model.errors import InputError
from cfl_excel.model.names import closest
from cfl_excel.model.wording import listed
from cfl_excel.workbook.files.grid import Grid, SavedWorkbook, refusal, too_many_rows
from cfl_excel.workbook.reading.cells.log import Log
from cfl_excel.workbook.reading.cells.numbers import has_numbers
from cfl_excel.workbook.reading.cells.scales import warn_of_scales
from cfl_excel.workbook.reading.cells.text import as_text, is_unit, quoted, split_unit, word_key
from cfl_excel.workbook.reading.tables.exports import warn_of_missing_rows
from cfl_excel.workbook.reading.tables.headings import Vocabulary, is_comment_heading, stems
from cfl_excel.workbook.schema.kinds import TEXT, Field
from cfl_excel.workbook.schema.linked_names import NAMES_SHEET
from cfl_excel.workbook.schema.setting_rows import FIELDS
from cfl_excel.workbook.schema.sheets import (
    FORMAT_LABEL,
    FORMAT_VERSION,
    LISTS,
    RESULTS_KEYWORD,
    SCENARIOS,
    SHEETS,
    SITES,
    START_SHEET,
    SheetSpec,
)

SheetColumn = tuple[SheetSpec, Field]

_VERSION = re.compile(rf"{FORMAT_LABEL}:? (\d{{1,9}})", re.IGNORECASE)
_BY_KEY = {word_key(name): sheet for sheet in SHEETS for name in (sheet.name, *sheet.aliases)}
_HEADINGS = {sheet: Vocabulary(sheet.columns) for sheet in LISTS}
_HEADINGS[SCENARIOS] = Vocabulary((*SCENARIOS.columns, *FIELDS.values()))
_TITLE_ROWS = 10


def sheet_called(name: str) -> SheetSpec | None:
    """'Distances (km)' is the Distances sheet; 'Distances (old)' is not."""
    heading, unit = split_unit(name)
    return _BY_KEY.get(word_key(heading if is_unit(unit) else name))


def is_wanted(name: str) -> bool:
    """Whether a sheet of this name is ever read."""
    return sheet_called(name) is not None or word_key(name) == word_key(START_SHEET)


def results_refusal() -> InputError:
    """The error for a results workbook given as input."""
    return refusal(
        "This is a results workbook, not an input workbook.",
        "Give the workbook that you filled in; its name has no '-results'.",
    )


class InputSheets:
    """The input sheets of a book, loaded on request."""

    def __init__(self, book: SavedWorkbook, log: Log, left_out: frozenset[SheetColumn]) -> None:
        self._book, self._log, self._left_out = book, log, left_out
        # The format that the sheet 'Start here' states. It is 0 if the workbook states none.
        # No earlier release read CSV files, so a folder has today's format.
        self.marked_format = FORMAT_VERSION if book.file_names else 0
        log.file_names.update(book.file_names)
        self._titles: dict[SheetSpec, str] = {}
        self.has_result_sheets = {"summary", "assignments"} <= set(map(word_key, book.sheet_names))
        if RESULTS_KEYWORD in book.keywords.casefold():
            raise results_refusal()
        others = self._find_sheets()
        self._refuse_other_workbooks()
        log.unused[""] = [quoted(title) for title in others]
        absent = {
            sheet.name: sheet
            for sheet in filter(self._is_read, SHEETS)
            if sheet not in self._titles
        }
        for title in others:
            self._report_other_sheet(title, absent)
        self._report_missing(absent.values())

    def title(self, sheet: SheetSpec) -> str:
        """The sheet's name as the planner spelt it."""
        return self._titles.get(sheet, sheet.name)

    def as_read(self, sheet: SheetSpec, column: Field) -> Field:
        """The column to look for. One that is left out is found, but counts as a comment."""
        left_out = (sheet, column) in self._left_out
        return replace(column, kind=TEXT, is_input=False) if left_out else column

    def load(self, sheet: SheetSpec) -> Grid | None:
        """The sheet's cells; None if it is absent, or has a fault that stops it loading."""
        if sheet not in self._titles:
            return None
        try:
            if sheet.cells is None and self._book.is_too_long(self._titles[sheet]):
                raise too_many_rows(self._titles[sheet])
            grid = self._book.load(self._titles[sheet])
        except InputError as error:
            self._log.faults.extend(error.faults)
            self._log.unreadable.add(sheet)
            return None
        for note in grid.notes:
            self._log.notes.add(grid.name, (), note)
        if sheet.cells or sheet in LISTS:
            warn_of_missing_rows(grid, self._log)
        return grid

    def _is_read(self, sheet: SheetSpec) -> bool:
        """Whether to read the sheet. It is left out if its first column is."""
        return (sheet, sheet.key) not in self._left_out

    def _find_sheets(self) -> list[str]:
        """Note the title of each input sheet, and return the titles of all other sheets."""
        others = []
        for title in self._book.sheet_names:
            sheet = sheet_called(title)
            if word_key(title) == word_key(START_SHEET):
                start = self._book.load(title)
                self.marked_format = _marked_format(start)
                warn_of_scales(start, self._log)
            elif sheet is None:
                others.append(title)
            elif self._is_read(sheet) and self._titles.setdefault(sheet, title) != title:
                found = f"This sheet and {quoted(self._titles[sheet])} are both '{sheet.name}'"
                self._log.faults.add(title, (), found, "Delete or rename one of them.")
        return [title for title in others if title != NAMES_SHEET]

    def _refuse_other_workbooks(self) -> None:
        if self.has_result_sheets and SITES not in self._titles:
            raise results_refusal()
        if not self._titles:
            names = listed([quoted(title) for title in self._book.sheet_names], 12)
            raise refusal(
                "This workbook has none of the input sheets, such as Settings, Sites and Customers"
                f"; it has {names or 'no sheets'}.",
                "Rename your sheets, or start from the workbook that 'cfl-excel template' writes.",
            )

    def _report_other_sheet(self, title: str, absent: dict[str, SheetSpec]) -> None:
        """Say that a sheet is not read. An input sheet that it misspells is taken off `absent`."""
        log, grid = self._log, self._small_sheet(title)
        if meant := _misspelling_of(title, absent):
            log.unreadable.add(absent.pop(meant))
            found = f"This is not an input sheet's name (did you mean '{meant}'?)"
            remedy = f"Rename it '{meant}', or give it a quite different name to have it ignored."
            log.faults.add(title, (), found, remedy)
        elif like := _headed_like(grid):
            found = f"This sheet was ignored, though it has the headings of '{like.name}'"
            how = f"rename it '{like.name}'" if like.name in absent else "move its rows there"
            remedy = f"If it is input, {how}; if not, start its name with 'Note'."
            log.warnings.add(title, (), found, remedy)
        elif meant := _paraphrase_of(title, absent):
            remedy = f"If it is meant as input, rename it '{meant}'."
            log.warnings.add(title, (), "This sheet was ignored", remedy)
        elif self._holds_figures(title, grid):
            remedy = (
                "If one is input, use the template's name for it; "
                "if not, start its name with 'Note'."
            )
            log.warnings.add("", (), "Sheets with figures were ignored", remedy, quoted(title))
        else:
            log.notes.add("", (), "Sheets that are not input were ignored", item=quoted(title))

    def _report_missing(self, absent: Iterable[SheetSpec]) -> None:
        for sheet in absent:
            if sheet.required:
                self._log.unreadable.add(sheet)
                columns = ", ".join(column.name for column in sheet.columns if column.required)
                remedy = f"Add it, with the headings {columns}.{self._log.or_rename('')}"
                self._log.faults.add("", (), f"There is no sheet '{sheet.name}'", remedy)

    def _small_sheet(self, title: str) -> Grid | None:
        if title not in self._book.large_sheets:
            with suppress(InputError):
                return self._book.load(title)
        return None

    def _holds_figures(self, title: str, grid: Grid | None) -> bool:
        """Whether a sheet that is not input has figures. One too large to load counts as full.

        A sheet of remarks may state a scale for the whole workbook, so that gets its warning here.
        """
        is_comment = is_comment_heading(title)
        has_figures = grid is None or any(map(has_numbers, grid.rows))
        if grid is not None and (is_comment or not has_figures):
            warn_of_scales(grid, self._log)
        return has_figures and not is_comment


def _headed_like(grid: Grid | None) -> SheetSpec | None:
    """The input sheet whose column of names this one has, with the most of its other columns."""
    if grid is None or is_comment_heading(grid.name):
        return None
    for row in islice(grid.filled_rows(), _TITLE_ROWS):
        known = {
            sheet: set(map(vocabulary.find, grid.rows[row])) - {None}
            for sheet, vocabulary in _HEADINGS.items()
        }
        fitting = [sheet for sheet in known if sheet.key in known[sheet] and len(known[sheet]) > 1]
        if fitting and any(grid.filled_rows(row + 1)):
            return max(fitting, key=lambda sheet: len(known[sheet]))
    return None


def _misspelling_of(title: str, names: Iterable[str]) -> str | None:
    # 'Leader profit' is itself close to 'Follower profit', hence the high bar.
    return closest(title, names, cutoff=0.85)


def _paraphrase_of(title: str, names: Iterable[str]) -> str | None:
    """The sheet that 'Road distances', 'Competitor profit' or 'Depots' may stand for."""
    words = stems(title)
    for name in names:
        reworded = words and (stems(name) <= words or words <= stems(name))
        if reworded or word_key(name) in word_key(title):
            return name
    return None


def _marked_format(start: Grid) -> int:
    marks = (_VERSION.match(as_text(cell)) for row in start.rows for cell in row)
    version = max((int(mark[1]) for mark in marks if mark), default=0)
    if version > FORMAT_VERSION:
        raise refusal(
            f"This workbook has template format {version}, "
            f"and this version of cfl-excel reads up to format {FORMAT_VERSION}.",
            "Upgrade cfl-excel.",
            start.name,
        )
    return version
