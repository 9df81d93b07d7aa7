"""The rules of the market and the way the answer was found, in sentences."""

from cfl_excel.model.records import OTHER
from cfl_excel.model.result import Result
from cfl_excel.presentation.numbers import finite, percent_at_most
from cfl_excel.presentation.terms import Terms, possessive
from cfl_excel.presentation.wording.inputs import choice_notes

METHODS = {
    "auto": "The method 'auto' lets an ant colony propose plans, then looks for a proof.",
    "aco": "The method 'aco' lets an ant colony propose plans, and improves them locally.",
    "exact": "The method 'exact' goes through the plans, ruling out those that cannot win.",
    "paper": "The method 'paper' is the bi-level ant colony as published, with nothing added.",
    "evaluate": "The sites were fixed by the planner. Status and bounds speak of those sites only.",
}
ENDINGS = {
    "proof": "The run ended with a proof.",
    "time limit": "The run ended at its time limit.",
    "no progress": "The run ended when it had stopped making progress.",
    "iterations": "The run ended after its set number of iterations.",
    "interrupt": "The run was interrupted.",
}
PAPER = "Yousefi Yegane, Nakhai Kamalabadi and Farughi (2016), doi:10.5829/idosi.ije.2016.29.08b.13"


def market_rules(result: Result) -> list[str]:
    """Who moves when, how customers choose, and what profit is."""
    terms = Terms(result)
    ours, theirs = terms.leader, terms.follower
    period = " a year" if terms.a_year else " in the period that the workbook's figures cover"
    profit = f"Profit is what deliveries earn{period}, less {terms.costs}."
    choice = result.problem.choice
    choosing = [choice.explain(), *choice_notes(result.problem)]
    if not result.problem.has_competitor:
        alone = choice.contested and not result.problem.owns(OTHER).any()
        return [profit] if alone else [*choosing, profit]
    order = (
        f"{ours} builds first. {theirs} sees that and builds whatever earns it the most. Among "
        f"equally good replies, it is taken to choose the worst for {ours}."
    )
    return [order, *choosing, profit]


def method_notes(result: Result) -> list[str]:
    """How the run went, and what its bounds mean."""
    terms = Terms(result)
    said = [f"{METHODS[result.method]} {ENDINGS[result.stopped_by]}"]
    if finite(result.upper_bound) is not None:
        subject = "these sites" if terms.evaluated else "any allowed plan"
        gap = (
            "The plan reaches it, so the gap is zero."
            if result.gap == 0
            else f"The gap between it and the plan is {percent_at_most(result.gap)}."
        )
        side, limit = ("lower", "limit to") if terms.less_is_better else ("upper", "ceiling on")
        said.append(
            f"The {side} bound, {terms.yearly(terms.as_shown(result.upper_bound))}, is a {limit} "
            f"the {terms.objective} of {subject}. {gap}"
        )
    if finite(result.no_follower_bound) is not None:
        said.append(_no_follower_bound(terms))
    said.append(
        "Each figure is exact for the sites that it speaks of, on the workbook's numbers, unless "
        "it is called an estimate. An estimate is the best that was found before the run ended."
    )
    return [*said, f"The model and the ant colony follow {PAPER}."]


def _no_follower_bound(terms: Terms) -> str:
    result = terms.result
    third_firms = result.problem.owns(OTHER).any()
    without = f"{terms.follower} gone" if third_firms else "the market to itself"
    most = "the most" if result.no_follower_solved else "a ceiling on what"
    said = (
        f"The paper's no-follower bound, {terms.yearly(result.no_follower_bound)}, is {most} "
        f"{terms.leader} could earn{terms.in_base_case} with {without}"
    )
    if terms.evaluated:
        return f"{said}, from these sites."
    said += "."
    if not result.problem.choice.contested:
        return (
            f"{said} Under '{result.problem.rule}' no competitor can take a claimed customer, so "
            "this bound, solved exactly, is itself the best possible profit."
        )
    if result.problem.has_competitor:
        return f"{said} It leaves out {possessive(terms.follower)} DCs, so it is no target."
    return said
