"""Branch and bound over the leader's plans, under the planes of `threats`."""

import heapq
import itertools
import math
from typing import NamedTuple

import numpy as np

from cfl_excel.model.arrays import Floats, Ints
from cfl_excel.solvers.bilevel.cuts import ValueFunctionCuts
from cfl_excel.solvers.bilevel.objective import Referee
from cfl_excel.solvers.choices import Plan, as_plan
from cfl_excel.solvers.clock import Clock
from cfl_excel.solvers.incumbent import rounded_down
from cfl_excel.solvers.progress import ProgressLog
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


class ProofSearch:
    def __init__(self, referee: Referee, cuts: ValueFunctionCuts, progress: ProgressLog) -> None:
        self._referee, self._threats, self._standing = referee, cuts, progress
        self._market = referee.game.market
        self._choices = self._market.leader.choices
        self._heap: list[tuple[float, int, _Family | Plan]] = []
        self._order = itertools.count()
        # The highest bound among plans whose reply could not be proven in time.
        self._unsettled = -math.inf
        self._nodes = 0
        self._open(self._choices.required, self._choices.optional, progress.bound)

    def run(self, clock: Clock) -> None:
        """Search until the referee's plan is proven, or time or memory runs out."""
        while 0 < len(self._heap) < _MOST_OPEN and not clock.expired:
            if -self._heap[0][0] < self._referee.cutoff:
                break
            negated, _, entry = heapq.heappop(self._heap)
            if isinstance(entry, _Family):
                self._descend(entry, self._nodes % _NODES_BETWEEN_DIVES == 1, clock)
            else:
                self._settle(entry, -negated, clock)
            self._report()
        self._report()

    def _report(self) -> None:
        rest = max(-self._heap[0][0] if self._heap else -math.inf, self._unsettled)
        rest = rounded_down(self._market.leader.network, rest)
        self._standing.update(bound=rest if rest >= self._referee.cutoff else self._referee.highest)

    def _descend(self, family: _Family, dive: bool, clock: Clock) -> None:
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
                self._settle(plan, bound, clock)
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
        choices, cutoff = self._choices, self._referee.cutoff
        money = choices.budget - choices.spend(plan)
        sites = sites[choices.cost[sites] <= money] if len(plan) < choices.most else sites[:0]
        heights, rises, _ = self._threats.planes(plan, sites)
        if (own := min(bound, float(heights.min()))) >= cutoff:
            heapq.heappush(self._heap, (-own, next(self._order), plan))
        if not len(sites):
            return None

        cost = choices.cost[sites]
        most_added = min(choices.most - len(plan), int((np.sort(cost).cumsum() <= money).sum()))
        gains = np.maximum(rises, 0.0)
        # Sites that do most against the tightest plane go first, so later branches lack them.
        tightest = (heights + np.sort(gains, axis=1)[:, -most_added:].sum(axis=1)).argmin()
        order = np.argsort(-rises[tightest], kind="stable")
        rest = _best_of_later(gains[:, order], cost[order], money - cost[order], most_added - 1)
        bounds = np.minimum((heights[:, None] + rises[:, order] + rest).min(axis=0), bound)
        waiting = np.flatnonzero(bounds >= cutoff)
        family = _Family(
            plan, sites[order], bounds, waiting[np.argsort(bounds[waiting], kind="stable")].tolist()
        )
        if queue:
            self._queue(family)
        return family if family.waiting else None

    def _settle(self, plan: Plan, bound: float, clock: Clock) -> None:
        """Rule the plan out, or play it."""
        referee, cuts = self._referee, self._threats
        if (known := referee.game.plays.get(plan)) and known.proven:
            referee.consider(known)
            return
        heights, _, reply = cuts.planes(plan, np.empty(0, dtype=np.intp))
        if heights.min() < referee.cutoff:
            return
        if self._market.zero_sum:
            reply = improve(self._market.follower_against(plan), reply, clock)
            cuts.add(reply, plan)
            if cuts.planes(plan, np.empty(0, dtype=np.intp))[0].min() < referee.cutoff:
                return
        play = referee.play(plan, clock, [reply])
        cuts.add(play.reply, plan)
        if not play.proven:
            self._unsettled = max(self._unsettled, bound)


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
