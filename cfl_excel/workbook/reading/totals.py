"""Finding the rows of a table that add up others, by their figures alone."""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from cfl_excel.model.arrays import Floats
from cfl_excel.model.names import name_key
from cfl_excel.workbook.reading.non_data import mentions_total
from cfl_excel.workbook.reading.numbers import possible_values
from cfl_excel.workbook.reading.text import quoted
from cfl_excel.workbook.schema.sheets import COORDINATES, POINT, TOWN

if TYPE_CHECKING:
    from cfl_excel.workbook.reading.tables import ListTable, Record

# A total is often pasted as it was shown, rounded.
_ROUNDING = 1e-3
# A row that adds up in this many columns does not do so by chance.
_CONVINCING = 3


def drop_totals(table: "ListTable") -> None:
    """Drop the sums of other rows that also have a total's label, or alone lack a place.

    Any other sum could be chance, so it stays, and the plausibility checks warn of it.
    """
    amounts = (f for f in table.sheet.columns if f.kind.numeric and f not in COORDINATES)
    amount = next(filter(table.is_filled, amounts), None)
    if amount is None:
        return
    figures = [(*possible_values(table.cell(record, amount)), 0.0)[0] for record in table.records]
    totals = total_rows(np.array(figures)[:, None])
    if not totals:
        return
    unplaced = {at for at, record in enumerate(table.records) if not _has_place(table, record)}
    log, kept = table.values.log, []
    for at, record in enumerate(table.records):
        if at in totals and at in unplaced and mentions_total(record.name):
            log.notes.add(table.title, table.address(record), "A row of totals was skipped")
        elif at in unplaced and unplaced <= totals:
            found = "A row that is the sum of others, with no place of its own, was skipped"
            remedy = "If it is a total, delete it; if not, say where it lies."
            log.warnings.add(table.title, table.address(record), found, remedy, quoted(record.name))
        else:
            kept.append(record)
            continue
        table.totals.add(name_key(record.name))
    table.records = kept


def _has_place(table: "ListTable", record: "Record") -> bool:
    """A sum that was dragged across the whole row tends to put the degrees out of range."""
    given = [f for f in (*COORDINATES, POINT, TOWN) if not table.is_blank(record, f)]
    readings = ((f.kind, possible_values(table.cell(record, f))) for f in given)
    return bool(given) and all(
        not found or any(map(kind.allows, found)) for kind, found in readings
    )


def total_rows(table: Floats) -> set[int]:
    """The rows that are the sum of all the others, or subtotals above or below their groups."""
    if len(table) < 3 or not table.size:
        return set()
    table = np.nan_to_num(table)
    # One column finds the candidates, and the rest confirm them.
    guide = table[:, np.count_nonzero(table, axis=0).argmax()].tolist()
    rows = range(len(table))
    half = math.fsum(guide) / 2
    candidates = (row for row in rows if half and math.isclose(guide[row], half, rel_tol=_ROUNDING))
    totals = {row for row in candidates if _agreement(table, row, [*rows[:row], *rows[row + 1 :]])}
    return totals or _subtotals(table, guide, rows) or _subtotals(table, guide, rows[::-1])


def _subtotals(table: Floats, guide: list[float], order: Sequence[int]) -> set[int]:
    """Rows that close a group each. Thin evidence counts only if no row is left without a group."""
    found: dict[int, int] = {}
    group: list[int] = []
    running = 0.0
    for row in order:
        closes = running and math.isclose(guide[row], running, rel_tol=_ROUNDING)
        if closes and (columns := _agreement(table, row, group, least=1 if found else 2)):
            found[row], group, running = columns * (len(group) > 1), [], 0.0
        else:
            group.append(row)
            running += guide[row]
    grand_totals = [row for row in group[-1:] if _agreement(table, row, list(found))]
    if group == grand_totals and any(found.values()):
        return {*found, *grand_totals}
    return {row for row, columns in found.items() if columns >= _CONVINCING}


def _agreement(table: Floats, row: int, parts: list[int], least: int = 2) -> int:
    """The number of figures in the row, if each is the sum of `least` parts or more; else 0."""
    columns = np.flatnonzero(table[row])
    terms = table[parts][:, columns]
    adds_up = np.allclose(terms.sum(axis=0), table[row, columns], rtol=_ROUNDING, atol=0)
    return len(columns) if adds_up and np.count_nonzero(terms.any(axis=1)) >= least else 0
