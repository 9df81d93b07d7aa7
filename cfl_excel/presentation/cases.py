"""The cases that a plan is compared with, and which of them come to the same thing."""

from dataclasses import dataclass

from cfl_excel.model.result import FirmPlan, Outcome, Result
from cfl_excel.model.wording import listed
from cfl_excel.presentation.terms import Terms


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
    terms, analysis = Terms(result), result.analysis
    cases = []
    if analysis:
        cases.append(Comparison("today", "Today", analysis.today))
    if analysis and analysis.do_nothing:
        cases.append(_do_nothing(terms, analysis.do_nothing, analysis.today))
    if analysis and analysis.naive_promised:
        cases += _naive(terms, analysis.naive_promised, analysis.naive_real)
    if analysis and (best := analysis.base_case_best):
        cover = "plan" if _same_profit(terms, best, result.outcome) else None
        cases.append(Comparison("base_case_best", "Best for the base case alone", best, cover))
    cases.append(Comparison("plan", terms.plan.capitalize(), result.outcome))
    return {case.key: case for case in cases}


def same_dcs(one: Outcome, other: Outcome) -> bool:
    """Whether the leader builds and closes alike in both."""
    ours, theirs = one.leader, other.leader
    return {*ours.sites, *ours.closed} == {*theirs.sites, *theirs.closed}


def swap(plan: FirmPlan, other: FirmPlan, *, inline: bool = False) -> str:
    """How the other's DCs differ from the plan's: for a cell, or `inline` in a sentence."""
    added, dropped = _beyond(other.sites, plan.sites), _beyond(plan.sites, other.sites)
    shut, kept = _beyond(other.closed, plan.closed), _beyond(plan.closed, other.closed)
    if added and dropped:
        built = f"{added} instead of {dropped}"
    else:
        built = f"also {added}" if added else dropped and f"without {dropped}"
    said = "; ".join(filter(None, (built, shut and f"close {shut}", kept and f"keep {kept}")))
    said = said or "same sites"
    return said if inline or (added and dropped) else said[0].upper() + said[1:]


def _beyond(names: tuple[str, ...], others: tuple[str, ...]) -> str:
    return listed([name for name in names if name not in others])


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
    plan = terms.result.outcome
    promised_label = f"Ignore {terms.follower}: what it promises"
    real_label = f"Ignore {terms.follower}: what it really earns"
    promised_cover = real_cover = None

    if not terms.contested:
        # No reply can hurt, so this is simply another try at the best plan: news only if it wins.
        if terms.for_futures:
            promised_cover = real_cover = "base_case_best"
        elif terms.difference(promised.leader.profit, plan.leader.profit) > 0:
            promised_label = real_label = "Best plan known"
        else:
            promised_cover = real_cover = "plan"
    elif same_dcs(promised, plan):
        promised_label = f"The same plan if {terms.follower} built nothing"
        real_label = "The same sites with the best deliveries"
        promised_cover = "plan" if _same_profit(terms, promised, plan) else None
        real_cover = "plan" if real and _same_profit(terms, real, plan) else None
    elif real and _same_profit(terms, promised, real):
        real_label = f"Ignore {terms.follower}"

    if promised_cover is None and not (promised.leader.sites or promised.leader.closed) and real:
        # A naive plan that builds nothing is today's market, and then doing nothing.
        promised_cover, real_cover = "today", real_cover or "do_nothing"
    if real is None:
        return [Comparison("naive_promised", promised_label, promised, promised_cover)]
    if promised_cover is None and _same_profit(terms, promised, real):
        promised_cover = "naive_real"
    return [
        Comparison("naive_promised", promised_label, promised, promised_cover),
        Comparison("naive_real", real_label, real, real_cover),
    ]
