"""Workbooks of format 1 that happen to have a column named as in format 2.

Such a column may be the planner's own remark, and must not keep the workbook from solving. Whether
it is valid depends on the other sheets too, so each is tried in a whole reading of its own.
"""

from collections.abc import Callable

from cfl_excel.model.errors import Fault
from cfl_excel.model.problem import Problem
from cfl_excel.workbook.reading.non_data import has_numbers
from cfl_excel.workbook.reading.sources import Sources
from cfl_excel.workbook.reading.tables import ListTable
from cfl_excel.workbook.reading.workbook import SheetColumn
from cfl_excel.workbook.schema.kinds import Field
from cfl_excel.workbook.schema.setting_rows import FIELDS
from cfl_excel.workbook.schema.sheets import LISTS, SCENARIOS

Reading = tuple[Problem, Sources]

_NEW_SETTINGS = [setting for setting in FIELDS.values() if setting.since > 1]
_NEW_COLUMNS = frozenset(
    (sheet, column)
    for sheet in (*LISTS, SCENARIOS)
    for column in (*sheet.columns, *(_NEW_SETTINGS if sheet is SCENARIOS else ()))
    if column.since > 1
)
_CONFIRM = (
    "If it is only a remark of yours, give it another heading. "
    "To confirm it, give the setting Distance unit, or use a new template."
)


def read_leniently(read_without: Callable[[frozenset[SheetColumn]], Reading]) -> Reading:
    """Read every column, or in a workbook of format 1 each new one that is valid, and say which."""
    first = read_without(frozenset())
    sources = first[1]
    if _is_format_2(sources):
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
        _warn(reading[1], tables[sheet], column, reasons.get((sheet, column)))
    return reading


def _is_format_2(sources: Sources) -> bool:
    """Whether it has the mark or a new setting. In Scenarios, only figures show that it is one."""
    table = sources.scenarios
    return sources.marked_format > 1 or any(
        setting in sources.settings.filled
        or has_numbers(table.cell(record, setting) for record in table.records)
        for setting in _NEW_SETTINGS
    )


def _add_one_by_one(
    columns: list[SheetColumn], read_without: Callable[[frozenset[SheetColumn]], Reading]
) -> tuple[Reading, dict[SheetColumn, Fault]]:
    """The reading with each column that brings no fault, and the first fault of each other one."""
    left_out = _NEW_COLUMNS
    reading, reasons = read_without(left_out), {}
    for column in [] if reading[1].log.faults else columns:
        trial = read_without(left_out - {column})
        if faults := trial[1].log.faults.as_faults():
            reasons[column] = faults[0]
        else:
            reading, left_out = trial, left_out - {column}
    return reading, reasons


def _warn(sources: Sources, table: ListTable, column: Field, reason: Fault | None) -> None:
    warnings, cell = sources.log.warnings, table.heading_address(column)
    if reason is None:
        found = "This workbook is not marked as format 2, but a column of that format was used"
        warnings.add(table.title, cell, found, _CONFIRM, f"'{column.name}'")
    else:
        found = f"The column '{column.name}' was left out, as it is not valid as input"
        warnings.add(table.title, cell, found, f"If it is meant as input, mend this. {reason}")
