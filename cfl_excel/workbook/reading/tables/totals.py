"""Telling a total from a site or a customer, on lists and matrices alike.

The label alone does not decide, because Total is also a company's name. So there are two tests:
`label_of` says what the label suggests, and `adds_up` whether the figures are sums of other lines.
`total_rows` searches a table for sums that have no such label.
"""

import math
import re
from collections.abc import Iterable, Sequence
from enum import Enum, auto
from statistics import fmean

import numpy as np

from cfl_excel.model.arrays import Floats
from cfl_excel.workbook.files.grid import Cell, is_blank
from cfl_excel.workbook.reading.cells.numbers import possible_values
from cfl_excel.workbook.reading.cells.text import as_text, split_unit, word_key

# The cells of a row or a column.
Line = Sequence[Cell]

SKIPPED = "A row of totals was skipped"

_TOTAL = re.compile(r"(grand|sub|row|column|overall)?(totals?|sum)(overall|all)?")
_MENTIONS_TOTAL = re.compile(
    r"\b((sub|sous)-?)?(total(s|e|es|i|t|en)?|totaux|totaal|sum(me|ma|a)?|som[am]e?|razem|toplam"
    r"|celkem|yhteensä|összesen|итого?|всего|جمع|مجموع|المجموع)\b"
    r"|gesamt|ergebnis|zwischensumme|[合总總小][计計]|[합소총]계|^[Σ∑]",
    re.IGNORECASE,
)
# Totals and averages are often pasted as they were shown, rounded.
_SUM_ROUNDING = 1e-3
_AVERAGE_ROUNDING = 5e-3
# A row that adds up in this many columns does not do so by chance.
_CONVINCING_COLUMNS = 3


class Label(Enum):
    """What the label of a row or a column suggests."""

    BLANK = auto()
    # No more than 'Total', 'Sum' or 'Grand total'.
    TOTAL = auto()
    # No more than 'Average' or 'Mean'.
    AVERAGE = auto()
    # 'North total' or 'Gesamt', but also a customer called 'Total Logistics'.
    MENTIONS_TOTAL = auto()
    NAME = auto()

    @property
    def is_plain_total(self) -> bool:
        """Whether the label says 'Total' or 'Average' and nothing else."""
        return self in (Label.TOTAL, Label.AVERAGE)

    @property
    def suggests_total(self) -> bool:
        """Whether the label has a word for a total or an average in it."""
        return self not in (Label.BLANK, Label.NAME)


def label_of(cell: Cell) -> Label:
    """What this label suggests."""
    if is_blank(cell):
        return Label.BLANK
    word = word_key(split_unit(cell)[0])
    if word in ("average", "mean"):
        return Label.AVERAGE
    if _TOTAL.fullmatch(word):
        return Label.TOTAL
    return Label.MENTIONS_TOTAL if _MENTIONS_TOTAL.search(as_text(cell)) else Label.NAME


def adds_up(line: Line, groups: Iterable[Sequence[Line]], fewest_parts: int = 2) -> bool:
    """Whether the line has figures, and each is the sum of the lines in one of the groups."""
    for parts in groups:
        # The first few cells rule out most lines at little cost.
        if len(parts) >= fewest_parts and all(are_sums(line[:3], parts)):
            verdicts = are_sums(line, parts)
            if verdicts and all(verdicts):
                return True
    return False


def are_sums(line: Line, parts: Sequence[Line]) -> list[bool]:
    """For each number in the line other than 0, whether it is the sum of the parts' cells."""
    return [
        _is_sum(cell, [part[index] for part in parts])
        for index, cell in enumerate(line)
        if any(possible_values(cell))
    ]


def _is_sum(cell: Cell, terms: Line) -> bool:
    """Text such as 1,200 has two readings, so the terms are added up both ways."""
    readings = list(filter(None, map(possible_values, terms)))
    sums = [math.fsum(pick(values, key=abs) for values in readings) for pick in (min, max)]
    return any(
        math.isclose(value, total, rel_tol=1e-6)
        for value in possible_values(cell)
        for total in sums
    )


def is_average_of(line: Line, parts: Sequence[Line]) -> bool:
    """Whether the line has numbers, and each is the average of the parts' cells."""
    verdicts = []
    for index, cell in enumerate(line):
        if values := possible_values(cell):
            terms = [term for part in parts for term in possible_values(part[index])[:1]]
            verdicts.append(
                len(terms) > 1 and math.isclose(values[0], fmean(terms), rel_tol=_AVERAGE_ROUNDING)
            )
    return bool(verdicts) and all(verdicts)


def total_rows(table: Floats) -> set[int]:
    """The rows that are the sum of all the others, or subtotals above or below their groups."""
    if len(table) < 3 or not table.size:
        return set()
    table = np.nan_to_num(table)
    # The fullest column finds the candidates, and the other columns confirm them.
    fullest = table[:, np.count_nonzero(table, axis=0).argmax()].tolist()
    rows = range(len(table))
    return (
        _sums_of_all_others(table, fullest)
        or _subtotals(table, fullest, rows)
        or _subtotals(table, fullest, rows[::-1])
    )


def _sums_of_all_others(table: Floats, fullest: list[float]) -> set[int]:
    """The rows that add up all the others. Each holds half of its column's sum."""
    half = math.fsum(fullest) / 2
    if not half:
        return set()
    rows = range(len(table))
    candidates = (row for row in rows if math.isclose(fullest[row], half, rel_tol=_SUM_ROUNDING))
    return {
        row
        for row in candidates
        if _columns_adding_up(table, row, parts=[*rows[:row], *rows[row + 1 :]])
    }


def _subtotals(table: Floats, fullest: list[float], order: Sequence[int]) -> set[int]:
    """The rows that each end a group, when the table is walked through in this order."""
    evidence: dict[int, int] = {}  # for each subtotal, the number of columns that add up
    group: list[int] = []
    running_sum = 0.0
    for row in order:
        columns = 0
        if running_sum and math.isclose(fullest[row], running_sum, rel_tol=_SUM_ROUNDING):
            # Once there is one subtotal, a group may consist of a single row.
            columns = _columns_adding_up(table, row, group, fewest_parts=1 if evidence else 2)
        if columns:
            evidence[row] = columns if len(group) > 1 else 0
            group, running_sum = [], 0.0
        else:
            group.append(row)
            running_sum += fullest[row]
    return _convincing(table, evidence, rows_left=group)


def _convincing(table: Floats, evidence: dict[int, int], rows_left: list[int]) -> set[int]:
    """The subtotals to believe in, with the grand total if that is the one row left.

    A sum in only a column or two could be chance. It counts only if every row is accounted for.
    """
    ends_in_total = len(rows_left) == 1 and _columns_adding_up(table, rows_left[0], list(evidence))
    if any(evidence.values()) and (not rows_left or ends_in_total):
        return {*evidence, *rows_left}
    return {row for row, columns in evidence.items() if columns >= _CONVINCING_COLUMNS}


def _columns_adding_up(table: Floats, row: int, parts: list[int], fewest_parts: int = 2) -> int:
    """The number of figures in the row, if every one is the sum of the parts. Otherwise 0."""
    columns = np.flatnonzero(table[row])
    terms = table[parts][:, columns]
    all_match = np.allclose(terms.sum(axis=0), table[row, columns], rtol=_SUM_ROUNDING, atol=0)
    has_enough_parts = np.count_nonzero(terms.any(axis=1)) >= fewest_parts
    return len(columns) if all_match and has_enough_parts else 0
