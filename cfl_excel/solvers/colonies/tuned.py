"""The two colonies with real reinforcement, local search and exact assignment."""

from collections.abc import Callable
from functools import partial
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
from cfl_excel.solvers.single_level.local_search import Outlook, appeal, improve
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
    settings, sites = game.problem.settings, len(game.choices.cost)
    leaders, followers = (Colony(ColonyParameters.of(settings, firm), sites, rng) for firm in Firm)
    replies: dict[Plan, float] = {}
    incumbent, rounds, stale = evaluator.incumbent, 0, 0
    stopped_by: StopReason | None = None
    while stopped_by is None:
        before = incumbent.value
        ants = _send_ants(leaders, evaluator.outlook, clock)
        best_ant = max(ants, key=lambda ant: -np.inf if clock.expired else evaluator.estimate(ant))
        plan = evaluator.local_search(best_ant, clock)
        best, profit = incumbent.plan, incumbent.value
        leaders.reinforce(best if rounds % 2 else plan)

        if best not in replies or game.contested:
            target = plan if best in replies else best
            location = evaluator.follower_problem(target)
            answers = _send_ants(followers, lambda: location, clock)  # noqa: B023
            reply = improve(location, _most_promising(location, answers), clock)
            followers.reinforce(reply)
            evaluator.learn(reply, location)
            replies[target] = max(replies.get(target, -np.inf), location.estimate(reply))

        rounds, stale = rounds + 1, 0 if profit > before else stale + 1
        if incumbent.proven:
            stopped_by = "proof"
        elif clock.expired:
            stopped_by = "time limit"
        elif rounds == settings.colony_iterations:
            stopped_by = "iterations"
        elif stale >= patience and settings.colony_iterations is None:
            stopped_by = "no progress"
    return ColonyRun(ColonyFigures(profit, replies[best], rounds), stopped_by)


def _send_ants(colony: Colony, outlook: Callable[[], Outlook], clock: Clock) -> list[Plan]:
    plans: list[Plan] = []
    while len(plans) < colony.parameters.ants and not (plans and clock.expired):
        location = outlook()
        benefit = location.gains(location.choices.required)
        plans.append(
            colony.build(location.choices, partial(_appeal_in_time, location, clock), benefit)
        )
    for plan in plans:
        colony.update_locally(plan)
    return plans


def _appeal_in_time(location: Outlook, clock: Clock, plan: Plan) -> Floats:
    """Once time is up nothing is worth adding, which ends an ant's walk."""
    return np.zeros(len(location.choices.cost)) if clock.expired else appeal(location, plan)


def _most_promising(location: LocationProblem, plans: list[Plan]) -> Plan:
    return plans[
        int(location.upper_bounds(as_table(plans), location.duals_near(plans[0])).argmax())
    ]
