"""The leader's local search where no reply can change its profit."""

import numpy as np

from cfl_excel.solvers.bilevel.game import OnePhaseGame
from cfl_excel.solvers.choices import Plan, as_table
from cfl_excel.solvers.clock import Clock
from cfl_excel.solvers.incumbent import Incumbent
from cfl_excel.solvers.single_level.local_search import exchanges, greedy, improve, movable
from cfl_excel.solvers.single_level.location import LocationProblem

# This many single exchanges of the best plan are valued as runners-up, and as many double ones.
_RUNNERS_UP = 4


class SingleLevelEvaluator:
    """Values plans in the leader's own location problem."""

    def __init__(self, game: OnePhaseGame, incumbent: Incumbent, clock: Clock) -> None:
        self.incumbent = incumbent
        self._market, self._clock = game.market, clock
        self._location = game.market.with_passive_follower(clock)
        self._local_optima: dict[Plan, Plan] = {}
        self._offer(game.least_plan)
        self._offer(greedy(self._location))

    def outlook(self) -> LocationProblem:
        """The one problem that every ant sees."""
        return self._location

    def estimate(self, plan: Plan) -> float:
        """The plan's bound at the best plan's duals; minus infinity if it was searched from."""
        if plan in self._local_optima:
            return -np.inf
        duals = self._location.duals_near(self.incumbent.plan)
        return float(self._location.upper_bounds(as_table([plan]), duals)[0])

    def local_search(self, plan: Plan, clock: Clock) -> Plan:
        """The local optimum that the plan leads to."""
        if plan not in self._local_optima:
            self._local_optima[plan] = improve(self._location, plan, clock)
            self._offer(self._local_optima[plan])
        return self._local_optima[plan]

    def follower_problem(self, plan: Plan) -> LocationProblem:
        """The follower's problem after the plan."""
        return self._market.follower_after(self._location.relaxed(plan), self._clock)

    def learn(self, reply: Plan, location: LocationProblem) -> None:
        """Nothing is learnt, as no reply changes the leader's profit here."""

    def runners_up(self, clock: Clock) -> list[Plan]:
        """The plans met so far and the best plan's closest neighbours, best first."""
        choices, plan = self._location.choices, self.incumbent.plan
        if not clock.expired:
            leaving, entering = movable(choices, plan)
            gains = self._location.swap_gains(plan, leaving, entering)
            for other in exchanges(choices, plan, leaving, entering, gains, -np.inf, _RUNNERS_UP):
                if not clock.expired:
                    self._offer(other)
        return self.incumbent.ranked()

    def _offer(self, plan: Plan) -> None:
        self.incumbent.offer(plan, self._location.value(plan))
