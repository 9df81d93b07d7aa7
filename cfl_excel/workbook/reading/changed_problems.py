"""Changing and checking a problem that has been read already, without its workbook.

The usual checks run on stand-in tables, which have the rows' names but no cells.
"""

import math
from collections.abc import Iterable
from dataclasses import replace

from cfl_excel.model.errors import InputError, InputWarning
from cfl_excel.model.problem import Problem
from cfl_excel.model.settings import Firm, Settings
from cfl_excel.workbook.files.grid import Percentage
from cfl_excel.workbook.reading.cells.log import Log
from cfl_excel.workbook.reading.cells.values import ValueReader
from cfl_excel.workbook.reading.checks import (
    ERRORS,
    building,
    log_errors,
    log_warnings,
    money,
    profits,
    rules,
)
from cfl_excel.workbook.reading.checks.sources import Sources
from cfl_excel.workbook.reading.lists.locations import Locations
from cfl_excel.workbook.reading.lists.names import Names
from cfl_excel.workbook.reading.lists.overrides import (
    Overrides,
    as_cell,
    read_loose_value,
    read_overrides,
)
from cfl_excel.workbook.reading.lists.records import Lists
from cfl_excel.workbook.reading.lists.settings_sheet import SettingsSheet
from cfl_excel.workbook.reading.tables.table import ListTable, Record
from cfl_excel.workbook.schema import kinds
from cfl_excel.workbook.schema import sheets as schema
from cfl_excel.workbook.schema.setting_rows import FIELDS

# A workbook may not have these faults, but they do not keep a program from solving.
_HARMLESS = (
    money.discount_rate_without_years,
    profits.dcs_without_profits,
    profits.rates_beside_profit_sheets,
    rules.first_claim_without_a_dc,
)
# Scoring a given plan does not use the Decisions.
_HARMLESS_WHEN_SCORING = (
    building.open_sites_without_a_cost,
    building.open_sites_over_the_limits,
    building.open_sites_in_one_group,
)


def with_overrides(problem: Problem, overrides: Overrides) -> Problem:
    """The problem with some settings changed, each read and checked as its cell would be.

    Raises `InputError` with every fault.

    Args:
        problem: A problem that has been read. It stays as it is.
        overrides: The new values, as `read_workbook` takes them.
    """
    log = Log()
    given = read_overrides(overrides, log)
    sources = _stand_in_sources(problem, log)
    sources = _with_settings(sources, sources.settings.with_overrides(given))
    typed = dict(problem.overrides) | {one.setting.name: one.typed for one in given}
    overridden = {one.setting.attribute for one in given}
    cells = {name: cell for name, cell in problem.setting_cells.items() if name not in overridden}
    changed = replace(
        problem,
        settings=sources.settings.settings,
        overrides=tuple(typed.items()),
        setting_cells=cells,
    )
    if changed.settings.country != problem.settings.country and problem.matched_towns:
        found = "The towns have been looked up already, so Country cannot change"
        remedy = "Give this override when you read the workbook."
        log.faults.add(schema.SETTINGS.name, sources.setting_cells("country"), found, remedy)
    log_errors(changed, sources)
    if log.faults:
        raise InputError(log.faults.as_faults())
    log_warnings(changed, sources)
    return with_warnings(changed, _updated_warnings(problem, log.warnings.as_warnings()))


def checked(problem: Problem, *, for_scoring: bool = False) -> Problem:
    """The problem, if a program has given it no setting that a workbook could not have.

    A value such as 'Nearest' or 10.0 comes back as the reader would give it. `for_scoring` allows
    Decisions that no plan could follow. Raises `InputError` with every fault.
    """
    log = Log()
    sources = _stand_in_sources(problem, log)
    sources = _with_settings(
        sources, sources.settings.with_values(_reread(problem.settings, log), {})
    )
    if repr(sources.settings.settings) != repr(problem.settings):
        problem = replace(problem, settings=sources.settings.settings)
    harmless = (*_HARMLESS, *_HARMLESS_WHEN_SCORING) if for_scoring else _HARMLESS
    log_errors(problem, sources, [check for check in ERRORS if check not in harmless])
    if log.faults:
        raise InputError(log.faults.as_faults())
    return problem


def with_warnings(problem: Problem, warnings: Iterable[InputWarning]) -> Problem:
    """The problem with these warnings, both as records and in words."""
    records = tuple(warnings)
    return replace(
        problem,
        warning_records=records,
        warnings=tuple(map(str, records)),
        doubts=tuple(str(warning) for warning in records if warning.is_doubt),
    )


def _reread(settings: Settings, log: Log) -> dict[str, object]:
    """Each setting that is not free text, as it would be read from a cell that held its value."""
    values = {}
    for attribute, setting in FIELDS.items():
        if setting.kind is kinds.TEXT:
            continue
        cell = as_cell(getattr(settings, attribute))
        if cell == math.inf and kinds.NO_LIMIT in setting.kind.words:
            cell = kinds.NO_LIMIT
        elif isinstance(cell, float) and setting.kind is kinds.GROWTH:
            cell = Percentage(cell)  # A program's 1.5 does mean 150%.
        values[attribute] = read_loose_value(cell, setting, "", log)
    return values


def _updated_warnings(original: Problem, now: tuple[InputWarning, ...]) -> list[InputWarning]:
    """The original's warnings, less those that no longer hold, and with the new ones.

    Only warnings that need no workbook can come or go. Those that stay keep their cells.
    """
    log = Log()
    log_warnings(original, _stand_in_sources(original, log))
    before = {warning.found for warning in log.warnings.as_warnings()}
    ended = before - {warning.found for warning in now}
    kept = [warning for warning in original.warning_records if warning.found not in ended]
    known = before | {warning.found for warning in kept}
    return kept + [warning for warning in now if warning.found not in known]


def _with_settings(sources: Sources, sheet: SettingsSheet) -> Sources:
    sites = Names("site", sources.lists.site_table)
    return replace(sources, settings=sheet.with_follower_sites(sites, sources.log))


def _stand_in_sources(problem: Problem, log: Log) -> Sources:
    values = ValueReader(log)

    def table(sheet: schema.SheetSpec, names: Iterable[str]) -> ListTable:
        records = [Record(name, row, []) for row, name in enumerate(names)]
        return ListTable(sheet, sheet.name, values, records=records)

    lists = Lists(
        table(schema.SITES, (site.name for site in problem.sites)),
        table(schema.EXISTING, (dc.name for dc in problem.existing)),
        table(schema.CUSTOMERS, (customer.name for customer in problem.customers)),
        problem.sites,
        problem.existing,
        problem.customers,
        Locations(problem.geography, {}),
    )
    return Sources(
        log,
        schema.FORMAT_VERSION,
        titles={sheet: sheet.name for sheet in schema.SHEETS},
        settings=SettingsSheet(schema.SETTINGS.name, problem.settings, {}),
        lists=lists,
        profits=dict.fromkeys(Firm),
        distances=None,
        scenarios=table(schema.SCENARIOS, (scenario.name for scenario in problem.scenarios)),
        phases=table(schema.PHASES, (str(phase.year) for phase in problem.phases)),
    )
