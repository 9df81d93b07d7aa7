"""Figures that follow from an outcome: who serves whom, from how far, and what has changed."""

from dataclasses import dataclass, replace

import numpy as np

from cfl_excel.model.arrays import Bools, Floats, Ints
from cfl_excel.model.problem import Problem
from cfl_excel.model.result import FirmPlan, Outcome, Result
from cfl_excel.model.settings import Firm


def served(problem: Problem, plan: FirmPlan) -> Bools:
    """For each customer, whether the plan delivers to it."""
    mask = np.zeros(len(problem.customers), dtype=bool)
    mask[plan.link_customers] = True
    return mask


def customer_count(plan: FirmPlan) -> int:
    """How many customers the plan delivers to."""
    return len(set(plan.link_customers.tolist()))


def owners(problem: Problem, outcome: Outcome) -> list[Firm | None]:
    """For each customer, the firm that serves it."""
    owner: list[Firm | None] = [None] * len(problem.customers)
    for firm in Firm:
        for customer in outcome.plan(firm).link_customers.tolist():
            owner[customer] = firm
    return owner


def open_dcs(problem: Problem, outcome: Outcome, firm: Firm) -> list[int]:
    """Positions in `Problem.dc_names`: the firm's new sites, then its existing DCs."""
    position = {site.name: index for index, site in enumerate(problem.sites)}
    new = [position[name] for name in outcome.plan(firm).sites]
    return [*new, *np.flatnonzero(problem.owns(firm)).tolist()]


def links_from(plan: FirmPlan, dc: int) -> FirmPlan:
    """The plan with only the links of one DC."""
    own = plan.link_dcs == dc
    return replace(plan, **{k: v[own] for k, v in vars(plan).items() if k.startswith("link_")})


def demands(problem: Problem) -> Floats:
    """Each customer's demand; NaN where it is blank."""
    return np.array([customer.demand for customer in problem.customers], dtype=float)


def known_total(values: Floats, chosen: Bools | Ints) -> float | None:
    """The sum of the chosen values, blanks aside; None where no value at all is known."""
    return None if np.isnan(values).all() else float(np.nansum(values[chosen]))


def link_distances(problem: Problem, plan: FirmPlan) -> Floats:
    """The length of each of the plan's links; NaN where it is unknown."""
    if problem.distances is None:
        return np.full(len(plan.link_dcs), np.nan)
    return problem.distances[plan.link_dcs, plan.link_customers]


def average_and_longest(distances: Floats) -> tuple[float | None, float | None]:
    """Of the distances that are known."""
    known = distances[~np.isnan(distances)]
    return (float(known.mean()), float(known.max())) if len(known) else (None, None)


def main_links(plan: FirmPlan) -> Ints:
    """Positions among the plan's links of each customer's most profitable one."""
    order = np.argsort(-plan.link_profits, kind="stable")
    return order[np.unique(plan.link_customers[order], return_index=True)[1]]


def blanks_as_none(values: Floats) -> list[float | None]:
    """Plain floats, with None for NaN."""
    return [None if value != value else value for value in values.astype(float).tolist()]


@dataclass(frozen=True)
class Movements:
    """The leader's customers against today. A lost customer that nobody takes is also unserved."""

    kept: int
    won: int
    lost: int
    unserved: int
    proven: bool


def movements(result: Result) -> Movements | None:
    """None for a result with no comparisons."""
    if result.analysis is None:
        return None
    problem, today = result.problem, result.analysis.today
    before, after = served(problem, today.leader), served(problem, result.leader)
    return Movements(
        kept=int((before & after).sum()),
        won=int((~before & after).sum()),
        lost=int((before & ~after).sum()),
        unserved=int((~after & ~served(problem, result.follower)).sum()),
        proven=bool(today.proven and result.outcome.proven),
    )
