"""What the two searches over the leader's plans share: a queue of nodes, highest bound first."""

import heapq
import itertools
import math
from abc import ABC, abstractmethod
from typing import Generic, TypeVar

from cfl_excel.model.arrays import Floats
from cfl_excel.solvers.bilevel.objective import Objective
from cfl_excel.solvers.choices import Plan
from cfl_excel.solvers.clock import Clock

_Node = TypeVar("_Node")
# Playing a plan takes about as long as this many nodes of the branch and bound.
_PLAY_WORK = 10


class BestFirst(ABC, Generic[_Node]):
    """A search that goes a node at a time, so that its bound is valid whenever it is stopped."""

    def __init__(self, objective: Objective, most_open: int) -> None:
        # How much has been done, in nodes of the branch and bound.
        self.work = 0
        self._objective, self._most_open = objective, most_open
        self._heap: list[tuple[float, int, _Node]] = []
        self._order = itertools.count()
        # The highest bound among plans whose reply could not be proven in time.
        self._unsettled = -math.inf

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
        self._expand(node, -negated, clock)

    @abstractmethod
    def _expand(self, node: _Node, bound: float, clock: Clock) -> None:
        """Queue nodes that cover all of this one's plans, but for those that it plays."""

    def _queue(self, node: _Node, bound: float) -> None:
        if bound >= self._objective.incumbent.cutoff:
            heapq.heappush(self._heap, (-float(bound), next(self._order), node))

    def _play(self, plan: Plan, by_game: Floats, bound: float, clock: Clock) -> None:
        self.work += _PLAY_WORK
        self._objective.try_plan(plan, clock, by_game)
        self._unsettled = max(self._unsettled, min(bound, float(self._objective.combine(by_game))))
