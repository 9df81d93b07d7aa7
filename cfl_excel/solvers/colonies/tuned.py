"""The two colonies with real reinforcement, local search and exact assignment."""

from collections.abc import Callable
from functools import partial
from typing import Protocol

import numpy as np

from cfl_excel.model.arrays import Floats
from cfl_excel.model.result import ColonyFigures, StopReason
from cfl_excel.model.settings import Firm
from cfl_excel.solvers.clock import Clock
from cfl_excel.solvers.colonies.ants import Colony, ColonyRun, Habits
from cfl_excel.solvers.market import Market
from cfl_excel.solvers.siting.base import Siting
from cfl_excel.solvers.siting.choices import Plan, as_table
from cfl_excel.solvers.siting.local_search import appeal, improve


class Judge(Protocol):
    """Knows what a plan is worth to the leader, and keeps the best."""

    @property
    def best(self) -> tuple[Plan, float]: ...

    @property
    def solved(self) -> bool: ...

    def outlook(self) -> Siting:
        """The leader's problem as the next ant should see it."""

    def rate(self, plan: Plan) -> float:
        """A quick guess, to choose which ant deserves a local search."""

    def polish(self, plan: Plan, clock: Clock) -> Plan: ...

    def answering(self, plan: Plan) -> Siting:
        """The follower's problem after the plan."""

    def learn(self, plan: Plan, reply: Plan) -> None:
        """Take note of a reply that the follower's colony found."""

    def runners_up(self, clock: Clock) -> list[Plan]:
        """The plans met so far and the best plan's closest neighbours, most promising first."""


def run_colonies(
    market: Market, judge: Judge, rng: np.random.Generator, clock: Clock, patience: int
) -> ColonyRun:
    """Ant colony system (Dorigo and Gambardella, 1997), until `patience` rounds bring nothing."""
    settings, sites = market.problem.settings, len(market.problem.sites)
    leaders, followers = (Colony(Habits.of(settings, firm), sites, rng) for firm in Firm)
    replies: dict[Plan, float] = {}
    rounds = stale = 0
    stopped_by: StopReason | None = None
    while stopped_by is None:
        before = judge.best[1]
        ants = _send_ants(leaders, judge.outlook, clock)
        plan = judge.polish(max(ants, key=judge.rate), clock)
        best, profit = judge.best
        leaders.reinforce(best if rounds % 2 else plan)

        if best not in replies or market.contested:
            target = plan if best in replies else best
            siting = judge.answering(target)
            answers = _send_ants(followers, lambda: siting, clock)  # noqa: B023
            reply = improve(siting, _most_promising(siting, answers), clock)
            followers.reinforce(reply)
            judge.learn(target, reply)
            replies[target] = max(replies.get(target, -np.inf), siting.value(reply))

        rounds, stale = rounds + 1, 0 if profit > before else stale + 1
        if judge.solved:
            stopped_by = "proof"
        elif clock.expired:
            stopped_by = "time limit"
        elif rounds == settings.colony_iterations:
            stopped_by = "iterations"
        elif stale >= patience and settings.colony_iterations is None:
            stopped_by = "no progress"
    return ColonyRun(ColonyFigures(profit, replies[best], rounds), stopped_by)


def _send_ants(colony: Colony, outlook: Callable[[], Siting], clock: Clock) -> list[Plan]:
    plans: list[Plan] = []
    while len(plans) < colony.habits.ants and not (plans and clock.expired):
        siting = outlook()
        benefit = siting.gains(siting.choices.required)
        plans.append(colony.build(siting.choices, partial(_appeal_in_time, siting, clock), benefit))
    for plan in plans:
        colony.update_locally(plan)
    return plans


def _appeal_in_time(siting: Siting, clock: Clock, plan: Plan) -> Floats:
    """Once time is up nothing is worth adding, which ends an ant's walk."""
    return np.zeros(siting.choices.site_count) if clock.expired else appeal(siting, plan)


def _most_promising(siting: Siting, plans: list[Plan]) -> Plan:
    return plans[int(siting.ceilings(as_table(plans), siting.prices_near(plans[0])).argmax())]
