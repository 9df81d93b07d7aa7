"""What a reader must know before trusting the figures."""

from collections.abc import Iterator

import numpy as np

from cfl_excel.model.outcome import FirmPlan
from cfl_excel.model.problem import Problem
from cfl_excel.model.result import Result, ScenarioResult
from cfl_excel.model.settings import Firm
from cfl_excel.model.wording import lower_first, with_currency
from cfl_excel.presentation.numbers import in_full, in_short
from cfl_excel.presentation.terms import Terms, possessive
from cfl_excel.presentation.wording.actuals import poor_match
from cfl_excel.presentation.wording.settings import SEARCH_SETTINGS, scenario_changes


def may_count_many_times(problem: Problem) -> bool:
    """Whether several DCs can each earn from one customer, though no setting asks for that."""
    return problem.settings.customer_choice is None and _adds_up_unasked(problem)


def _adds_up_unasked(problem: Problem) -> bool:
    return not problem.choice.contested and problem.settings.dcs_per_customer in (None, 1)


def _beyond_the_market(problem: Problem, plan: FirmPlan) -> str:
    """Both figures, where the deliveries earn more than each customer's best link; else ''."""
    earned = float(plan.link_profits.sum())
    ours, theirs = (np.fmax.reduce(problem.links[firm], axis=0, initial=0.0) for firm in Firm)
    if earned <= ours.sum() + problem.tolerance:
        return ""
    worths = [float(np.fmax(ours, theirs).sum()), float(ours.sum())]
    written = in_full if in_short(earned) in map(in_short, worths) else in_short
    total, profit, market, own = (
        with_currency(written(amount), problem.settings.currency)
        for amount in (earned, plan.profit, *worths)
    )
    to_leader = f", and {own} to {problem.settings.leader_name}" if earned <= worths[0] else ""
    return (
        f"the plan's deliveries earn {total}, for a profit of {profit}, but with each customer "
        f"served once from its best DC the whole market is worth {market}{to_leader}."
    )


def counted_many_times(problem: Problem, plan: FirmPlan) -> str:
    """A warning where a blank rule lets the leader earn more than the market is worth; else ''."""
    if not (figures := may_count_many_times(problem) and _beyond_the_market(problem, plan)):
        return ""
    rules = "'best offer'" if problem.distances is None else "'nearest' or 'best offer'"
    return (
        f"Customers are counted more than once: {figures} With 'Customer choice' blank on the "
        f"Settings sheet, the rule is '{problem.rule}', which adds a profit for every DC that "
        f"serves a customer. To count each once, set it to {rules}. "
        f"If the profits do add up, set it to '{problem.rule}'."
    )


def counted_by_choice(problem: Problem, plan: FirmPlan) -> str:
    """The same figures as a plain fact, for a manager whose planner chose the rule."""
    chosen = problem.settings.customer_choice is not None and _adds_up_unasked(problem)
    if not (figures := chosen and _beyond_the_market(problem, plan)):
        return ""
    return f"Under '{problem.rule}', every DC that serves a customer adds a profit: {figures}"


def _failure(scenario: str) -> str:
    return f"The scenario '{scenario}' could not be solved"


def doubts(result: Result) -> list[str]:
    """The warnings that put the result in doubt, the gravest first."""
    # A scenario that failed leaves the plan and its figures as they are.
    failures = tuple(_failure(name) for name, _ in result.failed_scenarios)
    said = [
        counted_many_times(result.problem, result.leader),
        _estimates(Terms(result)),
        *(text for text in result.warnings if not text.startswith(failures)),
        *_about_the_search(Terms(result)),
        poor_match(result.problem, result.actuals),
        *result.problem.doubts,
    ]
    return list(dict.fromkeys(filter(None, said)))


def _estimates(terms: Terms) -> str:
    result = terms.result
    if result.outcome.proven:
        if result.objective_proven:
            return ""
        return f"The {terms.objective} is an estimate: not every future's figure is proven."
    if result.problem.has_competitor:
        return f"The figures are estimates: {possessive(terms.follower)} best reply is not proven."
    return "The figures are estimates: the best deliveries are not proven."


def _about_the_search(terms: Terms) -> Iterator[str]:
    result = terms.result
    if result.stopped_by == "interrupt":
        yield "The run was interrupted, so this is only what it had found by then."
    elif not result.single_changes_tried:
        yield (
            "Time ran out before every single change to the plan was tried, so adding, dropping "
            "or swapping one site may improve it. Raise 'Time limit' and solve again."
        )
    if result.method == "paper":
        yield (
            f"The method 'paper' was used: {possessive(terms.leader)} deliveries are those that "
            "the published method chose, which need not be the best for these sites."
        )


def unchanged_scenarios(result: Result) -> list[str]:
    """The scenarios that have the base case's market and choices, and so test nothing."""
    unchanged = [row.scenario for row in result.scenarios if _changes_nothing(result.problem, row)]
    # Where the scenarios take up all the likelihood, one of them may stand for the base case.
    futures = [scenario for scenario, _ in result.problem.futures]
    stand_in = None if None in futures else next((s for s in unchanged if s.likelihood), None)
    return [scenario.name for scenario in unchanged if scenario is not stand_in]


def _changes_nothing(base: Problem, row: ScenarioResult) -> bool:
    tries_another_search = any(name in SEARCH_SETTINGS for name in row.scenario.settings)
    return not tries_another_search and not scenario_changes(base, row.result.problem, row.scenario)


def remarks(result: Result) -> list[str]:
    """The other warnings, which are for whoever fills the workbook."""
    minor = [text for text in result.problem.warnings if text not in result.problem.doubts]
    failures = (
        f"{_failure(name)}: {' '.join(why.split()).rstrip('. ')}."
        for name, why in result.failed_scenarios
    )
    unchanged = (
        f"The scenario '{name}' changes nothing, so its figures are the base case's. "
        "Check its row and the headings on the sheet 'Scenarios'."
        for name in unchanged_scenarios(result)
    )
    return [*failures, *unchanged, *_about_scenarios(result), *minor]


def _about_scenarios(result: Result) -> Iterator[str]:
    """What puts a scenario's figures in doubt, and not the base case's too."""
    in_base = counted_many_times(result.problem, result.leader)
    for scenario in result.scenarios:
        own = scenario.result
        counted = "" if in_base else counted_many_times(own.problem, own.leader)
        for text in filter(None, (counted, *(w for w in own.warnings if w not in result.warnings))):
            yield f"In scenario '{scenario.name}', {lower_first(text)}"


def warnings(result: Result) -> list[str]:
    """Every warning, the gravest first."""
    return [*doubts(result), *remarks(result)]
