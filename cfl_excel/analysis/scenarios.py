"""Running the rows of the Scenarios sheet."""

from collections.abc import Callable
from concurrent.futures import Executor, wait
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

from cfl_excel.analysis.interrupts import StopFile
from cfl_excel.analysis.run import Run
from cfl_excel.model.problem import Problem
from cfl_excel.model.records import Scenario
from cfl_excel.model.result import Method, Progress, Result, ScenarioResult
from cfl_excel.solvers.clock import Clock
from cfl_excel.solvers.progress import ProgressHandler


def with_scenarios(
    base: Result,
    method: Method,
    executor: Executor | None,
    interrupted: Callable[[], bool],
    on_progress: ProgressHandler | None,
) -> Result:
    """The base result with every scenario solved, one after another if there is no executor."""
    # A fresh copy leaves the cached matrices behind when it is sent to another process.
    problem, sites = replace(base.problem), base.leader.sites
    scenarios = problem.scenarios
    limit = sum(problem.in_scenario(scenario).settings.time_limit for scenario in scenarios)
    clock = Clock.start(limit)

    def tell(done: int) -> None:
        if on_progress:
            stage = f"Scenarios ({done} of {len(scenarios)} done)"
            on_progress(Progress(clock.elapsed, limit, stage, base.leader.profit, base.upper_bound))

    results: list[ScenarioResult | None] = []
    if executor is None or interrupted():
        for scenario in scenarios:
            tell(len(results))
            results.append(_unless_stopped(problem, scenario, method, sites, interrupted))
    else:
        with TemporaryDirectory(prefix="cfl-excel-") as folder:
            stop = StopFile(Path(folder, "stop"))
            futures = [
                executor.submit(_unless_stopped, problem, scenario, method, sites, stop)
                for scenario in scenarios
            ]
            try:
                while (running := wait(futures, timeout=0.1).not_done) and not interrupted():
                    tell(len(futures) - len(running))
            finally:
                stop.request()
                wait(futures)
            # Ctrl-C can kill a worker that is still starting; the other results stand.
            results = [None if interrupted() and f.exception() else f.result() for f in futures]

    skipped = [s.name for s, result in zip(scenarios, results, strict=True) if result is None]
    warning = f"The run was interrupted before these scenarios: {', '.join(skipped)}."
    return replace(
        base,
        scenarios=tuple(filter(None, results)),
        stopped_by="interrupt" if interrupted() else base.stopped_by,
        warnings=base.warnings + (warning,) * bool(skipped),
    )


def _unless_stopped(
    problem: Problem,
    scenario: Scenario,
    method: Method,
    base_sites: tuple[str, ...],
    interrupted: Callable[[], bool],
) -> ScenarioResult | None:
    if interrupted():
        return None
    return Run(problem.in_scenario(scenario), interrupted).solve_scenario(
        scenario, method, base_sites
    )
