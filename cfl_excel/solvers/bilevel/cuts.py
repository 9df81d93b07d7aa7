"""Value-function cuts."""

import numpy as np

from cfl_excel.model.arrays import Floats, Ints
from cfl_excel.solvers.bilevel.lru import LruSlots
from cfl_excel.solvers.choices import Plan
from cfl_excel.solvers.market import Market
from cfl_excel.solvers.single_level.deliveries import best_total, weakest_used

_STORED_BYTES = 40_000_000
_MOST_STORED = 1_000
# Planes are drawn for this many of the replies that earn most against the sites so far.
_ACTIVE = 16
# Exchange rates, as shares of the one at which both firms value the whole market alike.
_RATES = (0.5, 0.75, 0.9, 1.0)


class ValueFunctionCuts:
    """Known replies."""

    def __init__(self, market: Market, plan: Plan) -> None:
        leader, follower = market.leader, market.follower
        self._market = market
        rows, customers = leader.strength.shape
        unopposed = market.leader_against(())
        duals = unopposed.duals_near(plan)
        self._constant, self._per_site = unopposed.fixed_terms(duals)
        self._links = np.maximum(leader.network.profit - duals[:, None] * leader.network.load, 0.0)
        self._unopposed = unopposed.priced(duals) * (unopposed.usable_profit > 0)
        if not market.problem.choice.splits_demand:
            self._links = self._unopposed

        everywhere = tuple(follower.choices.optional)
        dcs = follower.network.open_dcs(everywhere)
        self._follower_strength = follower.strongest(everywhere)
        self._follower_worth = best_total(
            follower.network.profit[dcs], follower.network.per_customer
        )
        ours = best_total(self._links, leader.network.per_customer).sum()
        even = float(ours / (self._follower_worth.sum() or 1.0))
        self._rates = np.array([1.0]) if market.zero_sum else even * np.array(_RATES)

        dtype = float if market.problem.choice.splits_demand else bool
        size = _STORED_BYTES // (rows * customers * np.dtype(dtype).itemsize)
        size = max(_ACTIVE, min(_MOST_STORED, size))
        self._kept = np.zeros((rows, size, customers), dtype=dtype)
        self._worth, self._cost = np.zeros((size, customers)), np.zeros(size)
        self._replies = LruSlots(size)
        self.add((), plan)

    def add(self, reply: Plan, plan: Plan) -> None:
        """A DC that can fill up keeps to the customers that it would serve against `plan`."""
        if (slot := self._replies.place(reply)) is None:
            return
        market, leader, follower = self._market, self._market.leader, self._market.follower
        network = follower.network
        if not network.capacitated and not market.problem.choice.splits_demand:
            plan = ()
        if network.unsplit and market.problem.choice.splits_demand:
            plan = ()
        served = market.follower_against(plan).deliver(reply)
        count = network.profit.shape[1]
        own = follower.strength[served.dcs, served.customers]
        strength = follower.strongest(reply)
        if network.any_dc:
            own = strength[served.customers]
        before = follower.link_shares(own, leader.strongest(plan), served.customers)
        self._worth[slot] = np.bincount(served.customers, served.earned / before, count)
        weakest = strength.copy()
        np.minimum.at(weakest, served.customers, own)
        kept = follower.shares(weakest, np.maximum(leader.strength, leader.strongest(())))
        if network.demand is not None and kept.dtype != bool:
            kept = np.minimum(kept, follower.shares(weakest, leader.strongest(plan)))
        if market.bars:
            for site in reply:
                needed = np.zeros(count, dtype=bool)
                needed[served.customers[served.dcs == site]] = True
                if network.any_dc:
                    needed |= follower.strength[site] == strength
                kept[np.ix_(follower.choices.taken_by((site,)), needed)] = 0
        self._kept[:, slot] = kept
        self._cost[slot] = follower.choices.charge(reply)

    def planes(self, plan: Plan, sites: Ints) -> tuple[Floats, Floats]:
        """Each plane's height at the plan, and its rise for each site."""
        leader, rates, count = self._market.leader, self._rates, len(self._replies.plans)
        alive = np.minimum.reduce(self._kept[[*plan, -1], :count])
        floors = np.einsum("rc,rc->r", self._worth[:count], alive) - self._cost[:count]
        active = np.argsort(-floors)[:_ACTIVE]
        self._replies.touch(active)
        left = np.minimum(self._kept[sites[:, None], active], alive[active])
        stopped = (floors + self._cost[:count])[active, None] - np.einsum(
            "src,rc->rs", left, self._worth[active]
        )

        dcs, per_customer = leader.network.open_dcs(plan), leader.network.per_customer
        held = self._links[dcs]
        reach = self._market.follower.shares(self._follower_strength, leader.strongest(plan)) > 0
        theirs = self._follower_worth * reach
        shared = np.maximum(best_total(held, per_customer), rates[:, None] * theirs)
        to_beat = shared if per_customer == 1 else weakest_used(held, per_customer)[None]
        gains = np.maximum(self._links[sites], to_beat[:, None]).sum(axis=2)
        gains += self._per_site[sites] - to_beat.sum(axis=1)[:, None]

        fixed = self._constant + self._per_site[list(plan)].sum()
        heights = shared.sum(axis=1)[:, None] - rates[:, None] * floors[active] + fixed
        rises = gains[:, None] + rates[:, None, None] * stopped
        held = self._unopposed[dcs]
        alone = np.maximum(self._unopposed[sites] - weakest_used(held, per_customer), 0.0).sum(1)
        return (
            np.append(heights, best_total(held, per_customer).sum() + fixed),
            np.vstack([rises.reshape(heights.size, len(sites)), alone + self._per_site[sites]]),
        )
