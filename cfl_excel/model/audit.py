"""The check of a finished outcome against the rules.

It trusts `Problem.links`, and works out all else with code that the solvers do not use.
"""

from collections.abc import Callable, Iterator, Sequence

import numpy as np

from cfl_excel.model.arrays import PRECISION, Bools, Floats
from cfl_excel.model.problem import Problem
from cfl_excel.model.result import FirmPlan, Outcome, Result
from cfl_excel.model.settings import Firm, Rule
from cfl_excel.model.wording import money


class AuditError(RuntimeError):
    """A solver produced an outcome that breaks the rules: a bug, never the planner's mistake."""


def limit_breaches(problem: Problem, firm: Firm, sites: Sequence[str]) -> tuple[str, ...]:
    """How the sites exceed the firm's budget or maximum, a sentence each."""
    settings = problem.settings
    cost = sum(site.cost(firm) or 0.0 for site in problem.sites if site.name in sites)
    budget, most = settings.budget(firm), settings.max_new_sites(firm)
    said = []
    if budget is not None and cost > budget * (1 + PRECISION):
        said.append(
            f"The plan costs {money(cost, settings)}, which is {money(cost - budget, settings)} "
            f"over the budget of {money(budget, settings)}."
        )
    if most is not None and len(sites) > most:
        said.append(f"The maximum of new sites is {most}, and the plan has {len(sites)}.")
    return tuple(said)


def decision_breaches(problem: Problem, sites: Sequence[str]) -> tuple[str, ...]:
    """How the leader's sites go against the `Decision` column, a sentence each."""
    return tuple(
        f"The plan {'leaves out' if site.decision == 'open' else 'opens'} {site.name}, "
        f"which is marked '{site.decision}'."
        for site in problem.sites
        if site.decision == ("closed" if site.name in sites else "open")
    )


def audit(problem: Problem, outcome: Outcome, *, leader_is_free: bool = False) -> None:
    """Raise AuditError unless the outcome obeys every rule.

    A leader that `is_free` may ignore its budget, maximum and decisions, as in a what-if.
    """
    broken = [*limit_breaches(problem, Firm.FOLLOWER, outcome.follower.sites)]
    if not leader_is_free:
        broken += limit_breaches(problem, Firm.LEADER, outcome.leader.sites)
        broken += decision_breaches(problem, outcome.leader.sites)
    for firm in Firm:
        broken += [f"{firm}: {fault}." for fault in _firm_faults(problem, firm, outcome.plan(firm))]
    broken += _market_faults(problem, outcome)
    if broken:
        raise AuditError("The plan failed its check. " + " ".join(broken))


def audit_result(result: Result) -> Result:
    """The result, once its outcome and all those it is compared with have passed."""
    audit(result.problem, result.outcome, leader_is_free=result.method == "evaluate")
    for outcome in result.analysis.outcomes() if result.analysis else ():
        audit(result.problem, outcome, leader_is_free=True)
    return result


def _open_dcs(problem: Problem, firm: Firm, plan: FirmPlan) -> Bools:
    opened: Bools = np.array([name in plan.sites for name in problem.dc_names])
    return problem.owns(firm) | opened


def _firm_faults(problem: Problem, firm: Firm, plan: FirmPlan) -> Iterator[str]:
    costs = [site.cost(firm) for site in problem.sites if site.name in plan.sites]
    if None in costs or len(costs) != len(plan.sites):
        yield "a site is barred, unknown or listed twice"
    profits = problem.links[firm][plan.link_dcs, plan.link_customers]
    if not np.array_equal(profits, plan.link_profits):
        yield "a link does not exist or has another profit"
    setup = sum(cost or 0.0 for cost in costs)
    slack = problem.tolerance + PRECISION * setup
    if max(abs(setup - plan.setup_cost), abs(profits.sum() - setup - plan.profit)) > slack:
        yield "the profit does not add up"

    used = np.zeros(problem.links[firm].shape, dtype=bool)
    used[plan.link_dcs, plan.link_customers] = True
    if used.sum() != len(plan.link_dcs):
        yield "a link is counted twice"
    if used[~_open_dcs(problem, firm, plan)].any():
        yield "a DC that is not open serves a customer"
    if (used.sum(axis=1) > problem.max_customers).any():
        yield "a DC serves too many customers"
    new, old = (part.sum(axis=0) for part in np.split(used, [len(problem.sites)]))
    first_claim = problem.rule is Rule.FIRST_CLAIM
    if first_claim and new[old == 0].any():
        yield "a new DC serves a customer that no existing DC has claimed"
    suppliers = np.maximum(new, old) if first_claim else new + old
    if (suppliers > (problem.dcs_per_customer or np.inf)).any():
        yield "a customer has too many DCs"


def _market_faults(problem: Problem, outcome: Outcome) -> Iterator[str]:
    leader, follower = outcome.leader, outcome.follower
    if set(leader.sites) & set(follower.sites):
        yield "Both firms open one site."
    if np.isin(leader.link_customers, follower.link_customers).any():
        yield "Both firms serve one customer."
    if problem.rule is not Rule.FIRST_CLAIM:
        offers = {firm: _OFFERS[problem.rule](problem, firm) for firm in Firm}
        slack = PRECISION * max(np.nanmax(np.abs(o), initial=0.0) for o in offers.values())
        ours, theirs = (
            np.nanmax(offers[f][_open_dcs(problem, f, outcome.plan(f))], axis=0, initial=-np.inf)
            for f in Firm
        )
        lost = theirs > ours + slack
        if lost[leader.link_customers].any() or not lost[follower.link_customers].all():
            yield "A firm serves a customer that chose the other."


# How much a customer likes each link; NaN for no link. A rule that is missing here fails the audit.
_OFFERS: dict[Rule, Callable[[Problem, Firm], Floats]] = {
    Rule.NEAREST: lambda problem, firm: 0 * problem.links[firm] - np.asarray(problem.distances),
    Rule.BEST_OFFER: lambda problem, firm: problem.links[firm],
}
