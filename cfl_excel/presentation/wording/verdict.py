"""The decision in plain words: what to open, what the competitor does, and if it is the best."""

from dataclasses import dataclass

from cfl_excel.model.records import OTHER
from cfl_excel.model.result import Result
from cfl_excel.model.settings import Firm
from cfl_excel.model.wording import listed
from cfl_excel.presentation.finance import finance, investment
from cfl_excel.presentation.market import customer_count, market_share
from cfl_excel.presentation.numbers import finite, percent, percent_at_most
from cfl_excel.presentation.terms import Terms, counted, possessive, sentences
from cfl_excel.presentation.wording.cautions import counted_by_choice
from cfl_excel.presentation.wording.money import falls_short, horizon

# Beyond this gap, "within x% of the best" would suggest more knowledge than there is.
WIDE_GAP = 0.15
# Longer lists of sites than this many characters are counted in the headline, not named.
HEADLINE_NAMES = 70
_LEAST_GAP_SHOWN = 0.001
BEST_PLAN = "Is this the best plan on these figures?"


def headline(result: Result) -> str:
    """The decision and what comes of it, in one sentence."""
    return " ".join(headline_halves(result))


def headline_halves(result: Result) -> tuple[str, str]:
    """What to open and close with the cash that takes, and what comes of it."""
    terms, plan = Terms(result), result.leader
    sites = listed(plan.sites, 6) if _fit(plan.sites) else counted(len(plan.sites), "site")
    closed = listed(plan.closed, 6) if _fit(plan.closed) else counted(len(plan.closed), "DC")
    near = result.objective_proven and result.gap <= WIDE_GAP and result.method != "paper"
    opens, closes = "Open", "close"
    if terms.evaluated or not near:
        subject = "planner's plan" if terms.evaluated else "best plan found"
        opens, closes = f"The {subject} opens", "closes"
    said, comma = f"{opens} {sites or 'no new site'}", "," * bool(closed)
    if closed:
        said += f"{',' * (' and ' in sites)} and {closes} {closed}"
    if (cash := investment(plan)) > 0:
        said += f"{comma} at a cost of {terms.money(cash)}"
    elif cash < 0:
        said += f", which brings in {terms.money(-cash)}"
    return f"{said}:", f"{terms.leader} then {_consequence(terms)}."


def _consequence(terms: Terms) -> str:
    result, idle, money = terms.result, terms.do_nothing, finance(terms.result)
    if money and (money.yearly_gain or money.investment):
        estimated = "" if money.proven else "an estimated "
        gain = terms.against(money.yearly_gain, 0)
        where = terms.in_base_case and f",{terms.in_base_case}"
        balance = ""
        if money.yearly_gain > 0 and falls_short(terms, money):
            balance = f", too little to repay the investment {horizon(terms)}"
        elif money.yearly_gain < 0 < money.npv:
            balance = f", a loss that the proceeds outweigh {horizon(terms)}"
        return f"earns {estimated}{gain} by doing nothing{where}{balance}"
    said = terms.earns(result.leader.profit, result.outcome.proven) + terms.in_base_case
    if result.follower.sites:
        said += f" after {possessive(terms.follower)} reply"
    if idle and terms.difference(result.leader.profit, idle.leader.profit):
        about = "about " * (not idle.proven)
        gain = terms.against(result.leader.profit, idle.leader.profit)
        said += f", which is {about}{gain} by doing nothing"
    return said


def _fit(names: tuple[str, ...]) -> bool:
    return len(names) <= 6 and len(listed(names, 6)) <= HEADLINE_NAMES


def sites_sentence(result: Result) -> str:
    """What the headline leaves unsaid about the DCs; often nothing."""
    terms, problem, plan, said = Terms(result), result.problem, result.leader, []
    if not _fit(plan.sites):
        verb = "site is" if len(plan.sites) == 1 else "sites are"
        said.append(f"The {verb} {listed(plan.sites, 30)}.")
    if not _fit(plan.closed):
        said.append(f"It closes {listed(plan.closed, 30)}.")
    said.append(counted_by_choice(problem, plan))
    if terms.evaluated:
        return sentences(*said, "This scores the planner's own choice; it is not a recommendation.")
    if forced := [site.name for site in problem.sites if site.decision == "open"]:
        said.append(f"Opening {listed(forced, 8)} was decided beforehand.")
    if shut := [dc.name for dc in problem.existing if dc.decision == "closed"]:
        said.append(f"Closing {listed(shut, 8)} was decided beforehand.")
    if terms.for_futures:
        aim = f"highest {terms.objective}"
        if terms.less_is_better:
            aim = "least regret in its worst future"
        value = terms.yearly(terms.as_shown(result.objective))
        estimated = "an estimated " * (not result.objective_proven)
        idle = result.analysis.do_nothing_value if result.analysis else None
        if idle is not None and terms.difference(result.objective, idle):
            value += f", against {terms.money(terms.as_shown(idle))} by doing nothing"
        said.append(f"The plan is chosen for the {aim}: {estimated}{value}.")
        if all(future.scenario for future in result.futures):
            said.append("The base case has no likelihood, so its figures had no say in the choice.")
    return sentences(*said)


def reply_sentence(result: Result) -> str:
    """What the competitor opens and earns."""
    terms, reply = Terms(result), result.follower
    if not result.problem.has_competitor:
        if result.problem.owns(OTHER).any():
            return "The other firms in this market are taken not to react."
        return "There is no competitor in this market."
    source, problem = counted(customer_count(reply), "customer"), result.problem
    if problem.choice.splits_demand and (share := market_share(problem, reply)) is not None:
        source = f"{percent(share)} of demand"
    outcome = f"It {terms.earns(reply.profit, result.outcome.proven)} from {source}."
    if not customer_count(reply):
        outcome = "It serves no customer."
    if not result.problem.may_build(Firm.FOLLOWER):
        return f"{terms.follower} cannot open new sites. {outcome}"
    move = f"open {listed(reply.sites, 8)}" if reply.sites else "open no new site"
    if reply.setup_cost:
        move += f", at a cost of {terms.money(reply.setup_cost)}"
    best = "best reply" if result.outcome.proven else "best reply found so far"
    return f"{possessive(terms.follower)} {best}{terms.in_base_case} is to {move}. {outcome}"


@dataclass(frozen=True)
class Answer:
    """A manager's question, answered in a few words and then in full."""

    question: str
    label: str
    sentence: str


def certainty(result: Result) -> Answer:
    """Whether this is the best plan on the workbook's figures."""
    terms = Terms(result)
    if not result.objective_proven:
        return Answer(BEST_PLAN, "Not proven", _estimate(terms))
    if result.status == "optimal" and terms.evaluated:
        said = f"The {terms.objective} is exact for these sites."
        better = _better_plan(terms)
        label = "No" if better and not terms.for_futures else "Not searched"
        return Answer(BEST_PLAN, label, f"{said} {better or 'Other sites may do better.'}")
    if result.status == "optimal":
        beats = f"has a higher {terms.objective}" if terms.for_futures else "earns more"
        if terms.less_is_better:
            beats = "has less regret in its worst future"
        said = f"It is proven that, on the figures given, no plan within the limits {beats}."
        return Answer(BEST_PLAN, "Yes, proven", said)
    better = "Better deliveries from these sites" if terms.evaluated else "A better plan"
    said = sentences(f"{better} may exist.", _ceiling(terms))
    if terms.evaluated:
        return Answer(BEST_PLAN, "Not searched", said)
    if result.gap <= WIDE_GAP:
        label = f"Within {percent_at_most(result.gap)} of the best"
        return Answer(BEST_PLAN, label, said)
    return Answer(BEST_PLAN, "Best found", said)


def _better_plan(terms: Terms) -> str:
    """What the comparisons prove against a planner's own plan; '' if nothing."""
    result = terms.result
    others = (terms.do_nothing, result.analysis and result.analysis.naive_real)
    best = max((o.leader.profit for o in others if o and o.proven), default=result.leader.profit)
    if terms.difference(best, result.leader.profit) <= 0:
        return ""
    gain = terms.against(best, result.leader.profit)
    return f"Another plan earns {gain} this one{terms.in_base_case}; 'solve' looks for the best."


def _estimate(terms: Terms) -> str:
    result, risk = terms.result, "The figures are estimates."
    remedy = "A longer run may settle them." * (result.stopped_by != "no progress")
    if result.outcome.proven and all(future.outcome.proven for future in result.futures):
        risk = "The regrets are estimates: not every future's own best plan is proven."
        remedy = "The method 'auto' may settle them." if result.method == "aco" else remedy
    elif terms.contested:
        risk = f"The figures are estimates: {terms.follower} may have a reply that changes them."
    elif result.problem.has_competitor:
        risk = f"The figures are estimates, but no reply can lower the profit of {terms.leader}."
    return sentences(risk, _ceiling(terms), remedy)


def _ceiling(terms: Terms) -> str:
    result = terms.result
    if not finite(result.gap):
        return ""
    limit, side = ("fall below", "less") if terms.less_is_better else ("exceed", "more")
    bound, room = terms.as_shown(result.upper_bound), result.upper_bound - result.objective
    said = f"cannot {limit} {terms.yearly(bound)}, which is {terms.money(room)} {side}"
    if terms.money(bound) == terms.money(terms.as_shown(result.objective)):
        said = f"can be at most {terms.yearly(room)} {side}"
    gap = "under " * (0 < result.gap < _LEAST_GAP_SHOWN) + percent_at_most(result.gap)
    said = f"The {terms.objective} {said} (a gap of {gap})."
    if result.gap > WIDE_GAP:
        said += " That limit is only what the run could prove, and may be far out of reach."
    return said
