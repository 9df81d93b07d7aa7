"""Checks of the scenarios, and of the futures: those that have a Likelihood."""

import math
from collections.abc import Iterator

from cfl_excel.model.arrays import PRECISION
from cfl_excel.model.problem import Problem
from cfl_excel.model.records import Scenario
from cfl_excel.workbook.reading.checks.case import Case
from cfl_excel.workbook.reading.checks.rules import rules_with
from cfl_excel.workbook.reading.checks.service import PROMISE
from cfl_excel.workbook.reading.checks.sources import Sources
from cfl_excel.workbook.schema.kinds import Field
from cfl_excel.workbook.schema.setting_rows import FIELDS
from cfl_excel.workbook.schema.sheets import CLOSED_SITES, LIKELIHOOD, OPEN_SITES

_OR_WHAT_IF = "or clear its Likelihood to make it a what-if."
# The settings that a future may not change, each with the value that is the same as a blank.
_FIXED_IN_ALL_FUTURES: dict[str, object] = {
    "leader_budget": None,
    "leader_max_new_sites": None,
    "years": None,
    "discount_rate": 0,
    "leader_build_years": 0,
    "service_level": None,
    "service_distance": None,
}
_FIXED_BY_A_PROMISE = {"road_factor": 1, "distance_unit": "km"}
_WITHOUT_EFFECT = {
    "plan_for": "a scenario's own plan is the best for it alone",
    "country": "towns are looked up once, for all scenarios",
    "money_scale": "the whole report shows money in one way",
}


def likelihoods_over_100_percent(case: Case) -> None:
    """Error: the futures' likelihoods add up to more than certainty."""
    scenarios, table = case.problem.scenarios, case.sources.scenarios
    total = math.fsum(scenario.likelihood or 0.0 for scenario in scenarios)
    if total > 1 + PRECISION:
        rows = zip(scenarios, table.records, strict=True)
        cells = [table.address(row, LIKELIHOOD) for scenario, row in rows if scenario.likelihood]
        found = f"The likelihoods add up to {100 * total:.10g}%"
        remedy = "Lower them to 100% at most. The base case has what is left."
        case.fault(table.title, cells, found, remedy)


def future_that_changes_the_plan(case: Case) -> None:
    """Error: a future changes something that must be the same for one plan to serve them all."""
    scenario, row, table = case.scenario, case.row, case.sources.scenarios
    if scenario is None or row is None or not scenario.likelihood:
        return
    may_not = f"Scenario '{scenario.name}' has a Likelihood, and so may not"
    for column in (*_changed_terms(case), *_changed_decisions(case.base, scenario)):
        reason = "one plan is chosen and paid for in all futures"
        if column.attribute in (*PROMISE, *_FIXED_BY_A_PROMISE):
            reason = "one plan keeps one service promise in all futures"
        found = f"{may_not} change {column.name}: {reason}"
        remedy = f"Clear this cell, {_OR_WHAT_IF}"
        case.log.faults.add(table.title, table.address(row, column), found, remedy)
    if "customer_choice" in scenario.settings and not case.problem.choice.contested:
        cell = table.address(row, FIELDS["customer_choice"])
        remedy = f"Choose {rules_with('contested')}, {_OR_WHAT_IF}"
        case.log.faults.add(table.title, cell, f"{may_not} choose '{case.problem.rule}'", remedy)


def _changed_terms(case: Case) -> Iterator[Field]:
    """The settings that change what the leader may build, when, or how it is paid for."""
    fixed = dict(_FIXED_IN_ALL_FUTURES)
    if case.base.has_promise:
        fixed |= _FIXED_BY_A_PROMISE
    for attribute, default in fixed.items():
        in_base = getattr(case.base.settings, attribute)
        in_future = getattr(case.problem.settings, attribute)
        if in_base != in_future and {in_base, in_future} != {None, default}:
            yield FIELDS[attribute]


def _changed_decisions(base: Problem, scenario: Scenario) -> Iterator[Field]:
    decisions: dict[str, str | None] = {site.name: site.decision for site in base.sites}
    decisions |= {dc.name: dc.decision or "open" for dc in base.existing}
    if any(decisions[name] != "open" for name in scenario.open_sites):
        yield OPEN_SITES
    if any(decisions[name] != "closed" for name in scenario.closed_sites):
        yield CLOSED_SITES


def plan_for_without_futures(problem: Problem, sources: Sources) -> None:
    """Warning: the plan is to serve several futures, but there is only the base case."""
    has_futures = any(scenario.likelihood for scenario in problem.scenarios)
    if problem.plan_for != "base case" and not has_futures:
        found = f"Plan for is '{problem.plan_for}', but the base case is the only future"
        remedy = "Give a Likelihood to each scenario that may come true."
        sources.warn_of_setting("plan_for", found, remedy, minor=True)


def columns_without_effect(problem: Problem, sources: Sources) -> None:
    """Warning: a scenario gives a setting that only the Settings sheet can change."""
    table = sources.scenarios
    for name, reason in _WITHOUT_EFFECT.items():
        if any(name in scenario.settings for scenario in problem.scenarios):
            found = f"{FIELDS[name].name} has no effect here, as {reason}"
            cell, remedy = table.heading_address(FIELDS[name]), "Give it on the Settings sheet."
            sources.log.warnings.add(table.title, cell, found, remedy, minor=True)
