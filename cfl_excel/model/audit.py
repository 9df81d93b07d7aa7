"""The check of a finished outcome against the rules.

It trusts `Problem.links` and the calibration, and works out all else from the workbook's own rows
with code that the solvers do not use.
"""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence

import numpy as np

from cfl_excel.model.arrays import PRECISION, Bools, Floats
from cfl_excel.model.problem import Problem
from cfl_excel.model.records import OTHER, Owner
from cfl_excel.model.result import FirmPlan, Outcome
from cfl_excel.model.rules.shared import Shared
from cfl_excel.model.settings import Firm, Rule
from cfl_excel.model.wording import listed, money

# What a linear programme may overstep a limit by, as a share of it.
_OVERSTEP = 1e-6


class AuditError(RuntimeError):
    """A solver produced an outcome that breaks the rules: a bug, never the planner's mistake."""


def limit_breaches(problem: Problem, firm: Firm, sites: Sequence[str]) -> tuple[str, ...]:
    """How the sites exceed the firm's budget, its maximum or a group, a sentence each."""
    settings, names = problem.settings, set(sites)
    built = [site for site in problem.sites if site.name in names]
    cost = sum(site.cost(firm) or 0.0 for site in built)
    budget, most = settings.budget(firm), settings.max_new_sites(firm)
    said = []
    if budget is not None and cost > budget * (1 + PRECISION):
        said.append(
            f"The plan costs {money(cost, settings)}, which is {money(cost - budget, settings)} "
            f"over the budget of {money(budget, settings)}."
        )
    if most is not None and len(sites) > most:
        said.append(f"The maximum of new sites is {most}, and the plan has {len(sites)}.")
    for group, count in Counter(site.group for site in built if site.group).items():
        if count > 1:
            clash = listed([site.name for site in built if site.group == group])
            said.append(f"The plan opens {clash}, which are alternatives in the group '{group}'.")
    return tuple(said)


def decision_breaches(
    problem: Problem, sites: Sequence[str], closed: Sequence[str] = ()
) -> tuple[str, ...]:
    """How the leader's plan goes against the `Decision` columns, a sentence each."""
    said = [
        f"The plan {'leaves out' if site.decision == 'open' else 'opens'} {site.name}, "
        f"which is marked '{site.decision}'."
        for site in problem.sites
        if site.decision == ("closed" if site.name in sites else "open")
    ]
    for dc in (dc for dc in problem.existing if dc.owner == Firm.LEADER):
        if dc.name in closed and dc.decision in (None, "open"):
            said.append(f"The plan closes {dc.name}, which is to stay open.")
        elif dc.name not in closed and dc.decision == "closed":
            said.append(f"The plan keeps {dc.name}, which is marked 'closed'.")
    return tuple(said)


def audit(problem: Problem, outcome: Outcome, *, leader_is_free: bool = False) -> None:
    """Raise AuditError unless the outcome obeys every rule.

    A leader that `is_free` may ignore its budget, maximum and decisions, as in a what-if.
    """
    broken = [*limit_breaches(problem, Firm.FOLLOWER, outcome.follower.sites)]
    if not leader_is_free:
        broken += limit_breaches(problem, Firm.LEADER, outcome.leader.sites)
        broken += decision_breaches(problem, outcome.leader.sites, outcome.leader.closed)
    for firm in Firm:
        plan = outcome.plan(firm)
        faults = (*_money_faults(problem, firm, plan), *_delivery_faults(problem, firm, plan))
        broken += [f"{firm}: {fault}." for fault in faults]
    broken += _market_faults(problem, outcome)
    if broken:
        raise AuditError("The plan failed its check. " + " ".join(broken))


def _open_dcs(problem: Problem, firm: Firm, plan: FirmPlan) -> Bools:
    return problem.open_dcs(firm, set(plan.sites), plan.closed)


def _money_faults(problem: Problem, firm: Firm, plan: FirmPlan) -> Iterator[str]:
    names, leads = set(plan.sites), firm is Firm.LEADER
    built = [site for site in problem.sites if site.name in names]
    own = [dc for dc in problem.existing if dc.owner == firm]
    closed = [dc for dc in own if leads and dc.name in plan.closed]
    if any(site.cost(firm) is None for site in built) or len(built) != len(plan.sites):
        yield "a site is barred, unknown or listed twice"
    if len(closed) != len(plan.closed):
        yield "it closes a DC that it cannot close"
    profits = problem.links[firm][plan.link_dcs, plan.link_customers] * plan.link_shares
    if not np.allclose(profits, plan.link_profits, rtol=PRECISION, atol=0.0):
        yield "a link does not exist or has another profit"
    setup = sum(site.cost(firm) or 0.0 for site in built)
    closing = sum(dc.closing_cost or 0.0 for dc in closed)
    running = sum(dc.running_cost or 0.0 for dc in own if dc not in closed) + sum(
        (site.leader_running_cost if leads else site.follower_running_cost) or 0.0 for site in built
    )
    profit = profits.sum() - running - (setup + closing) / problem.settings.annuity
    stated = (plan.setup_cost, plan.closing_cost, plan.running_cost, plan.profit)
    slack = problem.tolerance + PRECISION * (setup + abs(closing) + running + abs(profit))
    if np.abs(np.subtract(stated, (setup, closing, running, profit))).max() > slack:
        yield "the profit does not add up"


def _delivery_faults(problem: Problem, firm: Firm, plan: FirmPlan) -> Iterator[str]:
    dcs, customers, count = plan.link_dcs, plan.link_customers, len(problem.customers)
    if len(np.unique(dcs.astype(np.int64) * count + customers)) != len(dcs):
        yield "a link is counted twice"
    if not _open_dcs(problem, firm, plan)[dcs].all():
        yield "a DC that is not open serves a customer"
    if (np.bincount(dcs, minlength=len(problem.dcs)) > problem.max_customers).any():
        yield "a DC serves too many customers"
    loads = np.bincount(dcs, problem.demand[customers] * plan.link_shares, len(problem.dcs))
    capacity = np.array([dc.capacity for dc in problem.dcs], dtype=float)
    if (loads > capacity * (1 + _OVERSTEP)).any():
        yield "a DC delivers more than its capacity"
    is_new = dcs < len(problem.sites)
    new, old = (np.bincount(customers[part], minlength=count) for part in (is_new, ~is_new))
    first_claim = problem.rule is Rule.FIRST_CLAIM
    if first_claim and new[old == 0].any():
        yield "a new DC serves a customer that no existing DC has claimed"
    suppliers = np.maximum(new, old) if first_claim else new + old
    if not problem.splits_deliveries and (suppliers > (problem.dcs_per_customer or np.inf)).any():
        yield "a customer has too many DCs"


def _market_faults(problem: Problem, outcome: Outcome) -> Iterator[str]:
    places = {site.name: (site.group,) if site.group else site.name for site in problem.sites}
    ours, theirs = ({places.get(name) for name in outcome.plan(firm).sites} for firm in Firm)
    if ours & theirs and problem.settings.follower_builds_beside != "yes":
        yield "Both firms open one site."
    shared = np.isin(outcome.leader.link_customers, outcome.follower.link_customers)
    if shared.any() and problem.rule is not Rule.SHARED:
        yield "Both firms serve one customer."
    for firm, won in zip(Firm, _LINK_SHARES[problem.rule](problem, outcome), strict=True):
        plan = outcome.plan(firm)
        if (won == 0).any():
            yield "A firm serves a customer that chose the other."
            continue
        extents = plan.link_shares / won
        if problem.splits_deliveries:
            wrong = (extents < 0).any() or (
                np.bincount(plan.link_customers, extents) > 1 + _OVERSTEP
            ).any()
        else:
            wrong = (np.abs(extents - 1) > _OVERSTEP).any()
        if wrong:
            yield f"{firm}: a delivery is not the share that its link has won."


def _best_open(problem: Problem, outcome: Outcome, liking: dict[Owner, Floats]) -> list[Floats]:
    """The leader's, the follower's and the other firms' best liked open link to each customer."""
    opened = [_open_dcs(problem, firm, outcome.plan(firm)) for firm in Firm]
    rows = [
        np.where(np.isnan(problem.links[firm][dcs]), np.nan, liking[firm][dcs])
        for firm, dcs in zip(Firm, opened, strict=True)
    ]
    others = problem.owns(OTHER)
    rows.append(np.where(problem.in_reach(OTHER)[others], liking[OTHER][others], np.nan))
    return [np.fmax.reduce(links, axis=0, initial=-np.inf) for links in rows]


def _winners(problem: Problem, outcome: Outcome, liking: dict[Owner, Floats]) -> Iterator[Floats]:
    sizes = (np.abs(liking[f]).max(where=problem.links[f] > 0, initial=0.0) for f in Firm)
    slack = PRECISION * max(sizes)
    ours, theirs, others = _best_open(problem, outcome, liking)
    for firm, best in zip(Firm, (ours, theirs), strict=True):
        dcs, at = outcome.plan(firm).link_dcs, outcome.plan(firm).link_customers
        own = best[at] if problem.delivers_from_any_dc else liking[firm][dcs, at]
        wins = own >= theirs[at] - slack if firm is Firm.LEADER else own > ours[at] + slack
        yield 1.0 * (wins & (own >= others[at] - slack))


def _nearest(problem: Problem, outcome: Outcome) -> Iterator[Floats]:
    return _winners(problem, outcome, dict.fromkeys((*Firm, OTHER), -np.asarray(problem.distances)))


def _best_offer(problem: Problem, outcome: Outcome) -> Iterator[Floats]:
    ours, theirs = problem.links.values()
    return _winners(problem, outcome, {Firm.LEADER: ours, Firm.FOLLOWER: theirs, OTHER: theirs})


def _first_claim(problem: Problem, outcome: Outcome) -> Iterator[Floats]:
    return (np.ones(len(outcome.plan(firm).link_dcs)) for firm in Firm)


def _shared(problem: Problem, outcome: Outcome) -> Iterator[Floats]:
    assert isinstance(problem.choice, Shared)
    settings, distances = problem.settings, np.asarray(problem.distances)
    if settings.halving_distance:
        pull = np.log(0.5) * distances / settings.halving_distance
    else:
        pull = -(settings.distance_exponent or 0.0) * np.log(1 + distances)
    pull += np.log([[dc.appeal or 1.0] for dc in problem.dcs])
    liking: dict[Owner, Floats] = dict.fromkeys((Firm.FOLLOWER, OTHER), pull)
    liking[Firm.LEADER] = pull + problem.choice.log_brand
    ours, theirs, others = _best_open(problem, outcome, liking)
    for firm, rival in zip(Firm, (theirs, ours), strict=True):
        dcs, at = outcome.plan(firm).link_dcs, outcome.plan(firm).link_customers
        own = liking[firm][dcs, at]
        yield np.exp(-np.logaddexp(0.0, np.logaddexp(rival[at], others[at]) - own))


# The share that each firm's links in use have won. A rule that is missing here fails the audit.
_LINK_SHARES: dict[Rule, Callable[[Problem, Outcome], Iterator[Floats]]] = {
    Rule.FIRST_CLAIM: _first_claim,
    Rule.NEAREST: _nearest,
    Rule.BEST_OFFER: _best_offer,
    Rule.SHARED: _shared,
}
