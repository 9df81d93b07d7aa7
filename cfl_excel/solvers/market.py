"""A problem in the solvers' terms: each firm's location problem against a plan of the other."""

from functools import cached_property

import numpy as np

from cfl_excel.model.arrays import PRECISION
from cfl_excel.model.problem import Problem
from cfl_excel.model.records import OTHER
from cfl_excel.model.settings import Firm
from cfl_excel.solvers.choices import Choices, Plan
from cfl_excel.solvers.clock import Clock
from cfl_excel.solvers.side import Side
from cfl_excel.solvers.single_level.location import LocationProblem
from cfl_excel.solvers.single_level.network import Deliveries


class Market:
    """Both firms. Markets that are given the same `closable` DCs mean the same by a plan."""

    def __init__(self, problem: Problem, overtime: Clock, closable: Plan | None = None) -> None:
        self.problem, self.overtime = problem, overtime
        self.leader = Side(problem, Firm.LEADER, overtime, closable)
        self.follower = Side(problem, Firm.FOLLOWER, overtime)
        self._claims = not problem.choice.contested
        # Whether the follower's reply can change the leader's profit.
        self.contested = not self._claims and self.follower.choices.most_added > 0
        # Whether the leader's sites are closed to the follower.
        self.bars = problem.settings.follower_builds_beside != "yes"
        # Whether a stronger follower never raises the leader's profit, as it can by shrinking a
        # load that cannot be split until it fits.
        self.monotone = not (self.leader.network.unsplit and problem.choice.splits_demand)

    @cached_property
    def leader_alone(self) -> LocationProblem:
        """The problem of the no-follower bound [28-36], in which deliveries may be split."""
        leader, customers = self.leader, len(self.problem.customers)
        if self._claims:
            return leader.claiming(np.ones(customers, dtype=bool), leader.choices)
        return leader.against(np.full(customers, -np.inf), leader.choices, split=True)

    @cached_property
    def leader_unopposed(self) -> LocationProblem:
        """The leader's problem if the follower keeps its DCs and builds none."""
        if self._claims or not (len(self.follower.network.fixed) or self.leader.network.unsplit):
            return self.leader_alone
        return self.leader_against(())

    def leader_against(self, reply: Plan) -> LocationProblem:
        """The leader's problem if the follower's reply were fixed."""
        return self.leader.against(self.follower.strongest(reply), self.leader.choices)

    def left_by(self, plan: Plan, choices: Choices) -> Choices:
        """Those of the follower's choices that the leader's plan leaves open."""
        return choices.without(plan) if self.bars else choices

    def follower_against(self, plan: Plan) -> LocationProblem:
        """The follower's problem under a contested rule."""
        choices = self.left_by(plan, self.follower.choices)
        return self.follower.against(self.leader.strongest(plan), choices)

    def follower_after(self, leader: Deliveries) -> LocationProblem:
        """The follower's problem once the leader has built and, under `first claim`, claimed."""
        if not self._claims:
            return self.follower_against(leader.plan)
        free = np.ones(len(self.problem.customers), dtype=bool)
        free[leader.customers] = False
        return self.follower.claiming(free, self.left_by(leader.plan, self.follower.choices))

    def ties_matter(self, plan: Plan) -> bool:
        """Whether replies that earn the follower the same can differ for the leader."""
        reached = np.isfinite(self.leader.strongest(plan))
        return bool(reached.any()) and not (self.zero_sum and reached.all())

    @cached_property
    def zero_sum(self) -> bool:
        """Whether each customer is worth the same to either firm, and the follower builds free."""
        sides, choices = (self.leader, self.follower), self.follower.choices
        if choices.cost[choices.optional].any() or self.problem.owns(OTHER).any():
            return False
        if any(side.network.capacitated or side.network.per_customer > 1 for side in sides):
            return False
        links = np.vstack([side.links for side in sides])
        return not (np.fmax.reduce(links) > np.fmin.reduce(links)).any()

    @cached_property
    def beyond_precision(self) -> float | None:
        """The largest amount, if a quarter of the links' profits count as nothing beside it."""
        largest = max(self.leader.scale, self.follower.scale)
        profits = [self.problem.profits(firm) for firm in Firm]
        lost = sum(int(((p > 0) & (p <= PRECISION * largest)).sum()) for p in profits)
        return largest if lost and 4 * lost >= sum(int((p > 0).sum()) for p in profits) else None
