"""What if the figures are wrong: a plan's floor, and its stress tests."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from cfl_excel.model.findings import Analysis, Floor, Guess, StressTest
from cfl_excel.model.problem import Problem
from cfl_excel.model.rules.shared import Shared
from cfl_excel.model.settings import Firm
from cfl_excel.solvers import schedule
from cfl_excel.solvers.bilevel.floor import FloorSearch
from cfl_excel.solvers.bilevel.game import Game
from cfl_excel.solvers.choices import Plan
from cfl_excel.solvers.clock import Clock
from cfl_excel.solvers.market import Market

# The factors by which each guess is stressed.
_DEMAND, _BUDGET, _SENSITIVITY, _TRANSPORT = (0.9, 1.1), (0.75, 1.25), (0.5, 2.0), (0.8, 1.2)


def floor_of(game: Game, plan: Plan, clock: Clock) -> Floor | None:
    """The floor of a plan that has been played; None where no customer can be taken."""
    market = game.market
    if not market.problem.choice.contested:
        return None
    search = FloorSearch(market, game.plays[plan])
    proven = search.run(clock) and market.beyond_precision is None
    return Floor(search.profit, market.follower.names(search.reply)[0], proven)


def stress_tests(game: Game, plan: Plan, analysis: Analysis, clock: Clock) -> Analysis:
    """The analysis with the plan's profit under each wrong guess that there is time for."""
    market, reply = game.market, game.plays[plan].follower.plan
    changes = list(_changes(market.problem, bool(market.leader.names(plan)[0])))
    tests: list[StressTest] = []
    untested: list[Guess] = []
    worst: tuple[int, Game] | None = None
    for done, (guess, change, settings) in enumerate(changes):
        # As if the workbook were changed, so a calibrated market is calibrated anew.
        problem = market.problem.with_settings(**settings)
        if clock.expired:
            untested.append(guess)
            continue
        if not _can_be_calibrated(problem):
            continue
        stressed = Game(Market(problem, market.overtime, market.leader.closable))
        share = clock.share(schedule.TURNS / (len(changes) - done + 1))
        test = StressTest(guess, change, settings, *_played(stressed, plan, reply, share))
        if worst is None or test.profit < tests[worst[0]].profit:
            worst = (len(tests), stressed)
        tests.append(test)
    if worst and not clock.expired:
        at, stressed = worst
        profits = []
        for done, other in enumerate(analysis.alternatives):
            located = stressed.locate(other.leader.sites, other.leader.closed)
            share = clock.share(1 / (len(analysis.alternatives) - done))
            profits.append(_played(*located, reply, share)[0])
        tests[at] = replace(tests[at], alternative_profits=tuple(profits))
    return replace(analysis, stress_tests=tuple(tests), untested=tuple(dict.fromkeys(untested)))


def _played(
    game: Game, plan: Plan, start: Plan, clock: Clock
) -> tuple[float, tuple[str, ...] | None, bool]:
    """The leader's profit, the reply if that bears on it, and whether the profit is proven."""
    market = game.market
    if not market.contested:
        served = market.leader_unopposed.deliver(plan)
        return served.profit, None, served.exact and market.beyond_precision is None
    outcome = game.outcome(game.play(plan, clock, [start]))
    return outcome.leader.profit, outcome.follower.sites, outcome.proven


def _can_be_calibrated(problem: Problem) -> bool:
    rule, share = problem.choice, problem.settings.leader_share_today
    if share is None or not isinstance(rule, Shared):
        return True
    return rule.share_range[0] < share < rule.share_range[1]


def _changes(problem: Problem, builds: bool) -> Iterator[tuple[Guess, float, dict[str, Any]]]:
    """Each wrong guess that applies, with the settings that it changes."""
    settings = problem.settings

    def scaled(*names: str, by: float) -> dict[str, Any]:
        return {n: getattr(settings, n) * by for n in names if getattr(settings, n) is not None}

    if problem.choice.contested and problem.may_build(Firm.FOLLOWER):
        for factor in _BUDGET if settings.follower_budget else ():
            yield "budget", factor, scaled("follower_budget", by=factor)
        if (most := settings.follower_max_new_sites) is not None:
            yield from (("sites", n, {"follower_max_new_sites": most + n}) for n in (-1, 1))
        if builds and settings.follower_builds_beside != "yes":
            yield "beside", 1, {"follower_builds_beside": "yes"}
    for factor in _DEMAND:
        yield "demand", factor, {"demand_factor": (settings.demand_factor or 1.0) * factor}
    for factor in _SENSITIVITY if problem.choice.splits_demand else ():
        halving = scaled("halving_distance", by=1 / factor)
        yield "sensitivity", factor, halving | scaled("distance_exponent", by=factor)
    rates = ("leader_transport_cost", "follower_transport_cost")
    if problem.profits_derived and any(getattr(settings, rate) for rate in rates):
        yield from (("transport", factor, scaled(*rates, by=factor)) for factor in _TRANSPORT)
