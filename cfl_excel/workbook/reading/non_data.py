"""Rows and columns that sit in a table but are not data: totals, footnotes and units."""

import math
import re
from collections.abc import Iterable, Sequence
from statistics import fmean

from cfl_excel.workbook.files.grid import Cell, Grid, address, column_letters, is_blank
from cfl_excel.workbook.reading.headings import is_comment_heading
from cfl_excel.workbook.reading.log import Log
from cfl_excel.workbook.reading.numbers import possible_values
from cfl_excel.workbook.reading.text import as_text, quoted, split_unit, word_key

_TOTAL = re.compile(r"(grand|sub|row|column|overall)?(totals?|sum)(overall|all)?|average|mean")
_MENTIONS_TOTAL = re.compile(
    r"\b((sub|sous)-?)?(total(s|e|es|i|t|en)?|totaux|totaal|sum(me|ma|a)?|som[am]e?|razem|toplam"
    r"|celkem|yhteensä|összesen|итого?|всего|جمع|مجموع|المجموع)\b"
    r"|gesamt|ergebnis|zwischensumme|[合总總小][计計]|[합소총]계|^[Σ∑]",
    re.IGNORECASE,
)
RESAVE = (
    "recalculate the workbook (Ctrl+Alt+F9 in Excel, Ctrl+Shift+F9 in LibreOffice) "
    "and save it as .xlsx."
)
_COUNTER_HEADINGS = ("", "#", "no", "nr", "row", "index", "id")
_IDENTIFIER = re.compile(r"(\b|_)(id|no|nr|number|zip|plz)\b|code|phone", re.IGNORECASE)
_AFTER_AMOUNT = re.compile(
    r"(?<=\d) ?(?:k|mn?|bn|kg|t|tonnes|tons|pallets|cases|units|%)?"
    r" ?(?:(?:/|per |an? )\s?[a-z]+)?$",
    re.IGNORECASE,
)
_FOOTNOTE = re.compile(
    r"[*†]|# |(notes?|sources?|comments?|nb|n\.b\.)\s*\d*:|.*\bin (thousands|millions)\b",
    re.IGNORECASE,
)


def is_total_label(cell: Cell) -> bool:
    """Whether the cell says no more than 'Total', 'Sum' or 'Average'."""
    return isinstance(cell, str) and bool(_TOTAL.fullmatch(word_key(split_unit(cell)[0])))


def is_mean_label(cell: Cell) -> bool:
    """Whether the cell says no more than 'Average'."""
    return word_key(split_unit(cell)[0]) in ("average", "mean")


def mentions_total(cell: Cell) -> bool:
    """True also of 'North total', of 'Gesamt', and of a customer called 'Total Logistics'."""
    return is_total_label(cell) or bool(_MENTIONS_TOTAL.search(as_text(cell)))


def has_numbers(cells: Iterable[Cell]) -> bool:
    """Whether any cell is a number, if only typed as text."""
    return any(map(possible_values, cells))


def holds_figures(cells: Iterable[Cell], heading: Cell) -> bool:
    """Whether a column has numbers, and is neither a comment nor a bare count of the rows."""
    bare = (_AFTER_AMOUNT.sub("", cell) if isinstance(cell, str) else cell for cell in cells)
    numbers = (values[0] for values in map(possible_values, bare) if values)
    first = next(numbers, None)
    if first is None or is_comment_heading(heading):
        return False
    if first not in (0, 1) or word_key(heading) not in _COUNTER_HEADINGS:
        return True
    rest = list(numbers)
    return not rest or rest != [first + step for step in range(1, len(rest) + 1)]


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


def sums_up(line: Sequence[Cell], parts: Sequence[Sequence[Cell]]) -> list[bool]:
    """For each number in the line other than 0, whether it is the sum of the parts' cells."""
    verdicts = []
    for index, cell in enumerate(line):
        if any(candidates := possible_values(cell)):
            terms = [values for part in parts if (values := possible_values(part[index]))]
            sums = [math.fsum(pick(values, key=abs) for values in terms) for pick in (min, max)]
            matches = (math.isclose(a, b, rel_tol=1e-6) for a in candidates for b in sums)
            verdicts.append(any(matches))
    return verdicts


def is_mean_of(line: Sequence[Cell], parts: Sequence[Sequence[Cell]]) -> bool:
    """Whether the line has numbers, and each is the average of the parts' cells."""
    verdicts = []
    for index, cell in enumerate(line):
        for value in possible_values(cell)[:1]:
            terms = [term for part in parts for term in possible_values(part[index])[:1]]
            # An average is often pasted as it was shown, rounded.
            verdicts.append(len(terms) > 1 and math.isclose(value, fmean(terms), rel_tol=5e-3))
    return all(verdicts or [False])


def is_footnote(grid: Grid, row: int, names: int, set_apart: bool) -> bool:
    """A remark alone in the name column: marked as one, merged across, or a phrase set apart."""
    cells = grid.rows[row]
    if sum(not is_blank(cell) for cell in cells) != 1 or not isinstance(cells[names], str):
        return False
    text = as_text(cells[names])
    merges = grid.merges_by_row.get(row, ())
    spans = any(merge.left == names and merge.right > names + 1 for merge in merges)
    return spans or bool(_FOOTNOTE.match(text)) or (set_apart and len(text.split()) >= 3)


def remark_on_layout(grid: Grid, rows: Iterable[int], columns: Iterable[int], log: Log) -> None:
    """Say what was read that the planner may not see on the sheet."""
    used_rows, used_columns = set(rows), set(columns)
    if grid.hidden and used_rows:
        log.notes.add(grid.name, (), "This sheet is hidden, and was read all the same")
    for row in sorted(grid.hidden_rows & used_rows):
        log.notes.add(grid.name, (), "Hidden or filtered rows were included", item=str(row + 1))
    for column in sorted(grid.hidden_columns & used_columns):
        log.notes.add(grid.name, (), "Hidden columns were included", item=column_letters(column))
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
