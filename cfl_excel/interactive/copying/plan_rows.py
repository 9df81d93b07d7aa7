"""Plans as rows of Scenarios, in which every site is named as open or closed."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

from cfl_excel.model.errors import InputError
from cfl_excel.model.names import name_key
from cfl_excel.model.problem import Problem
from cfl_excel.model.records import Scenario
from cfl_excel.model.schedule import Schedule
from cfl_excel.model.settings import Firm
from cfl_excel.model.wording import listed
from cfl_excel.workbook.reading.changed_problems import with_overrides

_LONGEST_CELL = 32_767


class PlanRow(NamedTuple):
    """A row, and the text for its column Notes."""

    scenario: Scenario
    note: str


def plan_rows(problem: Problem, plans: Mapping[str, Schedule]) -> tuple[list[PlanRow], list[str]]:
    """The rows, and a sentence for each thing that a row cannot hold."""
    rows, notes = [], []
    taken = {name_key(scenario.name) for scenario in problem.scenarios}
    for name, plan in plans.items():
        if not problem.can_play(plan):
            notes.append(f"'{name}' is left out, as it has a site or a year that is gone.")
            continue
        title = name
        while name_key(title) in taken:
            title += " again"
        taken.add(name_key(title))
        scenario = _scenario(problem, title, plan)
        if why_not := _why_no_row(problem, scenario):
            notes.append(f"'{name}' is left out. {why_not}")
            continue
        remarks = list(_remarks(scenario, plan))
        notes += [f"'{title}': {remark}" for remark in remarks]
        rows.append(PlanRow(scenario, " ".join(remarks)))
    return rows, notes


def _why_no_row(problem: Problem, scenario: Scenario) -> str:
    if len("; ".join(scenario.closed_sites)) > _LONGEST_CELL:
        return "Its list of sites is too long for a cell."
    try:  # the reader's own checks
        with_overrides(replace(problem, scenarios=(scenario,)), {"Plan for": None})
    except InputError as error:
        return error.faults[0].found
    return ""


def _scenario(problem: Problem, name: str, plan: Schedule) -> Scenario:
    """A row decides year 1 only, so it names no DC that the plan opens or closes later."""
    years = {step.name: step.year for step in plan}
    opened: list[str] = []
    closed: list[str] = []
    for dc in problem.facilities[Firm.LEADER].values():
        if years.get(dc.name, 1) == 1:
            is_open = (dc.name in years) == dc.is_new
            (opened if is_open else closed).append(dc.name)
    return Scenario(name, _raised_limits(problem, opened), tuple(opened), tuple(closed))


def _raised_limits(problem: Problem, opened: list[str]) -> dict[str, Any]:
    """A workbook may not force more sites open than its limits allow."""
    costs = [site.leader_cost or 0.0 for site in problem.sites if site.name in opened]
    needed = {"leader_budget": sum(costs), "leader_max_new_sites": len(costs)}
    limits = {name: getattr(problem.settings, name) for name in needed}
    return {n: needed[n] for n, limit in limits.items() if limit is not None and needed[n] > limit}


def _remarks(scenario: Scenario, plan: Schedule) -> Iterator[str]:
    if scenario.settings:
        yield "The plan is over your limits, so its row raises them."
    later = [
        f"{'close' if step.closes else 'open'} {step.name} in year {step.year}"
        for step in sorted(plan, key=lambda step: step.year)
        if step.year > 1
    ]
    if later:
        steps = listed(later, most=len(later))
        yield f"A row holds no years, so it does not fix these later steps: {steps}."
