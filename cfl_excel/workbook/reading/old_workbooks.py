"""Older workbooks that happen to have a column or a sheet named as in a later format.

Such a column may be the planner's own remark, and must not keep the workbook from solving. It is
either left out, or put on trial: used if it is valid. Whether it is valid depends on the other
sheets too, so each trial is a whole reading of the workbook.
"""

from collections.abc import Callable
from itertools import product
from typing import NamedTuple

from cfl_excel.model.errors import Fault
from cfl_excel.model.problem import Problem
from cfl_excel.workbook.reading.checks.case import with_scenarios
from cfl_excel.workbook.reading.checks.distances import what_needs_distances
from cfl_excel.workbook.reading.checks.sources import Sources
from cfl_excel.workbook.reading.tables.sheets import SheetColumn
from cfl_excel.workbook.reading.tables.table import ListTable
from cfl_excel.workbook.schema import sheets as schema
from cfl_excel.workbook.schema.kinds import Field
from cfl_excel.workbook.schema.setting_rows import FIELDS


class Reading(NamedTuple):
    """One reading of a workbook. The problem is sound only if the log has no faults."""

    problem: Problem
    sources: Sources

    @property
    def faults(self) -> list[Fault]:
        """The faults of this reading."""
        return self.sources.log.faults.as_faults()


Columns = frozenset[SheetColumn]
# Reads the workbook with some columns left out.
Reader = Callable[[Columns], Reading]

# A whole sheet is represented by its first column.
_PHASES = schema.PHASES, schema.PHASES.key
_ALL_COLUMNS: Columns = frozenset(
    [
        *((sheet, column) for sheet in schema.SHEETS for column in sheet.columns),
        *product(schema.LISTS, [schema.POINT]),
        *product([schema.SCENARIOS], FIELDS.values()),
    ]
)
# Distances need these on every list, so they are used or left out together.
_PLACE_COLUMNS: Columns = frozenset(product(schema.LISTS, (*schema.PLACE_NAMES, schema.POINT)))
# A workbook may have faults only because one of these groups is left out.
_ESSENTIAL_GROUPS = _PLACE_COLUMNS, frozenset([(schema.CUSTOMERS, schema.LEADER_MARGIN)])
# From this format on, the mark of an earlier format switches a column off.
_FIRST_FORMAT_OFF_BY_MARK = 3
_HOW_TO_CONFIRM = {
    2: "give the setting Distance unit, or use a new template",
    3: "add the setting Setup cost factor with the value 1, or use a new template",
}


def read_leniently(read_without: Reader) -> Reading:
    """Read the workbook. Warn of each later format's column, whether it is used or left out."""
    whole = read_without(frozenset())
    sources = whole.sources
    newer = _columns_since(sources.stated_format + 1)
    present = _present(sources, newer)
    if not present and not _is_resembled(sources, newer):
        return whole

    switched_off = _switched_off(sources, newer)
    on_trial = [part for part in present if part not in switched_off]
    reading = read_without(switched_off) if switched_off else whole
    rejected: dict[SheetColumn, Fault] = {}
    if reading.faults:
        reading, rejected = _try_one_by_one(on_trial, newer, read_without)
    for part, table in present.items():
        if part in switched_off:
            _warn_switched_off(reading, table, part)
        else:
            _warn_of_trial(reading, table, part, rejected.get(part))
    return reading


def _columns_since(first_format: int) -> Columns:
    return frozenset(
        (sheet, column) for sheet, column in _ALL_COLUMNS if column.since >= first_format
    )


def _present(sources: Sources, columns: Columns) -> dict[SheetColumn, ListTable]:
    """Those of the columns that the workbook has in use, each with its table."""
    faults = sources.log.faults.as_faults()
    present = {
        (table.sheet, column): table
        for table in (*sources.lists.tables, sources.scenarios)
        for column in table.columns
        if (table.sheet, column) in columns and _is_in_use(table, column, faults)
    }
    phases = sources.phases
    has_phases = phases.records or any(fault.sheet == phases.title for fault in faults)
    if has_phases and _PHASES in columns:
        present[_PHASES] = phases
    return present


def _is_in_use(table: ListTable, column: Field, faults: list[Fault]) -> bool:
    """Whether the column holds anything, or its heading is at fault."""
    heading = table.heading_address(column)
    is_at_fault = any(fault.sheet == table.title and heading in fault.cells for fault in faults)
    return is_at_fault or table.is_filled(column)


def _is_resembled(sources: Sources, columns: Columns) -> bool:
    """Whether a heading or a sheet's name was taken for a misspelling of one of these."""
    if _PHASES in columns and not sources.log.readable(schema.PHASES):
        return True
    return not sources.log.readable(*(column for _, column in columns))


def _switched_off(sources: Sources, newer: Columns) -> Columns:
    if not sources.marked_format:
        return frozenset()
    return newer & _columns_since(_FIRST_FORMAT_OFF_BY_MARK)


def _try_one_by_one(
    on_trial: list[SheetColumn], newer: Columns, read_without: Reader
) -> tuple[Reading, dict[SheetColumn, Fault]]:
    """The reading with each column that brings no fault, and the first fault of each other one."""
    left_out = newer
    reading = read_without(left_out)
    rejected: dict[SheetColumn, Fault] = {}
    for group, is_essential in _groups(on_trial):
        if reading.faults and not is_essential:
            break
        trial = read_without(left_out - group)
        if trial.faults and not reading.faults:
            rejected |= dict.fromkeys(group, trial.faults[0])
        elif len(trial.faults) <= len(reading.faults) or group <= _PLACE_COLUMNS:
            reading, left_out = trial, left_out - group
    return reading, rejected


def _groups(columns: list[SheetColumn]) -> list[tuple[Columns, bool]]:
    """The columns to try together, each with whether it is essential. Those come first."""
    essential = [group.intersection(columns) for group in _ESSENTIAL_GROUPS]
    others = [part for part in columns if not any(part in group for group in essential)]
    return [(group, True) for group in essential if group] + [
        (frozenset([part]), False) for part in others
    ]


def _described(table: ListTable, part: SheetColumn) -> tuple[str, str]:
    """The part in words, to start a sentence, and the cell of its heading."""
    if part == _PHASES:
        return "This sheet", ""
    return f"The column '{table.heading(part[1])}'", table.heading_address(part[1])


def _warn_switched_off(reading: Reading, table: ListTable, part: SheetColumn) -> None:
    subject, cell = _described(table, part)
    found = (
        f"{subject} was left out, as this workbook has template format "
        f"{reading.sources.marked_format}, in which it is not input"
    )
    remedy = (
        f"To switch it on, {_HOW_TO_CONFIRM[part[1].since]}. "
        "If it is only a remark of yours, start its name with 'Note'."
    )
    reading.sources.log.warnings.add(table.title, cell, found, remedy)


def _warn_of_trial(
    reading: Reading, table: ListTable, part: SheetColumn, reason: Fault | None
) -> None:
    warnings, column = reading.sources.log.warnings, part[1]
    subject, cell = _described(table, part)
    if part in _PLACE_COLUMNS and not _is_place_worth_a_warning(reading.problem, part, reason):
        return
    if reason is not None:
        found = f"{subject} was left out, as it is not valid as input"
        # The fault of a place column may be on any of the lists, and names its own sheet.
        sheet, cell = ("", "") if part in _PLACE_COLUMNS else (table.title, cell)
        warnings.add(sheet, cell, found, f"If it is meant as input, mend this. {reason}")
        return
    what, label = ("sheet", "name") if part == _PHASES else ("column", "heading")
    found = (
        f"This workbook is not marked as format {column.since}, "
        f"but a {what} of that format was used"
    )
    remedy = (
        f"If it is only a remark of yours, give it another {label}. "
        f"To confirm it, {_HOW_TO_CONFIRM[column.since]}."
    )
    name = table.title if part == _PHASES else table.heading(column)
    warnings.add(table.title, cell, found, remedy, f"'{name}'", minor=True)


def _is_place_worth_a_warning(problem: Problem, part: SheetColumn, reason: Fault | None) -> bool:
    """False for towns that were not looked up, or without which there would be no distances."""
    sheet, column = part
    if reason:
        return column in (schema.TOWN, schema.POINT)
    needs_distances = any(map(what_needs_distances, with_scenarios(problem)))
    is_needed = needs_distances and problem.distance_sheet is None
    was_looked_up = any(town.sheet == sheet.name for town in problem.matched_towns)
    return column is schema.TOWN and was_looked_up and not is_needed
