"""One plan for several futures."""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

from cfl_excel.model.result import FutureResult, Method
from cfl_excel.solvers.bilevel.game import Game
from cfl_excel.solvers.bilevel.objective import Objective
from cfl_excel.solvers.choices import Plan
from cfl_excel.solvers.clock import Clock
from cfl_excel.solvers.market import Market
from cfl_excel.solvers.progress import ProgressLog
from cfl_excel.solvers.search import Search


class _Optimum(NamedTuple):
    """What a future's own search had found when the regrets were fixed."""

    plan: Plan
    value: float
    certain: bool
    proven: bool


class Futures:
    """A game for each future, and the objective that `Plan for` makes of them."""

    def __init__(self, base: Game, progress: ProgressLog) -> None:
        self._base, self._problem, self._progress = base, base.market.problem, progress
        # Whether the futures, rather than the base case, decide which plan is best.
        self.decide = self._problem.plan_for != "base case"
        self._regrets = self._problem.plan_for == "least regret"
        wanted = self.decide or any(scenario for scenario, _ in self._problem.futures)
        self._futures = self._problem.futures if wanted else ()
        self._optima: list[_Optimum] = []

    @cached_property
    def _games(self) -> list[Game]:
        overtime, closable = self._base.market.overtime, self._base.market.leader.closable
        return [
            Game(
                Market(
                    self._problem.in_scenario(scenario), overtime, closable if self.decide else None
                )
            )
            if scenario
            else self._base
            for scenario, _ in self._futures
        ]

    def first_share(self, clock: Clock) -> Clock:
        """The base case's even share of the time."""
        return clock.share(1 / (1 + self.decide * len(self._futures)))

    def objective(self, base: Objective | None, method: Method, clock: Clock) -> Objective:
        """The objective. Under `least regret` each future is first solved, unless `base` is it."""
        if self._problem.plan_for == "average":
            return Objective(self._games, self._progress, [chance for _, chance in self._futures])
        for done, game in enumerate(self._games if self._regrets else ()):
            own = base if game is self._base else None
            if own is None:
                own = Objective([game])
                # With a `base`, the search for the least regret is still to come.
                share = clock.share(1 / (len(self._games) - done + (base is not None)))
                Search(own, method, self._progress).run(share, self.starts(base), compared=False)
            best = own.incumbent
            self._optima.append(_Optimum(best.plan, best.value, best.is_certain, best.proven))
        offsets = [optimum.value for optimum in self._optima] or [0.0] * len(self._games)
        return Objective(self._games, self._progress, offsets=offsets)

    def starts(self, base: Objective | None) -> list[Plan]:
        """The plans that are best in the base case or in one future."""
        return [
            *([base.incumbent.plan] if base else []),
            *(optimum.plan for optimum in self._optima),
        ]

    def valid_bound(self, bound: float) -> float:
        """A bound on regrets holds only if no optimum behind it is a flattering estimate."""
        if not self._regrets:
            return bound
        return min(bound, 0.0) if all(optimum.certain for optimum in self._optima) else 0.0

    def results(
        self, sites: Sequence[str], closed: Sequence[str], clock: Clock
    ) -> tuple[FutureResult, ...]:
        """The plan in each future."""
        results, located = [], [game.locate(sites, closed) for game in self._games]
        for at, (game, plan) in enumerate(located):
            game.play(plan, clock.share(1 / (len(located) - at)))
        for at, (scenario, likelihood) in enumerate(self._futures):
            # What the quick replies left over goes to those that needed more than their share.
            game, plan = located[at]
            outcome = game.outcome(game.play(plan, clock))
            optimum, proven = None, False
            if self._regrets:
                optimum, proven = self._optima[at].value, self._optima[at].proven
                if (
                    not proven
                    and game is self._games[at]
                    and game.market.leader.choices.allows(plan)
                ):
                    optimum = max(optimum, outcome.leader.profit)
            problem = self._games[at].market.problem
            results.append(FutureResult(scenario, likelihood, problem, outcome, optimum, proven))
        return tuple(results)

    def evaluate(
        self, sites: Sequence[str], closed: Sequence[str], clock: Clock
    ) -> tuple[tuple[FutureResult, ...], float | None]:
        """A given plan in each future, and a bound on its objective if the futures decide that."""
        if not self.decide:
            return self.results(sites, closed, clock), None
        objective = self.objective(None, "auto", clock)
        results = self.results(sites, closed, clock)
        located = (game.locate(sites, closed) for game in self._games)
        bound = float(objective.combine([game.upper_bound(plan) for game, plan in located]))
        return results, bound if all(optimum.certain for optimum in self._optima) else max(
            bound, 0.0
        )
