"""Replies found so far, kept to guess quickly how the follower will answer another plan."""

import numpy as np

from cfl_excel.solvers.bilevel.lru import LruSlots
from cfl_excel.solvers.choices import Plan
from cfl_excel.solvers.market import Market
from cfl_excel.solvers.single_level.deliveries import best_total

_CELLS = 300_000
_FEWEST, _MOST = 60, 600


class ReplyPool:
    """Its guesses steer a search, and never prune a proof."""

    def __init__(self, market: Market) -> None:
        customers = len(market.problem.customers)
        size = min(_MOST, max(_FEWEST, _CELLS // customers))
        self._market = market
        self._slots = LruSlots(size)
        self.replies = self._slots.plans
        self._strength, self._worth = np.zeros((2, size, customers))
        self._cost = np.zeros(size)
        self.add(())

    def add(self, reply: Plan) -> None:
        """Keep the reply, in place of the least recently used if the pool is full."""
        if (slot := self._slots.place(reply)) is None:
            return
        follower, network = self._market.follower, self._market.follower.network
        self._strength[slot] = follower.strongest(reply)
        self._worth[slot] = best_total(
            network.profit[network.open_dcs(reply)], network.per_customer
        )
        self._cost[slot] = follower.choices.charge(reply)

    def strongest(self, plan: Plan, count: int = 1) -> list[Plan]:
        """The replies that earn the follower most, capacities aside, less the plan's sites."""
        market, size = self._market, len(self.replies)
        shares = market.follower.shares(self._strength[:size], market.leader.strongest(plan))
        earned = np.einsum("rc,rc->r", self._worth[:size], shares) - self._cost[:size]
        slots = np.argsort(-earned, kind="stable")[:count]
        self._slots.touch(slots)
        return [tuple(site for site in self.replies[slot] if site not in plan) for slot in slots]
