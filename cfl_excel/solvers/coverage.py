"""The service promise as a maximal covering problem (Church and ReVelle, 1974)."""

from collections.abc import Collection, Sequence
from dataclasses import replace

import numpy as np

from cfl_excel.model.arrays import PRECISION, Floats
from cfl_excel.model.problem import Problem
from cfl_excel.model.promise import demand_within_service_distance, least_share
from cfl_excel.solvers.choices import Choices, Plan
from cfl_excel.solvers.clock import Clock
from cfl_excel.solvers.single_level.links import worth_above
from cfl_excel.solvers.single_level.uncapacitated import UncapacitatedProblem, uncapacitated


class Coverage:
    """The share of demand that lies within the service distance of the leader's DCs."""

    def __init__(
        self, problem: Problem, rows: int, fixed: Sequence[int] = (), lost: Collection[int] = ()
    ) -> None:
        """There are `rows` rows and one for NO_SITE. `fixed` are always open, and `lost` never."""
        # A lower share breaks the promise.
        self.least = least_share(problem)
        self._within = np.zeros((rows + 1, len(problem.customers)))
        self._within[: len(problem.dcs)] = demand_within_service_distance(problem)
        self._within[list(lost)] = 0.0
        self._fixed = list(fixed)

    def _covered(self, plan: Plan) -> Floats:
        return np.asarray(self._within[[*self._fixed, *plan]].max(axis=0, initial=0.0))

    def share(self, plan: Plan) -> float:
        """The share with the plan's rows open."""
        return float(self._covered(plan).sum())

    def rises(self, plan: Plan) -> Floats:
        """What each row adds to the plan's share. It adds no more to any larger plan."""
        return worth_above(self._within, self._covered(plan))

    def location_problem(self, choices: Choices, clock: Clock) -> UncapacitatedProblem:
        """The problem whose best plan has the highest share, whatever it costs."""
        free = replace(choices, cost=np.zeros(len(choices.cost)), overhead=0.0, wider=None)
        fixed = np.array(self._fixed, dtype=np.intp)
        return uncapacitated(self._within, free, PRECISION / 100, clock, fixed)

    def cut(self, opened: Floats) -> tuple[Floats, float]:
        """Weights and a least sum that every plan that keeps the promise reaches.

        A customer counts in full, or else once for each open DC that is near it. Either is at least
        its true part. The choice between the two makes the cut tightest at the fractional plan.
        """
        demand = self._within.max(axis=0)
        in_full = opened @ self._within + self._covered(()) >= demand
        return self._within[:, ~in_full].sum(axis=1), self.least - float(demand[in_full].sum())
