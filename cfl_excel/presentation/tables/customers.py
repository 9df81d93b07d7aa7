"""Tables of customers: who serves each, and how that differs from today."""

from typing import NamedTuple

import numpy as np

from cfl_excel.model.arrays import Floats
from cfl_excel.model.problem import Problem
from cfl_excel.model.records import OTHER, Owner
from cfl_excel.model.result import FirmPlan, Result
from cfl_excel.model.settings import Firm
from cfl_excel.presentation import market
from cfl_excel.presentation.tables import columns as col
from cfl_excel.presentation.tables.table import ResultTable
from cfl_excel.presentation.terms import Terms

# A customer's firm today and under the plan; None for nobody.
Move = tuple[Owner | None, Owner | None]


def _move_names(terms: Terms) -> dict[Move, str]:
    """What each move is called from the leader's side, in the order of the table."""
    ours, theirs, rival, others = Firm.LEADER, Firm.FOLLOWER, terms.follower, "other firms"
    return {
        (ours, ours): "Kept",
        (theirs, ours): f"Won from {rival}",
        (OTHER, ours): f"Won from {others}",
        (None, ours): "Won, unserved today",
        (ours, theirs): f"Lost to {rival}",
        (ours, OTHER): f"Lost to {others}",
        (ours, None): "Lost, now unserved",
        (theirs, theirs): f"Stays with {rival}",
        (OTHER, theirs): f"From {others} to {rival}",
        (None, theirs): f"New to {rival}",
        (theirs, OTHER): f"From {rival} to {others}",
        (theirs, None): f"Dropped by {rival}",
        (OTHER, OTHER): f"Stays with {others}",
        (None, OTHER): f"New to {others}",
        (OTHER, None): f"Leaves {others}, unserved",
        (None, None): "Still unserved",
    }


def _changes(terms: Terms) -> tuple[list[tuple[str, Move]], list[int]]:
    """The kinds of change, each with its name and move, and every customer's kind."""
    result, today = terms.result, terms.today
    if today is None:
        return [], []
    if result.problem.choice.splits_demand:
        names = [f"Buys {how} from {terms.leader}" for how in ("more", "the same", "less")]
        kinds = 1 - np.sign(market.share_changes(result, today)).astype(int)
        return [(name, (None, None)) for name in names], kinds.tolist()
    moves = _move_names(terms)
    before, after = (market.owners(result.problem, o) for o in (today, result.outcome))
    found = [list(moves).index(move) for move in zip(before, after, strict=True)]
    return [(name, move) for move, name in moves.items()], found


class _Service(NamedTuple):
    dcs: tuple[str, ...] | None = None
    profit: float = 0.0
    shortest: float | None = None


def _services(problem: Problem, plan: FirmPlan) -> list[_Service]:
    """For each customer, what one firm does for it. The most profitable DC comes first."""
    count, customers = len(problem.customers), plan.link_customers
    dcs: list[list[str]] = [[] for _ in range(count)]
    order = np.argsort(-plan.link_profits, kind="stable")
    for dc, customer in zip(plan.link_dcs[order].tolist(), customers[order].tolist(), strict=True):
        dcs[customer].append(problem.dc_names[dc])
    profits, shortest = np.zeros(count), np.full(count, np.nan)
    np.add.at(profits, customers, plan.link_profits)
    np.fmin.at(shortest, customers, market.link_distances(problem, plan))
    rows = zip(dcs, profits.tolist(), market.blanks_as_none(shortest), strict=True)
    return [_Service(tuple(names) or None, profit, length) for names, profit, length in rows]


def customers_table(result: Result) -> ResultTable:
    """A row for each customer."""
    problem, terms, split = result.problem, Terms(result), result.problem.choice.splits_demand
    owners, (kinds, found) = market.owners(problem, result.outcome), _changes(terms)
    services = {firm: _services(problem, result.outcome.plan(firm)) for firm in Firm}
    main = [services[o][c] if isinstance(o, Firm) else _Service() for c, o in enumerate(owners)]
    unknown = [None] * len(owners)
    before = terms.today and list(map(terms.name, market.owners(problem, terms.today)))
    several = any(len(service.dcs or ()) > 1 for service in main)
    distance = "Shortest delivery" if several else "Distance"
    ours = services[Firm.LEADER]
    columns = [
        col.text("role", "", [owner and str(owner) for owner in owners]),
        col.text("customer", "Customer", [c.name for c in problem.customers]),
        col.text("firm", "Buys most from" if split else "Served by", [*map(terms.name, owners)]),
        col.names("dcs", "From", [s.dcs for s in main]).shown_if(not split),
        col.yearly("profit", "Profit", [s.profit for s in main]).shown_if(not split),
        col.demand("demand", "Demand", market.blanks_as_none(problem.demand)),
        col.distance("distance", distance, [s.shortest for s in main]).shown_if(not split),
        col.text("firm_today", "Today", before or unknown).shown_if(not split),
        col.text("change", "Change", [kinds[k][0] for k in found] or unknown).shown_if(not split),
        *_share_columns(terms),
        col.names("leader_dcs", f"DCs of {terms.leader}", [s.dcs for s in ours]).shown_if(split),
        col.yearly("leader_profit", f"{terms.leader} earns", [s.profit for s in ours]).shown_if(
            split
        ),
    ]
    note = "Every customer, served or not. Profit goes to the firm that serves it"
    note += ", and adds up over its DCs." if several else "."
    if split:
        note = "Every customer, with the share of its demand that each firm delivers."
    return ResultTable("Customers", note, columns)


def _share_columns(terms: Terms) -> list[col.Column]:
    """Shown where customers divide their demand, or for a firm that serves some only in part."""
    result, problem = terms.result, terms.result.problem
    split, shares = problem.choice.splits_demand, market.delivered_shares(problem, result.outcome)
    before = change = np.full(len(problem.customers), np.nan)
    if terms.today:
        before = market.delivered(problem, terms.today.leader)
        change = market.share_changes(result, terms.today) * problem.demand

    def share(key: str, header: str, values: Floats) -> col.Column:
        shown = values.any() if split else (values.round(6) % 1 > 0).any()
        return col.share(key, header, market.blanks_as_none(values)).shown_if(shown)

    return [
        *(share(f"{o.lower()}_share", f"{terms.name(o)} share", s) for o, s in shares.items()),
        share("leader_share_today", f"{terms.leader} share today", before).shown_if(split),
        col.demand("demand_change", "Demand gained", market.blanks_as_none(change)).shown_if(split),
    ]


def movements_table(result: Result) -> ResultTable:
    """A row for each kind of change between today and the plan."""
    terms, problem = Terms(result), result.problem
    kinds, found = _changes(terms)
    rows, members = (
        [kinds[k] for k in sorted({*found})],
        [np.equal(found, k) for k in sorted({*found})],
    )
    change = market.share_changes(result, terms.today or result.outcome)
    gained = [market.demand_of(problem, change * chosen) for chosen in members]
    split = problem.choice.splits_demand
    columns = [
        col.text("change", "Change", [name for name, _ in rows]),
        col.text("role_today", "", [before and str(before) for _, (before, _) in rows]),
        col.text("role", "", [after and str(after) for _, (_, after) in rows]),
        col.count("customers", "Customers", [int(chosen.sum()) for chosen in members]),
        col.share("share", "Share of customers", [float(chosen.mean()) for chosen in members]),
        col.demand("demand", "Their demand", [market.demand_of(problem, m) for m in members]),
        col.demand("demand_change", "Demand gained", gained).shown_if(split),
        col.proven("proven", "Figures", [terms.proven_with(terms.today)] * len(rows)),
    ]
    note = f"The plan against today, as {terms.leader} sees it."
    note += " A customer belongs to the firm that serves it." * (not split)
    return ResultTable("Customer changes", note, columns)
