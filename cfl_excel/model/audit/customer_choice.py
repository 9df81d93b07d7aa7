"""Both firms' deliveries in one year, checked against the rule of customer choice."""

from collections.abc import Callable, Iterator

import numpy as np

from cfl_excel.model.arrays import PRECISION, Floats, Ints
from cfl_excel.model.audit.deliveries import OVERSTEP
from cfl_excel.model.audit.years import Year
from cfl_excel.model.problem import Problem
from cfl_excel.model.records import OTHER, Owner
from cfl_excel.model.rules.shared import Shared
from cfl_excel.model.settings import Firm, Rule

# How much the customers like an owner's links, given the rows of the DCs and the customers.
_Liking = Callable[[Owner, Ints, Ints], Floats]


def choice_faults(problem: Problem, year: Year) -> Iterator[str]:
    """Where a firm delivers more than the customers' choice gives it."""
    ours, theirs = year.deliveries[Firm.LEADER], year.deliveries[Firm.FOLLOWER]
    if problem.rule is not Rule.SHARED and np.isin(ours.customers, theirs.customers).any():
        yield "Both firms serve one customer."
    for firm, won in zip(Firm, _LINK_SHARES[problem.rule](problem, year), strict=True):
        made = year.deliveries[firm]
        if (won == 0).any():
            yield "A firm serves a customer that chose the other."
        elif not _extents_are_allowed(problem, made.customers, made.shares / won):
            yield f"{firm}: a delivery is not the share that its link has won."


def _extents_are_allowed(problem: Problem, customers: Ints, extents: Floats) -> bool:
    if not problem.splits_deliveries:
        return bool((np.abs(extents - 1) <= OVERSTEP).all())
    return bool((extents >= 0).all() and (np.bincount(customers, extents) <= 1 + OVERSTEP).all())


def _best_liked(problem: Problem, year: Year, liking: _Liking) -> list[Floats]:
    """The leader's, the follower's and the other firms' best liked open link to each customer."""
    everyone = np.arange(len(problem.customers))
    best = []
    for owner in (Firm.LEADER, Firm.FOLLOWER, OTHER):
        if isinstance(owner, Firm):
            rows = np.flatnonzero(year.open_dcs[owner])
            linked = ~np.isnan(problem.links[owner][rows])
        else:
            rows = np.flatnonzero(problem.owns(OTHER))
            linked = problem.in_reach(OTHER)[rows] if len(rows) else np.array(False)
        if len(rows):
            liked = np.where(linked, liking(owner, rows[:, None], everyone), np.nan)
            best.append(np.fmax.reduce(liked, axis=0, initial=-np.inf))
        else:
            best.append(np.full(len(everyone), -np.inf))
    return best


def _winners(problem: Problem, year: Year, liking: _Liking, scale: float) -> Iterator[Floats]:
    slack = PRECISION * scale
    ours, theirs, others = _best_liked(problem, year, liking)
    for firm, best in zip(Firm, (ours, theirs), strict=True):
        dcs, at = year.deliveries[firm].dcs, year.deliveries[firm].customers
        own = best[at] if problem.delivers_from_any_dc else liking(firm, dcs, at)
        wins = own >= theirs[at] - slack if firm is Firm.LEADER else own > ours[at] + slack
        yield (wins & (own >= others[at] - slack)).astype(float)


def _nearest(problem: Problem, year: Year) -> Iterator[Floats]:
    distances = np.asarray(problem.distances)
    longest = max(distances.max(where=problem.links[firm] > 0, initial=0.0) for firm in Firm)
    return _winners(problem, year, lambda _, dcs, at: -distances[dcs, at], longest)


def _best_offer(problem: Problem, year: Year) -> Iterator[Floats]:
    links = problem.links
    highest = max(links[firm].max(where=links[firm] > 0, initial=0.0) for firm in Firm)
    return _winners(problem, year, lambda owner, dcs, at: links[Firm(owner)][dcs, at], highest)


def _first_claim(problem: Problem, year: Year) -> Iterator[Floats]:
    return (np.ones(len(year.deliveries[firm].dcs)) for firm in Firm)


def _shared(problem: Problem, year: Year) -> Iterator[Floats]:
    assert isinstance(problem.choice, Shared)
    settings, distances = problem.settings, np.asarray(problem.distances)
    log_appeal = np.log([dc.appeal or 1.0 for dc in problem.dcs])
    log_brand = problem.choice.log_brand

    def log_pull(owner: Owner, dcs: Ints, at: Ints) -> Floats:
        if settings.halving_distance:
            decay = np.log(0.5) * distances[dcs, at] / settings.halving_distance
        else:
            decay = -(settings.distance_exponent or 0.0) * np.log(1 + distances[dcs, at])
        return np.asarray(decay + log_appeal[dcs] + (log_brand if owner is Firm.LEADER else 0.0))

    ours, theirs, others = _best_liked(problem, year, log_pull)
    for firm, rival in zip(Firm, (theirs, ours), strict=True):
        dcs, at = year.deliveries[firm].dcs, year.deliveries[firm].customers
        against = np.logaddexp(rival[at], others[at])
        yield np.exp(-np.logaddexp(0.0, against - log_pull(firm, dcs, at)))


# The share that each firm's links in use have won. A rule that is missing here fails the audit.
_LINK_SHARES: dict[Rule, Callable[[Problem, Year], Iterator[Floats]]] = {
    Rule.FIRST_CLAIM: _first_claim,
    Rule.NEAREST: _nearest,
    Rule.BEST_OFFER: _best_offer,
    Rule.SHARED: _shared,
}
