"""The cases that a plan is compared with, and which of them come to the same thing."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from cfl_excel.model.findings import Analysis
from cfl_excel.model.outcome import FirmPlan, Outcome
from cfl_excel.model.result import Result
from cfl_excel.model.schedule import Step
from cfl_excel.presentation.terms import Terms, named, upper_first


@dataclass(frozen=True)
class Comparison:
    """One course of action and how it turns out."""

    key: str
    label: str
    outcome: Outcome
    # The key of another case that tells the leader the same, so that this one need not be shown.
    covered_by: str | None = None


def comparison_cases(result: Result) -> dict[str, Comparison]:
    """Today, doing nothing, the naive plan and the plan itself, as far as they were worked out."""
    terms = Terms(result)
    cases = _other_cases(terms, result.analysis) if result.analysis else []
    cases.append(Comparison("plan", terms.plan.capitalize(), result.outcome))
    return {case.key: case for case in cases}


def _other_cases(terms: Terms, analysis: Analysis) -> list[Comparison]:
    cases = [Comparison("today", upper_first(terms.standstill), analysis.today)]
    if analysis.do_nothing:
        cases.append(_do_nothing(terms, analysis.do_nothing, analysis.today))
    if analysis.naive_promised:
        cases += _naive(terms, analysis.naive_promised, analysis.naive_real)
    if best := analysis.base_case_best:
        cover = "plan" if _same_profit(terms, best, terms.result.outcome) else None
        label = f"{'Best' if best.proven else 'Best found'} for the base case alone"
        cases.append(Comparison("base_case_best", label, best, cover))
    return cases


def same_dcs(one: Outcome, other: Outcome) -> bool:
    """Whether the leader builds and closes the same DCs in both, and in the same years."""
    return set(one.leader.steps) == set(other.leader.steps)


def changes_to(plan: FirmPlan, other: FirmPlan) -> str:
    """How the other's DCs differ from the plan's, inside a sentence: 'also Leeds; keep Hull'."""
    added = named(dated(other, beyond(other.sites, plan.sites)), 5)
    dropped = _named_beyond(plan.sites, other.sites)
    parts = []
    if added and dropped:
        parts.append(f"{added} instead of {dropped}")
    elif added:
        parts.append(f"also {added}")
    elif dropped:
        parts.append(f"without {dropped}")
    if closed := named(dated(other, beyond(other.closed, plan.closed)), 5):
        parts.append(f"close {closed}")
    if kept := _named_beyond(plan.closed, other.closed):
        parts.append(f"keep {kept}")
    if moved := [f"{step.name} in year {step.year}" for step in moved_steps(plan, other)]:
        parts.append(f"with {named(moved, 5)}")
    return "; ".join(parts) or "same sites"


def moved_steps(plan: FirmPlan, other: FirmPlan) -> list[Step]:
    """The other's steps that the plan takes too, but in a different year."""
    years = {step.name: step.year for step in plan.steps}
    return [step for step in other.steps if years.get(step.name, step.year) != step.year]


def dated(plan: FirmPlan, names: Sequence[str]) -> list[str]:
    """These of the plan's sites or closures, earliest first. Any after year 1 has its year."""
    steps = [step for step in plan.schedule if step.name in names]
    return [
        step.name if step.year == 1 else f"{step.name} (year {step.year})"
        for step in sorted(steps, key=lambda step: step.year)
    ]


def changes_cell(plan: FirmPlan, other: FirmPlan) -> str:
    """The same for a table's cell, where only a name may start with a small letter."""
    starts_with_name = _named_beyond(other.sites, plan.sites) and _named_beyond(
        plan.sites, other.sites
    )
    changes = changes_to(plan, other)
    return changes if starts_with_name else upper_first(changes)


def moves(plan: FirmPlan) -> str:
    """What a plan does, after its subject: 'opens A and B, and closes C'."""
    opens = f"opens {named(dated(plan, plan.sites)) or 'no new site'}"
    if not plan.closed:
        return opens
    comma = "," if len(plan.sites) > 1 else ""
    return f"{opens}{comma} and closes {named(dated(plan, plan.closed))}"


def beyond(names: Sequence[str], others: Sequence[str]) -> list[str]:
    """The names that are not among the others."""
    return [name for name in names if name not in others]


def _named_beyond(names: Sequence[str], others: Sequence[str]) -> str:
    return named(beyond(names, others), 5)


def _same_profit(terms: Terms, one: Outcome, other: Outcome) -> bool:
    return not terms.difference(one.leader.profit, other.leader.profit)


def _do_nothing(terms: Terms, outcome: Outcome, today: Outcome) -> Comparison:
    plan, covered_by = terms.result.outcome, None
    if same_dcs(outcome, plan) and _same_profit(terms, outcome, plan):
        covered_by = "plan"
    elif _same_profit(terms, outcome, today):
        covered_by = "today"
    label = f"Do nothing while {terms.follower} expands" if outcome.follower.sites else "Do nothing"
    return Comparison("do_nothing", label, outcome, covered_by)


def _naive(terms: Terms, promised: Outcome, real: Outcome | None) -> list[Comparison]:
    """The plan that ignores the competitor: as promised, and after the reply if that is known."""
    labels = _naive_labels(terms, promised, real)
    covers = _naive_covers(terms, promised, real)
    cases = [Comparison("naive_promised", labels.promised, promised, covers.promised)]
    if real:
        cases.append(Comparison("naive_real", labels.real, real, covers.real))
    return cases


class _Labels(NamedTuple):
    promised: str
    real: str


class _Covers(NamedTuple):
    promised: str | None
    real: str | None


def _naive_labels(terms: Terms, promised: Outcome, real: Outcome | None) -> _Labels:
    ignore = f"Ignore {terms.follower}"
    usual = _Labels(f"{ignore}: what it promises", f"{ignore}: what it really earns")
    if not terms.contested:
        is_better = not terms.for_futures and _beats_the_plan(terms, promised)
        return _Labels("Best plan known", "Best plan known") if is_better else usual
    if same_dcs(promised, terms.result.outcome):
        unanswered = f"The same plan if {terms.follower} built nothing"
        return _Labels(unanswered, "The same sites with the best deliveries")
    if real and _same_profit(terms, promised, real):
        return usual._replace(real=ignore)
    return usual


def _naive_covers(terms: Terms, promised: Outcome, real: Outcome | None) -> _Covers:
    real_cover = _cover(terms, promised, real) if real else None
    covers = _Covers(_cover(terms, promised, promised), real_cover)
    if covers.promised or real is None:
        return covers
    if not (promised.leader.sites or promised.leader.closed):
        # A naive plan that builds nothing is today's market, and then doing nothing.
        return _Covers("today", covers.real or "do_nothing")
    if _same_profit(terms, promised, real):
        return covers._replace(promised="naive_real")
    return covers


def _cover(terms: Terms, promised: Outcome, outcome: Outcome) -> str | None:
    """The searched plan that tells the same as this outcome of the naive plan, if one does."""
    plan = terms.result.outcome
    if terms.contested:
        return "plan" if same_dcs(promised, plan) and _same_profit(terms, outcome, plan) else None
    # No reply can hurt, so the naive plan is just another try at the best one.
    if terms.for_futures:
        return "base_case_best"
    return None if _beats_the_plan(terms, promised) else "plan"


def _beats_the_plan(terms: Terms, other: Outcome) -> bool:
    return terms.difference(other.leader.profit, terms.result.leader.profit) > 0
