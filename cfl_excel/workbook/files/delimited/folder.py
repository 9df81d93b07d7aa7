"""Which files of a folder are sheets, and what each sheet is called."""

import re
from collections import Counter
from collections.abc import Callable, Iterator
from pathlib import Path

from cfl_excel.model.names import name_key
from cfl_excel.workbook.files.grid import refusal

_TEXT_SUFFIXES = (".csv", ".tsv")
# Excel saves tab-separated text under this suffix, but so do people their notes.
_MAYBE_TEXT_SUFFIXES = (".txt", ".tab")
_WORKBOOK_SUFFIXES = (".xlsx", ".xlsm", ".xls", ".ods")
# Hidden files, such as macOS's ._Sites.csv, and Excel's marker of an open file.
_NOT_DATA = (".", "~$")
# What Numbers adds for the table on a sheet, and a browser for a second download.
_ADDED_AT_END = re.compile(r"(?:-(?:Ta[bu]\w+|Таблица|表格?|표) ?\d+)?(?: ?\(\d+\))?$")
# What stands between a book's name and a sheet's. Google Sheets uses the first.
_AFTER_BOOK = re.compile(" - |[-_]")


def sheet_files(folder: Path, is_input: Callable[[str], bool]) -> dict[str, Path]:
    """The folder's files by the names of their sheets. `is_input` knows an input sheet's name."""
    paths = _visible_files(folder)
    books = _book_names([_stem(path) for path in paths], is_input)
    files: dict[str, Path] = {}
    workbooks: dict[str, Path] = {}
    for path in paths:
        title, suffix = _title(_stem(path), books, is_input), path.suffix.lower()
        if suffix in _TEXT_SUFFIXES or (suffix in _MAYBE_TEXT_SUFFIXES and is_input(title)):
            _add(files, title, path, is_input)
        elif suffix in _WORKBOOK_SUFFIXES and is_input(title):
            workbooks[title] = path
    if not files:
        raise refusal(
            f"'{folder}' is a folder with no CSV files.",
            "Give the path of the workbook itself, or put a file for each sheet in the folder, "
            "such as Sites.csv and Customers.csv.",
        )
    _refuse_unread(workbooks, files)
    return files


def folder_name(folder: Path) -> str:
    """The folder's name, also where it is given as '.' or '..'."""
    return folder.resolve().name if folder.name in ("", "..") else folder.name


def _visible_files(folder: Path) -> list[Path]:
    """The files, but for hidden ones and for the outputs of this folder's own runs."""
    own_name = re.escape(folder_name(folder))
    output = re.compile(rf"{own_name}(-evaluation)?-(results|report)\b", re.IGNORECASE)
    try:
        paths = sorted(path for path in folder.iterdir() if path.is_file())
    except OSError as error:
        found = f"'{folder}' cannot be read ({error.strerror})."
        raise refusal(found, "Copy it to a folder of your own.") from None
    return [p for p in paths if not p.name.startswith(_NOT_DATA) and not output.match(p.name)]


def _stem(path: Path) -> str:
    return _ADDED_AT_END.sub("", path.stem, count=1)


def _splits(stem: str) -> Iterator[tuple[str, str]]:
    """Each way to read the name as a book's, with its separator, and then a sheet's."""
    for separator in _AFTER_BOOK.finditer(stem):
        yield stem[: separator.end()], stem[separator.end() :]


def _book_names(stems: list[str], is_input: Callable[[str], bool]) -> set[str]:
    """The starts of file names that name a book.

    Google's form always does. Any other must come before two input sheets, so that a lone
    old_Distances.csv is not taken for the distances.
    """
    starts = Counter(
        book
        for stem in set(stems)
        if not is_input(stem)
        for book, sheet in _splits(stem)
        if is_input(sheet)
    )
    return {book for book, count in starts.items() if count > 1 or book.endswith(" - ")}


def _title(stem: str, books: set[str], is_input: Callable[[str], bool]) -> str:
    if is_input(stem):
        return stem
    return next((sheet for book, sheet in _splits(stem) if book in books), stem)


def _add(files: dict[str, Path], title: str, path: Path, is_input: Callable[[str], bool]) -> None:
    if title not in files:
        files[title] = path
    elif is_input(title):
        found = f"'{files[title].name}' and '{path.name}' are both the sheet '{title}'."
        raise refusal(found, "Move one of them out of the folder.")
    else:
        files[path.name] = path


def _refuse_unread(workbooks: dict[str, Path], files: dict[str, Path]) -> None:
    """A workbook such as Distances.xlsx must not pass for an absent sheet."""
    present = set(map(name_key, files))
    for title, path in workbooks.items():
        if name_key(title) not in present:
            found = f"'{path.name}' has a sheet's name, but only CSV files are read from a folder."
            raise refusal(found, "Save it as CSV UTF-8, or move it out of the folder.")
