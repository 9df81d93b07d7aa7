"""Which bounds and which search prove a plan in games with one phase."""

import itertools
from collections.abc import Sequence
from typing import Any, cast

import numpy as np

from cfl_excel.solvers.best_first import BestFirst, LocalSearch
from cfl_excel.solvers.bilevel.batches.screen import Screen
from cfl_excel.solvers.bilevel.branch_and_bound import BranchAndBound
from cfl_excel.solvers.bilevel.branch_and_cut import BranchAndCut
from cfl_excel.solvers.bilevel.cuts import ValueFunctionCuts
from cfl_excel.solvers.bilevel.game import OnePhaseGame
from cfl_excel.solvers.bilevel.joint import JointMarket, Spending
from cfl_excel.solvers.choices import Plan
from cfl_excel.solvers.clock import Clock
from cfl_excel.solvers.objective import Objective

# The exchange rates that are tried, as shares of the even one.
_RATES = (0.97, 0.85, 0.65, 1.1)
# Two cases take two searches, so their excess over the profit counts this many times.
_DEARER = 1.25
# With few plans the branch and bound runs alone, and with many the branch and cut.
_FEW_PLANS, _MANY_PLANS = 1e5, 1e12
# A search's first turn, in nodes of the branch and bound, and how each lengthens its work so far.
_FIRST_TURN, _GROWTH = 150, 1.3
# Searches are compared by a forecast of their bounds after this many more turns.
_FORECAST_TURNS = 8
# A search that has had no turn is forecast this gap, so it waits if another nears a proof.
_UNTRIED = 0.01
# A forecast can be wrong, so no search does more than this many times the work of another.
_MOST_AHEAD = 16
# Cuts are loose if they lie this share above the best plan's profit.
_LOOSE = 0.07
# Under loose cuts, the branch and bound runs alone up to this many plans.
_LISTABLE = 1e7
_NO_SITES = np.empty(0, dtype=np.intp)

# For each of the follower's cases, the cuts of each game.
_Cuts = list[tuple[ValueFunctionCuts, ...]]


class CutProof:
    """A plan's value is at most its bound in one of the follower's cases.

    Each case has up to two searches, which take turns.
    """

    def __init__(
        self, objective: Objective, local_search: LocalSearch, cuts: _Cuts, loose: bool
    ) -> None:
        self._objective, self._local_search, self._cuts = objective, local_search, cuts
        self._incumbent = incumbent = objective.incumbent
        self._screen, self._loose = Screen(objective), loose
        self.bounds_in_batches = loose and self._screen.applies
        self._cases = [self._searches(each) for each in cuts]
        untried = incumbent.cutoff + _UNTRIED * abs(incumbent.value) if incumbent.has_plan else 0.0
        self._forecast = dict.fromkeys(itertools.chain(*self._cases), untried)

    @classmethod
    def start(cls, objective: Objective, local_search: LocalSearch, clock: Clock) -> "CutProof":
        """A proof with the cuts that are lowest at the incumbent's plan, which has been played."""
        plan = objective.incumbent.plan
        games = cast(Sequence[OnePhaseGame], objective.games)
        by_game = [_tightest_cuts(game, plan, objective.is_profit, clock) for game in games]
        cuts = list(zip(*(each for each, _ in by_game), strict=True))
        excess = float(np.mean([excess for _, excess in by_game]))
        return cls(objective, local_search, cuts, excess > _LOOSE * objective.profit_scale(plan))

    def for_part(self, objective: Objective, local_search: LocalSearch) -> "CutProof":
        """A proof over a part of the plans, with the same cuts and the replies that they hold."""
        return CutProof(objective, local_search, self._cuts, self._loose)

    def _searches(self, cuts: tuple[ValueFunctionCuts, ...]) -> list[BestFirst[Any]]:
        # The branch and cut is for one game and one DC a customer. Its guarantees are weak where
        # loads follow shares, as deliveries have to be fixed for the largest.
        objective, joint = self._objective, cuts[0].joint
        market = joint.market
        scaled = market.problem.choice.splits_demand and market.follower.network.by_volume
        suits = objective.is_profit and market.leader.network.per_customer == 1 and not scaled
        plans = objective.choices.plan_count
        searches: list[BestFirst[Any]] = []
        if suits and plans > (_LISTABLE if self.bounds_in_batches else _FEW_PLANS):
            searches.append(
                BranchAndCut(objective, joint, cuts[0].case, self._screen, self._local_search)
            )
        if not suits or plans < _MANY_PLANS:
            searches.append(BranchAndBound(objective, cuts, self._screen, self._loose))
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
        for case in self._cuts:
            if self._height(case, plan) >= self._incumbent.cutoff:
                for cuts in case:
                    cuts.find_reply(plan, clock)
                if self._height(case, plan) >= self._incumbent.cutoff:
                    return False
        return True

    def _height(self, case: tuple[ValueFunctionCuts, ...], plan: Plan) -> float:
        by_game = [cuts.planes(plan, _NO_SITES).heights.min() for cuts in case]
        return float(self._objective.combine(by_game))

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

    def _next_search(self) -> BestFirst[Any] | None:
        """In the case with the highest bound, the search with the lowest forecast."""
        able = [search for search in max(self._cases, key=_bound) if search.can_go_on]
        if not able:
            return None
        leading = min(able, key=self._forecast.__getitem__)
        behind = min(able, key=lambda search: search.work)
        return behind if max(behind.work, 2 * _FIRST_TURN) * _MOST_AHEAD < leading.work else leading

    def _take_turn(self, search: BestFirst[Any], clock: Clock) -> None:
        before, until = search.bound, max(_FIRST_TURN, search.work * _GROWTH)
        while search.work < until and search.can_go_on and self._goes_on(clock):
            if search.work * _GROWTH <= until:  # a first turn is measured over its last growth
                before = search.bound
            search.step(clock)
        fall = min(before - search.bound, self._incumbent.bound - self._incumbent.value)
        self._forecast[search] = search.bound - _FORECAST_TURNS * fall


def _bound(case: list[BestFirst[Any]]) -> float:
    return min(search.bound for search in case)


def _tightest_cuts(
    game: OnePhaseGame, plan: Plan, by_case: bool, clock: Clock
) -> tuple[list[ValueFunctionCuts], float]:
    """The cuts that are lowest at the plan: one set, or a set for each of the follower's cases."""
    market, joint = game.market, JointMarket(game, plan, clock)
    play = game.play(plan, clock.share(0))
    trial = _CutTrial(joint, plan, play.follower.plan, clock)
    options = []
    capacitated = market.leader.network.capacitated or market.follower.network.capacitated
    if capacitated or not market.contested:
        options.append([trial.at_rate(0.0, Spending.ANY)])
    if market.contested and not (options and clock.expired):
        options.append([trial.at_best_rate(Spending.ANY)])
    if by_case and joint.least_charge and not clock.expired:
        options.append([trial.at_best_rate(Spending.SPENT), trial.at_best_rate(Spending.UNSPENT)])

    def excess(option: list[ValueFunctionCuts]) -> float:
        highest = max(trial.heights[cuts] for cuts in option)
        return (highest - play.profit) * _DEARER ** len(option)

    best = min(options, key=excess)
    return [ValueFunctionCuts(joint, cuts.rate, cuts.case) for cuts in best], excess(best) / _DEARER


class _CutTrial:
    """Makes small sets of cuts, and notes how high each is at one plan."""

    def __init__(self, joint: JointMarket, plan: Plan, reply: Plan, clock: Clock) -> None:
        self._joint, self._plan, self._reply, self._clock = joint, plan, reply, clock
        self.heights: dict[ValueFunctionCuts, float] = {}

    def at_rate(self, rate: float, case: Spending) -> ValueFunctionCuts:
        cuts = ValueFunctionCuts(self._joint, rate, case, most_stored=2)
        if case is Spending.UNSPENT:
            cuts.find_reply(self._plan, self._clock)
        else:
            cuts.add(self._reply, self._plan)
        self.heights[cuts] = float(cuts.planes(self._plan, _NO_SITES).heights.min())
        return cuts

    def at_best_rate(self, case: Spending) -> ValueFunctionCuts:
        joint = self._joint
        rates = [1.0] if joint.market.zero_sum else [joint.even_rate * share for share in _RATES]
        in_time = (rate for at, rate in enumerate(rates) if not (at and self._clock.expired))
        return min((self.at_rate(rate, case) for rate in in_time), key=self.heights.__getitem__)
