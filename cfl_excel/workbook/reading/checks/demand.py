"""Checks of the customers, their demand, and the capacity that serves it."""

import numpy as np

from cfl_excel.model.arrays import Bools
from cfl_excel.model.problem import Problem
from cfl_excel.model.settings import Firm
from cfl_excel.workbook.reading.checks.building import usable_dcs
from cfl_excel.workbook.reading.checks.case import Case
from cfl_excel.workbook.reading.checks.rules import WHOLE_DEMAND, dcs_with
from cfl_excel.workbook.reading.checks.sources import Sources
from cfl_excel.workbook.reading.tables.totals import total_rows
from cfl_excel.workbook.schema import sheets as schema


def _uses_capacity(problem: Problem) -> bool:
    return problem.choice.contested and problem.has_capacity


def two_kinds_of_capacity(case: Case) -> None:
    """Error: limits are given both in units of demand and in customers."""
    problem = case.problem
    if not _uses_capacity(problem) or not case.sources.settings_readable("customer_choice"):
        return
    found, column = "Limits are given both as Capacity and in customers", schema.SITE_MAX_CUSTOMERS
    remedy = "Use one kind: clear either Max customers or Capacity, on both lists."
    case.dc_fault(dcs_with(problem, column), column, found, remedy)
    if problem.settings.customers_per_existing_dc is not None:
        remedy = "Use one kind: clear either Customers per existing DC or every Capacity."
        case.setting_fault(["customers_per_existing_dc"], found, remedy)


def demand_counted_twice(case: Case) -> None:
    """Error: several DCs may serve a customer, where its demand must count once."""
    problem, most = case.problem, case.problem.settings.dcs_per_customer
    if most in (None, 1):
        return
    remedy = "Set it to 1 or leave it blank."
    if problem.profits_derived:
        reason = WHOLE_DEMAND
        remedy = "Set it to 1 or leave it blank, or fill in the profit sheets."
    elif _uses_capacity(problem):
        reason = "With Capacity, a customer's demand must count once"
    elif problem.choice.splits_demand:
        reason = f"Under the rule '{problem.rule}', a customer judges a firm by one DC"
    else:
        return
    case.setting_fault(["dcs_per_customer"], f"{reason}, but DCs per customer is {most}", remedy)


def _what_needs_demand(problem: Problem) -> str:
    """The start of a sentence, such as 'Capacity needs'. It is empty if nothing needs demand."""
    if problem.profits_derived:
        return "Profits from rates need"
    if _uses_capacity(problem):
        return "Capacity needs"
    if problem.choice.splits_demand and problem.settings.leader_share_today is not None:
        return "Leader share today needs"
    if problem.choice.contested and problem.has_promise:
        return "Service level needs"
    return ""


def blank_demand(case: Case) -> None:
    """Error: a customer has no Demand, and something needs it."""
    needs = _what_needs_demand(case.problem)
    if not needs or not case.not_already_reported("demand"):
        return
    table, remedy = (
        case.sources.lists.customer_table,
        f"{needs} a Demand for every customer; it may be 0.",
    )
    for customer, record in zip(case.problem.customers, table.records, strict=True):
        if customer.demand is None and table.is_blank(record, schema.DEMAND):
            table.report_blank(record, schema.DEMAND, remedy)


def sums_among_the_rows(problem: Problem, sources: Sources) -> None:
    """Warning: a customer or a site may be a row of totals that every sheet has."""
    lists, profits = sources.lists, list((problem.profit_sheets or {}).values())
    demands = np.array([customer.demand or 0.0 for customer in problem.customers])
    tables = [(lists.customer_table, np.vstack([demands, *profits]).T)]
    # Sites are judged by their profits only. Costs are often round, and add up by chance.
    if profits:
        site_profits = np.hstack([matrix[: len(problem.sites)] for matrix in profits])
        tables.append((lists.site_table, site_profits))
    for table, figures in tables:
        key = table.sheet.key
        found = (
            f"This {key.name.lower()}'s figures are the sum of others', "
            "so it may be a total that is counted on top of them"
        )
        remedy = "If it is, delete it here and on the profit and distance sheets."
        for at in sorted(total_rows(figures)):
            table.warn(table.records[at], key, found, remedy)


def customers_out_of_reach(problem: Problem, sources: Sources) -> None:
    """Warning: neither firm has a link to a customer."""
    if schema.DISTANCES in sources.log.doubted:
        return
    reached = _reached_by(problem, Firm.LEADER) | _reached_by(problem, Firm.FOLLOWER)
    table = sources.lists.customer_table
    found = "Neither firm can serve this customer"
    remedy = "Check its profits and Loyal to, and the limits on profit and distance."
    for at in np.flatnonzero(~reached).tolist():
        if len(problem.dcs) + at not in sources.log.misplaced:
            table.warn(table.records[at], table.sheet.key, found, remedy, minor=True)


def _reached_by(problem: Problem, firm: Firm) -> Bools:
    # Under first claim, a new DC serves only customers that an existing one has claimed.
    dcs = usable_dcs(problem, firm) if problem.choice.contested else problem.owns(firm)
    closed = [row for row, dc in problem.facilities[firm].items() if dc.decision == "closed"]
    dcs[closed] = False
    return np.asarray(~np.isnan(problem.links[firm][dcs]).all(axis=0))
