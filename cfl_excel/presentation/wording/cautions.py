"""What a reader must know before trusting the figures."""

import numpy as np

from cfl_excel.model.problem import Problem
from cfl_excel.model.result import FirmPlan, Result
from cfl_excel.model.settings import Firm
from cfl_excel.model.wording import with_currency
from cfl_excel.presentation.numbers import in_full, in_short
from cfl_excel.presentation.terms import Terms, possessive


def may_count_many_times(problem: Problem) -> bool:
    """Whether several DCs can each earn from one customer, though no setting asks for that."""
    settings = problem.settings
    asked = settings.customer_choice is not None or settings.dcs_per_customer not in (None, 1)
    return not (asked or problem.choice.contested)


def counted_many_times(problem: Problem, plan: FirmPlan) -> str:
    """A warning where the leader's deliveries earn more than the market is worth; else ''."""
    if not may_count_many_times(problem):
        return ""
    earned = float(plan.link_profits.sum())
    ours, theirs = (np.fmax.reduce(problem.links[firm], axis=0, initial=0.0) for firm in Firm)
    if earned <= ours.sum() + problem.tolerance:
        return ""
    worth, to_whom = float(np.fmax(ours, theirs).sum()), ""
    if earned <= worth:
        worth, to_whom = float(ours.sum()), f" to {problem.settings.leader_name}"
    written = in_full if in_short(earned) == in_short(worth) else in_short
    total, profit, once = (
        with_currency(written(amount), problem.settings.currency)
        for amount in (earned, plan.profit, worth)
    )
    return (
        f"Customers are counted more than once: the plan's deliveries earn {total}, for a profit "
        f"of {profit}, but with each customer served once from its best DC the whole market is "
        f"worth {once}{to_whom}. With 'Customer choice' blank on the Settings sheet, the rule is "
        f"'{problem.rule}', which adds a profit for every DC that serves a customer. To count "
        "each once, set it to 'nearest' or 'best offer'. "
        f"If the profits do add up, set it to '{problem.rule}'."
    )


def doubts(result: Result) -> list[str]:
    """The warnings that put the result in doubt, the gravest first."""
    terms, problem = Terms(result), result.problem
    said = [counted_many_times(problem, result.leader)]
    if not result.outcome.proven:
        reply = f"{possessive(terms.follower)} best reply is"
        unproven = reply if problem.has_competitor else "the best deliveries are"
        said.append(f"The figures are estimates: {unproven} not proven.")
    elif not result.objective_proven:
        said.append(f"The {terms.objective} is an estimate: not every future's figure is proven.")
    said += result.warnings
    if result.stopped_by == "interrupt":
        said.append("The run was interrupted, so this is only what it had found by then.")
    if result.method == "paper":
        said.append(
            f"The method 'paper' was used: {possessive(terms.leader)} deliveries are those that "
            "the published ant colony chose, which need not be the best for these sites."
        )
    return list(dict.fromkeys(filter(None, [*said, *problem.doubts])))


def remarks(result: Result) -> list[str]:
    """The other warnings, which are for whoever fills the workbook."""
    return [text for text in result.problem.warnings if text not in result.problem.doubts]


def warnings(result: Result) -> list[str]:
    """Every warning, the gravest first."""
    return [*doubts(result), *remarks(result)]
