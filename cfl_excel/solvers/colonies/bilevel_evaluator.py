"""The leader's local search, where every move has to be weighed against a reply."""

import math

import numpy as np

from cfl_excel.model.arrays import Floats
from cfl_excel.solvers.bilevel.objective import Referee
from cfl_excel.solvers.bilevel.pool import ReplyPool
from cfl_excel.solvers.choices import Plan
from cfl_excel.solvers.clock import Clock
from cfl_excel.solvers.single_level.local_search import exchanges, improve, movable
from cfl_excel.solvers.single_level.location import LocationProblem

# A step of the search tries this many single exchanges, and as many double ones.
_NEIGHBOURS = 60
_RANKING_REPLIES = 4


class BilevelEvaluator:
    """Tests a plan in three ever dearer ways: the pool, a local search, the exact reply."""

    def __init__(self, referee: Referee, rng: np.random.Generator) -> None:
        self._referee, self._rng = referee, rng
        self._market = referee.game.market
        self.pool = ReplyPool(self._market.follower)
        self._searched: dict[Plan, float] = {}
        self._searched_from: set[Plan] = set()

    @property
    def best(self) -> tuple[Plan, float]:
        best = self._referee.best
        return (best.plan, best.profit) if best else ((), -math.inf)

    @property
    def solved(self) -> bool:
        return self._referee.solved

    def outlook(self) -> LocationProblem:
        replies = self.pool.replies
        return self._market.leader_against(replies[self._rng.integers(len(replies))])

    def estimate(self, plan: Plan) -> float:
        return -math.inf if plan in self._searched_from else self._guess(plan)[0]

    def answering(self, plan: Plan) -> LocationProblem:
        return self._market.follower_against(plan)

    def learn(self, plan: Plan, reply: Plan) -> None:
        self.pool.add(reply)

    def local_search(self, plan: Plan, clock: Clock) -> Plan:
        profit = self._test(plan, -math.inf, clock)
        while plan not in self._searched_from and not clock.expired and not self.solved:
            self._searched_from.add(plan)
            floor = profit + self._market.leader.network.tolerance
            for neighbour in self._neighbours(plan, profit, _NEIGHBOURS):
                if clock.expired:
                    break
                if (tested := self._test(neighbour, floor, clock)) > floor:
                    plan, profit = neighbour, tested
                    break
        return plan

    def runners_up(self, clock: Clock) -> list[Plan]:
        for neighbour in self._neighbours(self.best[0], -math.inf, _NEIGHBOURS // 2):
            if not clock.expired:
                self._test(neighbour, -math.inf, clock)
        played = {plan: play.profit for plan, play in self._referee.game.plays.items()}
        profits = self._searched | played
        return sorted(profits, key=profits.__getitem__, reverse=True)

    def _neighbours(self, plan: Plan, floor: float, count: int) -> list[Plan]:
        """Exchanges, ranked by the least that they earn against the plan's strongest replies."""
        market, choices = self._market, self._market.leader.choices
        leaving, entering = movable(choices, plan)
        replies = self.pool.strongest(plan, market.leader.rank_of(plan), _RANKING_REPLIES)
        locations = [market.leader_against(reply) for reply in replies]
        values = {location: location.value(plan) for location in locations}
        worst = np.min([s.swap_gains(plan, leaving, entering) + v for s, v in values.items()], 0)
        profit = min(values.values())
        gains: Floats = np.asarray(worst - profit, dtype=float)
        return list(exchanges(choices, plan, leaving, entering, gains, floor - profit, count))

    def _guess(self, plan: Plan) -> tuple[float, Plan]:
        (reply,) = self.pool.strongest(plan, self._market.leader.rank_of(plan))
        return self._market.leader_against(reply).value(plan), reply

    def _test(self, plan: Plan, floor: float, clock: Clock) -> float:
        """The plan's profit, as exactly as is needed to tell it from `floor` and from the best."""
        if plan in self._searched:
            return self._searched[plan]
        profit, reply = self._guess(plan)
        if profit <= floor:
            return profit
        reply = improve(self.answering(plan), reply, clock)
        self.pool.add(reply)
        profit = self._market.leader_against(reply).value(plan)
        if profit > self._referee.profit + self._market.leader.network.tolerance:
            play = self._referee.play(plan, clock, [reply])
            profit, reply = play.profit, play.reply
            self.pool.add(reply)
        self._searched[plan] = profit
        return profit
