"""Running the rows of the Scenarios sheet."""

from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import Executor, Future, wait
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from cfl_excel.analysis.gains import DO_NOTHING
from cfl_excel.analysis.interrupts import StopFile
from cfl_excel.analysis.recommendation import Recommendation
from cfl_excel.analysis.run import Run
from cfl_excel.model.breaches import breaches
from cfl_excel.model.outcome import Outcome
from cfl_excel.model.problem import Problem
from cfl_excel.model.records import Scenario
from cfl_excel.model.result import Method, Progress, Result, ScenarioResult
from cfl_excel.model.schedule import Schedule
from cfl_excel.solvers import time_shares
from cfl_excel.solvers.clock import Clock
from cfl_excel.solvers.progress import ProgressHandler

_Task = Future[ScenarioResult | None]
_Interrupted = Callable[[], bool]


@dataclass(frozen=True)
class ScenarioSolver:
    """What each scenario's run needs. It can be sent to another process."""

    problem: Problem
    method: Method
    recommended: Schedule
    # For some scenarios, by name, the best plan that the base run has found there.
    known_best: Mapping[str, Schedule]

    def _known_plans(self, scenario: Scenario) -> list[Schedule]:
        known = self.known_best.get(scenario.name)
        return [self.recommended] if known is None else [self.recommended, known]

    def solve(self, scenario: Scenario, interrupted: _Interrupted) -> ScenarioResult | None:
        """The scenario's own best plan, beside the base case's. None if the run is stopped."""
        if interrupted():
            return None
        run = Run(self.problem.in_scenario(scenario), interrupted)
        recommendation = Recommendation(run.markets, self.method, run.progress)
        game = run.markets.base
        for schedule in (*self._known_plans(scenario), DO_NOTHING):
            game.play_schedule(schedule, run.clock.share(time_shares.BASE_PLAN_IN_SCENARIO))
        for schedule in self._known_plans(scenario):
            recommendation.consider(schedule, run.clock.share(0))
        recommendation.search(run.clock)
        for schedule in (*self._known_plans(scenario), DO_NOTHING):
            recommendation.consider(schedule, run.clock)
        do_nothing = game.outcome(DO_NOTHING, run.clock)
        own = run.finished(run.result_of(recommendation))
        return self._beside_recommended(run, scenario, own, do_nothing)

    def _beside_recommended(
        self, run: Run, scenario: Scenario, own: Result, do_nothing: Outcome | None
    ) -> ScenarioResult:
        outcome = run.markets.base.outcome(self.recommended, run.clock.share(0))
        not_allowed = breaches(run.problem, outcome.leader)
        return ScenarioResult(scenario, own, outcome, not_allowed, do_nothing)

    def is_current(self, row: ScenarioResult) -> bool:
        """Whether the row shows this recommended plan, and has the best own plan that is known."""
        known = self.known_best.get(row.name)
        settled = known in (None, row.result.leader.schedule) or row.result.status == "optimal"
        return settled and row.base_plan.leader.schedule == self.recommended

    def replay(self, row: ScenarioResult, interrupted: _Interrupted) -> ScenarioResult:
        """A solved scenario beside a new recommended plan, which it adopts if that is better."""
        if self.is_current(row):
            return row
        own, run = row.result, Run(row.result.problem, interrupted)
        recommendation = Recommendation(run.markets, self.method, run.progress)
        game = run.markets.base
        best, plan = recommendation.objective.incumbent, game.plan_from_names(own.leader.schedule)
        assert plan is not None
        best.offer(plan, own.objective, certain=own.outcome.proven)
        best.prefer_certainty()
        for schedule in self._known_plans(row.scenario):
            clock = run.clock.share(time_shares.BASE_PLAN_IN_SCENARIO)
            game.play_schedule(schedule, clock)
            if schedule != own.leader.schedule:
                recommendation.consider(schedule, clock)
        if best.plan != plan:
            better = replace(own, outcome=game.outcome(recommendation.schedule, run.clock.share(0)))
            finished = run.finished(replace(better, single_changes_tried=False))
            own = replace(finished, history=own.history, seconds=own.seconds)
        return self._beside_recommended(run, row.scenario, own, row.do_nothing)


def with_scenarios(
    result: Result,
    solver: ScenarioSolver,
    executor: Executor | None,
    interrupted: _Interrupted,
    on_progress: ProgressHandler | None,
) -> Result:
    """The result with its scenarios, in turn if there is no executor. Any of them may fail."""
    problem, scenarios = result.problem, result.problem.scenarios
    limit = sum(problem.in_scenario(scenario).settings.time_limit for scenario in scenarios)
    clock = Clock.start(limit)

    def tell(done: int) -> None:
        if on_progress:
            stage = f"Scenarios ({done} of {len(scenarios)} done)"
            figures = (result.objective, result.upper_bound, solver.recommended)
            on_progress(Progress(clock.elapsed, limit, stage, *figures))

    if executor is None or interrupted():
        tasks: list[_Task] = []
        for scenario in scenarios:
            tell(len(tasks))
            tasks.append(_started(None, partial(solver.solve, scenario, interrupted)))
    else:
        tasks = _in_parallel(solver, executor, interrupted, tell)
    return _collected(result, scenarios, tasks, interrupted)


def _in_parallel(
    solver: ScenarioSolver,
    executor: Executor,
    interrupted: _Interrupted,
    tell: Callable[[int], None],
) -> list[_Task]:
    tasks: list[_Task] = []
    with TemporaryDirectory(prefix="cfl-excel-") as folder:
        stop = StopFile(Path(folder, "stop"))
        try:
            for scenario in solver.problem.scenarios:
                tasks.append(_started(executor, partial(solver.solve, scenario, stop)))
            while (running := wait(tasks, timeout=0.1).not_done) and not interrupted():
                tell(len(tasks) - len(running))
        finally:
            stop.request()
            wait(tasks)
    return tasks


def with_replayed_scenarios(
    result: Result, solver: ScenarioSolver, interrupted: _Interrupted
) -> Result:
    """The result with its final plan played in each of its scenarios."""
    if all(map(solver.is_current, result.scenarios)):
        return result
    tasks = [_started(None, partial(solver.replay, row, interrupted)) for row in result.scenarios]
    return _collected(result, [row.scenario for row in result.scenarios], tasks, interrupted)


def _collected(
    result: Result, scenarios: Sequence[Scenario], tasks: list[_Task], interrupted: _Interrupted
) -> Result:
    solved, skipped, failed = [], [], []
    for scenario, task in zip(scenarios, tasks, strict=True):
        # Ctrl-C can kill a worker that is still starting, which is no failure of its scenario.
        if (why := _failure(task)) and not interrupted():
            failed.append((scenario.name, why))
        elif why or task.cancelled() or (row := task.result()) is None:
            skipped.append(scenario.name)
        else:
            solved.append(row)
    return _with_rows(result, solved, failed, skipped, interrupted())


def _failure(task: _Task) -> str | None:
    error = None if task.cancelled() else task.exception()
    return None if error is None else str(error) or type(error).__name__


def _with_rows(
    result: Result,
    solved: list[ScenarioResult],
    failed: list[tuple[str, str]],
    skipped: list[str],
    was_interrupted: bool,
) -> Result:
    warnings = [
        f"The scenario '{name}' could not be solved: {why.rstrip('.')}." for name, why in failed
    ]
    if skipped:
        warnings.append(f"The run was interrupted before these scenarios: {', '.join(skipped)}.")
    return replace(
        result,
        scenarios=tuple(solved),
        failed_scenarios=(*result.failed_scenarios, *failed),
        stopped_by="interrupt" if was_interrupted else result.stopped_by,
        warnings=(*result.warnings, *warnings),
    )


def _started(executor: Executor | None, work: Callable[[], ScenarioResult | None]) -> _Task:
    """The work as a task, done at once without an executor. A failure stays in the task."""
    task: _Task = Future()
    try:
        if executor:
            return executor.submit(work)
        task.set_result(work())
    except Exception as error:
        task.set_exception(error)
    return task
