"""Rows and columns that sit in a table but are not data: totals, footnotes and units."""

import math
import re
from collections.abc import Iterable, Sequence
from statistics import fmean

from cfl_excel.workbook.files.grid import Cell, Grid, address, column_letters, is_blank
from cfl_excel.workbook.reading.log import Log
from cfl_excel.workbook.reading.numbers import possible_values
from cfl_excel.workbook.reading.text import as_text, split_unit, word_key

_TOTAL = re.compile(r"(grand|sub|row|column)?(totals?|sum)|average|mean")
_MENTIONS_TOTAL = re.compile(r"\b(sub-?)?(totals?|sum)\b", re.IGNORECASE)
_FOOTNOTE = re.compile(r"[*†]|# |(notes?|sources?|comments?|nb|n\.b\.)\s*\d*:", re.IGNORECASE)


def is_total_label(cell: Cell) -> bool:
    """Whether the cell says no more than 'Total', 'Sum' or 'Average'."""
    return isinstance(cell, str) and bool(_TOTAL.fullmatch(word_key(split_unit(cell)[0])))


def is_mean_label(cell: Cell) -> bool:
    """Whether the cell says no more than 'Average'."""
    return word_key(split_unit(cell)[0]) in ("average", "mean")


def mentions_total(cell: Cell) -> bool:
    """True also of 'North total', and of a customer called 'Total Logistics'."""
    return is_total_label(cell) or bool(_MENTIONS_TOTAL.search(as_text(cell)))


def has_numbers(cells: Iterable[Cell]) -> bool:
    """Whether any cell is a number, if only typed as text."""
    return any(map(possible_values, cells))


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
                "A formula's saved result is 0, and it may never have been calculated",
                "Unless 0 is right, recalculate the workbook (Ctrl+Alt+F9 in Excel) and save it.",
            )
