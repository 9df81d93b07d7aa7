"""The leader's local search where no reply can change its profit."""

import numpy as np

from cfl_excel.solvers.clock import Clock
from cfl_excel.solvers.market import Market
from cfl_excel.solvers.siting.base import Siting
from cfl_excel.solvers.siting.choices import Plan, as_table
from cfl_excel.solvers.siting.local_search import exchanges, greedy, improve, movable
from cfl_excel.solvers.siting.podium import Podium


class LoneJudge:
    solved = False

    def __init__(self, market: Market, podium: Podium) -> None:
        self._market, self._podium = market, podium
        self._siting = market.leader_unopposed
        self._polished: dict[Plan, Plan] = {}
        start = greedy(self._siting)
        podium.offer(start, self._siting.value(start))

    @property
    def best(self) -> tuple[Plan, float]:
        return self._podium.plan, self._podium.profit

    def outlook(self) -> Siting:
        return self._siting

    def rate(self, plan: Plan) -> float:
        if plan in self._polished:
            return -np.inf
        prices = self._siting.prices_near(self._podium.plan)
        return float(self._siting.ceilings(as_table([plan]), prices)[0])

    def polish(self, plan: Plan, clock: Clock) -> Plan:
        if plan not in self._polished:
            self._polished[plan] = improve(self._siting, plan, clock)
        better = self._polished[plan]
        self._podium.offer(better, self._siting.value(better))
        return better

    def answering(self, plan: Plan) -> Siting:
        return self._market.follower_after(self._siting.serve(plan))

    def learn(self, plan: Plan, reply: Plan) -> None:
        """No reply bears on the leader here."""

    def runners_up(self, clock: Clock) -> list[Plan]:
        siting, plan, profits = self._siting, self._podium.plan, self._podium.seen
        if not clock.expired:
            leaving, entering = movable(siting.choices, plan)
            gains = siting.swap_gains(plan, leaving, entering)
            for other in exchanges(siting.choices, plan, leaving, entering, gains, -np.inf, 4):
                if not clock.expired:
                    self._podium.offer(other, siting.value(other))
        return sorted(profits, key=profits.__getitem__, reverse=True)
