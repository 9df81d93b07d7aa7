"""Whether this is the best plan on the workbook's figures, and what would settle that."""

from dataclasses import dataclass

from cfl_excel.model.breaches import breaches
from cfl_excel.model.finance import Gain
from cfl_excel.model.outcome import Outcome
from cfl_excel.model.result import Result
from cfl_excel.model.settings import Firm
from cfl_excel.model.wording import figure
from cfl_excel.presentation.amounts import Amount
from cfl_excel.presentation.cases import moves
from cfl_excel.presentation.numbers import finite, percent_at_most
from cfl_excel.presentation.terms import Terms, paragraph, upper_first

# Beyond this gap, "within x% of the best" would suggest more knowledge than there is.
WIDE_GAP = 0.15
QUESTION = "Is this the best plan on these figures?"
# How one plan beats another, by `Plan for`.
_MEASURES = {
    "base case": "",
    "average": " on average",
    "worst case": " in the worst future",
    "least regret": " on regret",
}


@dataclass(frozen=True)
class Answer:
    """The answer in a few words, and then in full."""

    label: str
    sentence: str


def certainty(result: Result) -> Answer:
    """The answer to `QUESTION`. It uses no word that only an optimiser would know."""
    terms = Terms(result)
    if not result.objective_proven:
        said = paragraph(_why_estimated(terms), _room_above(terms), _remedy(terms))
        return Answer("Not proven", said)
    if terms.evaluated:
        return _of_the_planners_plan(terms)
    if result.status == "optimal":
        return Answer("Yes, proven", _proven(terms))
    said = paragraph("A better plan may exist.", _room_above(terms), _remedy(terms))
    if (shortfall := largest_shortfall(terms)) <= WIDE_GAP:
        measure = f" {terms.worth}" if _is_judged_by_gain(terms) else ""
        return Answer(f"Within {percent_at_most(shortfall)} of the best{measure}", said)
    return Answer("Best found", said)


def largest_shortfall(terms: Terms) -> float:
    """How far the plan can be behind the best one, as a share of that.

    It is a share of the gain where that can be told, since a small share of the firm's whole
    profit can be most of what the plan adds.
    """
    result, gain = terms.result, terms.result.headline_gain
    if not result.gap or gain is None or not _is_judged_by_gain(terms):
        return result.gap
    room = result.upper_bound - result.objective
    return room / (gain.value + room) if gain.value > 0 and finite(room) else 1.0


def _is_judged_by_gain(terms: Terms) -> bool:
    """Whether a better objective means a higher headline figure, by the same amount."""
    return terms.headline_worth is not None and terms.result.deciding_future is None


def _proven(terms: Terms) -> str:
    beats = "earns more"
    if terms.less_is_better:
        beats = "has less regret in its worst future"
    elif terms.for_futures:
        beats = f"has a higher {terms.objective}"
    problem = terms.result.problem
    plans = "no plan within the limits"
    if any(site.decision for site in problem.sites):
        plans += ", and with the decisions made beforehand,"
    return f"On the figures given, {plans} {beats}."


def _of_the_planners_plan(terms: Terms) -> Answer:
    result = terms.result
    if result.status != "optimal":
        said = paragraph(
            "Better deliveries from these sites may exist.", _room_above(terms), _remedy(terms)
        )
        return Answer("Not searched", said)
    exact = f"The {terms.objective} is exact for these sites."
    better = _best_other_plan(terms)
    if better is None and _matches_the_best_plan(terms):
        return Answer("Yes, proven", _proven(terms))
    if better is None:
        return Answer("Not searched", f"{exact} Other sites may do better.")
    lead = Gain.between(result.problem, better, result.outcome)
    more = f"{terms.yearly(Amount(lead.value, lead.proven))} more{terms.in_base_case}"
    if lead.npv is not None:
        more += f" ({terms.money(Amount(lead.npv, lead.proven))} of NPV)"
    said = (
        f"A plan that {moves(better.leader)} earns {more}. The best plan earns at least that much "
        "more than this one, and 'solve' looks for it."
    )
    return Answer("Not searched" if terms.for_futures else "No", said)


def _matches_the_best_plan(terms: Terms) -> bool:
    """Where no reply can hurt, the best plan against a passive competitor is the best of all."""
    result = terms.result
    best = result.analysis.naive_promised if result.analysis else None
    if terms.contested or terms.for_futures or best is None or not best.proven:
        return False
    is_allowed = not breaches(result.problem, result.leader)
    return is_allowed and terms.difference(best.leader.profit, result.leader.profit) <= 0


def _best_other_plan(terms: Terms) -> Outcome | None:
    """The best of the allowed plans that are proven to beat the planner's plan."""
    result, analysis = terms.result, terms.result.analysis
    if analysis is None:
        return None
    lesser = [value.without for value in (*analysis.site_values, *analysis.closure_values)]
    known = filter(None, [analysis.naive_real, analysis.do_nothing, *lesser])
    allowed = [o for o in known if o.proven and not breaches(result.problem, o.leader)]
    best = max(allowed, key=lambda other: other.leader.profit, default=result.outcome)
    return best if terms.difference(best.leader.profit, result.leader.profit) > 0 else None


def _why_estimated(terms: Terms) -> str:
    result = terms.result
    if result.outcome.proven and all(future.outcome.proven for future in result.futures):
        return "The regrets are estimates: not every future's own best plan is proven."
    if terms.contested:
        return f"The figures are estimates: {terms.follower} may have a reply that changes them."
    if result.problem.has_competitor:
        return f"The figures are estimates, but no reply can lower the profit of {terms.leader}."
    return "The figures are estimates."


def _room_above(terms: Terms) -> str:
    """How much better any plan could be, on the scale of the headline figure."""
    result = terms.result
    if not finite(result.gap):
        return ""
    room = Gain.of(result.problem, result.upper_bound, result.objective, proven=True)
    subject = "no other deliveries" if terms.evaluated else "no plan"
    said = f"{subject} can beat it{_MEASURES[result.problem.plan_for]}"
    if room.value:
        said += f" by more than {terms.of_worth(room)}"
    if not result.objective_proven:
        said = f"by these estimates, {said}"
    if largest_shortfall(terms) > WIDE_GAP and room.value:
        said += ", and the true margin may be far smaller"
    return f"{upper_first(said)}."


def _remedy(terms: Terms) -> str:
    """What a planner can do to narrow the doubt."""
    result = terms.result
    if result.method in ("aco", "paper"):
        return "The method 'auto' looks for a proof, which this one does not."
    if result.stopped_by == "interrupt":
        return "A run that is left to finish may narrow this."
    if result.stopped_by != "time limit":
        return ""
    seconds = figure(result.problem.settings.time_limit)
    said = f"More time may narrow this: the 'Time limit' was {seconds} seconds."
    if _competitor_has_no_budget(terms):
        said += f" So may a budget for {terms.follower}, even a rough one: it now has none."
    return said


def _competitor_has_no_budget(terms: Terms) -> bool:
    """It then has far more replies, each of which a proof must allow for."""
    problem = terms.result.problem
    can_reply = terms.contested and problem.may_build(Firm.FOLLOWER)
    return can_reply and problem.settings.follower_budget is None
