"""Branch and bound over the leader's plans, under the planes of the value-function cuts."""

import heapq
import itertools
import math
from typing import NamedTuple

import numpy as np

from cfl_excel.model.arrays import Floats, Ints
from cfl_excel.solvers.bilevel.cuts import ValueFunctionCuts
from cfl_excel.solvers.bilevel.objective import Objective
from cfl_excel.solvers.choices import Plan, as_plan
from cfl_excel.solvers.clock import Clock
from cfl_excel.solvers.single_level.local_search import improve

# Taking the highest bound first lowers the bound fastest, but meets no whole plans; dives do.
_NODES_BETWEEN_DIVES = 200
# About a gigabyte. A search that has this much open is far from a proof.
_MOST_OPEN = 500_000


class _Family(NamedTuple):
    """The branches of a plan: branch i adds `sites[i]` and may add only the sites after it."""

    plan: Plan
    sites: Ints
    bounds: Floats
    waiting: list[int]  # the highest bound last


class BranchAndBound:
    """Best-first search. A node is a plan and the sites that may still be added to it."""

    def __init__(self, objective: Objective, clock: Clock) -> None:
        self._objective, self._incumbent, self._clock = objective, objective.incumbent, clock
        self._choices, plan = objective.choices, objective.incumbent.plan
        self._cuts = [ValueFunctionCuts(game.market, plan) for game in objective.games]
        for game, cuts in zip(objective.games, self._cuts, strict=True):
            for reply in [] if game.market.follower.network.capacitated else game.pool.replies:
                if not clock.expired:
                    cuts.add(reply, plan)
        self._heap: list[tuple[float, int, _Family | Plan]] = []
        self._order = itertools.count()
        # The highest bound among plans whose reply could not be proven in time.
        self._unsettled = -math.inf
        self._nodes = 0

    def run(self) -> None:
        """Search until the incumbent is proven, or time or memory runs out."""
        incumbent, heap = self._incumbent, self._heap
        self._open(self._choices.required, self._choices.optional, incumbent.bound)
        while True:
            incumbent.limit_rest(max(-heap[0][0] if heap else -math.inf, self._unsettled))
            if incumbent.proven or not 0 < len(heap) < _MOST_OPEN or self._clock.expired:
                return
            negated, _, entry = heapq.heappop(heap)
            if isinstance(entry, _Family):
                self._descend(entry, self._nodes % _NODES_BETWEEN_DIVES == 1)
            else:
                self._settle(entry, -negated)

    def _descend(self, family: _Family, dive: bool) -> None:
        while True:
            branch = family.waiting.pop()
            self._queue(family)
            plan, bound = (
                as_plan((*family.plan, family.sites[branch])),
                float(family.bounds[branch]),
            )
            child = self._open(plan, family.sites[branch + 1 :], bound, queue=not dive)
            if not dive:
                return
            if child is None:
                self._settle(plan, bound)
                return
            family = child

    def _queue(self, family: _Family) -> None:
        if family.waiting:
            heapq.heappush(
                self._heap, (-family.bounds[family.waiting[-1]], next(self._order), family)
            )

    def _open(self, plan: Plan, sites: Ints, bound: float, queue: bool = True) -> _Family | None:
        """Queue the plan itself, and bound each way of extending it with `sites`."""
        self._nodes += 1
        choices, cutoff = self._choices, self._incumbent.cutoff
        money, sites = choices.budget - choices.spend(plan), choices.addable(plan, sites)
        planes = [cuts.planes(plan, sites) for cuts in self._cuts]
        own = float(self._objective.combine([heights.min() for heights, _ in planes]))
        if min(bound, own) >= cutoff:
            heapq.heappush(self._heap, (-min(bound, own), next(self._order), plan))
        if not len(sites):
            return None

        setup, new = choices.setup[sites], choices.new[sites]
        affordable = int((np.sort(setup).cumsum() <= money).sum())
        most = min(affordable, choices.slots(plan) + int((new == 0).sum()))
        # Sites that do most against the tightest plane go first, so later branches lack them.
        heights, rises = planes[0]
        tightest = (heights + np.sort(np.maximum(rises, 0.0))[:, -most:].sum(axis=1)).argmin()
        order = np.lexsort((-rises[tightest], new))
        by_game = []
        for heights, rises in planes:
            gains = np.maximum(rises[:, order], 0.0)
            rest = _best_of_later(gains, setup[order], money - setup[order], most - 1)
            by_game.append((heights[:, None] + rises[:, order] + rest).min(axis=0))
        bounds = np.minimum(self._objective.combine(by_game), bound)
        waiting = np.flatnonzero(bounds >= cutoff)
        family = _Family(
            plan, sites[order], bounds, waiting[np.argsort(bounds[waiting], kind="stable")].tolist()
        )
        if queue:
            self._queue(family)
        return family if family.waiting else None

    def _settle(self, plan: Plan, bound: float) -> None:
        """Rule the plan out, or play it."""
        objective, cutoff, no_sites = self._objective, self._incumbent.cutoff, np.empty(0, np.intp)
        bounds = np.array([cuts.planes(plan, no_sites)[0].min() for cuts in self._cuts])
        for at, (game, cuts) in enumerate(zip(objective.games, self._cuts, strict=True)):
            if game.market.zero_sum and objective.combine(bounds) >= cutoff:
                (reply,) = game.pool.strongest(plan)
                reply = improve(game.market.follower_against(plan), reply, self._clock)
                cuts.add(reply, plan)
                game.pool.add(reply)
                bounds[at] = cuts.planes(plan, no_sites)[0].min()
        if objective.combine(bounds) < cutoff:
            return
        objective.try_plan(plan, self._clock, bounds)
        for game, cuts in zip(objective.games, self._cuts, strict=True):
            if play := game.plays.get(plan):
                cuts.add(play.follower.plan, plan)
        self._unsettled = max(self._unsettled, min(bound, float(objective.combine(bounds))))


def _best_of_later(gains: Floats, cost: Floats, money: Floats, most_added: int) -> Floats:
    """For each plane and site, a bound on what up to `room` of the sites after it can add."""

    def after(values: Floats) -> Floats:
        best = np.zeros_like(values)
        best[:, :-1] = np.maximum.accumulate(values[:, :0:-1], axis=1)[:, ::-1]
        return best

    # The best k sites after i are some later site j and the best k - 1 after that.
    total = np.zeros_like(gains)
    affordable = np.sort(cost).cumsum()
    result = total
    for count in range(most_added):
        total = after(gains + total)
        result = np.where(affordable[count] <= money, total, result)
    return result
