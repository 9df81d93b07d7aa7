"""Reads every sheet, runs the checks and puts the Problem together."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from cfl_excel.model.errors import InputError
from cfl_excel.model.problem import Problem
from cfl_excel.model.settings import Firm
from cfl_excel.workbook.files.grid import SavedWorkbook, refusal
from cfl_excel.workbook.reading.cells.log import Log, OverrideAddress
from cfl_excel.workbook.reading.cells.values import ValueReader
from cfl_excel.workbook.reading.changed_problems import with_warnings
from cfl_excel.workbook.reading.checks import log_errors, log_warnings
from cfl_excel.workbook.reading.checks.case import with_scenarios
from cfl_excel.workbook.reading.checks.sources import Sources
from cfl_excel.workbook.reading.cut_off_routes import with_cut_off_routes
from cfl_excel.workbook.reading.lists.names import Names
from cfl_excel.workbook.reading.lists.overrides import Overrides, read_overrides
from cfl_excel.workbook.reading.lists.phases import read_phases
from cfl_excel.workbook.reading.lists.records import Lists, is_borrowed, read_lists
from cfl_excel.workbook.reading.lists.scenarios import read_scenarios
from cfl_excel.workbook.reading.lists.settings_sheet import read_settings
from cfl_excel.workbook.reading.matrices.sheet import read_matrix
from cfl_excel.workbook.reading.old_workbooks import Reading, read_leniently
from cfl_excel.workbook.reading.profit_sheets import with_profit_sheets
from cfl_excel.workbook.reading.tables.rows import read_table
from cfl_excel.workbook.reading.tables.sheets import InputSheets, SheetColumn
from cfl_excel.workbook.schema import sheets as schema
from cfl_excel.workbook.schema.setting_rows import FIELDS


def read_book(book: SavedWorkbook, source: str, overrides: Overrides) -> Problem:
    """The checked problem. Raises `InputError` with every fault that was found."""
    problem, sources = read_tables(book, overrides)
    log = sources.log
    if log.faults:
        raise InputError(log.faults.as_faults())

    log_warnings(problem, sources)
    return replace(
        with_warnings(problem, log.warnings.as_warnings()),
        reading_assumptions=tuple(log.assumptions),
        notes=log.notes.as_sentences(),
        source=source,
        countries=sources.lists.locations.countries(),
        setting_cells=_cells_in_workbook(sources),
    )


def _cells_in_workbook(sources: Sources) -> dict[str, str]:
    """The cell of each setting, unless an override has replaced its value."""
    cells = sources.settings.cells.items()
    return {setting: cell for setting, cell in cells if not isinstance(cell, OverrideAddress)}


def read_tables(book: SavedWorkbook, overrides: Overrides) -> Reading:
    """As much as can be read, faults or not, with the cells that it came from."""
    return read_leniently(partial(_read_and_check, book, overrides))


def _read_and_check(
    book: SavedWorkbook, overrides: Overrides, left_out: frozenset[SheetColumn]
) -> Reading:
    values = ValueReader(Log())
    problem, sources = _read_sheets(book, overrides, values, left_out)
    if decimal_mark := values.better_decimal_mark:
        values = ValueReader(Log(), decimal_mark)
        problem, sources = _read_sheets(book, overrides, values, left_out)
    if sources.log.readable(schema.SITES, schema.CUSTOMERS):
        sources.log.assumptions += _borrowed_costs(problem, sources.lists)
        problem = with_profit_sheets(problem, sources)
        problem = with_cut_off_routes(problem, sources)
        log_errors(problem, sources)
    return Reading(problem, sources)


def _read_sheets(
    book: SavedWorkbook, overrides: Overrides, values: ValueReader, left_out: frozenset[SheetColumn]
) -> Reading:
    """The problem, still without profits, and with stand-ins for any values at fault."""
    log = values.log
    sheets = InputSheets(book, log, left_out)
    given_overrides = read_overrides(overrides, log)
    settings = read_settings(read_table(sheets, schema.SETTINGS, values), given_overrides)
    lists = read_lists(sheets, settings, values)
    _check_filled(lists, log)
    settings = settings.with_follower_sites(Names("site", lists.site_table), log)
    matrices = dict.fromkeys(schema.MATRICES)
    if log.readable(schema.SITES, schema.CUSTOMERS):
        matrices = {
            sheet: read_matrix(sheets, sheet, lists, settings.settings, values)
            for sheet in schema.MATRICES
        }
    scenario_table = read_table(sheets, schema.SCENARIOS, values, list(FIELDS.values()))
    phase_table = read_table(sheets, schema.PHASES, values)
    distances = matrices[schema.DISTANCES]
    problem = Problem(
        settings.settings,
        lists.sites,
        lists.existing,
        lists.customers,
        profit_sheets=None,
        distance_sheet=distances.figures if distances else None,
        geography=lists.locations.geography,
        matched_towns=tuple(lists.locations.towns.values()),
        scenarios=read_scenarios(scenario_table, lists),
        phases=read_phases(phase_table),
        overrides=tuple((one.setting.name, one.typed) for one in given_overrides),
    )
    sources = Sources(
        log,
        sheets.marked_format,
        titles={sheet: sheets.title(sheet) for sheet in schema.SHEETS},
        settings=settings,
        lists=lists,
        profits={firm: matrices[sheet] for firm, sheet in schema.PROFITS.items()},
        distances=distances,
        scenarios=scenario_table,
        phases=phase_table,
    )
    return Reading(problem, sources)


def _check_filled(lists: Lists, log: Log) -> None:
    """There must be at least one site and one customer."""
    empty = [
        table
        for table in (lists.site_table, lists.customer_table)
        if not table.records and log.readable(table.sheet)
    ]
    if len(empty) == 2 and not log.faults:
        raise refusal(
            "The template has not been filled in: it lists no sites and no customers.",
            f"Follow the steps on the sheet '{schema.START_SHEET}', and save the workbook.",
        )
    for table in empty:
        log.unreadable.add(table.sheet)
        noun = table.sheet.key.name.lower()
        if log.readable(table.sheet.key):
            log.faults.add(table.title, (), f"No {noun} is listed", f"Add a row for each {noun}.")


def _borrowed_costs(problem: Problem, lists: Lists) -> Iterator[str]:
    """An assumption for each column of the leader's costs that the follower takes over."""
    cases = with_scenarios(problem)
    if not any(
        case.may_build(Firm.FOLLOWER) or case.settings.follower_open_sites for case in cases
    ):
        return
    leader, follower = map(problem.settings.name, Firm)
    apply = f"so those of {leader} apply"
    if is_borrowed(lists.site_table, schema.FOLLOWER_COST):
        yield f"{follower} has no setup costs of its own, {apply}, and any n/a with them."
    has_running_costs = any(site.leader_running_cost for site in problem.sites)
    if has_running_costs and is_borrowed(lists.site_table, schema.FOLLOWER_RUNNING_COST):
        yield f"{follower} has no running costs of its own at the sites, {apply}."
