"""Solving and scoring, with the caller's arguments checked."""

import math
import threading
from collections.abc import Callable, Iterable
from concurrent.futures import Executor
from dataclasses import replace
from typing import get_args

from cfl_excel.analysis.interrupts import catching_ctrl_c
from cfl_excel.analysis.run import Run
from cfl_excel.analysis.scenarios import with_better_plan, with_scenarios
from cfl_excel.model.errors import Fault, InputError
from cfl_excel.model.names import closest, name_key
from cfl_excel.model.problem import Problem
from cfl_excel.model.records import ExistingDC, Site
from cfl_excel.model.result import Method, Progress, Result
from cfl_excel.model.settings import Firm, Rule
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
) -> Result:
    """Find the leader's best plan, compare it with others, and solve every scenario.

    `time_limit` (seconds for each scenario) and `seed` override the workbook's. Scenarios run on
    `executor`, or in turn without one. Ctrl-C, or another thread that sets `stop`, ends the search
    and returns the best plan so far.
    """
    _check_method(problem, method)
    problem = _overridden(checked(problem), time_limit, seed)
    with catching_ctrl_c(stop) as interrupted:
        run = Run(problem, interrupted, on_progress)
        result = run.solve(method)
        if problem.scenarios:
            result = with_scenarios(result, method, executor, interrupted, on_progress)
            if better := run.reconsider(result):
                result = with_better_plan(result, better, interrupted)
    return result


def evaluate(
    problem: Problem,
    sites: Iterable[str],
    *,
    close: Iterable[str] = (),
    time_limit: float | None = None,
    on_progress: Callable[[Progress], None] | None = None,
    stop: threading.Event | None = None,
) -> Result:
    """Score exactly these new sites and closures, whatever the budget and `Decision` say."""
    problem = checked(problem, for_scoring=True)
    faults: list[Fault] = []
    opened, closed = _site_names(problem, sites, faults), _closed_names(problem, close, faults)
    if faults:
        raise InputError(faults)
    with catching_ctrl_c(stop) as interrupted:
        run = Run(_overridden(problem, time_limit, None), interrupted, on_progress)
        return run.evaluate(opened, closed)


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
    given = {k: v for k, v in {"time_limit": time_limit, "seed": seed}.items() if v is not None}
    scenarios = tuple(
        replace(s, settings={k: v for k, v in s.settings.items() if k not in given})
        for s in problem.scenarios
    )
    return replace(problem, scenarios=scenarios).with_settings(**given) if given else problem


def _site_names(problem: Problem, typed: Iterable[str], faults: list[Fault]) -> list[str]:
    """The sites as the workbook spells them."""
    sites, names = {name_key(site.name): site for site in problem.sites}, []
    for name in _each(typed):
        if (site := sites.get(name_key(name))) is None:
            remedy = _suggest(name, problem.sites, "Name a site from the sheet 'Sites'.")
            if name_key(name) in {name_key(dc.name) for dc in problem.existing}:
                remedy = "It is an existing DC, which stays open unless you close it: leave it out."
            faults.append(Fault(f"There is no site '{name}'.", remedy))
        elif site.leader_cost is None:
            found = f"'{site.name}' has no setup cost for {problem.settings.leader_name}."
            faults.append(Fault(found, "Replace its n/a with a cost, or leave it out.", "Sites"))
        else:
            names.append(site.name)
    return list(dict.fromkeys(names))


def _closed_names(problem: Problem, typed: Iterable[str], faults: list[Fault]) -> list[str]:
    """The leader's existing DCs as the workbook spells them."""
    own = {name_key(dc.name): dc for dc in problem.existing if dc.owner == Firm.LEADER}
    names = []
    for name in _each(typed):
        if dc := own.get(name_key(name)):
            names.append(dc.name)
        else:
            found = f"{problem.settings.leader_name} has no existing DC '{name}' to close."
            remedy = _suggest(name, own.values(), "Name one of yours from 'Existing DCs'.")
            faults.append(Fault(found, remedy))
    return list(dict.fromkeys(names))


def _each(typed: Iterable[str]) -> list[str]:
    return [typed] if isinstance(typed, str) else [str(name) for name in typed]


def _suggest(name: str, among: Iterable[Site | ExistingDC], otherwise: str) -> str:
    similar = closest(name, (dc.name for dc in among))
    return f"Did you mean '{similar}'?" if similar else otherwise
