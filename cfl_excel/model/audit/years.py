"""An outcome year by year, as the audit works it out."""

from dataclasses import dataclass

import numpy as np

from cfl_excel.model.arrays import Bools, Floats
from cfl_excel.model.outcome import FirmPlan, Outcome, YearDeliveries
from cfl_excel.model.problem import Problem
from cfl_excel.model.settings import Firm


@dataclass(frozen=True)
class Year:
    """The market in one year, which also stands for the years after it that are just the same."""

    number: int
    # Each customer's demand, as a multiple of its demand in year 1.
    demand_index: Floats
    open_dcs: dict[Firm, Bools]
    deliveries: dict[Firm, YearDeliveries]


def years_of(problem: Problem, outcome: Outcome) -> list[Year]:
    """Year 1, and each later year that differs from the one before."""
    common = problem.settings.demand_growth or 0.0
    rates = np.array([common if c.growth is None else c.growth for c in problem.customers])
    return [
        Year(
            number,
            (1 + rates) ** (number - 1),
            {firm: _open_dcs(problem, firm, outcome.plan(firm), number) for firm in Firm},
            {firm: outcome.plan(firm).deliveries_in(number) for firm in Firm},
        )
        for number in _years_that_differ(problem, outcome, bool(rates.any()))
    ]


def _years_that_differ(problem: Problem, outcome: Outcome, demand_grows: bool) -> list[int]:
    every_year = list(range(1, (problem.settings.years or 1) + 1))
    if demand_grows or outcome.leader.yearly or outcome.follower.yearly:
        return every_year
    changes = {1}
    for firm in Firm:
        changes.update(effective_year(problem, firm, s.year) for s in outcome.plan(firm).steps)
    return sorted(changes.intersection(every_year))


def effective_year(problem: Problem, firm: Firm, decided: int) -> int:
    """The first year in which a decision has effect."""
    lag = problem.settings.leader_build_years or 0
    if firm is Firm.FOLLOWER and problem.settings.follower_build_years is not None:
        lag = problem.settings.follower_build_years
    return decided + lag


def _open_dcs(problem: Problem, firm: Firm, plan: FirmPlan, year: int) -> Bools:
    changed = {step.name for step in plan.steps if effective_year(problem, firm, step.year) <= year}
    built = [site.name in changed for site in problem.sites]
    kept = [dc.owner == firm and dc.name not in changed for dc in problem.existing]
    return np.array(built + kept, dtype=bool)
