"""The markets that one plan must serve: the base case and the futures, each with its game."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any, NamedTuple

from cfl_excel.analysis.gains import WeightedGames
from cfl_excel.model.breaches import breaches
from cfl_excel.model.problem import Problem
from cfl_excel.model.records import Scenario
from cfl_excel.model.result import FutureResult, Result
from cfl_excel.model.schedule import Schedule
from cfl_excel.solvers import time_shares
from cfl_excel.solvers.clock import Clock
from cfl_excel.solvers.game import Game
from cfl_excel.solvers.search.common import game_of


class FutureGame(NamedTuple):
    """One future and its game. The scenario is None if the future is the base case."""

    scenario: Scenario | None
    likelihood: float
    game: Game[Any]


class Optimum(NamedTuple):
    """The most that any plan was found to earn in one future, from which regret is counted."""

    schedule: Schedule
    value: float
    # Whether the plan is sure to earn at least that.
    certain: bool
    # Whether no plan can earn more.
    proven: bool


class Markets:
    """A problem's games."""

    def __init__(self, problem: Problem, clock: Clock) -> None:
        self.problem, self._clock = problem, clock
        self.base = game_of(problem, clock)
        # Whether the futures, rather than the base case, decide which plan is best.
        self.futures_decide = problem.plan_for != "base case"

    @cached_property
    def futures(self) -> list[FutureGame]:
        """Empty unless a scenario has a likelihood or the futures decide."""
        futures = self.problem.futures
        if not self.futures_decide and not any(scenario for scenario, _ in futures):
            return []
        return [
            FutureGame(scenario, chance, self._game_in(scenario)) for scenario, chance in futures
        ]

    def _game_in(self, scenario: Scenario | None) -> Game[Any]:
        if scenario is None:
            return self.base
        problem = self.problem.in_scenario(scenario)
        if self.futures_decide:
            return self.base.for_future(problem, self._clock)
        return game_of(problem, self._clock)

    def base_share(self, clock: Clock) -> Clock:
        """The base case's even share of the time."""
        return clock.share(1 / (1 + len(self.futures))) if self.futures_decide else clock

    def future_results(
        self, schedule: Schedule, optima: Sequence[Optimum], clock: Clock
    ) -> tuple[FutureResult, ...]:
        """The plan, and doing nothing, in each future. `optima` is empty but for `least regret`."""
        wanted = [(f.game, played) for played in (schedule, Schedule()) for f in self.futures]
        for done, (game, played) in enumerate(wanted):
            game.play_schedule(played, clock.share(time_shares.TURNS / (len(wanted) - done)))
        # What the quick replies left over goes to those that needed more than their share.
        outcomes = [future.game.outcome(schedule, clock) for future in self.futures]
        results = []
        for at, (scenario, likelihood, game) in enumerate(self.futures):
            do_nothing = game.outcome(Schedule(), clock)
            result = FutureResult(
                scenario, likelihood, game.problem, outcomes[at], do_nothing=do_nothing
            )
            results.append(_with_optimum(result, optima[at]) if optima else result)
        return tuple(results)

    def of_headline(self, result: Result) -> WeightedGames:
        """The games that the result's headline gain is counted in."""
        if not self.futures_decide:
            return WeightedGames([(self.base, 1.0)])
        if (deciding := result.deciding_future) is None:
            return WeightedGames([(future.game, future.likelihood) for future in self.futures])
        games = (f.game for f in self.futures if f.scenario is deciding.scenario)
        return WeightedGames([(next(games), 1.0)])


def _with_optimum(result: FutureResult, optimum: Optimum) -> FutureResult:
    value, plan = optimum.value, result.outcome.leader
    if not optimum.proven and not breaches(result.problem, plan):
        value = max(value, plan.profit)
    return replace(result, optimum=value, optimum_proven=optimum.proven)
