"""Which searches prove a plan in games with one phase, and how they share the time."""

import itertools
import math
from collections.abc import Sequence
from typing import Any

from cfl_excel.solvers.best_first import BestFirst, LocalSearch
from cfl_excel.solvers.bilevel.batches.screen import Screen
from cfl_excel.solvers.bilevel.branch_and_bound import BranchAndBound
from cfl_excel.solvers.bilevel.branch_and_cut import BranchAndCut
from cfl_excel.solvers.bilevel.cut_choice import ChosenCuts, choose_cuts
from cfl_excel.solvers.bilevel.cuts import ValueFunctionCuts
from cfl_excel.solvers.bilevel.pairs.search import PairedSearch
from cfl_excel.solvers.choices import Plan
from cfl_excel.solvers.clock import Clock
from cfl_excel.solvers.objective import Objective

# Up to the first number of plans the branch and bound runs alone. It does so up to the second if
# it lists the plans, and does not run at all beyond the third.
_FEW_PLANS, _LISTABLE_PLANS, _MANY_PLANS = 1e5, 1e8, 1e12
# A search's first turn, in nodes of the branch and bound, and how each lengthens its work so far.
_FIRST_TURN, _GROWTH = 150, 1.3
# Searches are compared by a forecast of their bounds. It looks ahead to this many times the case's
# work so far, and to at least this many nodes.
_FORECAST_AHEAD, _LEAST_FORECAST_WORK = 4, 4_000
# A search that has had no turn is forecast a bound this share above the cutoff. So it waits if
# another nears a proof.
_UNTRIED = 0.01
# A forecast can be wrong, so no search does more than this many times the work of another.
_MOST_AHEAD = 16

_Search = BestFirst[Any]


class CutProof:
    """A plan's value is at most its bound in one of the follower's cases.

    Each case has one or more searches, which take turns. The lowest of their bounds counts.
    """

    def __init__(self, objective: Objective, local_search: LocalSearch, cuts: ChosenCuts) -> None:
        self._objective, self._local_search, self._cuts = objective, local_search, cuts
        self._incumbent = incumbent = objective.incumbent
        self._screen = Screen(objective)
        # Loose cuts rule out so few plans that it is quicker to list them for the screen.
        self.bounds_in_batches = cuts.are_loose and self._screen.applies
        self._cases = [self._searches(each) for each in cuts.by_case]
        self._untried = 0.0
        if incumbent.has_plan:
            self._untried = incumbent.cutoff + _UNTRIED * objective.profit_scale(incumbent.plan)
        # How far each search's bound fell in its last turn.
        self._last_fall: dict[_Search, float] = {}

    @classmethod
    def start(cls, objective: Objective, local_search: LocalSearch, clock: Clock) -> "CutProof":
        """A proof with the cuts that are lowest at the incumbent's plan, which has been played."""
        return cls(objective, local_search, choose_cuts(objective, clock))

    def for_part(self, objective: Objective, local_search: LocalSearch) -> "CutProof":
        """A proof over a part of the plans, with the same cuts and the replies that they hold."""
        return CutProof(objective, local_search, self._cuts)

    def _searches(self, cuts: tuple[ValueFunctionCuts, ...]) -> list[_Search]:
        objective, lists = self._objective, self.bounds_in_batches
        plans, searches = objective.choices.plan_count, []
        if objective.is_profit and plans > (_LISTABLE_PLANS if lists else _FEW_PLANS):
            searches = self._searches_of_many_plans(cuts[0])
        if not searches or plans < _MANY_PLANS:
            searches.append(BranchAndBound(objective, cuts, self._screen, lists))
        return searches

    def _searches_of_many_plans(self, cuts: ValueFunctionCuts) -> list[_Search]:
        """Those with dear nodes and low bounds near the root. They serve a single game."""
        objective, joint, screen = self._objective, cuts.joint, self._screen
        searches: list[_Search] = []
        if self.bounds_in_batches and PairedSearch.suits(joint.market):
            searches.append(PairedSearch(objective, joint, screen))
        if BranchAndCut.suits(joint.market):
            searches.append(BranchAndCut(objective, joint, cuts.case, screen, self._local_search))
        return searches

    def rules_out(self, plans: Sequence[Plan], clock: Clock) -> list[bool]:
        """For each plan, whether the cuts or the plan's own bound rule it out."""
        left = list(plans)
        if not self.bounds_in_batches:
            left = [plan for plan in left if clock.expired or not self._cut_off(plan, clock)]
        by_screen = dict(zip(left, self._screen.rules_out(left, clock), strict=True))
        return [by_screen.get(plan, True) for plan in plans]

    def _cut_off(self, plan: Plan, clock: Clock) -> bool:
        """Whether the cuts rule the plan out in every case, with a new reply if need be."""
        for case in self._cuts.by_case:
            if self._lies_below(case, plan, rough=True):
                continue
            for cuts in case:
                cuts.find_reply(plan, clock)
            if not (self._lies_below(case, plan, rough=True) or self._lies_below(case, plan)):
                return False
        return True

    def _lies_below(
        self, case: tuple[ValueFunctionCuts, ...], plan: Plan, rough: bool = False
    ) -> bool:
        heights = [cuts.height(plan, rough) for cuts in case]
        return bool(self._objective.combine(heights) < self._incumbent.cutoff)

    def run(self, clock: Clock) -> None:
        """Lower the incumbent's bound until it is proven, or time or memory runs out.

        Turns are counted in work and not in time, so that a seed's plan does not depend on speed.
        """
        while self._goes_on(clock) and (search := self._next_search()):
            self._take_turn(search, clock)
            self._local_search(self._incumbent.plan, clock)
        for search in itertools.chain(*self._cases):
            while self._goes_on(clock) and search.play_again(clock):
                pass

    def _goes_on(self, clock: Clock) -> bool:
        self._incumbent.tighten_upper_bound(max(map(_bound, self._cases)))
        return not (self._incumbent.proven or clock.expired)

    def _next_search(self) -> _Search | None:
        """In the case with the highest bound, the search with the lowest forecast."""
        able = [search for search in max(self._cases, key=_bound) if search.can_go_on]
        if not able:
            return None
        work = max(_FORECAST_AHEAD * sum(search.work for search in able), _LEAST_FORECAST_WORK)
        leading = min(able, key=lambda search: self._forecast(search, work))
        behind = min(able, key=lambda search: search.work)
        is_starved = max(behind.work, 2 * _FIRST_TURN) * _MOST_AHEAD < leading.work
        return behind if is_starved else leading

    def _forecast(self, search: _Search, work: float) -> float:
        """The bound after that much work, if it falls as far in each turn as in the last one."""
        if search not in self._last_fall:
            return self._untried
        turns = math.log(work / max(search.work, 1), _GROWTH)
        return search.bound - turns * self._last_fall[search]

    def _take_turn(self, search: _Search, clock: Clock) -> None:
        before, until = search.bound, max(_FIRST_TURN, search.work * _GROWTH)
        while search.work < until and search.can_go_on and self._goes_on(clock):
            if search.work * _GROWTH <= until:  # a first turn is measured over its last growth
                before = search.bound
            search.step(clock)
        gap = self._incumbent.bound - self._incumbent.value
        self._last_fall[search] = min(before - search.bound, gap)


def _bound(case: list[_Search]) -> float:
    return min(search.bound for search in case)
