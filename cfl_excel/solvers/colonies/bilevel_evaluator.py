"""The leader's local search, where every move has to be weighed against a reply."""

import math

import numpy as np

from cfl_excel.solvers.bilevel.objective import Objective
from cfl_excel.solvers.choices import NO_SITE, Plan
from cfl_excel.solvers.clock import Clock
from cfl_excel.solvers.single_level.local_search import exchanges, movable
from cfl_excel.solvers.single_level.location import LocationProblem

# A step of the search tries this many single exchanges, and as many double ones.
_NEIGHBOURS = 60
_RANKING_REPLIES = 4


class BilevelEvaluator:
    """Tests a plan in three ever dearer ways: the pool, a local search, the exact reply."""

    def __init__(self, objective: Objective, rng: np.random.Generator, clock: Clock) -> None:
        """A plan that was found in time may be played until `clock` runs out."""
        self._time_to_play = clock
        self.incumbent = objective.incumbent
        self._objective, self._rng = objective, rng
        self._tested: dict[Plan, float] = {}
        self._searched_from: set[Plan] = set()

    def outlook(self) -> LocationProblem:
        """The leader's problem in a random future, against a random reply of its pool."""
        game = self._objective.games[int(self._rng.integers(len(self._objective.games)))]
        replies = game.pool.replies
        return game.market.leader_against(replies[self._rng.integers(len(replies))])

    def estimate(self, plan: Plan) -> float:
        """The plan's value against the pool."""
        return -math.inf if plan in self._searched_from else self._objective.estimate(plan)

    def answering(self, plan: Plan) -> LocationProblem:
        """The follower's problem after the plan, in the first future."""
        return self._objective.games[0].market.follower_against(plan)

    def learn(self, reply: Plan, location: LocationProblem) -> None:
        """Pool the reply."""
        self._objective.games[0].pool.add(reply, location)

    def local_search(self, plan: Plan, clock: Clock) -> Plan:
        """Take the first better neighbour until there is none, and play what may be the best."""
        objective, tolerance = self._objective, self._objective.resolution.tolerance
        value = self._test(plan, -math.inf, clock)
        while plan not in self._searched_from and not clock.expired and not self.incumbent.proven:
            self._searched_from.add(plan)
            for neighbour in self._neighbours(plan, value, _NEIGHBOURS):
                if not clock.expired and self._test(neighbour, value, clock) > value + tolerance:
                    plan, value = neighbour, self._tested[neighbour]
                    break
            else:
                if value > self.incumbent.value + tolerance:
                    self._tested[plan] = objective.try_plan(plan, self._time_to_play)
                    if self._tested[plan] < value - tolerance:
                        value = self._tested[plan]
                        self._searched_from.remove(plan)
        return plan

    def runners_up(self, clock: Clock) -> list[Plan]:
        """The plans met so far and the best plan's closest neighbours, most promising first."""
        if not clock.expired:
            for neighbour in self._neighbours(self.incumbent.plan, -math.inf, _NEIGHBOURS // 2):
                if not clock.expired:
                    self._test(neighbour, -math.inf, clock)
        values = self._tested | self.incumbent.seen
        return sorted(values, key=values.__getitem__, reverse=True)

    def _neighbours(self, plan: Plan, floor: float, count: int) -> list[Plan]:
        """Exchanges, ranked by the least that they earn against the plan's strongest replies."""
        objective, choices = self._objective, self._objective.choices
        leaving, entering = movable(choices, plan)
        now, then, reply_sites = [], [], set[int]()
        for game in objective.games:
            replies = game.pool.strongest(plan, max(1, _RANKING_REPLIES // len(objective.games)))
            reply_sites.update(replies[0] if game.market.bars else ())
            values = {p: p.estimate(plan) for p in map(game.market.leader_against, replies)}
            now.append(min(values.values()))
            then.append(
                np.min([p.swap_gains(plan, leaving, entering) + v for p, v in values.items()], 0)
            )
        value = float(objective.combine(now))
        gains = objective.combine(then) - value
        found = list(exchanges(choices, plan, leaving, entering, gains, floor - value, count))
        # Taking a site of the reply's also bars the follower from it, which no gain above shows.
        # So each is tried too: added, and in its best exchange.
        for site in sorted(reply_sites):
            taking = choices.group[entering] == choices.group[site]
            for rows in (leaving == NO_SITE, leaving != NO_SITE):
                ranked = np.where(rows[:, None] & taking, gains, -np.inf)
                found += exchanges(choices, plan, leaving, entering, ranked, -np.inf, 1)
        return list(dict.fromkeys(found))

    def _test(self, plan: Plan, floor: float, clock: Clock) -> float:
        """The plan's value against a local search for the reply, unless the pool rules it out."""
        if plan not in self._tested:
            if (value := self._objective.estimate(plan)) <= floor:
                return value
            self._tested[plan] = self._objective.estimate(plan, clock)
        return self._tested[plan]
