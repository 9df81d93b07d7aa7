"""Valid upper bounds on the leader's profit from replies that the follower could make.

A known reply Y puts a floor F(X, Y) under what the follower's best reply to plan X earns. That
best reply may be another, kinder one, so Y says nothing of the leader directly. But each customer
ends with one firm, so for any exchange rate r >= 0

    leader + r * follower <= sum over customers of max(leader's worth, r * follower's worth) - setup

and putting the floor in for the follower leaves a bound on the leader. It is exact in a zero-sum
market with r = 1. Each site added to X raises it by no more than the site would alone, so every
pair (Y, r) gives a plane, linear in the sites, that lies above all the plans that extend X.
"""

import numpy as np

from cfl_excel.model.arrays import Floats, Ints
from cfl_excel.solvers.bilevel.lru import LruSlots
from cfl_excel.solvers.choices import Plan
from cfl_excel.solvers.market import Market
from cfl_excel.solvers.single_level.deliveries import best_total, weakest_used

_STORED_CELLS = 20_000_000
_MOST_STORED = 1_000
# Planes are drawn for this many of the replies that earn most against the sites so far.
_ACTIVE = 16
# Exchange rates, as shares of the one at which both firms value the whole market alike.
_RATES = (0.5, 0.75, 0.9, 1.0)


class ValueFunctionCuts:
    """Known replies. Each is sure of a profit from each customer until a site of X stops it."""

    def __init__(self, market: Market, plan: Plan) -> None:
        """Capacities are priced as they are under `plan`."""
        leader, follower = market.leader, market.follower
        self._market = market
        sites, customers = leader.choices.site_count, leader.strength.shape[1]
        unopposed = market.leader_against(())
        duals = unopposed.duals_near(plan)
        capacity_value = leader.network.capacity_value(duals)
        self._links = np.maximum(unopposed.usable_profit - duals[:, None], 0.0)
        self._site_cost = leader.choices.cost[:sites] - capacity_value[:sites]
        self._existing_rent = float(capacity_value[leader.network.existing].sum())

        everywhere = tuple(follower.choices.optional)
        dcs = follower.network.open_dcs(everywhere)
        self._follower_strength = follower.strongest(everywhere)
        self._follower_worth = best_total(
            follower.network.profit[dcs], follower.network.per_customer
        )
        ours = best_total(self._links, leader.network.per_customer).sum()
        even = float(ours / (self._follower_worth.sum() or 1.0))
        self._rates = np.array([1.0]) if market.zero_sum else even * np.array(_RATES)

        size = max(_ACTIVE, min(_MOST_STORED, _STORED_CELLS // (sites * customers)))
        self._stops = np.zeros((sites, size, customers), dtype=bool)
        self._sure, self._cost = np.zeros((size, customers)), np.zeros(size)
        self._replies = LruSlots(size)
        self.add((), plan)

    def add(self, reply: Plan, plan: Plan) -> None:
        """A DC that can fill up keeps to the customers that it would serve against `plan`."""
        if (slot := self._replies.place(reply)) is None:
            return
        leader, follower = self._market.leader, self._market.follower
        location = self._market.follower_against(plan if follower.network.capacitated else ())
        deliveries, strength = location.deliver(reply), follower.strongest(reply)
        profits = follower.network.profit[deliveries.dcs, deliveries.customers]
        self._sure[slot] = np.bincount(deliveries.customers, profits, len(strength))
        self._sure[slot] *= follower.shares(strength, leader.strongest(()))
        self._cost[slot] = follower.choices.charge(reply)
        # A site stops the reply at a customer by winning it, or by being one that the reply needs.
        stops = np.logical_not(follower.shares(strength, leader.strength))
        stops[deliveries.dcs, deliveries.customers] = True
        stops[list(reply)] |= follower.strength[list(reply)] == strength
        self._stops[:, slot] = stops[: len(self._stops)]

    def planes(self, plan: Plan, sites: Ints) -> tuple[Floats, Floats, Plan]:
        """Each plane's height at the plan, its rise for each site, and the strongest reply."""
        leader, rates, count = self._market.leader, self._rates, len(self._replies.plans)
        alive = ~np.logical_or.reduce(self._stops[list(plan), :count])
        floors = np.einsum("rc,rc->r", self._sure[:count], alive) - self._cost[:count]
        active = np.argsort(-floors)[:_ACTIVE]
        self._replies.touch(active)
        kept = self._sure[active] * alive[active]
        stopped = np.einsum("src,rc->rs", self._stops[sites[:, None], active], kept)

        held, per_customer = self._links[leader.network.open_dcs(plan)], leader.network.per_customer
        reach = self._market.follower.shares(self._follower_strength, leader.strongest(plan))
        theirs = self._follower_worth * reach
        shared = np.maximum(best_total(held, per_customer), rates[:, None] * theirs)
        to_beat = shared if per_customer == 1 else weakest_used(held, per_customer)[None]
        gains = np.maximum(self._links[sites], to_beat[:, None]).sum(axis=2)
        gains -= to_beat.sum(axis=1)[:, None] + self._site_cost[sites]

        fixed = self._existing_rent - self._site_cost[list(plan)].sum()
        heights = shared.sum(axis=1)[:, None] - rates[:, None] * floors[active] + fixed
        rises = gains[:, None] + rates[:, None, None] * stopped
        strongest = tuple(site for site in self._replies.plans[active[0]] if site not in plan)
        return heights.ravel(), rises.reshape(heights.size, len(sites)), strongest
