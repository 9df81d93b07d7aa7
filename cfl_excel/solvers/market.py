"""A problem in the solvers' terms: each firm's network and choices, and who can win whom."""

from functools import cached_property

import numpy as np

from cfl_excel.model.arrays import Bools, Floats
from cfl_excel.model.problem import Problem
from cfl_excel.model.settings import Firm
from cfl_excel.solvers import schedule
from cfl_excel.solvers.choices import Plan
from cfl_excel.solvers.clock import Clock
from cfl_excel.solvers.side import Side
from cfl_excel.solvers.single_level.capture import CaptureProblem
from cfl_excel.solvers.single_level.location import Deliveries, LocationProblem


class Market:
    """Gives each firm's location problem against a fixed plan of the other."""

    def __init__(self, problem: Problem, clock: Clock) -> None:
        self.problem = problem
        overtime = clock.with_grace(schedule.OVERTIME_SECONDS)
        self.leader, self.follower = (Side(problem, firm, overtime) for firm in Firm)
        self._claims = not problem.choice.contested
        # Whether the follower's reply can change the leader's profit.
        self.contested = not self._claims and self.follower.choices.most_added > 0

    @cached_property
    def leader_alone(self) -> LocationProblem:
        """The problem of the no-follower bound [28-36]."""
        customers = len(self.problem.customers)
        if self._claims:
            return self.leader.claiming(np.ones(customers, dtype=bool), self.leader.choices)
        return self.leader.against(np.full(customers, -np.inf), self.leader.choices)

    @cached_property
    def leader_unopposed(self) -> LocationProblem:
        """The leader's problem if the follower keeps its DCs and builds none."""
        if self._claims or not len(self.follower.network.existing):
            return self.leader_alone
        return self.leader_against(())

    def leader_against(self, reply: Plan) -> CaptureProblem:
        """The leader's problem if the follower's reply were fixed."""
        return self.leader.against(self.follower.strongest(reply), self.leader.choices)

    def follower_against(self, plan: Plan) -> CaptureProblem:
        """The follower's problem under a contested rule."""
        choices = self.follower.choices.without(plan)
        return self.follower.against(self.leader.strongest(plan), choices)

    def follower_after(self, leader: Deliveries) -> LocationProblem:
        """The follower's problem once the leader has built and, under `first claim`, claimed."""
        if not self._claims:
            return self.follower_against(leader.plan)
        free = np.ones(len(self.problem.customers), dtype=bool)
        free[leader.customers] = False
        return self.follower.claiming(free, self.follower.choices.without(leader.plan))

    def shares_left(self, plan: Plan, reply: Plan) -> Floats | Bools:
        """All that the reply decides of the leader's deliveries."""
        return self.leader.shares(self.leader.strongest(plan), self.follower.strongest(reply))

    def ties_matter(self, plan: Plan) -> bool:
        """Whether replies that earn the follower the same can differ for the leader."""
        reached = np.isfinite(self.leader.strongest(plan))
        return bool(reached.any()) and not (self.zero_sum and reached.all())

    @cached_property
    def zero_sum(self) -> bool:
        """Whether each customer is worth the same to either firm, and the follower builds free."""
        sides = (self.leader, self.follower)
        if self.follower.choices.cost.any() or any(
            side.network.capacitated or side.network.per_customer > 1 for side in sides
        ):
            return False
        links = np.vstack([side.links for side in sides])
        return not (np.fmax.reduce(links) > np.fmin.reduce(links)).any()
