"""What a reply is sure to earn the follower, whatever the leader's plan."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from cfl_excel.model.arrays import Bools, Floats
from cfl_excel.solvers.choices import Plan
from cfl_excel.solvers.highs import ArraySolver
from cfl_excel.solvers.market import Market
from cfl_excel.solvers.single_level.deliveries import assign


@dataclass(frozen=True)
class Guarantee:
    """A reply that keeps to fixed deliveries, as far as the leader's plan lets it.

    Each site of the leader's makes it lose a part of each customer's `worth`, by drawing the
    customer or by barring a site that the delivery needs. The last row is for the fixed DCs. What
    the worst of these leaves, less `charge`, is a floor under what the best reply earns before its
    overhead. That floor is supermodular: no site takes more from it later than it would now.
    """

    worth: Floats
    lost: Floats | Bools
    charge: float
    # For each row, the charge that the follower saves if the leader bars it from one of its sites.
    refund: Floats


def guarantee(
    market: Market,
    reply: Plan,
    plan: Plan,
    extras: bool = False,
    expected: Callable[[Floats], Floats] | None = None,
) -> Guarantee:
    """Fix the deliveries that suit the plan, or the shares `expected` of links of some strengths.

    If the reply is a set of `extras`, each serves only what it wins by itself.
    """
    leader, follower, network = market.leader, market.follower, market.follower.network
    dcs, strongest = network.open_dcs(reply), follower.strongest(reply)
    any_dc = network.any_dc and not extras
    own = strongest[None] if any_dc else follower.strength[dcs]
    # Where a load is a share of demand, the delivery cannot grow with its share. If it must be
    # whole, it cannot be cut back either, and has to fit at the largest share.
    scaled = market.problem.choice.splits_demand and network.demand is not None
    rival = leader.strongest(() if scaled and network.unsplit else plan)
    shares = follower.shares(own, rival)
    weights = expected(own) if expected else shares
    # Customers that this plan takes come last, but another plan may leave them.
    profit = network.profit[dcs] * (weights if network.capacitated else np.maximum(weights, 1e-9))
    load, solver = network.load[dcs] * (shares if scaled else 1.0), ArraySolver(network.overtime)
    profit *= load > 0
    extents = assign(profit, load, network.capacity[dcs], network.per_customer, solver).extents
    extents = extents == 1 if network.unsplit else extents

    weakest = np.minimum(np.where(extents > 0, own, np.inf).min(axis=0, initial=np.inf), strongest)
    kept = follower.shares(weakest, np.maximum(leader.strength, leader.strongest(())))
    if scaled:
        kept = np.minimum(kept, follower.shares(weakest, rival))
    lost: Floats | Bools = np.logical_not(kept) if kept.dtype == bool else np.asarray(1.0 - kept)
    refund = np.zeros(len(lost))
    for at, site in enumerate(reply if market.bars else (), len(network.fixed)):
        needs = (extents[at] > 0) | (any_dc & (follower.strength[site] == strongest))
        barring = follower.choices.taken_by((site,))
        lost[np.ix_(barring, needs)], refund[barring] = 1, follower.choices.cost[site]
    worth = (network.profit[dcs] * extents).sum(axis=0)
    return Guarantee(worth, lost, float(follower.choices.cost[list(reply)].sum()), refund)
