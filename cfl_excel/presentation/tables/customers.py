"""Tables of customers: who serves each, and how that differs from today."""

from collections import Counter
from itertools import product

import numpy as np

from cfl_excel.model.result import Result
from cfl_excel.model.settings import Firm
from cfl_excel.presentation import market
from cfl_excel.presentation.tables import columns as col
from cfl_excel.presentation.tables.table import ResultTable
from cfl_excel.presentation.terms import Terms

Move = tuple[Firm | None, Firm | None]
NOBODY = "Unserved"


def _changes(terms: Terms) -> dict[Move, str]:
    """What each move, from today's firm to the plan's, is called from the leader's side."""
    ours, theirs = Firm.LEADER, Firm.FOLLOWER
    return {
        (ours, ours): "Kept",
        (theirs, ours): f"Won from {terms.follower}",
        (None, ours): "Won, unserved today",
        (ours, theirs): f"Lost to {terms.follower}",
        (ours, None): "Lost, now unserved",
        (theirs, theirs): f"Stays with {terms.follower}",
        (None, theirs): f"New to {terms.follower}",
        (theirs, None): f"Dropped by {terms.follower}",
        (None, None): "Still unserved",
    }


def _moves(result: Result) -> list[Move]:
    if result.analysis is None:
        return []
    before = market.owners(result.problem, result.analysis.today)
    return list(zip(before, market.owners(result.problem, result.outcome), strict=True))


def customers_table(result: Result) -> ResultTable:
    """A row for each customer."""
    problem, terms, count = result.problem, Terms(result), len(result.problem.customers)
    dcs: list[list[str]] = [[] for _ in range(count)]
    profit, distance = np.zeros(count), np.full(count, np.nan)
    for plan in (result.leader, result.follower):
        order = np.argsort(-plan.link_profits, kind="stable")
        links = zip(plan.link_dcs[order].tolist(), plan.link_customers[order].tolist(), strict=True)
        for dc, customer in links:
            dcs[customer].append(problem.dc_names[dc])
        np.add.at(profit, plan.link_customers, plan.link_profits)
        np.fmin.at(distance, plan.link_customers, market.link_distances(problem, plan))

    owners, moves, changes = market.owners(problem, result.outcome), _moves(result), _changes(terms)
    named = {None: NOBODY, Firm.LEADER: terms.leader, Firm.FOLLOWER: terms.follower}
    unknown = [None] * count
    several = any(len(names) > 1 for names in dcs)
    columns = [
        col.text("role", "", [owner and owner.value for owner in owners]),
        col.text("customer", "Customer", [c.name for c in problem.customers]),
        col.text("firm", "Served by", [named[owner] for owner in owners]),
        col.names("dcs", "From", [tuple(names) or None for names in dcs]),
        col.money("profit", "Profit", profit.tolist()),
        col.number("demand", "Demand", market.blanks_as_none(market.demands(problem))),
        col.distance(
            "distance",
            "Shortest delivery" if several else "Distance",
            market.blanks_as_none(distance),
        ),
        col.text("firm_today", "Today", [named[move[0]] for move in moves] or unknown),
        col.text("change", "Change", [changes[move] for move in moves] or unknown),
    ]
    note = "Every customer, served or not. Profit goes to the firm that serves it" + (
        ", and adds up over its DCs." if several else "."
    )
    return ResultTable("Customers", note, columns)


def movements_table(result: Result) -> ResultTable:
    """A row for each kind of change between today and the plan."""
    terms, moves, totals = Terms(result), _moves(result), market.movements(result)
    changes, counts, demands = _changes(terms), Counter(moves), market.demands(result.problem)
    found = [move for move in changes if counts[move]]
    demand = [market.known_total(demands, np.array([m == move for m in moves])) for move in found]
    columns = [
        col.text("change", "Change", [changes[move] for move in found]),
        col.text("role_today", "", [firm and firm.value for firm, _ in found]),
        col.text("role", "", [firm and firm.value for _, firm in found]),
        col.count("customers", "Customers", [counts[move] for move in found]),
        col.share("share", "Share", [counts[move] / len(moves) for move in found]),
        col.number("demand", "Demand", demand),
        col.proven("proven", "Figures", [totals and totals.proven] * len(found)),
    ]
    note = (
        f"The plan against today, as {terms.leader} sees it. "
        "A customer belongs to the firm that serves it."
    )
    return ResultTable("Customer changes", note, columns)


def distances_table(result: Result) -> ResultTable:
    """How far each firm delivers, today and under the plan."""
    problem, terms = result.problem, Terms(result)
    moments = [("Today", result.analysis.today)] if result.analysis else []
    moments.append((terms.plan.capitalize(), result.outcome))
    rows = []
    for firm, (label, outcome) in product(Firm, moments):
        reach = market.average_and_longest(market.link_distances(problem, outcome.plan(firm)))
        if None not in reach:
            rows.append((firm, label, *reach, bool(outcome.proven)))
    firms, labels, average, longest, proven = zip(*rows, strict=True) if rows else [()] * 5
    columns = [
        col.text("role", "", [firm.value for firm in firms]),
        col.text("firm", "Firm", [problem.settings.name(firm) for firm in firms]),
        col.text("when", "When", labels),
        col.distance("average_distance", "Average", average),
        col.distance("longest_distance", "Longest", longest),
        col.proven("proven", "Figures", proven),
    ]
    note = "Each delivery from a DC to a customer counts once, where its distance is known."
    return ResultTable("Delivery distances", note, columns)
