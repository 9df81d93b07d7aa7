"""Checks of what the firms may build and close: decisions, budgets and groups."""

import math
import re

import numpy as np

from cfl_excel.model.arrays import PRECISION, Bools
from cfl_excel.model.problem import Problem
from cfl_excel.model.records import OTHER
from cfl_excel.model.settings import Firm
from cfl_excel.model.wording import figure, listed
from cfl_excel.workbook.reading.cells.text import quoted
from cfl_excel.workbook.reading.checks.case import Case
from cfl_excel.workbook.reading.checks.sources import Sources
from cfl_excel.workbook.schema import sheets as schema

# Names that may mean 'no group'. The first few are what a formula gives for a blank cell.
_DOUBTFUL_GROUP = re.compile(r"0|false|falsch|faux|falso|no?|\?|tb[dc]|unknown|single|other")


def usable_dcs(problem: Problem, firm: Firm) -> Bools:
    """`Problem.usable`, without the sites that a decision or a maximum of 0 rules out."""
    usable, may_build = problem.usable(firm), problem.may_build(firm)
    for row, facility in problem.facilities[firm].items():
        if facility.is_new:
            usable[row] = may_build and facility.decision != "closed"
    if firm is Firm.FOLLOWER and (announced := problem.settings.follower_open_sites):
        # The follower takes these whatever its limits are.
        usable |= problem.usable(firm) & np.isin(problem.dc_names, announced)
    return usable


def _open_sites(problem: Problem) -> list[int]:
    return [at for at, site in enumerate(problem.sites) if site.decision == "open"]


def _names(problem: Problem, sites: list[int]) -> str:
    return listed([quoted(problem.sites[at].name) for at in sites])


def open_sites_without_a_cost(case: Case) -> None:
    """Error: a site is marked open, but the leader cannot build there."""
    for at in _open_sites(case.problem):
        site = case.problem.sites[at]
        if site.leader_cost is None and case.not_already_reported(f"barred {site.name}"):
            found = "A site is marked open, but its Leader setup cost is n/a"
            remedy = "Type its cost, or do not open it."
            case.fault(*case.opening_cells([at]), found, remedy, quoted(site.name))


def open_sites_over_the_limits(case: Case) -> None:
    """Error: the sites that are marked open break the budget or the maximum."""
    problem, opened = case.problem, _open_sites(case.problem)
    budget, most = problem.settings.leader_budget, problem.settings.leader_max_new_sites
    sheet, cells = case.opening_cells(opened)
    the_sites = f"The open sites ({_names(problem, opened)})"

    cost = math.fsum(problem.sites[at].leader_cost or 0.0 for at in opened)
    is_over_budget = budget is not None and cost > budget * (1 + PRECISION)
    if is_over_budget and case.not_already_reported(f"{cost} {budget}"):
        found = f"{the_sites} cost {figure(cost)}, but Leader budget is {figure(budget or 0)}"
        overrides = case.sources.overrides_of("leader_budget")
        case.fault(sheet, cells + overrides, found, "Raise the budget, or open fewer sites.")

    are_too_many = most is not None and len(opened) > most
    if are_too_many and case.not_already_reported(f"{opened} {most}"):
        found = f"{the_sites} number {len(opened)}, but Leader max new sites is {most}"
        overrides = case.sources.overrides_of("leader_max_new_sites")
        case.fault(sheet, cells + overrides, found, "Raise the maximum, or open fewer sites.")


def alternatives_among(problem: Problem, sites: list[int]) -> dict[str, list[int]]:
    """The either-or groups that have more than one of these sites, each with those sites."""
    by_group: dict[str, list[int]] = {}
    for at in sites:
        if (group := problem.sites[at].group) is not None:
            by_group.setdefault(group, []).append(at)
    return {group: members for group, members in by_group.items() if len(members) > 1}


def open_sites_in_one_group(case: Case) -> None:
    """Error: two sites that are marked open are alternatives."""
    problem = case.problem
    remedy = "Open one of them at most."
    if not case.is_base:
        remedy += " To replace one that is open on its list, name it under Closed sites."
    for group, members in alternatives_among(problem, _open_sites(problem)).items():
        if case.not_already_reported(f"group {members}"):
            names = _names(problem, members)
            found = f"The open sites {names} are alternatives, in Either-or group {quoted(group)}"
            case.fault(*case.opening_cells(members), found, remedy)


def closing_another_firms_dc(case: Case) -> None:
    """Error: a DC of another firm has a Decision to close."""
    if not case.is_base:
        return
    closing = [
        at
        for at, dc in enumerate(case.problem.existing, start=len(case.problem.sites))
        if dc.owner in (Firm.FOLLOWER, OTHER) and dc.decision not in (None, "open")
    ]
    found = "This DC is another firm's, and only your own can be closed"
    case.dc_fault(closing, schema.DC_DECISION, found, "Clear its Decision, or correct its Owner.")


def _costs_of_usable_sites(problem: Problem, firm: Firm) -> list[float]:
    usable = usable_dcs(problem, firm)
    return [site.cost(firm) or 0.0 for at, site in enumerate(problem.sites) if usable[at]]


def budget_buys_no_site(problem: Problem, sources: Sources) -> None:
    """Warning: a budget, with all its phases, is below the cost of the cheapest site."""
    for firm in Firm:
        budget = problem.horizon.budget(firm, problem.horizon.last_year)
        costs = _costs_of_usable_sites(problem, firm)
        if costs and min(costs) > budget * (1 + PRECISION):
            cheapest = figure(min(costs))
            found = f"{firm} budget, {figure(budget)}, buys no site: the cheapest costs {cheapest}"
            remedy = "Check that budget and costs are in the same unit."
            sources.warn_of_setting(f"{firm.lower()}_budget", found, remedy, minor=True)


def nothing_to_choose(problem: Problem, sources: Sources) -> None:
    """Warning: the leader may neither open a site nor close a DC."""
    facilities = problem.facilities[Firm.LEADER].values()
    may_close = any(facility.decision is None and not facility.is_new for facility in facilities)
    if not may_close and not _costs_of_usable_sites(problem, Firm.LEADER):
        found = f"{problem.settings.leader_name} may open no site, so there is nothing to choose"
        remedy = "Check Leader max new sites, and the sites' costs and Decision."
        sources.log.warnings.add("", (), found, remedy, minor=True)


def blank_as_a_group(problem: Problem, sources: Sources) -> None:
    """Warning: a group has a name that may mean none, such as the 0 that a formula gives."""
    table = sources.lists.site_table
    groups = alternatives_among(problem, list(range(len(problem.sites))))
    keys = {group.casefold() for group in groups}
    for group, members in groups.items():
        # Beside S, E or W, N is the north.
        is_compass_point = group.casefold() == "n" and not keys.isdisjoint("sew")
        if _DOUBTFUL_GROUP.fullmatch(group.casefold()) and not is_compass_point:
            word = "0 or FALSE" if group in ("0", "FALSE") else quoted(group)
            found = f"{word} names an {schema.GROUP.name}, so one of these sites opens at most"
            cells = [table.address(table.records[at], schema.GROUP) for at in members]
            remedy = "If they are in no group, clear them."
            sources.log.warnings.add(table.title, cells, found, remedy)
