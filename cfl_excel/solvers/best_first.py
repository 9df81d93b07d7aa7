"""What the searches over the leader's plans share: a queue of nodes, highest bound first."""

import heapq
import itertools
import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from typing import Generic, Protocol, TypeVar

from cfl_excel.model.arrays import Floats
from cfl_excel.solvers.choices import Plan
from cfl_excel.solvers.clock import Clock
from cfl_excel.solvers.highs import SolverError
from cfl_excel.solvers.objective import Objective

_Node = TypeVar("_Node")
# Improves a plan, and offers what it finds to the objective.
LocalSearch = Callable[[Plan, Clock], object]
# Bounding a plan, and playing it, take about as long as this many nodes of the branch and bound.
_BOUND_WORK, _PLAY_WORK = 2, 8


class Proof(Protocol):
    """A search that lowers the bound of an objective's incumbent. It can be stopped and resumed."""

    # Whether `rules_out` takes far less time for each plan than playing it would.
    bounds_in_batches: bool

    def run(self, clock: Clock) -> None:
        """Go on until the incumbent is proven, or time or memory runs out."""

    def rules_out(self, plans: Sequence[Plan], clock: Clock) -> list[bool]:
        """For each plan, whether a bound shows that it cannot beat the incumbent."""

    def for_part(self, objective: Objective, local_search: LocalSearch) -> "Proof":
        """A proof over a part of the plans, which starts with what this one has learnt."""


class BestFirst(ABC, Generic[_Node]):
    """A search that goes a node at a time, so that its bound is valid whenever it is stopped."""

    def __init__(self, objective: Objective, most_open: int) -> None:
        """The search stops once `most_open` nodes are waiting, which limits its memory."""
        # How much has been done, in nodes of the branch and bound.
        self.work = 0
        self._objective, self._most_open = objective, most_open
        self._heap: list[tuple[float, int, _Node]] = []
        self._order = itertools.count()
        # Bounds on the plans whose reply could not be proven in time, and on nodes given up.
        self._unproven: dict[Plan, float] = {}
        self._given_up = -math.inf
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
        try:
            self._expand(node, -negated, clock)
        except SolverError:  # the node keeps its bound, and the run its plan
            self._give_up(-negated)

    def play_again(self, clock: Clock) -> bool:
        """Give all the time to the highest plan that is unproven. True if that settles it."""
        if not self._unproven:
            return False
        plan = max(self._unproven, key=self._unproven.__getitem__)
        if self._unproven[plan] >= self._objective.incumbent.cutoff:
            self._objective.evaluate(plan, clock)
            if not self._objective.is_exact(plan):
                return False
        del self._unproven[plan]
        self._unsettled = max([self._given_up, *self._unproven.values()])
        return True

    @abstractmethod
    def _expand(self, node: _Node, bound: float, clock: Clock) -> None:
        """Queue nodes that cover all of this one's plans, but for those that it plays."""

    @abstractmethod
    def _is_below_cutoff(self, plan: Plan, clock: Clock) -> bool:
        """Whether a last bound, made for this plan alone, saves playing it."""

    def _queue(self, node: _Node, bound: float) -> None:
        if bound >= self._objective.incumbent.cutoff and bound > -math.inf:
            heapq.heappush(self._heap, (-float(bound), next(self._order), node))

    def _give_up(self, bound: float) -> None:
        """Leave a node unsearched. Its bound stays in force."""
        self._given_up = max(self._given_up, bound)
        self._unsettled = max(self._unsettled, bound)

    def _play(self, plan: Plan, by_game: Floats, bound: float, clock: Clock) -> None:
        """Settle one plan, given a bound on its value and one on its profit in each game."""
        objective = self._objective
        self.work += _BOUND_WORK
        if not objective.may_keep_promise(plan):
            return
        if not objective.has_played(plan) and self._is_below_cutoff(plan, clock):
            return
        self.work += _PLAY_WORK
        objective.try_plan(plan, clock, by_game)
        bound = min(bound, float(objective.combine(by_game)))
        if bound >= objective.incumbent.cutoff and not objective.is_exact(plan):
            self._unproven[plan] = bound
            self._unsettled = max(self._unsettled, bound)
