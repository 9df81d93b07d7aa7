"""The tuned colonies. Unlike the paper's, they reinforce good plans and improve them locally.

Ants choose only sites here. Each plan's deliveries are worked out exactly.
"""

from collections.abc import Callable
from functools import cache
from typing import Any, Protocol

import numpy as np

from cfl_excel.model.arrays import Floats
from cfl_excel.model.result import ColonyFigures, StopReason
from cfl_excel.model.settings import Firm
from cfl_excel.solvers.choices import Plan, as_table
from cfl_excel.solvers.clock import Clock
from cfl_excel.solvers.colonies.ants import Colony, ColonyParameters, ColonyRun
from cfl_excel.solvers.game import Game
from cfl_excel.solvers.incumbent import Incumbent
from cfl_excel.solvers.single_level.local_search import Outlook, improve, site_scores
from cfl_excel.solvers.single_level.location import LocationProblem


class Evaluator(Protocol):
    """Knows what a plan is worth to the leader, and keeps the best."""

    incumbent: Incumbent

    def outlook(self) -> Outlook:
        """The leader's problem as the next ant should see it."""

    def estimate(self, plan: Plan) -> float:
        """A quick guess, to choose which ant deserves a local search."""

    def local_search(self, plan: Plan, clock: Clock) -> Plan:
        """A local optimum reached from the plan. Better plans go to the incumbent."""

    def follower_problem(self, plan: Plan) -> LocationProblem:
        """The follower's problem after the plan."""

    def learn(self, reply: Plan, location: LocationProblem) -> None:
        """Take note of a reply that the follower's colony found."""

    def runners_up(self, clock: Clock) -> list[Plan]:
        """The plans met so far and the best plan's closest neighbours, most promising first."""


def run_colonies(
    game: Game[Any], evaluator: Evaluator, rng: np.random.Generator, clock: Clock, patience: int
) -> ColonyRun:
    """Ant colony system (Dorigo and Gambardella, 1997), until `patience` rounds bring nothing."""
    colonies = _Colonies(game, evaluator, rng, clock)
    stopped_by = None
    while stopped_by is None:
        figures = colonies.play_round()
        stopped_by = colonies.reason_to_stop(patience)
    return ColonyRun(figures, stopped_by)


class _Colonies:
    """The leader's colony and the follower's, which take turns."""

    def __init__(
        self, game: Game[Any], evaluator: Evaluator, rng: np.random.Generator, clock: Clock
    ) -> None:
        self._game, self._evaluator, self._clock = game, evaluator, clock
        settings, sites = game.problem.settings, len(game.choices.cost)
        self._leaders = Colony(ColonyParameters.of(settings, Firm.LEADER), sites, rng)
        self._followers = Colony(ColonyParameters.of(settings, Firm.FOLLOWER), sites, rng)
        # For some of the leader's plans, the most that the follower's ants have earned against it.
        self._follower_profits: dict[Plan, float] = {}
        self._rounds = 0
        self._rounds_without_gain = 0

    def play_round(self) -> ColonyFigures:
        """Send out both colonies. Returns both firms' profits under the best plan so far."""
        incumbent = self._evaluator.incumbent
        profit_before = incumbent.value
        found = self._leaders_turn()
        best, profit = incumbent.plan, incumbent.value
        self._leaders.reinforce(best if self._rounds % 2 else found)

        if best not in self._follower_profits:
            self._followers_turn(best)
        elif self._game.reply_matters:
            self._followers_turn(found)

        self._rounds += 1
        self._rounds_without_gain = 0 if profit > profit_before else self._rounds_without_gain + 1
        return ColonyFigures(profit, self._follower_profits[best], self._rounds)

    def reason_to_stop(self, patience: int) -> StopReason | None:
        """None if there is to be another round."""
        most_rounds = self._game.problem.settings.colony_iterations
        if self._evaluator.incumbent.proven:
            return "proof"
        if self._clock.expired:
            return "time limit"
        if self._rounds == most_rounds:
            return "iterations"
        if most_rounds is None and self._rounds_without_gain >= patience:
            return "no progress"
        return None

    def _leaders_turn(self) -> Plan:
        """The local optimum that the most promising ant leads to."""
        evaluator, clock = self._evaluator, self._clock
        plans = _send_ants(self._leaders, evaluator.outlook, clock)
        best = max(plans, key=lambda plan: -np.inf if clock.expired else evaluator.estimate(plan))
        return evaluator.local_search(best, clock)

    def _followers_turn(self, plan: Plan) -> None:
        """Look for a good reply to the plan, and pass it on to the evaluator."""
        location = self._evaluator.follower_problem(plan)
        replies = _send_ants(self._followers, lambda: location, self._clock)
        bounds = location.upper_bounds(as_table(replies), location.duals_near(replies[0]))
        reply = improve(location, replies[int(bounds.argmax())], self._clock)
        self._followers.reinforce(reply)
        self._evaluator.learn(reply, location)
        best_before = self._follower_profits.get(plan, -np.inf)
        self._follower_profits[plan] = max(best_before, location.estimate(reply))


def _send_ants(colony: Colony, next_outlook: Callable[[], Outlook], clock: Clock) -> list[Plan]:
    """One plan from each ant, or from as many as there is time for, and at least one."""
    plans = []
    gains: _KnownGains | None = None
    for _ in range(colony.parameters.ants):
        outlook = next_outlook()
        if gains is None or gains.outlook is not outlook:
            gains = _KnownGains(outlook, clock)
        benefit = gains.after(outlook.choices.required)
        plans.append(colony.build(outlook.choices, gains.eta, benefit))
        if clock.expired:
            break
    for plan in plans:
        colony.update_locally(plan)
    return plans


class _KnownGains:
    """One outlook's gains, kept because its ants all start alike and often take the same sites."""

    def __init__(self, outlook: Outlook, clock: Clock) -> None:
        self.outlook = outlook
        self.after = cache(outlook.gains)
        self._clock = clock

    def eta(self, plan: Plan) -> Floats:
        """Each site's score after the plan. Once time is up all are 0, which ends an ant's walk."""
        if self._clock.expired:
            return np.zeros(len(self.outlook.choices.cost))
        return site_scores(self.outlook, self.after(plan))
