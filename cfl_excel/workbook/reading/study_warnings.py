"""Warnings about a study's input that is valid but has no effect, or is probably a slip."""

from collections.abc import Sequence

from cfl_excel.model.problem import Problem
from cfl_excel.model.records import OTHER
from cfl_excel.model.settings import Firm
from cfl_excel.workbook.reading.lists import is_borrowed
from cfl_excel.workbook.reading.sources import Sources
from cfl_excel.workbook.reading.study_checks import rules_with
from cfl_excel.workbook.reading.text import quoted, word_key
from cfl_excel.workbook.schema import sheets as schema
from cfl_excel.workbook.schema.setting_rows import FIELDS

_HIGH_DISCOUNT_RATE = 0.5
_MANY_YEARS = 100
_SMALL_DEMAND_FACTOR = 0.3


def warn_of_study(problem: Problem, sources: Sources) -> None:
    """Log the warnings about a problem that has no faults."""
    cases = [problem, *map(problem.in_scenario, problem.scenarios)]
    _warn_of_unused_pull(cases, sources)
    _warn_of_settings(problem, sources)
    _warn_of_scenario_columns(problem, sources)
    _warn_of_blank_running_costs(problem, sources)
    _warn_of_small_demand_factors(problem, sources)
    _warn_of_a_blank_as_group(problem, sources)
    _warn_of_a_firm_named_other(problem, sources)


def _warn(
    sources: Sources, setting: str, found: str, remedy: str, item: str = "", minor: bool = False
) -> None:
    cells = sources.setting_cells(setting)
    sources.log.warnings.add(sources.settings.title, cells, found, remedy, item, minor)


def _warn_of_unused_pull(cases: Sequence[Problem], sources: Sources) -> None:
    if any(case.choice.splits_demand for case in cases):
        return
    found = f"This has no effect under the rule '{cases[0].rule}'"
    remedy = f"To use it, set Customer choice to {rules_with('splits_demand')}."
    for name in ("halving_distance", "distance_exponent", "leader_share_today"):
        if any(getattr(case.settings, name) is not None for case in cases):
            _warn(sources, name, found, remedy, FIELDS[name].name, minor=True)
    for table in sources.lists.tables:
        if table.is_filled(schema.APPEAL):
            cell = table.heading_address(schema.APPEAL)
            sources.log.warnings.add(
                table.title, cell, found, remedy, schema.APPEAL.name, minor=True
            )


def _warn_of_settings(problem: Problem, sources: Sources) -> None:
    settings = problem.settings
    if (settings.years or 0) > _MANY_YEARS:
        remedy = "It is a number of years, such as 10, and not a date."
        _warn(sources, "years", f"Years is {settings.years}", remedy)
    if (rate := settings.discount_rate or 0) >= _HIGH_DISCOUNT_RATE:
        found = f"Discount rate is {100 * rate:g}% a year"
        _warn(sources, "discount_rate", found, f"If you mean {rate:g} percent, type {rate:g}%.")
    if (factor := settings.road_factor) not in (None, 1) and problem.distance_sheet is not None:
        found = "Road factor has no effect, as the Distances sheet is taken as it is"
        _warn(sources, "road_factor", found, "Clear it, or empty that sheet.", minor=True)
    elif (factor or 1) < 1 and problem.geography is not None and problem.geography.on_globe:
        found = f"Road factor is {factor:g}, which makes roads shorter than straight lines"
        _warn(sources, "road_factor", found, "For roads that are 30% longer, type 1.3.")
    has_futures = any(scenario.likelihood for scenario in problem.scenarios)
    if settings.plan_for not in (None, "base case") and not has_futures:
        found = f"Plan for is '{settings.plan_for}', but the base case is the only future"
        remedy = "Give a Likelihood to each scenario that may come true."
        _warn(sources, "plan_for", found, remedy, minor=True)


def _warn_of_scenario_columns(problem: Problem, sources: Sources) -> None:
    table = sources.scenarios
    for name, reason in (
        ("plan_for", "a scenario's own plan is the best for it alone"),
        ("country", "towns are looked up once, for all scenarios"),
    ):
        if any(name in scenario.settings for scenario in problem.scenarios):
            found = f"{FIELDS[name].name} has no effect here, as {reason}"
            cell, remedy = table.heading_address(FIELDS[name]), "Give it on the Settings sheet."
            sources.log.warnings.add(table.title, cell, found, remedy, minor=True)


def _warn_of_blank_running_costs(problem: Problem, sources: Sources) -> None:
    table, column = sources.lists.site_table, schema.FOLLOWER_RUNNING_COST
    if is_borrowed(table, column):
        return
    for site, record in zip(problem.sites, table.records, strict=True):
        has_gap = site.leader_running_cost and site.follower_running_cost is None
        if has_gap and site.follower_cost is not None:
            sources.log.warnings.add(
                table.title,
                table.address(record, column),
                f"{column.name} is blank and counts as 0, though you have a running cost there",
                "Type the figure, or 0. Yours apply only if the whole column is blank.",
                quoted(site.name),
            )


def _warn_of_small_demand_factors(problem: Problem, sources: Sources) -> None:
    table = sources.scenarios
    (cell,) = sources.setting_cells("demand_factor")
    given = [(sources.settings.title, cell, problem.settings.demand_factor)]
    for scenario, record in zip(problem.scenarios, table.records, strict=True):
        cell = table.address(record, FIELDS["demand_factor"])
        given.append((table.title, cell, scenario.settings.get("demand_factor")))
    for sheet, cell, factor in given:
        if factor and factor <= _SMALL_DEMAND_FACTOR:
            found = f"Demand factor is {factor:g}, which leaves {100 * factor:g}% of the demand"
            remedy = f"For {100 * factor:g}% more, type {1 + factor:g}."
            sources.log.warnings.add(sheet, cell, found, remedy)


def _warn_of_a_blank_as_group(problem: Problem, sources: Sources) -> None:
    """A formula that points at a blank cell gives 0."""
    table = sources.lists.site_table
    rows = zip(problem.sites, table.records, strict=True)
    cells = [table.address(r, schema.GROUP) for s, r in rows if s.group in ("0", "FALSE")]
    if len(cells) > 1:
        found = f"0 or FALSE names an {schema.GROUP.name}, so one of these sites opens at most"
        sources.log.warnings.add(table.title, cells, found, "If they are in no group, clear them.")


def _warn_of_a_firm_named_other(problem: Problem, sources: Sources) -> None:
    """In format 1 there are no third firms, so the word can only be the name."""
    table = sources.lists.existing_table
    typed = [r for r in table.records if word_key(table.cell(r, schema.OWNER)) == word_key(OTHER)]
    for firm in Firm if typed and sources.is_format_2 else ():
        if word_key(problem.settings.name(firm)) == word_key(OTHER):
            sources.log.warnings.add(
                table.title,
                [table.address(record, schema.OWNER) for record in typed],
                f"{firm} name is '{OTHER}', so these DCs are the {firm.lower()}'s",
                f"If they are a third firm's, change {firm} name.",
            )
