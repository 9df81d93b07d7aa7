"""One problem from start to finish: search, comparisons, and the check of every outcome."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from cfl_excel.analysis.comparisons import compare
from cfl_excel.model.audit import audit, audit_result, decision_breaches, limit_breaches
from cfl_excel.model.problem import Problem
from cfl_excel.model.records import Scenario
from cfl_excel.model.result import Method, Result, ScenarioResult, StopReason
from cfl_excel.model.settings import Firm
from cfl_excel.solvers import schedule
from cfl_excel.solvers.bilevel.game import Game
from cfl_excel.solvers.bilevel.objective import Objective
from cfl_excel.solvers.choices import Plan, as_plan
from cfl_excel.solvers.clock import Clock
from cfl_excel.solvers.market import Market
from cfl_excel.solvers.progress import ProgressHandler, ProgressLog
from cfl_excel.solvers.search import Finding, Search
from cfl_excel.solvers.single_level.best_plan import best_plan


class Run:
    """One problem and its time limit, which starts now."""

    def __init__(
        self,
        problem: Problem,
        interrupted: Callable[[], bool],
        on_progress: ProgressHandler | None = None,
    ) -> None:
        self._problem = problem
        self._clock = Clock.start(problem.settings.time_limit, interrupted)
        self._progress = ProgressLog(self._clock, on_progress)
        self._progress.enter("Preparing")
        self._game = Game(Market(problem, self._clock))
        self._objective = Objective(self._game, self._progress)

    def solve(self, method: Method) -> Result:
        """The best plan, with its comparisons."""
        objective, incumbent = self._objective, self._objective.incumbent
        found = Search(objective, method, self._progress).run(self._clock.share(schedule.SEARCH))
        clock, plan = self._comparisons_clock(), None
        # A plan that is played for comparison can prove better. The plan of `paper` stays its own.
        contender = None if method == "paper" else objective
        while plan != incumbent.plan:
            plan = incumbent.plan
            naive = found.unopposed if self._game.market.contested else incumbent
            analysis = compare(self._game, plan, naive, found.runners_up, clock, contender)
        if method == "paper":
            analysis = replace(analysis, naive_promised=analysis.naive_real)
        return audit_result(replace(self._result(method, found), analysis=analysis))

    def solve_scenario(
        self, scenario: Scenario, method: Method, base_sites: Sequence[str]
    ) -> ScenarioResult:
        """The best plan of a problem that is already in the scenario, beside the base case's."""
        problem, game, plan = self._problem, self._game, self._plan_of(base_sites)
        play = game.play(plan, self._clock.share(schedule.BASE_PLAN_IN_SCENARIO))
        if method != "paper":
            self._objective.offer(plan)
        found = Search(self._objective, method, self._progress).run(self._clock)
        base_plan = game.outcome(play if method == "paper" else game.plays[plan])
        audit(problem, base_plan, leader_is_free=True)
        breaches = limit_breaches(problem, Firm.LEADER, base_sites)
        breaches += decision_breaches(problem, base_sites)
        result = audit_result(self._result(method, found))
        return ScenarioResult(scenario, result, base_plan, breaches)

    def evaluate(self, sites: Sequence[str]) -> Result:
        """The given plan, with its comparisons."""
        game, market, plan = self._game, self._game.market, self._plan_of(sites)
        self._progress.enter("Competitor's reply")
        game.play(plan, self._clock.share(schedule.EVALUATED_REPLY))
        clock = self._comparisons_clock()
        naive = best_plan(market.leader_unopposed, clock.share(schedule.EVALUATED_NAIVE_PLAN))
        analysis = compare(game, plan, naive, [], clock, None)

        outcome = game.outcome(game.plays[plan])
        profit, bound = outcome.leader.profit, market.leader_unopposed.upper_bound(plan)
        if outcome.proven or bound < self._objective.resolution.to_beat(profit):
            bound = profit
        self._progress.record(profit, bound, final=True)
        return audit_result(
            Result(
                problem=self._problem,
                method="evaluate",
                outcome=outcome,
                stopped_by=self._reason(outcome.proven, "time limit"),
                upper_bound=bound,
                no_follower_bound=max(market.leader_alone.upper_bound(plan), bound),
                no_follower_solved=market.leader_alone.is_exact(plan),
                colony=None,
                seconds=self._clock.elapsed,
                history=tuple(self._progress.history),
                analysis=analysis,
                warnings=limit_breaches(self._problem, Firm.LEADER, sites),
            )
        )

    def _comparisons_clock(self) -> Clock:
        self._progress.enter("Comparisons")
        return self._clock.within(self._problem.settings.time_limit * schedule.COMPARISONS_OF_LIMIT)

    def _plan_of(self, sites: Sequence[str]) -> Plan:
        return as_plan(map(self._problem.dc_names.index, sites))

    def _reason(self, proven: bool, otherwise: StopReason) -> StopReason:
        if self._clock.interrupted():
            return "interrupt"
        return "proof" if proven else otherwise

    def _result(self, method: Method, found: Finding) -> Result:
        incumbent = self._objective.incumbent
        outcome = self._game.outcome(self._game.play(incumbent.plan, self._clock))
        profit, to_beat = outcome.leader.profit, self._objective.resolution.to_beat
        bound = profit if incumbent.bound < to_beat(profit) else incumbent.bound
        alone = bound if found.alone.bound < to_beat(profit) else max(bound, found.alone.bound)
        self._progress.record(profit, bound, final=True)
        return Result(
            problem=self._problem,
            method=method,
            outcome=outcome,
            stopped_by=self._reason(
                bound == profit and outcome.proven,
                found.stopped_by if outcome.proven else "time limit",
            ),
            upper_bound=bound,
            no_follower_bound=alone,
            no_follower_solved=found.alone.proven,
            colony=found.colony.figures if found.colony else None,
            seconds=self._clock.elapsed,
            history=tuple(self._progress.history),
        )
