"""Checks of costs, and of money over the years."""

import numpy as np

from cfl_excel.model.problem import Problem
from cfl_excel.model.settings import Firm
from cfl_excel.workbook.reading.checks.building import usable_dcs
from cfl_excel.workbook.reading.checks.case import Case
from cfl_excel.workbook.reading.checks.sources import Sources
from cfl_excel.workbook.reading.lists.records import is_borrowed
from cfl_excel.workbook.schema import sheets as schema

_HIGH_DISCOUNT_RATE = 0.5
_MANY_YEARS = 100


def discount_rate_without_years(case: Case) -> None:
    """Error: there is nothing to discount."""
    settings = case.problem.settings
    if settings.discount_rate and settings.years is None:
        found = "There is a Discount rate, but no Years to discount over"
        remedy = "Fill in Years, or clear Discount rate."
        case.setting_fault(["discount_rate", "years"], found, remedy)


def no_site_pays_back(problem: Problem, sources: Sources) -> None:
    """Warning: no site would earn its costs even with every customer, so the units may differ."""
    are_misplaced = len(sources.log.misplaced) >= min(len(problem.sites), len(problem.customers))
    if are_misplaced or schema.DISTANCES in sources.log.doubted:
        return
    sites = np.flatnonzero(usable_dcs(problem, Firm.LEADER)[: len(problem.sites)]).tolist()
    if not sites or (problem.settings.years or 0) > _MANY_YEARS:
        return
    if not any(_could_pay_back(problem, site) for site in sites):
        _warn_of_no_payback(problem, sites, sources)


def _warn_of_no_payback(problem: Problem, sites: list[int], sources: Sources) -> None:
    years = problem.settings.years
    has_running_costs = any(problem.sites[site].leader_running_cost for site in sites)
    costs = "setup and running costs" if has_running_costs else "setup cost"
    if years is None:
        within = ""
        remedy = (
            "Check that costs and profits are in the same unit and cover the same period; "
            "to spread a setup cost over several years, fill in Years."
        )
    else:
        within = " in 1 year" if years == 1 else f" in {years} years"
        remedy = "Check that profits and running costs are a year's, and in the setup costs' unit."
    table = sources.lists.site_table
    cells = [table.address(table.records[site], schema.LEADER_COST) for site in sites]
    found = f"No site earns its {costs} back{within}, even with every customer"
    sources.log.warnings.add(table.title, cells, found, remedy)


def _could_pay_back(problem: Problem, site: int) -> bool:
    horizon = problem.horizon
    # The best year's demand in every year overstates the earnings, so the warning is never false.
    largest_index = np.fmax(horizon.demand_index(horizon.last_year), 1.0)
    most_a_year = np.fmax(problem.links[Firm.LEADER][site], 0.0) @ largest_index
    facility = problem.facilities[Firm.LEADER][site]
    return any(
        most_a_year * horizon.weight(horizon.years_from(horizon.takes_effect(Firm.LEADER, year)))
        >= horizon.charge_to_open(Firm.LEADER, facility, year)
        for year in horizon.phase_years
    )


def years_like_a_date(problem: Problem, sources: Sources) -> None:
    """Warning: Years is so large that it may be a date."""
    years = problem.settings.years
    if years is not None and years > _MANY_YEARS:
        remedy = "It is a number of years, such as 10, and not a date."
        sources.warn_of_setting("years", f"Years is {years}", remedy)


def high_discount_rate(problem: Problem, sources: Sources) -> None:
    """Warning: the Discount rate is so high that it may be a percentage without its sign."""
    rate = problem.settings.discount_rate or 0
    if rate >= _HIGH_DISCOUNT_RATE:
        found = f"Discount rate is {100 * rate:g}% a year"
        remedy = f"If you mean {rate:g} percent, type {rate:g}%."
        sources.warn_of_setting("discount_rate", found, remedy)


def blank_follower_running_costs(problem: Problem, sources: Sources) -> None:
    """Warning: the follower's running cost is blank at some sites, and so counts as 0 there."""
    table, column = sources.lists.site_table, schema.FOLLOWER_RUNNING_COST
    if is_borrowed(table, column):
        return
    found = f"{column.name} is blank and counts as 0, though you have a running cost there"
    remedy = "Type the figure, or 0. Yours apply only if the whole column is blank."
    for site, record in zip(problem.sites, table.records, strict=True):
        has_gap = site.leader_running_cost and site.follower_running_cost is None
        if has_gap and site.follower_cost is not None:
            table.warn(record, column, found, remedy)
