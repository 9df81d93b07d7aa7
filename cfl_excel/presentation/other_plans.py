"""The other plans that the run played, in one list, so that no two tables disagree on them."""

from dataclasses import dataclass

from cfl_excel.model.breaches import breaches
from cfl_excel.model.finance import Gain
from cfl_excel.model.findings import Analysis
from cfl_excel.model.outcome import Outcome
from cfl_excel.model.result import Result
from cfl_excel.model.schedule import Step


@dataclass(frozen=True)
class OtherPlan:
    """An allowed plan that is not the recommended one."""

    # The plan in the base case, and its value by `Plan for`.
    outcome: Outcome
    objective: float
    # How far it is behind the recommended plan.
    cost: Gain


def runners_up(result: Result) -> list[OtherPlan]:
    """The search's next best plans and those found for "why not?", nearest first."""
    analysis = result.analysis
    if analysis is None:
        return []
    plans = [OtherPlan(row.outcome, row.objective, row.cost) for row in analysis.why_not]
    return _nearest_first([*_of_the_search(result, analysis), *plans])


def all_other_plans(result: Result) -> list[OtherPlan]:
    """The runners-up, and the plan less one step where that is allowed and its value is known."""
    analysis = result.analysis
    if analysis is None or result.problem.plan_for != "base case":
        return runners_up(result)
    lesser = [
        _other_plan(result, value.without, value.without.leader.profit)
        for value in (*analysis.site_values, *analysis.closure_values)
        if not breaches(result.problem, value.without.leader)
    ]
    return _nearest_first([*runners_up(result), *lesser])


def _of_the_search(result: Result, analysis: Analysis) -> list[OtherPlan]:
    values = analysis.alternative_values or [other.leader.profit for other in analysis.alternatives]
    pairs = zip(analysis.alternatives, values, strict=True)
    return [_other_plan(result, outcome, value) for outcome, value in pairs]


def _other_plan(result: Result, outcome: Outcome, objective: float) -> OtherPlan:
    proven = result.objective_proven and outcome.proven
    cost = Gain.of(result.problem, result.objective, objective, proven)
    return OtherPlan(outcome, objective, cost)


def _nearest_first(plans: list[OtherPlan]) -> list[OtherPlan]:
    """Each plan once, with its exact value if any of its entries has that."""
    distinct: dict[frozenset[Step], OtherPlan] = {}
    for plan in sorted(plans, key=lambda plan: not plan.cost.proven):
        distinct.setdefault(frozenset(plan.outcome.leader.schedule), plan)
    return sorted(distinct.values(), key=lambda plan: plan.cost.value)
