"""What the two searches over the leader's plans share: a queue of nodes, highest bound first."""

import heapq
import itertools
import math
from abc import ABC, abstractmethod
from typing import Generic, TypeVar

from cfl_excel.model.arrays import Floats
from cfl_excel.solvers.bilevel.joint import JointMarket
from cfl_excel.solvers.bilevel.objective import Objective
from cfl_excel.solvers.choices import Plan
from cfl_excel.solvers.clock import Clock
from cfl_excel.solvers.highs import SolverError

_Node = TypeVar("_Node")
# Bounding a plan, and playing it, take about as long as this many nodes of the branch and bound.
_BOUND_WORK, _PLAY_WORK = 2, 8


class BestFirst(ABC, Generic[_Node]):
    """A search that goes a node at a time, so that its bound is valid whenever it is stopped."""

    def __init__(self, objective: Objective, joint: JointMarket, most_open: int) -> None:
        """`joint` is that of the objective's first game."""
        # How much has been done, in nodes of the branch and bound.
        self.work = 0
        self._objective, self._joint, self._most_open = objective, joint, most_open
        self._heap: list[tuple[float, int, _Node]] = []
        self._order = itertools.count()
        # Bounds on the plans whose reply could not be proven in time, and on nodes given up.
        self._unproven: dict[Plan, float] = {}
        self._given_up = self._unsettled = -math.inf

    @property
    def bound(self) -> float:
        """No plan that this search has yet to settle earns more."""
        return max(-self._heap[0][0] if self._heap else -math.inf, self._unsettled)

    @property
    def can_go_on(self) -> bool:
        """Whether a node is left that may hold a better plan, and memory for its branches."""
        heap = self._heap
        return 0 < len(heap) < self._most_open and -heap[0][0] >= self._objective.incumbent.cutoff

    def step(self, clock: Clock) -> None:
        """Take the node with the highest bound."""
        negated, _, node = heapq.heappop(self._heap)
        try:
            self._expand(node, -negated, clock)
        except SolverError:  # the node keeps its bound, and the run its plan
            self._given_up = max(self._given_up, -negated)
            self._unsettled = max(self._unsettled, -negated)

    def play_again(self, clock: Clock) -> bool:
        """Give all the time to the highest plan that is unproven. True if that settles it."""
        if not self._unproven:
            return False
        objective, plan = self._objective, max(self._unproven, key=self._unproven.__getitem__)
        objective.evaluate(plan, clock)
        if proven := all(game.plays[plan].proven for game in objective.games):
            del self._unproven[plan]
            self._unsettled = max([self._given_up, *self._unproven.values()])
        return proven

    @abstractmethod
    def _expand(self, node: _Node, bound: float, clock: Clock) -> None:
        """Queue nodes that cover all of this one's plans, but for those that it plays."""

    def _queue(self, node: _Node, bound: float) -> None:
        if bound >= self._objective.incumbent.cutoff:
            heapq.heappush(self._heap, (-float(bound), next(self._order), node))

    def _play(self, plan: Plan, by_game: Floats, bound: float, clock: Clock) -> None:
        objective, cutoff, game = (
            self._objective,
            self._objective.incumbent.cutoff,
            self._objective.games[0],
        )
        self.work += _BOUND_WORK
        fresh = objective.is_profit and plan not in game.plays
        if fresh and self._joint.plan_bound(plan, game.pool, cutoff, clock) < cutoff:
            return
        self.work += _PLAY_WORK
        objective.try_plan(plan, clock, by_game)
        if (bound := min(bound, float(objective.combine(by_game)))) >= objective.incumbent.cutoff:
            self._unproven[plan], self._unsettled = bound, max(self._unsettled, bound)
