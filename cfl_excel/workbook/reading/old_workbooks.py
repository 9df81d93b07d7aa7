"""Workbooks of format 1 that happen to have a column named as in format 2.

Such a column may be the planner's own remark, and must not keep the workbook from solving. Whether
it is valid depends on the other sheets too, so each is tried in a whole reading of its own.
"""

from collections.abc import Callable
from itertools import product

from cfl_excel.model.errors import Fault
from cfl_excel.model.problem import Problem
from cfl_excel.workbook.reading.checks.distances import what_needs_distances
from cfl_excel.workbook.reading.checks.sources import Sources
from cfl_excel.workbook.reading.tables.sheets import SheetColumn
from cfl_excel.workbook.reading.tables.table import ListTable
from cfl_excel.workbook.schema.kinds import Field
from cfl_excel.workbook.schema.setting_rows import NEW_SETTINGS
from cfl_excel.workbook.schema.sheets import LISTS, PLACE_NAMES, POINT, SCENARIOS, SHEETS, TOWN

Reading = tuple[Problem, Sources]

# These stand or fall together, as distances need them on every list.
_PLACE_COLUMNS = frozenset(product(LISTS, (*PLACE_NAMES, POINT)))
_NEW_COLUMNS = _PLACE_COLUMNS.union(
    product([SCENARIOS], NEW_SETTINGS),
    ((sheet, column) for sheet in SHEETS for column in sheet.columns if column.since > 1),
)
_CONFIRM = (
    "If it is only a remark of yours, give it another heading. "
    "To confirm it, give the setting Distance unit, or use a new template."
)


def read_leniently(read_without: Callable[[frozenset[SheetColumn]], Reading]) -> Reading:
    """Read every column, or in a workbook of format 1 each new one that is valid, and say which."""
    first = read_without(frozenset())
    sources = first[1]
    if sources.is_format_2:
        return first
    tables = {table.sheet: table for table in (*sources.lists.tables, sources.scenarios)}
    present = [(sheet, column) for sheet, table in tables.items() for column in table.columns]
    faulty = {
        (fault.sheet, cell) for fault in sources.log.faults.as_faults() for cell in fault.cells
    }
    used = [
        (sheet, column)
        for sheet, column in filter(_NEW_COLUMNS.__contains__, present)
        if (table := tables[sheet]).is_filled(column)
        or (table.title, table.heading_address(column)) in faulty
    ]
    # A heading that only resembles a new one leaves that column unreadable.
    resembled = not sources.log.readable(*(column for _, column in _NEW_COLUMNS))
    reading, reasons = first, dict[SheetColumn, Fault]()
    if sources.log.faults and (used or resembled):
        reading, reasons = _add_one_by_one(used, read_without)
    for sheet, column in used:
        reason = reasons.get((sheet, column))
        if _is_remarkable(reading[0], (sheet, column), reason):
            _warn(reading[1], tables[sheet], column, reason)
    return reading


def _add_one_by_one(
    columns: list[SheetColumn], read_without: Callable[[frozenset[SheetColumn]], Reading]
) -> tuple[Reading, dict[SheetColumn, Fault]]:
    """The reading with each column that brings no fault, and the first fault of each other one."""
    places = _PLACE_COLUMNS.intersection(columns)
    groups = [places] * bool(places) + [frozenset([c]) for c in columns if c not in places]
    left_out = _NEW_COLUMNS
    reading, reasons = read_without(left_out), dict[SheetColumn, Fault]()
    for group in groups:
        # A workbook that fails without any new column may only lack its towns.
        failed = bool(reading[1].log.faults)
        if failed and group is not places:
            break
        trial = read_without(left_out - group)
        if (faults := trial[1].log.faults.as_faults()) and not failed:
            reasons |= dict.fromkeys(group, faults[0])
        else:
            reading, left_out = trial, left_out - group
    return reading, reasons


def _is_remarkable(problem: Problem, used: SheetColumn, reason: Fault | None) -> bool:
    """False for towns that were not looked up, or without which there would be no distances."""
    sheet, column = used
    if used not in _PLACE_COLUMNS:
        return True
    if reason:
        return column in (TOWN, POINT)
    cases = (problem, *map(problem.in_scenario, problem.scenarios))
    needed = problem.distance_sheet is None and any(map(what_needs_distances, cases))
    return (
        column is TOWN and not needed and any(t.sheet == sheet.name for t in problem.matched_towns)
    )


def _warn(sources: Sources, table: ListTable, column: Field, reason: Fault | None) -> None:
    warnings, cell = sources.log.warnings, table.heading_address(column)
    if reason is None:
        found = "This workbook is not marked as format 2, but a column of that format was used"
        warnings.add(table.title, cell, found, _CONFIRM, f"'{table.heading(column)}'", minor=True)
    else:
        found = f"The column '{table.heading(column)}' was left out, as it is not valid as input"
        sheet, cell = ("", "") if column in (TOWN, POINT) else (table.title, cell)
        warnings.add(sheet, cell, found, f"If it is meant as input, mend this. {reason}")
