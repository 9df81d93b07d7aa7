"""The decision in plain words: what to open, what that is worth, and what the competitor does."""

from cfl_excel.model.finance import Gain
from cfl_excel.model.outcome import FirmPlan
from cfl_excel.model.records import OTHER
from cfl_excel.model.result import Result
from cfl_excel.model.settings import Firm
from cfl_excel.model.wording import listed
from cfl_excel.presentation.amounts import Amount, profit_of
from cfl_excel.presentation.market import customer_count, market_share
from cfl_excel.presentation.numbers import percent
from cfl_excel.presentation.terms import Terms, counted, named, paragraph, possessive, upper_first
from cfl_excel.presentation.wording import timetable
from cfl_excel.presentation.wording.cautions import counted_by_choice
from cfl_excel.presentation.wording.certainty import WIDE_GAP, largest_shortfall

# The headline counts a list of sites that is longer than this, and does not name them.
HEADLINE_NAMES, HEADLINE_CHARACTERS = 6, 70


def headline(result: Result) -> str:
    """The decision and what comes of it, in one sentence."""
    return " ".join(headline_halves(result))


def headline_halves(result: Result) -> tuple[str, str]:
    """What to open and close with the cash that takes, and what comes of it."""
    terms = Terms(result)
    if _has_timetable(result):
        return _timetable(terms), f"{upper_first(_consequence(terms))}."
    return f"{_decision(terms)}{_price(terms, result.leader)}:", f"{_consequence(terms)}."


def _has_timetable(result: Result) -> bool:
    return bool(result.problem.phases and result.leader.steps)


def _timetable(terms: Terms) -> str:
    result = terms.result
    said = timetable.timetable(result.leader)
    if not _timetable_fits_headline(result):
        said = timetable.timetable(result.leader, most_names=0)
    if _is_firm_advice(result):
        return said
    return f"This is the {terms.plan if terms.evaluated else 'best plan found'}. {said}"


def _timetable_fits_headline(result: Result) -> bool:
    return _fits_headline(result.leader.sites) and _fits_headline(result.leader.closed)


def _fits_headline(names: tuple[str, ...]) -> bool:
    return len(names) <= HEADLINE_NAMES and len(named(names)) <= HEADLINE_CHARACTERS


def _named_or_counted(names: tuple[str, ...], noun: str) -> str:
    return named(names) if _fits_headline(names) else counted(len(names), noun)


def _is_firm_advice(result: Result) -> bool:
    """Whether the plan is near enough to the best to be put as an instruction."""
    is_near = result.objective_proven and largest_shortfall(Terms(result)) <= WIDE_GAP
    return is_near and result.single_changes_tried and result.method not in ("paper", "evaluate")


def _decision(terms: Terms) -> str:
    plan = terms.result.leader
    opens, closes = "Open", "close"
    if not _is_firm_advice(terms.result):
        subject = "planner's plan" if terms.evaluated else "best plan found"
        opens, closes = f"The {subject} opens", "closes"
    sites = _named_or_counted(plan.sites, "site") or "no new site"
    if not plan.closed:
        return f"{opens} {sites}"
    comma = "," if " and " in sites else ""
    return f"{opens} {sites}{comma} and {closes} {_named_or_counted(plan.closed, 'DC')}"


def _price(terms: Terms, plan: FirmPlan) -> str:
    if plan.investment < 0:
        return f", which brings in {terms.cost(-plan.investment)}"
    if plan.investment > 0:
        comma = "," if plan.closed else ""
        return f"{comma} at a cost of {terms.cost(plan.investment)}"
    return ""


def _consequence(terms: Terms) -> str:
    result, worth = terms.result, terms.headline_worth
    replied = f" after {possessive(terms.follower)} reply" if result.follower.sites else ""
    if worth is None or terms.does_nothing:
        earns = terms.earns(profit_of(result.outcome))
        return f"{terms.leader} then {earns}{terms.in_base_case}{replied}"
    if not terms.has_years:
        versus = terms.against(worth, Amount(0.0, proven=True))
        return f"{terms.leader} then earns {versus} by doing nothing{terms.headline_markets}"
    value = f"net present value is {terms.money(worth)}{terms.headline_markets}"
    if worth.value < 0:
        return f"that loses money against doing nothing, as its {value}"
    return f"against doing nothing, its {value}"


def sites_sentence(result: Result) -> str:
    """What the headline leaves unsaid about the plan; often nothing."""
    terms = Terms(result)
    return paragraph(
        counted_by_choice(result.problem, result.leader),
        timetable.lost_sites(terms),
        *_how_it_was_chosen(terms),
    )


def unnamed_sites(result: Result) -> str:
    """The sites and closures that the headline only counts, for an output with no table of them."""
    plan, said = result.leader, []
    if _has_timetable(result):
        in_full = timetable.timetable(plan, most_names=len(plan.steps))
        return "" if _timetable_fits_headline(result) else in_full
    if not _fits_headline(plan.sites):
        said.append(f"It opens {listed(plan.sites, len(plan.sites))}.")
    if not _fits_headline(plan.closed):
        said.append(f"It closes {listed(plan.closed, len(plan.closed))}.")
    return paragraph(*said)


def _how_it_was_chosen(terms: Terms) -> list[str]:
    if terms.evaluated:
        return ["This scores the planner's own choice; it is not a recommendation."]
    problem, said = terms.result.problem, []
    if forced := [site.name for site in problem.sites if site.decision == "open"]:
        said.append(f"Opening {named(forced)} was decided beforehand.")
    if closed := [dc.name for dc in problem.existing if dc.decision == "closed"]:
        said.append(f"Closing {named(closed)} was decided beforehand.")
    if terms.for_futures:
        said += [_aim(terms), _base_case(terms)]
    return said


def _aim(terms: Terms) -> str:
    result = terms.result
    if result.problem.plan_for == "average":
        return "It is chosen for the best average over the futures, weighted by their likelihood."
    aim = "It is chosen for the highest profit in the worst future:"
    if terms.less_is_better:
        aim = (
            "It is chosen for the least regret, which is how much more a plan made for one future "
            "alone would be worth there. Its largest regret is"
        )
    said = f"{aim} {_objective(terms, result.objective, result.objective_proven)}"
    idle = result.analysis.do_nothing_value if result.analysis else None
    if idle is None or not terms.difference(result.objective, idle):
        return f"{said}."
    proven = result.objective_proven and all(f.gain and f.gain.proven for f in result.futures)
    return f"{said}, against {_objective(terms, idle, proven)} by doing nothing."


def _objective(terms: Terms, value: float, proven: bool) -> str:
    """A regret is a difference between plans, and so is put on the headline figure's scale."""
    if terms.less_is_better:
        return terms.of_worth(Gain.of(terms.result.problem, 0.0, value, proven))
    return terms.yearly(Amount(value, proven))


def _base_case(terms: Terms) -> str:
    said = ""
    if all(future.scenario for future in terms.result.futures):
        said = "The base case has no likelihood, so its figures had no say in the choice."
    if terms.base_worth is None or terms.base_worth == terms.headline_worth:
        return said
    worth = terms.money(terms.base_worth)
    return paragraph(said, f"In the base case alone, its {terms.worth} is {worth}.")


def reply_sentence(result: Result) -> str:
    """What the competitor is expected to open, and what it then holds of the market."""
    terms, problem, reply = Terms(result), result.problem, result.follower
    if not problem.has_competitor:
        if problem.owns(OTHER).any():
            return "The other firms in this market are taken not to react."
        return "There is no competitor in this market."
    if not problem.may_build(Firm.FOLLOWER) and not reply.sites:
        return f"{terms.follower} cannot open new sites. {_competitors_trade(terms)}"
    announced = problem.settings.follower_open_sites or ()
    known = f"{terms.follower} has announced {named(announced)}." if announced else ""
    best = "best reply" if result.outcome.proven else "best reply found so far"
    whose = "Its" if announced else possessive(terms.follower)
    said = f"{whose} {best}{terms.in_base_case} is to {_expected_move(terms, announced)}."
    return paragraph(known, said, _competitors_trade(terms))


def _expected_move(terms: Terms, announced: tuple[str, ...]) -> str:
    """What the competitor opens beyond the sites that it has announced."""
    problem, reply = terms.result.problem, terms.result.follower
    steps = [step for step in reply.steps if step.name not in announced]
    if not steps:
        return "open no other site" if announced else "open no new site"
    sites = timetable.sites_by_year(steps) if problem.phases else named([s.name for s in steps])
    if not reply.setup_cost:
        return f"open {sites}"
    in_all = " in all" if announced else ""
    return f"open {sites}, at a cost of {terms.cost(reply.setup_cost)}{in_all}"


def _competitors_trade(terms: Terms) -> str:
    problem, reply = terms.result.problem, terms.result.follower
    if not customer_count(reply):
        return "It serves no customer."
    share = market_share(problem, reply)
    about = "" if terms.result.outcome.proven else "about "
    subject = "It then" if problem.horizon.trade_is_level else f"In year {reply.year} it"
    if problem.choice.splits_demand and share is not None:
        return f"{subject} delivers {about}{percent(share)} of all demand."
    return f"{subject} serves {about}{counted(customer_count(reply), 'customer')}."
