"""Running the rows of the Scenarios sheet."""

from collections.abc import Callable, Sequence
from concurrent.futures import Executor, Future, wait
from dataclasses import replace
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from cfl_excel.analysis.interrupts import StopFile
from cfl_excel.analysis.run import Run
from cfl_excel.model.outcome import FirmPlan
from cfl_excel.model.problem import Problem
from cfl_excel.model.records import Scenario
from cfl_excel.model.result import Method, Progress, Result, ScenarioResult
from cfl_excel.solvers.clock import Clock
from cfl_excel.solvers.progress import ProgressHandler

_Task = Future[ScenarioResult | None]


def with_scenarios(
    base: Result,
    method: Method,
    executor: Executor | None,
    interrupted: Callable[[], bool],
    on_progress: ProgressHandler | None,
) -> Result:
    """The base result with its scenarios, in turn if there is no executor. Any of them may fail."""
    problem, scenarios = base.problem, base.problem.scenarios
    limit = sum(problem.in_scenario(scenario).settings.time_limit for scenario in scenarios)
    clock, solve = Clock.start(limit), partial(_unless_stopped, problem, method, base.leader)

    def tell(done: int) -> None:
        if on_progress:
            stage = f"Scenarios ({done} of {len(scenarios)} done)"
            on_progress(Progress(clock.elapsed, limit, stage, base.objective, base.upper_bound))

    tasks: list[_Task] = []
    if executor is None or interrupted():
        for scenario in scenarios:
            tell(len(tasks))
            tasks.append(_started(None, partial(solve, scenario, interrupted)))
    else:
        with TemporaryDirectory(prefix="cfl-excel-") as folder:
            stop = StopFile(Path(folder, "stop"))
            try:
                tasks += (_started(executor, partial(solve, s, stop)) for s in scenarios)
                while (running := wait(tasks, timeout=0.1).not_done) and not interrupted():
                    tell(len(tasks) - len(running))
            finally:
                stop.request()
                wait(tasks)
    return _collected(base, scenarios, tasks, interrupted)


def with_better_plan(earlier: Result, better: Result, interrupted: Callable[[], bool]) -> Result:
    """The better result, with its plan played in each scenario that the earlier one has."""

    def replay(row: ScenarioResult) -> ScenarioResult:
        return Run(row.result.problem, interrupted).replay(row, better.leader)

    tasks = [_started(None, partial(replay, row)) for row in earlier.scenarios]
    base = replace(better, failed_scenarios=earlier.failed_scenarios, warnings=earlier.warnings)
    return _collected(base, [row.scenario for row in earlier.scenarios], tasks, interrupted)


def _collected(
    base: Result, scenarios: Sequence[Scenario], tasks: list[_Task], interrupted: Callable[[], bool]
) -> Result:
    solved, skipped, failed = [], [], []
    for scenario, task in zip(scenarios, tasks, strict=True):
        error = None if task.cancelled() else task.exception()
        # Ctrl-C can kill a worker that is still starting, which is no failure of its scenario.
        if error and not interrupted():
            failed.append((scenario.name, str(error) or type(error).__name__))
        elif error or task.cancelled() or (result := task.result()) is None:
            skipped.append(scenario.name)
        else:
            solved.append(result)
    warnings = [
        f"The scenario '{name}' could not be solved: {why.rstrip('.')}." for name, why in failed
    ]
    if skipped:
        warnings.append(f"The run was interrupted before these scenarios: {', '.join(skipped)}.")
    return replace(
        base,
        scenarios=tuple(solved),
        failed_scenarios=(*base.failed_scenarios, *failed),
        stopped_by="interrupt" if interrupted() else base.stopped_by,
        warnings=(*base.warnings, *warnings),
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


def _unless_stopped(
    problem: Problem,
    method: Method,
    base_plan: FirmPlan,
    scenario: Scenario,
    interrupted: Callable[[], bool],
) -> ScenarioResult | None:
    if interrupted():
        return None
    run = Run(problem.in_scenario(scenario), interrupted)
    return run.solve_scenario(scenario, method, base_plan)
