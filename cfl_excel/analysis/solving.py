"""Solving a problem: the search, the analysis of its plan, and what the scenarios then add."""

from dataclasses import replace

from cfl_excel.analysis.comparisons import Comparisons
from cfl_excel.analysis.given_plan import play_given_plan
from cfl_excel.analysis.options import Candidate, Options, cheaper_plan
from cfl_excel.analysis.plan_analysis import analyse
from cfl_excel.analysis.recommendation import Recommendation
from cfl_excel.analysis.run import Run
from cfl_excel.analysis.service import WithoutPromise, keeping_promise
from cfl_excel.analysis.why_not import WhyNots
from cfl_excel.model.findings import Analysis
from cfl_excel.model.outcome import Outcome
from cfl_excel.model.result import Method, Result, ScenarioResult
from cfl_excel.model.schedule import Schedule
from cfl_excel.solvers import time_shares
from cfl_excel.solvers.clock import Clock
from cfl_excel.solvers.search.baselines import Baseline

# Estimates can mislead, so more runners-up are played than are shown.
_RUNNERS_UP = 6


class Solver:
    """Finds the best plan of one run."""

    def __init__(self, run: Run, method: Method) -> None:
        self._run, self._method = run, method
        self._recommendation = Recommendation(run.markets, method, run.progress)
        self._without_promise: WithoutPromise | None = None
        # A plan from outside, and whether it beat the search's own.
        self._given: Schedule | None = None
        self._adopted = False

    def solve(self, start_from: Schedule | None = None) -> Result:
        """The best plan and its analysis. `start_from` is recommended if it is strictly better."""
        self._search(start_from)
        return self._analysed()

    def solve_without_analysis(self) -> Result:
        """Just the best plan and its bounds."""
        self._search(None)
        # If the base case is not one of the futures, the search has not played the plan in it.
        clock = self._run.clock.share(time_shares.PLAN_IN_FUTURES)
        self._run.markets.base.play_schedule(self._recommendation.schedule, clock)
        return self._run.finished(self._run.result_of(self._recommendation))

    def _search(self, start_from: Schedule | None) -> None:
        run, recommendation = self._run, self._recommendation
        clock, starts = run.clock.share(time_shares.SEARCH), []
        if run.problem.has_promise:
            run.progress.enter("Without the promise")
            share = clock.share(time_shares.SEARCH_WITHOUT_PROMISE)
            self._without_promise = WithoutPromise(run.problem, self._method, share)
            starts.append(self._without_promise.schedule)
            # A promise rules plans out and changes no profit. But it can lower a regret.
            if run.problem.plan_for != "least regret":
                recommendation.known_bound = self._without_promise.bound
        recommendation.search(clock, starts, whole_run=run.clock)
        self._given = start_from
        if start_from is not None and run.problem.can_play(start_from):
            before = recommendation.schedule
            recommendation.consider(start_from, run.clock.share(time_shares.GIVEN_PLAN))
            self._adopted = recommendation.schedule != before

    @property
    def best_in_futures(self) -> dict[str, Schedule]:
        """Under `least regret`, the best plan found for each scenario that is a future."""
        pairs = zip(self._run.markets.futures, self._recommendation.optima, strict=False)
        return {future.scenario.name: best.schedule for future, best in pairs if future.scenario}

    def _analysed(self) -> Result:
        run, recommendation = self._run, self._recommendation
        analysis, why_nots = self._compared()
        result = run.result_of(recommendation)
        if self._given is not None:
            share = run.clock.share(time_shares.GIVEN_PLAN)
            adopted = self._adopted and recommendation.schedule == self._given
            result = replace(
                result, given_plan=play_given_plan(recommendation, self._given, adopted, share)
            )
        run.progress.enter("Risks")
        analysis = analyse(
            run.markets, result, analysis, cheaper_plan(recommendation.objective), run.clock
        )
        if self._without_promise and analysis.service:
            analysis = replace(
                analysis, service=self._without_promise.cost_of(result, analysis.service)
            )
        if why_nots:
            if recommendation.objective.incumbent.proven and why_nots.market_is_small:
                why_nots.improve(run.clock.share(time_shares.LAST_WHY_NOTS))
            analysis = replace(analysis, why_not=why_nots.rows(run.clock))
        return run.finished(replace(result, analysis=analysis))

    def _compared(self) -> tuple[Analysis, WhyNots | None]:
        """The comparisons. They start again if a plan that is played for them proves better."""
        recommendation, base = self._recommendation, self._run.markets.base
        if self._method == "paper":
            return self._compared_as_published(self._run.comparisons_clock()), None
        why_nots = self._why_nots()
        clock = self._run.comparisons_clock()
        naive = self._naive_plan(clock)
        while True:
            objective, schedule = recommendation.objective, recommendation.schedule
            comparisons = Comparisons(base, schedule, objective, clock)
            analysis = comparisons.analysis(naive, self._runners_up())
            recommendation.update_optima()
            if recommendation.objective is objective and recommendation.schedule == schedule:
                break
            why_nots = self._why_nots(why_nots if recommendation.objective is objective else None)
        if self._run.markets.futures_decide:
            analysis = replace(analysis, base_case_best=self._base_case_best(clock))
        return analysis, why_nots

    def _why_nots(self, earlier: WhyNots | None = None) -> WhyNots:
        """The best plan with each step left out. These come first, as they may be runners-up."""
        clock, why_nots = self._run.clock, earlier or WhyNots(self._recommendation)
        self._run.progress.enter("Why not?")
        why_nots.find_first_plans(clock.share(time_shares.FIRST_WHY_NOTS))
        proven = self._recommendation.objective.incumbent.proven
        why_nots.improve(
            clock.share(time_shares.WHY_NOT_PROOFS if proven else time_shares.FIRST_WHY_NOTS)
        )
        return why_nots

    def _compared_as_published(self, clock: Clock) -> Analysis:
        """The plan of `paper` stays its own, and no reply changes what it promises."""
        recommendation, base = self._recommendation, self._run.markets.base
        own = Baseline.of(base, recommendation.base_objective.incumbent)
        analysis = Comparisons(base, recommendation.schedule, None, clock).analysis(own, [])
        return replace(analysis, naive_promised=analysis.naive_real)

    def _naive_plan(self, clock: Clock) -> Baseline:
        recommendation, base = self._recommendation, self._run.markets.base
        if not base.reply_matters:
            return Baseline.of(base, recommendation.base_objective.incumbent)
        return keeping_promise(recommendation.base_finding.with_passive_follower, base, clock)

    def _runners_up(self) -> list[Schedule]:
        """The most promising other plans, by the search's estimates and by their played values."""
        objective = self._recommendation.objective
        best = objective.incumbent.plan
        estimated = [plan for plan in self._recommendation.finding.runners_up if plan != best]
        played = [plan for plan in objective.incumbent.ranked() if plan != best]
        plans = dict.fromkeys([*estimated[:_RUNNERS_UP], *played[:_RUNNERS_UP]])
        return [objective.schedule_of(plan) for plan in plans]

    def _base_case_best(self, clock: Clock) -> Outcome | None:
        base, game = self._recommendation.base_objective, self._run.markets.base
        base.evaluate(self._recommendation.objective.incumbent.plan, clock)
        base.offer_all_played()
        if not base.incumbent.has_plan:
            return None
        best = game.outcome(base.schedule_of(base.incumbent.plan), clock)
        return replace(best, proven=best.proven and base.incumbent.proven)

    def reconsider(self, solved: Result) -> Result:
        """The result once the scenarios' own plans are known. One of them may be better."""
        run, recommendation = self._run, self._recommendation
        if run.clock.interrupted() or solved.analysis is None:
            return solved
        extra = run.problem.settings.time_limit * time_shares.RECONSIDERING
        run.clock.resume(run.clock.elapsed - solved.seconds, extra)
        before = (recommendation.schedule, recommendation.optima)
        clock = run.clock.share(time_shares.SCENARIO_PLANS)
        if solved.status != "optimal":
            for done, row in enumerate(solved.scenarios):
                self._learn_from(
                    row, clock.share(time_shares.TURNS / (len(solved.scenarios) - done))
                )
            recommendation.update_optima()
        result = solved
        if (recommendation.schedule, recommendation.optima) != before:
            result = replace(
                self._analysed(),
                warnings=solved.warnings,
                scenarios=solved.scenarios,
                failed_scenarios=solved.failed_scenarios,
            )
        return self._with_scenario_options(result)

    def _learn_from(self, row: ScenarioResult, clock: Clock) -> None:
        recommendation, schedule = self._recommendation, row.result.leader.schedule
        # A future has one best plan, whichever search found it.
        for future, own in zip(
            self._run.markets.futures, recommendation.own_searches.objectives, strict=False
        ):
            plan = own.plan_from_names(schedule)
            if future.scenario and future.scenario.name == row.name and plan is not None:
                future.game.play(plan, self._run.clock, [row.result.follower.schedule])
                own.offer(plan)
                own.incumbent.tighten_upper_bound(row.result.upper_bound)
        if not clock.expired:
            recommendation.consider(schedule, clock)

    def _with_scenario_options(self, result: Result) -> Result:
        """The options, with the plan of each scenario that names its own sites."""
        candidates = [
            Candidate("scenario", row.name, row.result.leader.schedule)
            for row in result.scenarios
            if row.scenario.open_sites or row.scenario.closed_sites
        ]
        analysis = result.analysis
        if not (analysis and analysis.options and candidates):
            return result
        added = Options(self._run.markets, result, analysis).scored(candidates, self._run.clock)
        nothing, *others = analysis.options
        return replace(result, analysis=replace(analysis, options=(nothing, *added, *others)))
