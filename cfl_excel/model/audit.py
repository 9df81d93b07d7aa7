"""The check of a finished outcome against the rules. It shares no code with the solvers."""

from collections.abc import Iterator, Sequence

import numpy as np

from cfl_excel.model.arrays import PRECISION, Bools, Floats
from cfl_excel.model.problem import Problem
from cfl_excel.model.result import FirmPlan, Outcome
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
        ours, theirs = (_best_on_offer(problem, firm, outcome.plan(firm)) for firm in Firm)
        slack = problem.choice_tolerance
        # Links that are each equal to the next form one rank, so a tie can span several slacks.
        clearly_theirs = theirs < ours - slack * 2 * len(problem.dc_names)
        if (
            clearly_theirs[leader.link_customers].any()
            or (ours <= theirs + slack)[follower.link_customers].any()
        ):
            yield "A firm serves a customer that chose the other."


def _best_on_offer(problem: Problem, firm: Firm, plan: FirmPlan) -> Floats:
    """For each customer, the shortest open link, or minus the best profit: lower wins."""
    dcs = _open_dcs(problem, firm, plan)
    offers = -problem.links[firm][dcs]
    if problem.rule is Rule.NEAREST and problem.distances is not None:
        offers = np.where(np.isnan(offers), np.nan, problem.distances[dcs])
    return np.asarray(np.fmin.reduce(offers, axis=0, initial=np.inf))
