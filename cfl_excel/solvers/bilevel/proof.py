"""Which bounds and which search prove a plan against a follower that takes customers."""

import itertools
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from cfl_excel.solvers.bilevel.best_first import BestFirst
from cfl_excel.solvers.bilevel.branch_and_bound import BranchAndBound
from cfl_excel.solvers.bilevel.branch_and_cut import BranchAndCut
from cfl_excel.solvers.bilevel.cuts import ValueFunctionCuts
from cfl_excel.solvers.bilevel.game import Game
from cfl_excel.solvers.bilevel.joint import JointMarket, Spending
from cfl_excel.solvers.bilevel.objective import Objective
from cfl_excel.solvers.choices import Plan
from cfl_excel.solvers.clock import Clock
from cfl_excel.solvers.incumbent import Incumbent

# The exchange rates that are tried, as shares of the even one.
_RATES = (0.97, 0.85, 0.65, 1.1)
_DEARER = 1.25
# With few plans the branch and bound runs alone, and with many the branch and cut.
_FEW_PLANS, _MANY_PLANS = 1e5, 1e12
# A search's first turn, in nodes of the branch and bound, and how each lengthens its work so far.
_FIRST_TURN, _GROWTH = 150, 1.3
# Searches are compared by the bounds that they would reach after this many more turns.
_HORIZON = 8
# A search that has had no turn is taken to promise this gap, so it waits if another nears a proof.
_UNTRIED = 0.01
# A promise can be wrong, so no search does more than this many times the work of another.
_MOST_AHEAD = 16


def prove(
    objective: Objective, local_search: Callable[[Plan, Clock], object], clock: Clock
) -> None:
    """Lower the incumbent's bound until it is proven, or time or memory runs out.

    A plan's value is at most its bound in one of the follower's cases, and each case has up to two
    searches.
    """
    incumbent, plan = objective.incumbent, objective.incumbent.plan
    joints = [JointMarket(game.market, plan) for game in objective.games]
    cuts = [
        _tightest_cuts(game, joint, plan, objective.is_profit, clock)
        for game, joint in zip(objective.games, joints, strict=True)
    ]
    if clock.expired:
        return
    # The branch and cut is for one game and one DC a customer. Its floors are weak where loads
    # follow shares, as deliveries have to be fixed for the largest.
    market = joints[0].market
    scaled = market.problem.choice.splits_demand and market.follower.network.demand is not None
    suits = objective.is_profit and market.leader.network.per_customer == 1 and not scaled
    plans, cases = objective.choices.plan_count, []
    for each in zip(*cuts, strict=True):
        searches: list[BestFirst[Any]] = []
        if suits and plans > _FEW_PLANS:
            searches.append(BranchAndCut(objective, joints[0], each[0].case, local_search))
        if not suits or plans < _MANY_PLANS:
            searches.append(BranchAndBound(objective, each))
        cases.append(searches)
    for _ in _take_turns(cases, incumbent, clock):
        local_search(incumbent.plan, clock)
    for search in itertools.chain(*cases):
        while not (incumbent.proven or clock.expired) and search.play_again(clock):
            incumbent.limit_rest(_bound(cases))


def _bound(cases: list[list[BestFirst[Any]]]) -> float:
    return max(min(search.bound for search in case) for case in cases)


def _take_turns(
    cases: list[list[BestFirst[Any]]], incumbent: Incumbent, clock: Clock
) -> Iterator[None]:
    """Each turn goes to the highest case, and there to the search that promises the lowest bound.

    Turns are counted in work and not in time, so that a seed's plan does not depend on speed.
    """

    def goes_on() -> bool:
        incumbent.limit_rest(_bound(cases))
        return not (incumbent.proven or clock.expired)

    promise = dict.fromkeys(
        itertools.chain(*cases), incumbent.cutoff + _UNTRIED * abs(incumbent.value)
    )
    while goes_on():
        highest = max(cases, key=lambda case: _bound([case]))
        if not (able := [search for search in highest if search.can_go_on]):
            return
        search, behind = min(able, key=promise.__getitem__), min(able, key=lambda s: s.work)
        if max(behind.work, 2 * _FIRST_TURN) * _MOST_AHEAD < search.work:
            search = behind
        before, until = search.bound, max(_FIRST_TURN, search.work * _GROWTH)
        while search.work < until and search.can_go_on and goes_on():
            if search.work * _GROWTH <= until:  # a first turn is measured over its last growth
                before = search.bound
            search.step(clock)
        fall = min(before - search.bound, incumbent.bound - incumbent.value)
        promise[search] = search.bound - _HORIZON * fall
        yield


def _tightest_cuts(
    game: Game, joint: JointMarket, plan: Plan, by_case: bool, clock: Clock
) -> list[ValueFunctionCuts]:
    """The cuts that are lowest at the plan: one set, or a set for each of the follower's cases."""
    market, no_sites = game.market, np.empty(0, dtype=np.intp)
    rates = [1.0] if market.zero_sum else [joint.even_rate * share for share in _RATES]
    heights: dict[ValueFunctionCuts, float] = {}

    def tried(rate: float, case: Spending) -> ValueFunctionCuts:
        cuts = ValueFunctionCuts(joint, rate, case, most_stored=2)
        if case is Spending.UNSPENT:
            cuts.find_reply(plan, clock)
        else:
            cuts.add(game.plays[plan].follower.plan, plan)
        heights[cuts] = float(cuts.planes(plan, no_sites).heights.min())
        return cuts

    def tightest(case: Spending) -> ValueFunctionCuts:
        in_time = (rate for at, rate in enumerate(rates) if not (at and clock.expired))
        return min((tried(rate, case) for rate in in_time), key=heights.__getitem__)

    capacitated = market.leader.network.capacitated or market.follower.network.capacitated
    options = [[tried(0.0, Spending.ANY)]] if capacitated or not market.contested else []
    if market.contested and not (options and clock.expired):
        options.append([tightest(Spending.ANY)])
    if by_case and joint.least_charge and not clock.expired:
        options.append([tightest(Spending.SPENT), tightest(Spending.UNSPENT)])
    # Two cases take two searches, so they must be well lower than one.
    profit = game.plays[plan].leader.profit
    best = min(
        options, key=lambda o: (max(map(heights.__getitem__, o)) - profit) * _DEARER ** len(o)
    )
    return [ValueFunctionCuts(joint, cuts.rate, cuts.case) for cuts in best]
