"""What stands on a sheet but is not data, and data that the planner may not see."""

import re
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache

from cfl_excel.workbook.files.grid import Cell, Grid, address, column_letters, is_blank
from cfl_excel.workbook.reading.cells.log import Log
from cfl_excel.workbook.reading.cells.numbers import has_numbers, possible_values
from cfl_excel.workbook.reading.cells.text import as_text, quoted, word_key
from cfl_excel.workbook.reading.tables.exports import is_cut_off_notice
from cfl_excel.workbook.reading.tables.headings import is_comment_heading

RESAVE = (
    "recalculate the workbook (Ctrl+Alt+F9 in Excel, Ctrl+Shift+F9 in LibreOffice) "
    "and save it as .xlsx."
)
_COUNTER_HEADINGS = ("", "#", "no", "nr", "row", "index", "id", "unnamed0")
_IDENTIFIER = re.compile(r"(\b|_)(id|no|nr|number|zip|plz)\b|code|phone", re.IGNORECASE)
_AFTER_AMOUNT = re.compile(
    r"(?<=\d) ?(?:k|mn?|bn|kg|t|tonnes|tons|pallets|cases|units|%)?"
    r" ?(?:(?:/|per |an? )\s?[a-z]+)?$",
    re.IGNORECASE,
)
# Texts that differ only in these digits are all figures, or none is. So codes are parsed only once.
_DIGITS_ALIKE = str.maketrans("23456789", "11111111")
_FOOTNOTE = re.compile(
    r"[*†]|```|# |(notes?|sources?|comments?|nb|n\.b\.)\s*\d*:|.*\bin (thousands|millions)\b"
    # What databases and BI tools print under an export.
    r"|\(?\d+ rows?(\(s\))?( affected| selected)?\)?\.?$|applied filters:|no filters applied",
    re.IGNORECASE,
)


def holds_figures(cells: Iterable[Cell], heading: Cell) -> bool:
    """Whether a column has numbers, and is neither a comment nor a bare count of the rows."""
    numbers = _amounts(cells)
    first = next(numbers, None)
    if first is None or is_comment_heading(heading):
        return False
    if first not in (0, 1) or word_key(heading) not in _COUNTER_HEADINGS:
        return True
    rest = list(numbers)
    counts_rows = bool(rest) and all(number == first + step for step, number in enumerate(rest, 1))
    return not counts_rows


def _amounts(cells: Iterable[Cell]) -> Iterator[float]:
    """The cells' numbers, including those with a suffix such as '12k' or '3 t per week'."""
    for cell in cells:
        if not isinstance(cell, str):
            yield from possible_values(cell)
        elif _typed_amounts(cell.translate(_DIGITS_ALIKE)):
            yield from _typed_amounts(cell)


@lru_cache(maxsize=1 << 12)
def _typed_amounts(text: str) -> tuple[float, ...]:
    """The text's number, if it has one."""
    return possible_values(_AFTER_AMOUNT.sub("", text))[:1]


def warn_of_ignored_column(sheet: str, place: str, heading: str, log: Log) -> None:
    """Say that a column with figures was not read."""
    log.warnings.add(
        sheet,
        place,
        "Columns with figures were ignored",
        "If one is input, use the template's heading; if not, start its heading with 'Note'.",
        quoted(heading) if heading else "one without a heading",
        minor=bool(_IDENTIFIER.search(heading)),
    )


def warn_of_rows_above(grid: Grid, header: int, columns: Sequence[int], log: Log) -> None:
    """Warn of rows above the headings with a label in the first column and figures in others."""
    names, *data = columns
    for row, cells in enumerate(grid.rows[: max(header, 0)]):
        if not is_blank(cells[names]) and has_numbers(cells[column] for column in data):
            log.warnings.add(
                grid.name,
                address(row, names),
                "Rows above the headings were ignored, though they look like data",
                f"If they are data, move them below row {header + 1}.",
                quoted(as_text(cells[names])),
            )


def is_footnote(grid: Grid, row: int, names: int, set_apart: bool) -> bool:
    """Whether the row is a remark that stands alone in the column `names`.

    It must start like a footnote, be merged across columns, or be a phrase that is `set_apart`.
    """
    cells = grid.rows[row]
    if sum(not is_blank(cell) for cell in cells) != 1 or not isinstance(cells[names], str):
        return False
    text = as_text(cells[names])
    merges = grid.merges_by_row.get(row, ())
    spans = any(merge.left == names and merge.right > names + 1 for merge in merges)
    reads_as_remark = bool(_FOOTNOTE.match(text)) or is_cut_off_notice(text)
    return spans or reads_as_remark or (set_apart and len(text.split()) >= 3)


def remark_on_layout(grid: Grid, rows: Iterable[int], columns: Iterable[int], log: Log) -> None:
    """Say what was read that the planner may not see on the sheet."""
    used_rows, used_columns = set(rows), set(columns)
    _note_hidden_cells(grid, used_rows, used_columns, log)
    for top, left, *_ in grid.merges:
        if top in used_rows and left in used_columns:
            found = "A merged cell's value was used for every cell that it covers"
            log.notes.add(grid.name, address(top, left), found)
    for row, column in sorted(grid.doubtful_zeros):
        if row in used_rows and column in used_columns:
            log.warnings.add(
                grid.name,
                address(row, column),
                "A formula's saved result is 0, but it may never have been calculated, or may give "
                "text, which some programs save as 0 in an .xls",
                f"Unless 0 is right, {RESAVE}",
            )


def _note_hidden_cells(grid: Grid, rows: set[int], columns: set[int], log: Log) -> None:
    if grid.hidden and rows:
        log.notes.add(grid.name, (), "This sheet is hidden, and was read all the same")
    for row in sorted(grid.hidden_rows & rows):
        log.notes.add(grid.name, (), "Hidden or filtered rows were included", item=str(row + 1))
    for column in sorted(grid.hidden_columns & columns):
        log.notes.add(grid.name, (), "Hidden columns were included", item=column_letters(column))
