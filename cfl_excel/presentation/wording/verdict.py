"""The decision in plain words: what to open, what the competitor does, and how sure that is."""

from dataclasses import dataclass

from cfl_excel.model.result import Result
from cfl_excel.model.settings import Firm
from cfl_excel.model.wording import listed
from cfl_excel.presentation.market import customer_count
from cfl_excel.presentation.numbers import finite, percent_at_most
from cfl_excel.presentation.terms import Terms, counted, possessive

# Beyond this gap, "within x% of the best" would suggest more knowledge than there is.
WIDE_GAP = 0.15
# Longer lists of sites than this many characters are counted in the headline, not named.
HEADLINE_NAMES = 70


def headline(result: Result) -> str:
    """The decision and what comes of it, in one sentence."""
    return " ".join(headline_halves(result))


def headline_halves(result: Result) -> tuple[str, str]:
    """The decision, and what comes of it."""
    terms, plan = Terms(result), result.leader
    sites = (
        listed(plan.sites, 6) if _named_in_headline(result) else counted(len(plan.sites), "site")
    )
    if not plan.sites:
        sites = "no new site"
    elif plan.setup_cost:
        sites += f" at a cost of {terms.money(plan.setup_cost)}"
    if terms.evaluated:
        opening = "The planner's plan opens"
    else:
        close = result.outcome.proven and result.gap <= WIDE_GAP and result.method != "paper"
        opening = "Open" if close else "The best plan found opens"
    after = f" after {possessive(terms.follower)} reply" if result.follower.sites else ""
    earns = terms.earns(plan.profit, result.outcome.proven)
    return f"{opening} {sites}:", f"{terms.leader} then {earns}{after}."


def _named_in_headline(result: Result) -> bool:
    sites = result.leader.sites
    return len(sites) <= 6 and len(listed(sites, 6)) <= HEADLINE_NAMES


def sites_sentence(result: Result) -> str:
    """What the headline leaves unsaid about the sites; often nothing."""
    problem, sites = result.problem, result.leader.sites
    said = []
    if not _named_in_headline(result):
        said.append(f"The {'site is' if len(sites) == 1 else 'sites are'} {listed(sites, 30)}.")
    forced = [site.name for site in problem.sites if site.decision == "open"]
    if Terms(result).evaluated:
        said.append("This scores the planner's own choice; it is not a recommendation.")
    elif forced:
        said.append(f"Opening {listed(forced)} was decided beforehand.")
    return " ".join(said)


def reply_sentence(result: Result) -> str:
    """What the competitor opens and earns."""
    terms, reply = Terms(result), result.follower
    if not result.problem.has_competitor:
        return "There is no competitor in this market."
    outcome = (
        f"It {terms.earns(reply.profit, result.outcome.proven)} "
        f"from {counted(customer_count(reply), 'customer')}."
    )
    if not customer_count(reply):
        outcome = "It serves no customer."
    if not result.problem.may_build(Firm.FOLLOWER):
        return f"{terms.follower} cannot open new sites. {outcome}"
    move = f"open {listed(reply.sites, 8)}" if reply.sites else "open no new site"
    if reply.setup_cost:
        move += f", at a cost of {terms.money(reply.setup_cost)}"
    best = "best reply" if result.outcome.proven else "best reply found so far"
    return f"{possessive(terms.follower)} {best} is to {move}. {outcome}"


@dataclass(frozen=True)
class Certainty:
    """How sure the answer is: in two words, in a phrase, and in full."""

    label: str
    phrase: str
    sentence: str


def certainty(result: Result) -> Certainty:
    """Whether this is the best plan on the workbook's figures."""
    terms = Terms(result)
    if not result.outcome.proven:
        return _estimate(terms)
    if result.status == "optimal" and terms.evaluated:
        return Certainty(
            "Exact score",
            "other sites may earn more",
            "The profit is proven for these sites. Other sites may earn more.",
        )
    if result.status == "optimal":
        return Certainty(
            "Proven best",
            "no allowed plan earns more",
            "It is proven that, on the figures given, no plan within the limits earns more.",
        )
    return _short_of_proof(terms)


def _estimate(terms: Terms) -> Certainty:
    result = terms.result
    if not result.problem.has_competitor:
        risk = "The figures are estimates."
    elif not terms.contested:
        risk = f"The figures are estimates, but no reply can lower the profit of {terms.leader}."
    else:
        risk = f"The figures are estimates: {terms.follower} may have a reply that changes them."
    said = (risk, _ceiling(terms), "A longer time limit may settle them.")
    return Certainty("Estimate", "the run ended before a proof", " ".join(filter(None, said)))


def _short_of_proof(terms: Terms) -> Certainty:
    result = terms.result
    better = "Better deliveries from these sites" if terms.evaluated else "A better plan"
    said = f"{better} may exist. {_ceiling(terms)}".strip()
    if result.gap <= WIDE_GAP:
        return Certainty(f"Within {percent_at_most(result.gap)}", "of the most possible", said)
    return Certainty("Best found", "not proven the best", said)


def _ceiling(terms: Terms) -> str:
    result = terms.result
    if not finite(result.gap):
        return ""
    room = result.upper_bound - result.leader.profit
    said = (
        f"Profit cannot exceed {terms.money(result.upper_bound)}, which is {terms.money(room)} "
        f"more (a gap of {percent_at_most(result.gap)})."
    )
    if result.gap > WIDE_GAP:
        said += " That ceiling is only what the run could prove, and may be far out of reach."
    return said


def warnings(result: Result) -> list[str]:
    """What a reader must know before trusting the figures, the gravest first."""
    terms, said = Terms(result), []
    if not result.outcome.proven:
        unproven = f"{possessive(terms.follower)} best reply was"
        said.append(
            "The figures are estimates: the run ended before "
            f"{unproven if result.problem.has_competitor else 'the best deliveries were'} proven."
        )
    said += result.warnings
    if result.stopped_by == "interrupt":
        said.append("The run was interrupted, so this is only what it had found by then.")
    if result.method == "paper":
        said.append(
            f"The method 'paper' was used: {possessive(terms.leader)} deliveries are those that "
            "the published ant colony chose, which need not be the best for these sites."
        )
    return list(dict.fromkeys([*said, *result.problem.warnings]))
