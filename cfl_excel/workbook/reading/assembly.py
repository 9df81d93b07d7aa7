"""Reads every sheet, runs the checks and puts the Problem together."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from cfl_excel.model.errors import InputError
from cfl_excel.model.problem import Problem
from cfl_excel.model.settings import Firm
from cfl_excel.workbook.files.grid import SavedWorkbook, refusal
from cfl_excel.workbook.reading.checks import check_case, given_rates
from cfl_excel.workbook.reading.futures import check_futures
from cfl_excel.workbook.reading.lists import Lists, is_borrowed, read_lists
from cfl_excel.workbook.reading.log import Log
from cfl_excel.workbook.reading.matrices import read_matrix
from cfl_excel.workbook.reading.old_workbooks import Reading, read_leniently
from cfl_excel.workbook.reading.plausibility import check_plausibility
from cfl_excel.workbook.reading.profits import profit_sheets
from cfl_excel.workbook.reading.scenarios import read_scenarios
from cfl_excel.workbook.reading.settings_sheet import read_settings
from cfl_excel.workbook.reading.sources import CheckedCase, Sources
from cfl_excel.workbook.reading.study_warnings import warn_of_study
from cfl_excel.workbook.reading.tables import read_table
from cfl_excel.workbook.reading.units import warn_of_units
from cfl_excel.workbook.reading.values import ValueReader
from cfl_excel.workbook.reading.workbook import InputSheets, SheetColumn
from cfl_excel.workbook.schema import sheets as schema
from cfl_excel.workbook.schema.setting_rows import FIELDS, RATES


def read_book(book: SavedWorkbook, source: str) -> Problem:
    """The checked problem. Raises `InputError` with every fault that was found."""
    problem, sources = read_leniently(partial(_read_and_check, book))
    log = sources.log
    if log.faults:
        raise InputError(log.faults.as_faults())

    check_plausibility(problem, sources)
    warn_of_study(problem, sources)
    warn_of_units(problem.settings, log)
    return replace(
        problem,
        reading_assumptions=tuple(log.assumptions),
        notes=log.notes.as_sentences(),
        warnings=log.warnings.as_sentences(),
        doubts=log.warnings.doubts(),
        source=source,
        countries=sources.lists.locations.countries(),
    )


def _read_and_check(book: SavedWorkbook, left_out: frozenset[SheetColumn]) -> Reading:
    values = ValueReader(Log())
    problem, sources = _read_sheets(book, values, left_out)
    if decimal_mark := values.better_decimal_mark:
        problem, sources = _read_sheets(book, ValueReader(Log(), decimal_mark), left_out)
    if sources.log.readable(schema.SITES, schema.CUSTOMERS):
        problem = _with_profits(problem, sources)
        base = CheckedCase(problem, sources)
        check_case(base)
        for scenario, row in zip(problem.scenarios, sources.scenarios.records, strict=True):
            check_case(replace(base, problem=problem.in_scenario(scenario), scenario=row))
        check_futures(problem, sources)
    return problem, sources


def _read_sheets(
    book: SavedWorkbook, values: ValueReader, left_out: frozenset[SheetColumn]
) -> Reading:
    """The problem, still without profits, and with stand-ins for any values at fault."""
    sheets = InputSheets(book, values.log, left_out)
    settings = read_settings(read_table(sheets, schema.SETTINGS, values))
    lists = read_lists(sheets, settings, values)
    _check_filled(lists, values.log)
    matrices = dict.fromkeys(schema.MATRICES)
    if values.log.readable(schema.SITES, schema.CUSTOMERS):
        matrices = {sheet: read_matrix(sheets, sheet, lists, values) for sheet in schema.MATRICES}
    scenario_table = read_table(sheets, schema.SCENARIOS, values, list(FIELDS.values()))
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
    )
    profits = {firm: matrices[sheet] for firm, sheet in schema.PROFITS.items()}
    return problem, Sources(values.log, sheets, settings, lists, profits, distances, scenario_table)


def _check_filled(lists: Lists, log: Log) -> None:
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


def _with_profits(problem: Problem, sources: Sources) -> Problem:
    """The problem with its profit sheets, or as it is if its profits come from rates."""
    log = sources.log
    cases = [problem, *map(problem.in_scenario, problem.scenarios)]
    if any(case.may_build(Firm.FOLLOWER) for case in cases):
        log.assumptions += _borrowed_costs(problem, sources.lists)
    if not any(sources.profits.values()) and log.readable(*schema.PROFITS.values()):
        if not log.readable(*RATES) or given_rates(problem):
            return problem
        log.unreadable.update(schema.PROFITS.values())
        log.faults.add(
            sources.sheets.title(schema.PROFITS[Firm.LEADER]),
            (),
            "There are no profits",
            f"Fill in this sheet, or give each customer a Demand and fill in {RATES[0].name} "
            f"and {RATES[1].name} on '{schema.SETTINGS.name}'.{log.or_rename('')}",
        )
    return replace(problem, profit_sheets=profit_sheets(cases, sources))


def _borrowed_costs(problem: Problem, lists: Lists) -> Iterator[str]:
    leader, follower = map(problem.settings.name, Firm)
    apply = f"so those of {leader} apply"
    if is_borrowed(lists.site_table, schema.FOLLOWER_COST):
        yield f"{follower} has no setup costs of its own, {apply}, and any n/a with them."
    has_running_costs = any(site.leader_running_cost for site in problem.sites)
    if has_running_costs and is_borrowed(lists.site_table, schema.FOLLOWER_RUNNING_COST):
        yield f"{follower} has no running costs of its own at the sites, {apply}."
