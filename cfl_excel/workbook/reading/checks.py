"""What must hold across sheets, in the base case and in every scenario."""

import math

import numpy as np

from cfl_excel.model.arrays import PRECISION, Bools
from cfl_excel.model.problem import Problem
from cfl_excel.model.records import OTHER
from cfl_excel.model.settings import Firm
from cfl_excel.model.wording import figure, listed
from cfl_excel.workbook.reading.sources import CheckedCase
from cfl_excel.workbook.reading.study_checks import check_calibration, check_study, rules_with
from cfl_excel.workbook.reading.text import quoted
from cfl_excel.workbook.schema import sheets as schema
from cfl_excel.workbook.schema.setting_rows import RATES

_NO_ROUTE = "For a route that is out of the question, type a very long one."
_WHOLE_DEMAND = "A profit from rates is the customer's whole demand, and must count once"


def check_case(case: CheckedCase) -> None:
    """Log each fault of the base case or of one scenario."""
    problem, log = case.problem, case.sources.log
    _check_open_sites(case)
    if problem.profits_derived:
        _check_derived_profits(case)
    else:
        _check_given_profits(case)
    check_study(case)
    _check_demand(case)
    if log.readable(*schema.LISTS, *schema.MATRICES, *schema.LOCATION, schema.OWNER):
        _check_distances(case)
    if not log.faults:
        check_calibration(case)


def _check_open_sites(case: CheckedCase) -> None:
    problem = case.problem
    opened = [at for at, site in enumerate(problem.sites) if site.decision == "open"]
    sheet, cells = case.opening_cells(opened)
    for at, cell in zip(opened, cells, strict=True):
        site = problem.sites[at]
        if site.leader_cost is None and case.is_news(f"barred {site.name}"):
            found = "A site is marked open, but its Leader setup cost is n/a"
            case.fault(sheet, [cell], found, "Type its cost, or do not open it.", quoted(site.name))

    names = listed([quoted(problem.sites[at].name) for at in opened])
    cost = math.fsum(problem.sites[at].leader_cost or 0.0 for at in opened)
    budget, most = problem.settings.leader_budget, problem.settings.leader_max_new_sites
    if budget is not None and cost > budget * (1 + PRECISION) and case.is_news(f"{cost} {budget}"):
        found = (
            f"The open sites ({names}) cost {figure(cost)}, but Leader budget is {figure(budget)}"
        )
        case.fault(sheet, cells, found, "Raise the budget, or open fewer sites.")
    if most is not None and len(opened) > most and case.is_news(f"{opened} {most}"):
        found = f"The open sites ({names}) number {len(opened)}, but Leader max new sites is {most}"
        case.fault(sheet, cells, found, "Raise the maximum, or open fewer sites.")


def given_rates(problem: Problem) -> tuple[str, ...]:
    """The margins and transport costs that are not blank."""
    return tuple(r.attribute for r in RATES if getattr(problem.settings, r.attribute) is not None)


def _check_given_profits(case: CheckedCase) -> None:
    problem, log = case.problem, case.sources.log
    if (rates := given_rates(problem)) and log.readable(*schema.PROFITS.values()):
        case.setting_fault(
            rates,
            "Profits are given twice: on the profit sheets, and as margin or transport cost",
            "Clear either these rates or the figures on both profit sheets.",
        )
    decisions = [dc.decision for dc in problem.existing if dc.owner is Firm.LEADER]
    has_no_dc = all(decision == "closed" for decision in decisions)
    existing_readable = log.readable(schema.EXISTING, schema.EXISTING.key, schema.OWNER)
    if not problem.choice.contested and has_no_dc and existing_readable:
        blank = " (the default)" if problem.settings.customer_choice is None else ""
        case.setting_fault(
            ("customer_choice",),
            f"Under the rule 'first claim'{blank}, only existing DCs win customers, "
            f"and {problem.settings.leader_name} has none{' that stays open' * bool(decisions)}",
            f"Set Customer choice to {rules_with('contested')}, or list an open DC of yours on "
            f"'{schema.EXISTING.name}'.",
        )


def _check_derived_profits(case: CheckedCase) -> None:
    problem = case.problem
    for rate in RATES[:2]:
        if getattr(problem.settings, rate.attribute) is None:
            found = f"The profit sheets are empty, and {rate.name} is blank"
            case.setting_fault((rate.attribute,), found, f"Fill in {rate.name}; it may be 0.")
    if not problem.choice.contested:
        case.setting_fault(
            ("customer_choice",),
            f"{_WHOLE_DEMAND}; 'first claim' would count it from an existing DC and again from a "
            "new one",
            f"Set Customer choice to {rules_with('contested')}, or fill in the profit sheets.",
        )


def _check_demand(case: CheckedCase) -> None:
    """Whatever works with a customer's demand needs a figure for it, and counts it once."""
    problem, choice = case.problem, case.problem.choice
    if problem.profits_derived:
        needs, reason = "Profits from rates need", _WHOLE_DEMAND
    elif choice.contested and problem.has_capacity:
        needs, reason = "Capacity needs", "With Capacity, a customer's demand must count once"
    elif choice.splits_demand:
        needs = "Leader share today needs" * (problem.settings.leader_share_today is not None)
        reason = f"Under the rule '{problem.rule}', a customer judges a firm by one DC"
    else:
        return
    if (cap := problem.settings.dcs_per_customer) not in (None, 1):
        found = f"{reason}, but DCs per customer is {cap}"
        remedy = "Set it to 1 or leave it blank"
        remedy += ", or fill in the profit sheets." if problem.profits_derived else "."
        case.setting_fault(("dcs_per_customer",), found, remedy)
    table = case.sources.lists.customer_table
    if needs and case.is_news("demand"):
        for record in table.records:
            if table.is_blank(record, schema.DEMAND):
                remedy = f"{needs} a Demand for every customer; it may be 0."
                table.report_blank(record, schema.DEMAND, remedy)


def need_for_distances(problem: Problem) -> str:
    """What needs distances, worded to go before them; empty if nothing does."""
    if problem.profits_derived:
        return "profits from rates need"
    if problem.choice.needs_distances:
        return f"the rule '{problem.rule}' needs"
    return "" if problem.settings.max_delivery_distance is None else "Max delivery distance needs"


def _check_distances(case: CheckedCase) -> None:
    problem = case.problem
    if not (purpose := need_for_distances(problem)):
        return
    if problem.distances is None:
        if case.is_news("distances"):
            case.fault(
                case.sources.settings.title,
                [],
                f"There are no distances, which {purpose}",
                "Give every site, existing DC and customer a Town, or a Latitude and Longitude "
                f"(or X and Y), or fill in the sheet '{schema.DISTANCES.name}'."
                + case.sources.log.or_rename(*case.sources.log.unused),
            )
        return
    unknown = np.isnan(problem.distances)
    if unknown.any() and (lacking := unknown & _links(problem)).any() and case.is_news("distances"):
        report = _report_coordinates if problem.distance_sheet is None else _report_blank_distances
        report(case, lacking, purpose)


def _links(problem: Problem) -> Bools:
    """The DC and customer pairs that any firm might use."""
    links = np.outer(problem.owns(OTHER), [c.loyal_to is None for c in problem.customers])
    for firm in Firm if problem.has_competitor else [Firm.LEADER]:
        if problem.profits_derived:
            willing = [customer.loyal_to in (None, firm) for customer in problem.customers]
            links |= np.outer(problem.usable(firm), willing)
        else:
            links |= ~np.isnan(problem.links[firm])
    return links


def _report_coordinates(case: CheckedCase, lacking: Bools, purpose: str) -> None:
    geography, lists = case.problem.geography, case.sources.lists
    assert geography is not None
    pair = schema.COORDINATES[:2] if geography.on_globe else schema.COORDINATES[2:]
    names = " and ".join(column.name for column in pair)
    dcs = np.flatnonzero(lacking.any(axis=1) & np.isnan(geography.dcs[:, 0]))
    customers = np.flatnonzero(lacking.any(axis=0) & np.isnan(geography.customers[:, 0]))
    entries = [lists.dc_entry(dc) for dc in dcs.tolist()]
    entries += [(lists.customer_table, lists.customer_table.records[at]) for at in customers]
    for table, record in entries:
        found = f"There is no {names}, and {purpose} distances"
        remedy = "Fill them in" + ", or a Town" * geography.on_globe
        remedy += "; all places must use the same kind of coordinates."
        remedy += "" if pair[0] in table.columns else case.sources.log.or_rename(table.title)
        by_town = geography.on_globe and schema.LATITUDE not in table.columns
        cell = table.address(record, schema.TOWN if by_town else pair[0])
        case.fault(table.title, [cell], found, remedy, quoted(record.name))


def _report_blank_distances(case: CheckedCase, lacking: Bools, purpose: str) -> None:
    problem, matrix = case.problem, case.sources.distances
    assert matrix is not None
    for dc in np.flatnonzero(lacking.any(axis=1)).tolist():
        name = quoted(problem.dc_names[dc])
        if not matrix.heading(dc):
            found = f"A DC is missing, and {purpose} its distances"
            case.fault(matrix.title, [], found, f"Add {matrix.dc_line} for it.", name)
            continue
        customers = np.flatnonzero(lacking[dc]).tolist()
        absent = [
            quoted(problem.customers[at].name) for at in customers if not matrix.address(dc, at)
        ]
        if absent and matrix.is_list:
            found = f"A pair has no row, though {purpose} its distance"
            case.fault(
                matrix.title, [], found, f"Add it. {_NO_ROUTE}", f"{name} to {listed(absent, 3)}"
            )
        if cells := [cell for at in customers if (cell := matrix.address(dc, at))]:
            found = f"A distance is blank, though {purpose} it"
            remedy = f"Fill it in. {_NO_ROUTE}"
            case.fault(matrix.title, cells, found, remedy, name)
