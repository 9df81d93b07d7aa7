"""Replies found so far, kept to guess quickly how the follower will answer another plan."""

import numpy as np

from cfl_excel.model.arrays import Ints
from cfl_excel.solvers.market import Side
from cfl_excel.solvers.siting.assignment import best_total
from cfl_excel.solvers.siting.choices import Plan

_CELLS = 300_000
_FEWEST, _MOST = 60, 600


class ReplyPool:
    """The least recently useful reply makes way for a new one. Guesses steer and never prune."""

    def __init__(self, follower: Side) -> None:
        customers = follower.ranks.shape[1]
        size = min(_MOST, max(_FEWEST, _CELLS // customers))
        self._follower = follower
        self.replies: list[Plan] = []
        self._ranks = np.zeros((size, customers), dtype=np.int16)
        self._worth = np.zeros((size, customers), dtype=np.float32)
        self._cost = np.zeros(size)
        self._last_used = np.zeros(size, dtype=int)
        self._uses = 0
        self.add(())

    def add(self, reply: Plan) -> None:
        if reply in self.replies:
            return
        follower, network = self._follower, self._follower.network
        full = len(self.replies) == len(self._cost)
        slot = int(self._last_used.argmin()) if full else len(self.replies)
        self.replies[slot : slot + 1] = [reply]
        self._ranks[slot] = follower.rank_of(reply)
        self._worth[slot] = best_total(
            network.profit[network.open_dcs(reply)], network.per_customer
        )
        self._cost[slot] = follower.choices.spend(reply)
        self._last_used[slot] = self._uses

    def strongest(self, plan: Plan, leader_rank: Ints, count: int = 1) -> list[Plan]:
        """The replies that earn the follower most, capacities aside, less the plan's sites."""
        size = len(self.replies)
        won = (self._ranks[:size] < leader_rank).astype(np.float32)
        earned = np.vecdot(won, self._worth[:size]) - self._cost[:size]
        slots = [int(earned.argmax())] if count == 1 else np.argsort(-earned)[:count].tolist()
        self._uses += 1
        self._last_used[slots] = self._uses
        return [tuple(site for site in self.replies[slot] if site not in plan) for slot in slots]
