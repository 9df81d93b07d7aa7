"""The least that the follower earns, as a table over the leader's strongest DC at each customer."""

from typing import NamedTuple

import numpy as np

from cfl_excel.model.arrays import Bools, Floats, Ints
from cfl_excel.solvers.bilevel.guarantees import fitting_extents
from cfl_excel.solvers.bilevel.joint import JointMarket
from cfl_excel.solvers.bilevel.pairs.slots import Pairs
from cfl_excel.solvers.choices import Plan
from cfl_excel.solvers.clock import Clock
from cfl_excel.solvers.single_level.local_search import greedy, improve
from cfl_excel.solvers.single_level.plain import PlainProblem


class Assured(NamedTuple):
    """What a reply, or a mixture of replies, earns at least under any plan."""

    # The revenue from each customer, by the slot of the leader's strongest open DC.
    revenue: Floats
    charges: float
    # For each row of the leader's, the most that it takes by barring a site.
    barred: Floats

    def mixed_with(self, other: "Assured", part: float) -> "Assured":
        """The best reply earns at least as much as each reply, and so as any average of them."""
        return Assured(
            (1 - part) * self.revenue + part * other.revenue,
            (1 - part) * self.charges + part * other.charges,
            (1 - part) * self.barred + part * other.barred,
        )


def reply_to(
    joint: JointMarket, pairs: Pairs, plan: Plan, odds: Floats, start: Plan, clock: Clock
) -> tuple[Plan, Assured]:
    """A good reply to plans that extend `plan`, given the odds of each slot being the strongest."""
    follower, slots = joint.market.follower, pairs.theirs
    shares = np.zeros(follower.strength.shape)
    shares[slots.rows, slots.columns] = np.einsum("jkc,kc->jc", pairs.won, odds.astype(np.float32))
    choices = joint.market.left_by(plan, follower.choices)
    finder = PlainProblem(
        follower.network.relaxation(), choices, joint.clock, lambda rows: shares[rows]
    )
    start = tuple(site for site in start if site in finder.choices.optional)
    reply = improve(finder, start or greedy(finder), clock)
    return reply, _assured(joint, pairs, plan, reply, shares)


def _assured(joint: JointMarket, pairs: Pairs, plan: Plan, reply: Plan, shares: Floats) -> Assured:
    """The reply keeps to fixed deliveries, and gets whatever share of them the leader leaves it."""
    market, follower = joint.market, joint.market.follower
    dcs, strengths = follower.network.open_dcs(reply), pairs.ours.strength
    extents, caps = _capped_deliveries(joint, plan, dcs, shares[dcs])
    worth = follower.network.profit[dcs] * extents / pairs.unit
    won = (follower.shares(follower.strength[dc], strengths) for dc in dcs)
    by_dc = [worth[at] * np.minimum(share, caps[at]) for at, share in enumerate(won)]
    cost, barred = follower.choices.cost / pairs.unit, np.zeros(len(follower.strength))
    for at, site in enumerate(reply if market.bars else (), len(follower.network.fixed)):
        for row in np.flatnonzero(follower.choices.taken_by((site,))):
            # With that row open, the leader's strongest DC is at least as strong as it.
            could_be = strengths >= market.leader.strength[row]
            barred[row] += (by_dc[at] * could_be).max(axis=0).sum() - cost[site]
    return Assured(sum(by_dc, np.zeros(strengths.shape)), float(cost[list(reply)].sum()), barred)


def _capped_deliveries(
    joint: JointMarket, plan: Plan, dcs: Ints, shares: Floats
) -> tuple[Floats | Bools, Floats]:
    """Extents that suit these shares, and the share up to which each can be delivered and fit."""
    follower, network = joint.market.follower, joint.market.follower.network
    profit, load = network.profit[dcs] * shares, network.load[dcs]
    if not network.by_volume:
        return fitting_extents(network, dcs, profit, load, joint.clock), np.ones(shares.shape)
    extents = fitting_extents(network, dcs, profit, load * shares, joint.clock)
    if network.periods:
        return extents, shares
    # Spare capacity lets the deliveries grow where the leader turns out weaker than expected.
    most = follower.shares(follower.strength[dcs], joint.market.leader.strongest(plan))
    growth = np.maximum(most - shares, 0.0)
    spare = network.capacity[dcs] - (extents * load * shares).sum(axis=1)
    wanted = np.maximum((extents * load * growth).sum(axis=1), 1e-100)
    return extents, shares + growth * (np.clip(spare, 0.0, wanted) / wanted)[:, None]
