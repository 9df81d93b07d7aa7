"""Tables of demand: who delivers it, how full that makes the DCs, and how far it travels."""

import math
from itertools import product

import numpy as np

from cfl_excel.model.arrays import PRECISION, Floats
from cfl_excel.model.problem import Problem
from cfl_excel.model.records import OTHER, Owner
from cfl_excel.model.result import Outcome, Result
from cfl_excel.model.settings import Firm
from cfl_excel.presentation import market
from cfl_excel.presentation.tables import columns as col
from cfl_excel.presentation.tables.network import distance_columns
from cfl_excel.presentation.tables.table import ResultTable
from cfl_excel.presentation.terms import Terms

COVERAGE_STEPS = 25


def market_shares_table(result: Result) -> ResultTable:
    """Each firm's part of all demand: today, after doing nothing, and under the plan."""
    terms, problem = Terms(result), result.problem
    total = float(np.nansum(problem.demand))
    today, idle, plan = (
        _demands(problem, outcome) if outcome and total else {}
        for outcome in (terms.today, terms.do_nothing, result.outcome)
    )
    rows = [o for o in plan if o in terms.firms or any(d.get(o) for d in (today, idle, plan))]

    def shares(demands: dict[Owner | None, float]) -> list[float | None]:
        return [demands[owner] / total if demands else None for owner in rows]

    short = [
        market.demand_of(problem, market.undelivered(problem, result.outcome, owner))
        if isinstance(owner, Firm)
        else None
        for owner in rows
    ]
    columns = [
        col.text("role", "", [owner and str(owner) for owner in rows]),
        col.text("firm", "Firm", [terms.name(owner) for owner in rows]),
        col.share("share_today", "Share today", shares(today)),
        col.share("share_do_nothing", "Share after doing nothing", shares(idle)),
        col.share("share", "Share under the plan", shares(plan)),
        col.demand("demand_today", "Demand today", [today.get(owner) for owner in rows]),
        col.demand("demand", "Demand under the plan", [plan[owner] for owner in rows]),
        col.demand("undelivered", "Won but not delivered", short).shown_if(any(short)),
        col.proven(
            "proven", "Figures", [terms.proven_with(terms.today, terms.do_nothing)] * len(rows)
        ),
    ]
    note = "Demand that each firm delivers, as a share of all demand."
    note += " What a firm wins but does not deliver is unserved." * any(short)
    note += " Customers with no demand given are left out." * bool(np.isnan(problem.demand).any())
    return ResultTable("Market share", note, columns)


def _demands(problem: Problem, outcome: Outcome) -> dict[Owner | None, float]:
    shares = market.delivered_shares(problem, outcome)
    rest = 1 - shares[Firm.LEADER] - shares[Firm.FOLLOWER] - shares[OTHER]
    parts: list[tuple[Owner | None, Floats]] = [*shares.items(), (None, rest * (rest > 1e-6))]
    return {owner: market.demand_of(problem, share) or 0.0 for owner, share in parts}


def loads_table(result: Result) -> ResultTable:
    """Each open DC that has a limit, and how much of it is used."""
    terms, problem = Terms(result), result.problem
    dcs = [(firm, dc) for firm in Firm for dc in market.open_dcs(problem, result.outcome, firm)]
    dcs = [(firm, dc) for firm, dc in dcs if math.isfinite(problem.facilities[firm][dc].capacity)]

    def load(outcome: Outcome | None, firm: Firm, dc: int) -> float | None:
        if outcome is None:
            return None
        links = market.links_from(outcome.plan(firm), dc)
        return market.load(problem, links) if problem.has_capacity else len(links.link_dcs)

    loads = [load(result.outcome, firm, dc) or 0 for firm, dc in dcs]
    today = [load(terms.today, f, dc) if dc >= len(problem.sites) else None for f, dc in dcs]
    limits = [float(problem.facilities[firm][dc].capacity) for firm, dc in dcs]
    used = [load / limit if limit else None for load, limit in zip(loads, limits, strict=True)]
    amount = col.demand if problem.has_capacity else col.number
    columns = [
        col.text("role", "", [firm.value for firm, _ in dcs]),
        col.text("dc", "DC", [problem.dc_names[dc] for _, dc in dcs]),
        col.text("firm", "Firm", [terms.name(firm) for firm, _ in dcs]),
        amount("load", "Load", loads),
        amount("capacity", "Capacity", limits),
        col.share("utilisation", "Used", used),
        amount("load_today", "Load today", today),
    ]
    unit = "units of demand" if problem.has_capacity else "customers"
    return ResultTable("Loads against capacity", f"The open DCs with a limit, in {unit}.", columns)


def distances_table(result: Result) -> ResultTable:
    """How far each firm delivers, today and under the plan."""
    problem, terms = result.problem, Terms(result)
    moments = [("Today", terms.today)] if terms.today else []
    moments.append((terms.plan.capitalize(), result.outcome))
    rows = [
        (firm, label, outcome)
        for firm, (label, outcome) in product(Firm, moments)
        if not np.isnan(market.link_distances(problem, outcome.plan(firm))).all()
    ]
    columns = [
        col.text("role", "", [firm.value for firm, _, _ in rows]),
        col.text("firm", "Firm", [terms.name(firm) for firm, _, _ in rows]),
        col.text("when", "When", [label for _, label, _ in rows]),
        *distance_columns(problem, [outcome.plan(firm) for firm, _, outcome in rows]),
        col.proven("proven", "Figures", [bool(outcome.proven) for _, _, outcome in rows]),
    ]
    note = "The plain average counts each delivery once, whatever it carries."
    return ResultTable("Delivery distances", note, columns)


def coverage_table(result: Result) -> ResultTable:
    """The share of the leader's deliveries, by demand, that is within each distance."""
    terms, problem = Terms(result), result.problem
    plans = [result.leader, *([terms.today.leader] if terms.today else [])]
    longest = max(market.distances_and_loads(problem, plan)[0].max(initial=0) for plan in plans)
    steps = _round_steps(float(longest))

    def within(outcome: Outcome | None) -> list[float | None]:
        distances, loads = market.distances_and_loads(problem, (outcome or result.outcome).leader)
        if outcome is None or not len(loads):
            return [None] * len(steps)
        return [float(loads[distances <= d * (1 + PRECISION)].sum() / loads.sum()) for d in steps]

    columns = [
        col.distance("distance", "Within", steps),
        col.share("share_today", "Today", within(terms.today)),
        col.share("share", terms.plan.capitalize(), within(result.outcome)),
    ]
    note = f"Of the demand that {terms.leader} delivers, the share that travels no farther."
    return ResultTable("Demand within each distance", note, columns)


def _round_steps(end: float) -> list[float]:
    """From 0 to `end` or just beyond, in steps of 1, 2 or 5 times a power of ten."""
    if end <= 0:
        return []
    power = 10.0 ** math.floor(math.log10(end / COVERAGE_STEPS))
    step = next(m * power for m in (1, 2, 5, 10, 20) if m * power * COVERAGE_STEPS >= end)
    return [n * step for n in range(math.ceil(end / step - PRECISION) + 1)]
