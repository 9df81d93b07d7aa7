"""Tables of customers: who serves each, and how that differs from today."""

from collections import Counter
from itertools import product

import numpy as np

from cfl_excel.model.result import Result
from cfl_excel.model.settings import Firm
from cfl_excel.presentation import market
from cfl_excel.presentation.tables.table import Column, Content, ResultTable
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
    return ResultTable(
        "Customers",
        "Every customer, served or not. Profit goes to the firm that serves it"
        + (", and adds up over its DCs." if several else "."),
        (
            Column("role", "", Content.TEXT, [owner and owner.value for owner in owners]),
            Column("customer", "Customer", Content.TEXT, [c.name for c in problem.customers]),
            Column("firm", "Served by", Content.TEXT, [named[owner] for owner in owners]),
            Column("dcs", "From", Content.NAMES, [tuple(names) or None for names in dcs]),
            Column("profit", "Profit", Content.MONEY, profit.tolist()),
            Column(
                "demand", "Demand", Content.NUMBER, market.blanks_as_none(market.demands(problem))
            ),
            Column(
                "distance",
                "Shortest delivery" if several else "Distance",
                Content.DISTANCE,
                market.blanks_as_none(distance),
            ),
            Column(
                "firm_today", "Today", Content.TEXT, [named[move[0]] for move in moves] or unknown
            ),
            Column("change", "Change", Content.TEXT, [changes[move] for move in moves] or unknown),
        ),
    )


def movements_table(result: Result) -> ResultTable:
    terms, moves, totals = Terms(result), _moves(result), market.movements(result)
    changes, counts, demands = _changes(terms), Counter(moves), market.demands(result.problem)
    found = [move for move in changes if counts[move]]
    demand = [market.known_total(demands, np.array([m == move for m in moves])) for move in found]
    return ResultTable(
        "Customer changes",
        f"The plan against today, as {terms.leader} sees it. "
        "A customer belongs to the firm that serves it.",
        (
            Column("change", "Change", Content.TEXT, [changes[move] for move in found]),
            Column("role_today", "", Content.TEXT, [firm and firm.value for firm, _ in found]),
            Column("role", "", Content.TEXT, [firm and firm.value for _, firm in found]),
            Column("customers", "Customers", Content.COUNT, [counts[move] for move in found]),
            Column("share", "Share", Content.SHARE, [counts[move] / len(moves) for move in found]),
            Column("demand", "Demand", Content.NUMBER, demand),
            Column("proven", "Figures", Content.PROVEN, [totals and totals.proven] * len(found)),
        ),
    )


def distances_table(result: Result) -> ResultTable:
    problem, terms = result.problem, Terms(result)
    moments = [("Today", result.analysis.today)] if result.analysis else []
    moments.append((terms.plan.capitalize(), result.outcome))
    rows = []
    for firm, (label, outcome) in product(Firm, moments):
        reach = market.average_and_longest(market.link_distances(problem, outcome.plan(firm)))
        if None not in reach:
            rows.append((firm, label, *reach, bool(outcome.proven)))
    firms, labels, average, longest, proven = zip(*rows, strict=True) if rows else [()] * 5
    return ResultTable(
        "Delivery distances",
        "Each delivery from a DC to a customer counts once, where its distance is known.",
        (
            Column("role", "", Content.TEXT, [firm.value for firm in firms]),
            Column("firm", "Firm", Content.TEXT, [problem.settings.name(firm) for firm in firms]),
            Column("when", "When", Content.TEXT, labels),
            Column("average_distance", "Average", Content.DISTANCE, average),
            Column("longest_distance", "Longest", Content.DISTANCE, longest),
            Column("proven", "Figures", Content.PROVEN, proven),
        ),
    )
