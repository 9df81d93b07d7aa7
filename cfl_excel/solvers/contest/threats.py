"""Valid upper bounds on the leader's profit from replies that the follower could make.

A known reply Y puts a floor F(X, Y) under what the follower's best reply to plan X earns. That
best reply may be another, kinder one, so Y says nothing of the leader directly. But each customer
ends with one firm, so for any exchange rate r >= 0

    leader + r * follower <= sum over customers of max(leader's worth, r * follower's worth) - setup

and putting the floor in for the follower leaves a bound on the leader. It is exact in a zero-sum
market with r = 1. Each site added to X raises it by no more than the site would alone, so every
pair (Y, r) gives a plane, linear in the sites, that lies above all the plans that extend X.
"""

from dataclasses import dataclass

import numpy as np

from cfl_excel.model.arrays import Bools, Floats, Ints
from cfl_excel.solvers.market import Market
from cfl_excel.solvers.siting.assignment import best_total, weakest_used
from cfl_excel.solvers.siting.choices import Plan

_STORED_CELLS = 20_000_000
_MOST_STORED = 1_000
# Planes are drawn for this many of the replies that earn most against the sites so far.
_ACTIVE = 16


@dataclass(frozen=True)
class Threat:
    """What a reply is sure to earn from each customer, unless a site of the leader's stops it."""

    worth: Floats
    cost: float
    # Sites by customers: the site wins the customer, or is one that the reply relies on for it.
    outbid: Bools
    taken: Bools


class Threats:
    def __init__(self, market: Market, plan: Plan) -> None:
        """Capacities are priced as they are under `plan`."""
        leader, follower = market.leader, market.follower
        self._market = market
        sites, customers = leader.choices.site_count, leader.ranks.shape[1]
        unopposed = market.leader_against(())
        prices = unopposed.prices_near(plan)
        rent = leader.network.rent(prices)
        self.links = np.maximum(unopposed.usable_profit - prices[:, None], 0.0)
        if leader.aligned:
            self.links *= unopposed.captures
        self.site_cost = leader.choices.cost[:sites] - rent[:sites]
        self.existing_rent = float(rent[leader.network.existing].sum())

        # The follower's worth of a customer, by the rank that it has to beat.
        dcs = follower.network.open_dcs(tuple(follower.choices.optional))
        ranks, profit = follower.ranks[dcs], follower.network.profit[dcs]
        self._first_rank = ranks.min(axis=0)
        self._follower_most = best_total(profit, follower.network.per_customer)
        ours = best_total(self.links, leader.network.per_customer).sum()
        even = float(ours / (self._follower_most.sum() or 1.0))
        self.rates = np.array([1.0]) if market.zero_sum else even * np.array([0.5, 0.75, 0.9, 1.0])

        size = max(_ACTIVE, min(_MOST_STORED, _STORED_CELLS // (sites * customers)))
        self._stops = np.zeros((size, sites, customers), dtype=bool)
        self._worth, self._cost = np.zeros((size, customers)), np.zeros(size)
        self._last_used = np.zeros(size, dtype=int)
        self._replies: list[Plan] = []
        self._uses = 0
        self.add((), plan)

    def describe(self, reply: Plan, plan: Plan) -> Threat:
        """A DC that can fill up keeps to the customers that it would serve against `plan`."""
        market, follower = self._market, self._market.follower
        sites = follower.choices.site_count
        service = market.follower_against(plan if follower.network.capacitated else ()).serve(reply)
        profits = follower.network.profit[service.dcs, service.customers]
        worth = np.bincount(service.customers, profits, follower.ranks.shape[1]).astype(float)
        rank = follower.rank_of(reply)
        relied_on = np.zeros(follower.ranks.shape, dtype=bool)
        relied_on[service.dcs, service.customers] = True
        relied_on[list(reply)] |= follower.ranks[list(reply)] == rank
        outbid = market.leader.ranks[:sites] <= rank
        worth[market.leader.rank_of(()) <= rank] = 0.0
        return Threat(worth, follower.choices.spend(reply), outbid, relied_on[:sites] & ~outbid)

    def add(self, reply: Plan, plan: Plan) -> None:
        if reply in self._replies:
            return
        full = len(self._replies) == len(self._cost)
        slot = int(self._last_used.argmin()) if full else len(self._replies)
        threat = self.describe(reply, plan)
        self._replies[slot : slot + 1] = [reply]
        self._stops[slot] = threat.outbid | threat.taken
        self._worth[slot], self._cost[slot] = threat.worth, threat.cost
        self._last_used[slot] = self._uses

    def follower_worth(self, plan: Plan) -> Floats:
        """The most that each customer can be worth to the follower after the plan."""
        return np.asarray(
            self._follower_most * (self._first_rank < self._market.leader.rank_of(plan))
        )

    def planes(self, plan: Plan, sites: Ints) -> tuple[Floats, Floats, Plan]:
        """Each plane's height at the plan, its rise for each site, and the strongest reply."""
        network, count = self._market.leader.network, len(self._replies)
        kept = self._worth[:count] * ~self._stops[:count, list(plan)].any(axis=1)
        floors = kept.sum(axis=1) - self._cost[:count]
        active = np.argsort(-floors)[:_ACTIVE]
        self._uses += 1
        self._last_used[active] = self._uses
        stopped = np.einsum("rsc,rc->rs", self._stops[active[:, None], sites], kept[active])

        held = self.links[network.open_dcs(plan)]
        own = best_total(held, network.per_customer)
        rates = self.rates
        shared = np.maximum(own, rates[:, None] * self.follower_worth(plan))
        to_beat = (
            shared if network.per_customer == 1 else weakest_used(held, network.per_customer)[None]
        )
        gains = (
            np.maximum(self.links[sites] - to_beat[:, None], 0.0).sum(axis=2)
            - self.site_cost[sites]
        )

        fixed = self.existing_rent - self.site_cost[list(plan)].sum()
        heights = shared.sum(axis=1)[:, None] - rates[:, None] * floors[active] + fixed
        rises = gains[:, None] + rates[:, None, None] * stopped
        strongest = tuple(site for site in self._replies[active[0]] if site not in plan)
        return heights.ravel(), rises.reshape(heights.size, len(sites)), strongest
