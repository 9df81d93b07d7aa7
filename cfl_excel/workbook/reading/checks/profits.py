"""Checks that the profits come from one source, the profit sheets or the rates, and are whole."""

import numpy as np

from cfl_excel.model.arrays import Bools, Floats
from cfl_excel.model.problem import Problem
from cfl_excel.model.settings import Firm
from cfl_excel.workbook.reading.cells.text import quoted
from cfl_excel.workbook.reading.checks.building import usable_dcs
from cfl_excel.workbook.reading.checks.case import Case, with_scenarios
from cfl_excel.workbook.schema import sheets as schema
from cfl_excel.workbook.schema.kinds import Field
from cfl_excel.workbook.schema.setting_rows import FIELDS, RATES


def given_rates(problem: Problem) -> list[str]:
    """The attributes of the margins and transport costs that are not blank."""
    attributes = (rate.attribute for rate in RATES)
    return [name for name in attributes if getattr(problem.settings, name) is not None]


def customers_with(problem: Problem, column: Field) -> list[int]:
    """The customers that have a value in this column."""
    values = (getattr(customer, column.attribute) for customer in problem.customers)
    return [at for at, value in enumerate(values) if value is not None]


def without_figures(matrix: Floats) -> Bools:
    """For each DC, whether all its figures are blank."""
    return np.asarray(np.isnan(matrix).all(axis=1))


def usable_in_any(cases: list[Problem], firm: Firm) -> Bools:
    """For each DC, whether the firm may use it in at least one of the cases."""
    return np.asarray(np.any([usable_dcs(case, firm) for case in cases], axis=0))


def dcs_without_profits(case: Case) -> None:
    """Error: a DC that a firm may use has no figure on the firm's profit sheet."""
    needed = schema.OWNER, schema.DECISION, schema.LEADER_COST, schema.FOLLOWER_COST
    sheets = case.problem.profit_sheets
    if sheets is None or not case.is_base:
        return
    if not case.log.readable(*needed, *schema.PROFITS.values()):
        return
    cases = with_scenarios(case.problem)
    lacking = {firm: usable_in_any(cases, firm) & without_figures(sheets[firm]) for firm in Firm}
    # Filling in the leader's figures for a site mends the follower's too.
    lacking[Firm.FOLLOWER] &= ~lacking[Firm.LEADER]
    for firm in Firm:
        for dc in np.flatnonzero(lacking[firm]).tolist():
            _report_dc_without_profits(case, firm, dc)


def _report_dc_without_profits(case: Case, firm: Firm, dc: int) -> None:
    problem, matrix = case.problem, case.sources.profits[firm]
    heading = matrix.heading(dc) if matrix else ""
    line = matrix.dc_line if matrix else "a column"
    if dc < len(problem.sites):
        what = "A site"
        remedy = f"Fill in {line} for it, or type n/a as its {firm} setup cost."
    else:
        what = "An existing DC"
        remedy = f"Fill in {line} for it, or remove it from its list."
        if matrix and heading and not matrix.is_list:
            remedy += " If you have just added a site, check that no figures are one column off."
    found = f"{what} that {problem.settings.name(firm)} can use has no profit for any customer"
    title = case.sources.titles[schema.PROFITS[firm]]
    case.fault(title, [heading], found, remedy, quoted(problem.dc_names[dc]))


def rates_beside_profit_sheets(case: Case) -> None:
    """Error: the profit sheets are filled, and so is something that only rates would use."""
    problem = case.problem
    if problem.profits_derived or not case.log.readable(*schema.PROFITS.values()):
        return
    if rates := given_rates(problem):
        found = "Profits are given twice: on the profit sheets, and as margin or transport cost"
        remedy = "Clear either these rates or the figures on both profit sheets."
        case.setting_fault(rates, found, remedy)
    with_handling = [at for at, dc in enumerate(problem.dcs) if dc.handling_cost]
    found = "A handling cost is given, but profits come from the profit sheets"
    remedy = "Take it off the figures there and clear it, or work from rates."
    case.dc_fault(with_handling, schema.HANDLING_COST, found, remedy)


def margins_beside_profit_sheets(case: Case) -> None:
    """Error: the profit sheets are filled, and so is something that adjusts the rates."""
    problem = case.problem
    if problem.profits_derived or not case.log.readable(*schema.PROFITS.values()):
        return

    def words(name: str) -> tuple[str, str]:
        found = f"{name} is given, but profits come from the profit sheets"
        return found, f"Clear {name}, or empty both profit sheets and work from rates."

    for column in (schema.LEADER_MARGIN, schema.FOLLOWER_MARGIN):
        case.customer_fault(customers_with(problem, column), column, *words(column.name))
    for attribute in ("margin_factor", "minimum_charged_distance"):
        if getattr(problem.settings, attribute) is not None:
            case.setting_fault([attribute], *words(FIELDS[attribute].name))


def missing_rates(case: Case) -> None:
    """Error: profits come from rates, but the leader's margin or transport cost is blank."""
    problem = case.problem
    if not problem.profits_derived:
        return
    if problem.settings.leader_margin is None and case.log.readable(schema.LEADER_MARGIN):
        _report_missing_margins(case)
    if problem.settings.leader_transport_cost is None:
        _report_missing_rate(case, FIELDS["leader_transport_cost"])


def _report_missing_margins(case: Case) -> None:
    customers = case.problem.customers
    blank = [at for at, customer in enumerate(customers) if customer.leader_margin is None]
    if len(blank) == len(customers):
        _report_missing_rate(case, FIELDS["leader_margin"])
    elif case.sources.settings_readable("leader_margin"):
        found = "A customer has no Leader margin per unit, and the setting of that name is blank"
        remedy = (
            "Fill in this cell, or the setting for all customers without a margin of their own."
        )
        case.customer_fault(blank, schema.LEADER_MARGIN, found, remedy, cause="leader_margin")


def _report_missing_rate(case: Case, rate: Field) -> None:
    found = f"The profit sheets are empty, and {rate.name} is blank"
    case.setting_fault([rate.attribute], found, f"Fill in {rate.name}; it may be 0.")
