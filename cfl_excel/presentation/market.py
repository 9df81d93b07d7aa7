"""Figures that follow from an outcome: who serves whom, from how far, and what has changed."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from cfl_excel.model.arrays import PRECISION, Bools, Floats, Ints
from cfl_excel.model.market_shares import won_shares
from cfl_excel.model.outcome import FirmPlan, Outcome
from cfl_excel.model.problem import Problem
from cfl_excel.model.records import OTHER, Owner
from cfl_excel.model.result import Result
from cfl_excel.model.settings import Firm


def served(problem: Problem, plan: FirmPlan) -> Bools:
    """For each customer, whether the plan delivers to it."""
    return delivered(problem, plan) > 0


def customer_count(plan: FirmPlan) -> int:
    """How many customers the plan delivers to."""
    return len(set(plan.link_customers.tolist()))


def delivered(problem: Problem, plan: FirmPlan) -> Floats:
    """The share of each customer's demand that the plan delivers. Several DCs count it once."""
    shares = np.bincount(plan.link_customers, plan.link_shares, len(problem.customers))
    return np.minimum(shares, 1.0)


def delivered_shares(problem: Problem, outcome: Outcome) -> dict[Owner, Floats]:
    """Each owner's share of each customer. Other firms are taken to deliver all that they win."""
    shares: dict[Owner, Floats] = {firm: delivered(problem, outcome.plan(firm)) for firm in Firm}
    shares[OTHER] = np.zeros(len(problem.customers))
    if problem.owns(OTHER).any():
        shares[OTHER] = won_shares(problem, outcome)[OTHER]
    return shares


def undelivered(problem: Problem, outcome: Outcome, firm: Firm) -> Floats:
    """The share of each customer's demand that the firm has won and does not deliver."""
    short = won_shares(problem, outcome)[firm] - delivered(problem, outcome.plan(firm))
    return without_rounding(short)


def without_rounding(shares: Floats) -> Floats:
    """The shares, with zero for those that are only a linear programme's rounding error."""
    return np.where(shares > 1e-6, shares, 0.0)


def owners(problem: Problem, outcome: Outcome) -> list[Owner | None]:
    """For each customer, who delivers the most to it. A tie goes to the leader."""
    shares = delivered_shares(problem, outcome)
    candidates = [None, *shares]
    largest = np.argmax([np.zeros(len(problem.customers)), *shares.values()], axis=0)
    return [candidates[index] for index in largest.tolist()]


def open_dcs(problem: Problem, outcome: Outcome, firm: Firm) -> list[int]:
    """Positions in `Problem.dc_names`: the firm's new sites, then the existing DCs it keeps."""
    return [int(dc) for dc in np.flatnonzero(outcome.plan(firm).open_dcs(problem, firm))]


def all_open_dcs(problem: Problem, outcome: Outcome) -> list[tuple[Firm, int]]:
    """The open DCs of both firms, the leader's first."""
    return [(firm, dc) for firm in Firm for dc in open_dcs(problem, outcome, firm)]


def links_from(plan: FirmPlan, dc: int) -> FirmPlan:
    """The plan with only the links of one DC."""
    own = np.flatnonzero(plan.link_dcs == dc)
    return replace(plan, **{k: v[own] for k, v in vars(plan).items() if k.startswith("link_")})


def demand_of(problem: Problem, shares: Floats | Bools, year: int) -> float | None:
    """These shares of that year's demands, blanks aside; None where no demand is known."""
    demand = problem.demand_in(year)
    return None if np.isnan(demand).all() else float(np.nansum(demand * shares))


def load(problem: Problem, plan: FirmPlan) -> float | None:
    """The demand that the plan delivers."""
    return demand_of(problem, delivered(problem, plan), plan.year)


def market_share(problem: Problem, plan: FirmPlan) -> float | None:
    """The plan's load as a share of all demand; None where there is none."""
    total = float(np.nansum(problem.demand_in(plan.year)))
    return (load(problem, plan) or 0.0) / total if total else None


def link_distances(problem: Problem, plan: FirmPlan) -> Floats:
    """The length of each of the plan's links; NaN where it is unknown."""
    if problem.distances is None:
        return np.full(len(plan.link_dcs), np.nan)
    return problem.distances[plan.link_dcs, plan.link_customers]


def distances_and_loads(problem: Problem, plan: FirmPlan) -> tuple[Floats, Floats]:
    """Of the deliveries that have both. A customer's demand is spread over its DCs."""
    times = np.bincount(plan.link_customers, plan.link_shares)[plan.link_customers]
    distances, loads = link_distances(problem, plan), plan.link_loads(problem) / np.fmax(times, 1)
    known = ~np.isnan(distances) & (loads > 0)
    return distances[known], loads[known]


class DeliveryDistances(NamedTuple):
    """Over the deliveries whose distance is known; None where there is none."""

    average: float | None
    longest: float | None
    # The average by demand carried.
    weighted: float | None


def delivery_distances(problem: Problem, plan: FirmPlan) -> DeliveryDistances:
    """How far the plan delivers."""
    every, (distances, loads) = link_distances(problem, plan), distances_and_loads(problem, plan)
    if np.isnan(every).all():
        return DeliveryDistances(None, None, None)
    weighted = float(np.average(distances, weights=loads)) if len(loads) else None
    return DeliveryDistances(float(np.nanmean(every)), float(np.nanmax(every)), weighted)


def main_links(plan: FirmPlan) -> Ints:
    """Positions among the plan's links of each customer's most profitable one."""
    order = np.argsort(-plan.link_profits, kind="stable")
    return order[np.unique(plan.link_customers[order], return_index=True)[1]]


def blanks_as_none(values: Floats) -> list[float | None]:
    """Plain floats, with None for NaN."""
    return [None if value != value else value for value in values.astype(float).tolist()]


def share_changes(result: Result, today: Outcome) -> Floats:
    """How much more of each customer's demand the leader delivers than today."""
    change = delivered(result.problem, result.leader) - delivered(result.problem, today.leader)
    return np.where(np.abs(change) > PRECISION, change, 0.0)


@dataclass(frozen=True)
class Movements:
    """The leader's customers against today. A lost customer that nobody takes is also unserved."""

    kept: int
    won: int
    lost: int
    unserved: int
    proven: bool
    # The same in demand, customer by customer; None where no demand is known.
    demand_kept: float | None
    demand_gained: float | None
    demand_lost: float | None


def movements(result: Result) -> Movements | None:
    """None for a result with no comparisons."""
    if result.analysis is None:
        return None
    problem, today = result.problem, result.analysis.today
    before, after = served(problem, today.leader), served(problem, result.leader)
    change, year = share_changes(result, today), result.outcome.year
    kept = delivered(problem, today.leader) + np.fmin(change, 0)
    return Movements(
        kept=int((before & after).sum()),
        won=int((~before & after).sum()),
        lost=int((before & ~after).sum()),
        unserved=owners(problem, result.outcome).count(None),
        proven=bool(today.proven and result.outcome.proven),
        demand_kept=demand_of(problem, kept, year),
        demand_gained=demand_of(problem, np.fmax(change, 0), year),
        demand_lost=demand_of(problem, np.fmax(-change, 0), year),
    )
