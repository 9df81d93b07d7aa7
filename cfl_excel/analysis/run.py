"""One problem from start to finish: search, comparisons, and the check of every outcome."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

from cfl_excel.analysis.comparisons import compare
from cfl_excel.analysis.futures import Futures
from cfl_excel.analysis.risk import floor_of, stress_tests
from cfl_excel.model.audit import audit
from cfl_excel.model.breaches import breaches, limit_breaches
from cfl_excel.model.findings import Analysis
from cfl_excel.model.outcome import FirmPlan
from cfl_excel.model.problem import Problem
from cfl_excel.model.records import Scenario
from cfl_excel.model.result import Method, Result, ScenarioResult, StopReason
from cfl_excel.model.schedule import Schedule
from cfl_excel.model.settings import Firm
from cfl_excel.model.wording import money
from cfl_excel.solvers import schedule
from cfl_excel.solvers.bilevel.game import Game
from cfl_excel.solvers.bilevel.objective import Objective
from cfl_excel.solvers.choices import Plan
from cfl_excel.solvers.clock import Clock
from cfl_excel.solvers.market import Market
from cfl_excel.solvers.progress import ProgressHandler, ProgressLog
from cfl_excel.solvers.search import Finding, Search
from cfl_excel.solvers.single_level.best_plan import best_plan


class _Searches(NamedTuple):
    """The base case's search, and that for the objective. Without futures they are one."""

    method: Method
    base: Objective
    found: Finding
    objective: Objective
    best: Finding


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
        self._game = Game(Market(problem, self._clock.with_grace(schedule.OVERTIME_SECONDS)))
        self._futures = Futures(self._game, self._progress)
        self._searches: _Searches | None = None

    def solve(self, method: Method) -> Result:
        """The best plan, with its comparisons and risks."""
        game, futures, clock = self._game, self._futures, self._clock.share(schedule.SEARCH)
        base = objective = Objective([game], None if futures.decide else self._progress)
        search = Search(base, method, self._progress, None if futures.decide else self._clock)
        found = best = search.run(futures.first_share(clock), compared=not futures.decide)
        if futures.decide:
            objective = futures.objective(base, method, clock)
            best = Search(objective, method, self._progress).run(clock, futures.starts(base))
        self._searches = _Searches(method, base, found, objective, best)
        return self._compared(self._searches)

    def reconsider(self, solved: Result) -> Result | None:
        """A new result without scenarios, if one of their own plans beats this run's."""
        searches, clock = self._searches, self._clock
        settled = solved.status == "optimal" or solved.method == "paper" or clock.interrupted()
        if searches is None or settled:
            return None
        pause = clock.elapsed - solved.seconds
        for paused in (clock, self._game.market.overtime):
            paused.resume(pause, self._problem.settings.time_limit * schedule.RECONSIDERING)
        objective, clock = searches.objective, clock.share(schedule.SCENARIO_PLANS)
        before = objective.incumbent.plan
        for done, row in enumerate(solved.scenarios):
            game, plan = self._game.locate(row.result.leader.sites, row.result.leader.closed)
            if game is self._game and objective.choices.allows(plan) and not clock.expired:
                turn = schedule.TURNS / (len(solved.scenarios) - done)
                objective.evaluate(plan, clock.share(turn))
        return None if objective.incumbent.plan == before else self._compared(searches)

    def _compared(self, searches: _Searches) -> Result:
        game, futures, (method, base, found, objective, best) = self._game, self._futures, searches
        # A plan that is played for comparison can prove better. The plan of `paper` stays its own.
        clock, incumbent, plan = self._comparisons_clock(), objective.incumbent, None
        naive = (
            base.incumbent if method == "paper" or not game.market.contested else found.unopposed
        )
        while plan != incumbent.plan:
            plan = incumbent.plan
            contender = None if method == "paper" else objective
            analysis = compare(game, (game, plan), naive, best.runners_up, clock, contender)
        if method == "paper":
            analysis = replace(analysis, naive_promised=analysis.naive_real)
        if futures.decide:
            base.evaluate(plan, clock)
            own = game.outcome(game.play(base.incumbent.plan, clock))
            own = replace(own, proven=own.proven and base.incumbent.proven)
            analysis = replace(analysis, base_case_best=own)
        result = self._searched(method, objective, replace(best, alone=found.alone))
        return self._finished(result, analysis, (game, plan))

    def solve_scenario(self, scenario: Scenario, method: Method, base: FirmPlan) -> ScenarioResult:
        """The best plan of a problem that is already in the scenario, beside the base case's."""
        objective = Objective([self._game], self._progress)
        game, plan = self._game.locate(base.sites, base.closed)
        play = game.play(plan, self._clock.share(schedule.BASE_PLAN_IN_SCENARIO))
        contends = game is self._game and method != "paper"
        if contends:
            objective.offer(plan)
        found = Search(objective, method, self._progress).run(self._clock)
        if contends:
            objective.evaluate(plan, self._clock)
            play = game.plays[plan]
        result = self._finished(self._searched(method, objective, found))
        return ScenarioResult(scenario, result, game.outcome(play), self._breaches(base))

    def replay(self, earlier: ScenarioResult, base: FirmPlan) -> ScenarioResult:
        """A solved scenario beside another base plan, which becomes its own if it is better."""
        game, plan = self._game.locate(base.sites, base.closed)
        outcome = game.outcome(game.play(plan, self._clock.share(schedule.BASE_PLAN_IN_SCENARIO)))
        own, breaches = earlier.result, self._breaches(base)
        if not breaches and own.status != "optimal" and outcome.leader.profit > own.objective:
            own = self._with_bounds(replace(own, outcome=outcome, warnings=()))
        return ScenarioResult(earlier.scenario, own, outcome, breaches)

    def _breaches(self, plan: FirmPlan) -> tuple[str, ...]:
        return breaches(self._problem, plan)

    def evaluate(self, sites: Sequence[str], closed: Sequence[str]) -> Result:
        """The given plan, with its comparisons and risks."""
        game, plan = located = self._game.locate(sites, closed)
        self._progress.enter("Competitor's reply")
        game.play(plan, self._futures.first_share(self._clock.share(schedule.EVALUATED_REPLY)))
        futures, bound = self._futures.evaluate(
            sites, closed, self._clock.share(schedule.EVALUATED_REPLY)
        )
        clock, unopposed = self._comparisons_clock(), self._game.market.leader_unopposed
        naive = best_plan(unopposed, clock.share(schedule.EVALUATED_NAIVE_PLAN))
        analysis = compare(self._game, located, naive, [], clock, None)
        result = Result(
            problem=self._problem,
            method="evaluate",
            outcome=game.outcome(game.plays[plan]),
            stopped_by="time limit",
            upper_bound=game.upper_bound(plan) if bound is None else bound,
            no_follower_bound=game.market.leader_alone.upper_bound(plan),
            no_follower_solved=game.market.leader_alone.is_exact(plan),
            colony=None,
            seconds=0.0,
            warnings=limit_breaches(self._problem, Firm.LEADER, Schedule.of(sites)),
            futures=futures,
        )
        return self._finished(result, analysis, located)

    def _comparisons_clock(self) -> Clock:
        self._progress.enter("Comparisons")
        most = self._problem.settings.time_limit * schedule.COMPARISONS_OF_LIMIT
        return self._clock.within(most).share(schedule.COMPARISONS)

    def _searched(self, method: Method, objective: Objective, found: Finding) -> Result:
        plan, clock = objective.incumbent.plan, self._clock.share(schedule.PLAN_IN_FUTURES)
        outcome = self._game.outcome(self._game.play(plan, clock.share(0)))
        return Result(
            problem=self._problem,
            method=method,
            outcome=outcome,
            stopped_by=found.stopped_by,
            upper_bound=self._futures.valid_bound(objective.incumbent.bound),
            no_follower_bound=found.alone.bound,
            no_follower_solved=found.alone.proven,
            colony=found.colony.figures if found.colony else None,
            seconds=0.0,
            futures=self._futures.results(outcome.leader.sites, outcome.leader.closed, clock),
        )

    def _finished(
        self,
        result: Result,
        analysis: Analysis | None = None,
        located: tuple[Game, Plan] | None = None,
    ) -> Result:
        """The result with its risks, its bounds rounded to what it reaches, and its audit."""
        if analysis and located:
            self._progress.enter("Risks")
            most = self._problem.settings.time_limit * schedule.RISKS_OF_LIMIT
            clock = self._clock.within(most)
            analysis = replace(analysis, floor=floor_of(*located, clock.share(schedule.FLOOR)))
            if result.method != "paper":
                analysis = stress_tests(*located, analysis, clock)
        result = self._with_bounds(replace(result, analysis=analysis))
        self._progress.record(result.objective, result.upper_bound, final=True)
        # Only time leaves a figure unproven, but `aco` seeks no proof of a future's optimum.
        replied = all(o.proven for o in (result.outcome, *(f.outcome for f in result.futures)))
        settled = result.objective_proven or (replied and result.method == "aco")
        reason: StopReason = result.stopped_by if settled else "time limit"
        if self._clock.interrupted():
            reason = "interrupt"
        elif result.status == "optimal":
            reason = "proof"
        elif self._game.market.beyond_precision or reason == "proof":
            reason = "no progress"
        history, seconds = tuple(self._progress.history), self._clock.elapsed
        audit(self._problem, result.outcome, leader_is_free=result.method == "evaluate")
        return replace(result, stopped_by=reason, history=history, seconds=seconds)

    def _with_bounds(self, result: Result) -> Result:
        network, profit = self._game.market.leader.network, result.leader.profit
        value, bound, alone = result.objective, result.upper_bound, result.no_follower_bound
        if largest := self._game.market.beyond_precision:
            # Each figure of a plan may be out by the tolerance.
            margin = network.tolerance * (len(self._problem.customers) + len(self._problem.dcs))
            warning = (
                f"One amount, {money(largest, self._problem.settings)}, is over a billion times "
                "many of the profits. That is beyond the solver's precision, so nothing is proven. "
                "If it stands for 'always' or 'never', use Decision, n/a or a blank cell instead."
            )
            return replace(
                result,
                upper_bound=max(value, bound) + margin,
                no_follower_bound=max(profit, alone) + margin,
                no_follower_solved=False,
                warnings=(warning, *result.warnings),
            )
        bound = value if bound < value + network.tolerance else bound
        least = profit if self._futures.decide else bound
        alone = least if alone < least + network.tolerance else alone
        return replace(result, upper_bound=bound, no_follower_bound=alone)
