"""Replies found so far, kept to guess quickly how the follower will answer another plan."""

import numpy as np

from cfl_excel.solvers.bilevel.lru import LruSlots
from cfl_excel.solvers.choices import Plan
from cfl_excel.solvers.market import Market
from cfl_excel.solvers.single_level.links import best_total
from cfl_excel.solvers.single_level.location import LocationProblem

_CELLS = 300_000
_FEWEST, _MOST = 60, 600


class ReplyPool:
    """Its guesses steer a search, and never prune a proof."""

    def __init__(self, market: Market) -> None:
        customers = market.replying.links.shape[1]
        size = min(_MOST, max(_FEWEST, _CELLS // customers))
        self._market = market
        self._slots = LruSlots(size)
        self.replies = self._slots.plans
        self._strength, self._worth = np.zeros((2, size, customers))
        self._cost = np.zeros(size)
        self.add(())

    def add(self, reply: Plan, location: LocationProblem | None = None) -> None:
        """Keep the reply, with its capacities priced as in the problem that it answered."""
        if (slot := self._slots.place(reply)) is None:
            return
        follower, network = self._market.replying, self._market.replying.network
        dcs, duals = network.open_dcs(reply), np.zeros(len(network.profit))
        if location and network.capacitated:
            duals = location.relaxed(reply).duals
        priced = network.profit[dcs] - duals[dcs, None] * network.load[dcs]
        self._strength[slot] = follower.strongest(reply)
        self._worth[slot] = best_total(priced, network.per_customer)
        self._cost[slot] = follower.choices.charge(reply) - network.capacity_value(duals).sum()

    def strongest(self, plan: Plan, count: int = 1) -> list[Plan]:
        """The replies that seem to earn the follower most, less any sites that the plan bars."""
        market, size = self._market, len(self.replies)
        shares = market.replying.shares(self._strength[:size], market.strength_to_reply_to(plan))
        earned = np.einsum("rc,rc->r", self._worth[:size], shares) - self._cost[:size]
        slots = np.argsort(-earned, kind="stable")[:count]
        self._slots.touch(slots)
        barred = market.follower.choices.taken_by(plan if market.bars else ())
        return [tuple(site for site in self.replies[slot] if not barred[site]) for slot in slots]
