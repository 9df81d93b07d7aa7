"""What a reply is sure to earn the follower, whatever the leader's plan."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from cfl_excel.model.arrays import Bools, Floats, Ints
from cfl_excel.solvers.choices import Plan
from cfl_excel.solvers.clock import Clock
from cfl_excel.solvers.highs import ArraySolver
from cfl_excel.solvers.market import Market
from cfl_excel.solvers.single_level.deliveries import assign
from cfl_excel.solvers.single_level.links import Assignment
from cfl_excel.solvers.single_level.location import over_all_periods
from cfl_excel.solvers.single_level.network import Network


@dataclass(frozen=True)
class Guarantee:
    """A reply that keeps to fixed deliveries, as far as the leader's plan lets it.

    Each site of the leader's takes a part of each customer's `worth`. It does so by drawing the
    customer, or by barring a site that the delivery needs. The best reply earns at least what the
    largest of these losses leave, less `charge` and before its overhead.

    That amount is supermodular: no site takes more from it later than it would now.
    """

    worth: Floats
    # The part that each row takes of each customer. The last row is for the leader's fixed DCs.
    lost: Floats | Bools
    charge: float
    # For each row, the charge that the follower saves if the leader bars it from one of its sites.
    refund: Floats


def guarantee(
    market: Market,
    reply: Plan,
    plan: Plan,
    clock: Clock,
    extras: bool = False,
    expected: Callable[[Floats], Floats] | None = None,
) -> Guarantee:
    """Fix the deliveries that suit the plan, or the shares `expected` of links of some strengths.

    If the reply is a set of `extras`, each serves only what it wins by itself.
    """
    follower, network = market.follower, market.follower.network
    dcs, strongest = network.open_dcs(reply), follower.strongest(reply)
    any_dc = network.any_dc and not extras
    own = strongest[None] if any_dc else follower.strength[dcs]
    # A load that follows its share and must be whole has to fit at the largest share.
    must_fit_any = market.loads_follow_shares and network.unsplit
    rival = market.leader.strongest(() if must_fit_any else plan)
    shares = follower.shares(own, rival)
    extents = _extents(market, dcs, shares, expected(own) if expected else shares, clock)

    serving = np.where(extents > 0, own, np.inf).min(axis=0, initial=np.inf)
    lost = _lost_to_each_row(market, np.minimum(serving, strongest), rival)
    refund = np.zeros(len(lost))
    for at, site in enumerate(reply if market.bars else (), len(network.fixed)):
        needs = (extents[at] > 0) | (any_dc & (follower.strength[site] == strongest))
        barring = follower.choices.taken_by((site,))
        lost[np.ix_(barring, needs)] = 1
        refund[barring] = follower.choices.cost[site]
    worth = (network.profit[dcs] * extents).sum(axis=0)
    return Guarantee(worth, lost, float(follower.choices.cost[list(reply)].sum()), refund)


def _extents(
    market: Market, dcs: Ints, shares: Floats | Bools, weights: Floats | Bools, clock: Clock
) -> Floats | Bools:
    """Deliveries that fit at these shares, and earn most if each link counts by its weight."""
    network = market.follower.network
    # Customers that this plan takes come last, but another plan may leave them.
    profit = network.profit[dcs] * (weights if network.capacitated else np.maximum(weights, 1e-9))
    load = network.load[dcs] * (shares if market.loads_follow_shares else 1.0)
    return fitting_extents(network, dcs, profit * (load > 0), load, clock)


def _lost_to_each_row(market: Market, serving: Floats, rival: Floats) -> Floats | Bools:
    """The part of each customer that links of strength `serving` lose to each of the leader's rows.

    Where loads follow shares, a delivery cannot grow beyond its share against `rival`.
    """
    leader, follower = market.leader, market.follower
    kept = follower.shares(serving, np.maximum(leader.strength, leader.strongest(())))
    if market.loads_follow_shares:
        kept = np.minimum(kept, follower.shares(serving, rival))
    return np.logical_not(kept) if kept.dtype == bool else np.asarray(1.0 - kept)


def fitting_extents(
    network: Network, dcs: Ints, profit: Floats, load: Floats, clock: Clock
) -> Floats | Bools:
    """Good deliveries that fit the capacities in every year, and are whole where they must be."""
    solver = ArraySolver(clock.overtime)

    def fitted(profit: Floats, load: Floats, capacity: Floats) -> Assignment:
        found = assign(profit, load, capacity, network.per_customer, solver)
        return replace(found, extents=found.extents == 1) if network.unsplit else found

    if not network.periods:
        return fitted(profit, load, network.capacity[dcs]).extents
    yearly = [fitted(*network.in_period(period, dcs, profit, load)) for period in network.periods]
    return over_all_periods(network, yearly, yearly[0].duals).extents
