"""Solving and scoring, with the caller's arguments checked."""

import math
import threading
from collections.abc import Callable, Iterable
from concurrent.futures import Executor
from dataclasses import replace
from typing import get_args

from cfl_excel.analysis.evaluating import evaluate_plan
from cfl_excel.analysis.interrupts import catching_ctrl_c
from cfl_excel.analysis.run import Run
from cfl_excel.analysis.scenarios import ScenarioSolver, with_replayed_scenarios, with_scenarios
from cfl_excel.analysis.solving import Solver
from cfl_excel.model.errors import Fault, InputError
from cfl_excel.model.problem import Problem
from cfl_excel.model.result import Method, Progress, Result
from cfl_excel.model.schedule import Schedule
from cfl_excel.model.settings import Rule
from cfl_excel.model.typed_plans import schedule_from_text
from cfl_excel.model.wording import figure
from cfl_excel.workbook.reading.changed_problems import checked


def solve(
    problem: Problem,
    *,
    method: Method = "auto",
    time_limit: float | None = None,
    seed: int | None = None,
    executor: Executor | None = None,
    on_progress: Callable[[Progress], None] | None = None,
    stop: threading.Event | None = None,
    start_from: Schedule | None = None,
) -> Result:
    """Find the leader's best plan, compare it with others, and solve every scenario.

    Args:
        problem: From `read_workbook` or `read_frames`.
        method: "auto", "aco", "exact" or "paper", as for the command's `--method`.
        time_limit: Seconds for the base case and for each scenario, in place of the workbook's.
        seed: The seed of the colonies' random numbers, in place of the workbook's.
        executor: Runs the scenarios. Without one they run in turn.
        on_progress: Called with a `Progress` at each new stage, plan or bound.
        stop: Another thread may set this to end the search, as Ctrl-C does. The best plan so far
            is then returned.
        start_from: An earlier result's `leader.schedule`. It is recommended if it is still allowed,
            and strictly better than the plan that the search finds.

    Raises:
        InputError: If an argument or a setting is wrong, or no plan keeps the service promise.
    """
    _check_method(problem, method)
    problem = _overridden(checked(problem), time_limit, seed)
    with catching_ctrl_c(stop) as interrupted:
        solver = Solver(Run(problem, interrupted, on_progress), method)
        result = solver.solve(start_from)
        if not problem.scenarios:
            return result
        scenarios = ScenarioSolver(problem, method, result.leader.schedule, solver.best_in_futures)
        result = with_scenarios(result, scenarios, executor, interrupted, on_progress)
        result = solver.reconsider(result)
        scenarios = ScenarioSolver(problem, method, result.leader.schedule, solver.best_in_futures)
        return with_replayed_scenarios(result, scenarios, interrupted)


def evaluate(
    problem: Problem,
    sites: Iterable[str],
    *,
    close: Iterable[str] = (),
    time_limit: float | None = None,
    on_progress: Callable[[Progress], None] | None = None,
    stop: threading.Event | None = None,
) -> Result:
    """Score exactly these new sites and closures, whatever the budget and `Decision` say.

    Args:
        problem: From `read_workbook` or `read_frames`.
        sites: The sites to open, each as "NAME", or as "NAME@YEAR" for a later phase.
        close: The leader's existing DCs to close, in the same form.
        time_limit: Seconds for the whole run, in place of the workbook's.
        on_progress: Called with a `Progress` at each new stage.
        stop: Another thread may set this to end the run early, as Ctrl-C does.

    Raises:
        InputError: If a name, a year, another argument or a setting is wrong.
    """
    schedule = schedule_from_text(problem, sites, close)
    problem = _overridden(checked(problem, for_scoring=True), time_limit, None)
    with catching_ctrl_c(stop) as interrupted:
        return evaluate_plan(Run(problem, interrupted, on_progress), schedule)


def _check_method(problem: Problem, method: str) -> None:
    if method not in get_args(Method):
        remedy = f"Choose one of: {', '.join(get_args(Method))}."
        raise InputError([Fault(f"There is no method '{method}'.", remedy)])
    if method != "paper":
        return
    rules = [("Settings", "Customer choice", problem.rule)]
    rules += [
        ("Scenarios", f"Customer choice in '{s.name}'", problem.in_scenario(s).rule)
        for s in problem.scenarios
    ]
    for sheet, setting, rule in rules:
        if rule is not Rule.FIRST_CLAIM:
            found = f"{setting} is '{rule}', but the method 'paper' needs 'first claim'."
            raise InputError([Fault(found, "Use another method, or change the rule.", sheet)])


def _overridden(problem: Problem, time_limit: float | None, seed: int | None) -> Problem:
    if time_limit is not None and not 0 < time_limit < math.inf:
        raise InputError([Fault(f"The time limit is {time_limit:g}.", "Give seconds above 0.")])
    if seed is not None and seed < 0:
        raise InputError([Fault(f"The seed is {seed}.", "Give a whole number, 0 or more.")])
    if time_limit is not None:
        problem = _with_option(problem, "time_limit", "Time limit", time_limit)
    return problem if seed is None else _with_option(problem, "seed", "Seed", seed)


def _with_option(problem: Problem, field: str, name: str, value: float) -> Problem:
    """The problem with a setting that holds in every scenario too, listed as an override."""
    scenarios = tuple(
        replace(scenario, settings={k: v for k, v in scenario.settings.items() if k != field})
        for scenario in problem.scenarios
    )
    overrides = tuple((dict(problem.overrides) | {name: figure(value)}).items())
    return replace(problem, scenarios=scenarios, overrides=overrides).with_settings(
        **{field: value}
    )
