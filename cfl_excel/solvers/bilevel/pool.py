"""Replies found so far, kept to guess quickly how the follower will answer another plan."""

import numpy as np

from cfl_excel.model.arrays import Ints
from cfl_excel.solvers.bilevel.lru import LruSlots
from cfl_excel.solvers.choices import Plan
from cfl_excel.solvers.market import Side
from cfl_excel.solvers.single_level.deliveries import best_total

_CELLS = 300_000
_FEWEST, _MOST = 60, 600


class ReplyPool:
    """Its guesses steer a search, and never prune a proof."""

    def __init__(self, follower: Side) -> None:
        customers = follower.ranks.shape[1]
        size = min(_MOST, max(_FEWEST, _CELLS // customers))
        self._follower = follower
        self._slots = LruSlots(size)
        self._ranks = np.zeros((size, customers), dtype=np.int16)
        self._worth = np.zeros((size, customers))
        self._cost = np.zeros(size)
        self.add(())

    @property
    def replies(self) -> list[Plan]:
        return self._slots.plans

    def add(self, reply: Plan) -> None:
        if (slot := self._slots.place(reply)) is None:
            return
        follower, network = self._follower, self._follower.network
        self._ranks[slot] = follower.rank_of(reply)
        self._worth[slot] = best_total(
            network.profit[network.open_dcs(reply)], network.per_customer
        )
        self._cost[slot] = follower.choices.spend(reply)

    def strongest(self, plan: Plan, leader_rank: Ints, count: int = 1) -> list[Plan]:
        """The replies that earn the follower most, capacities aside, less the plan's sites."""
        size = len(self.replies)
        won = self._ranks[:size] < leader_rank
        earned = np.einsum("rc,rc->r", self._worth[:size], won) - self._cost[:size]
        slots = np.argsort(-earned, kind="stable")[:count]
        self._slots.touch(slots)
        return [tuple(site for site in self.replies[slot] if site not in plan) for slot in slots]
