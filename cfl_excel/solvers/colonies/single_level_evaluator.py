"""The leader's local search where no reply can change its profit."""

import numpy as np

from cfl_excel.solvers.choices import Plan, as_table
from cfl_excel.solvers.clock import Clock
from cfl_excel.solvers.incumbent import Incumbent
from cfl_excel.solvers.market import Market
from cfl_excel.solvers.single_level.local_search import exchanges, greedy, improve, movable
from cfl_excel.solvers.single_level.location import LocationProblem


class SingleLevelEvaluator:
    solved = False

    def __init__(self, market: Market, incumbent: Incumbent) -> None:
        self._market, self._podium = market, incumbent
        self._location = market.leader_unopposed
        self._searched_from: dict[Plan, Plan] = {}
        start = greedy(self._location)
        incumbent.offer(start, self._location.value(start))

    @property
    def best(self) -> tuple[Plan, float]:
        return self._podium.plan, self._podium.profit

    def outlook(self) -> LocationProblem:
        return self._location

    def estimate(self, plan: Plan) -> float:
        if plan in self._searched_from:
            return -np.inf
        duals = self._location.duals_near(self._podium.plan)
        return float(self._location.upper_bounds(as_table([plan]), duals)[0])

    def local_search(self, plan: Plan, clock: Clock) -> Plan:
        if plan not in self._searched_from:
            self._searched_from[plan] = improve(self._location, plan, clock)
        better = self._searched_from[plan]
        self._podium.offer(better, self._location.value(better))
        return better

    def answering(self, plan: Plan) -> LocationProblem:
        return self._market.follower_after(self._location.deliver(plan))

    def learn(self, plan: Plan, reply: Plan) -> None:
        """No reply bears on the leader here."""

    def runners_up(self, clock: Clock) -> list[Plan]:
        location, plan, profits = self._location, self._podium.plan, self._podium.seen
        if not clock.expired:
            leaving, entering = movable(location.choices, plan)
            gains = location.swap_gains(plan, leaving, entering)
            for other in exchanges(location.choices, plan, leaving, entering, gains, -np.inf, 4):
                if not clock.expired:
                    self._podium.offer(other, location.value(other))
        return sorted(profits, key=profits.__getitem__, reverse=True)
