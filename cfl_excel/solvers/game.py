"""What every kind of game offers: it plays a plan of the leader's out, and says what that earns.

The searches give a plan as a tuple of rows, which is quick. Everything else gives it by name, as a
`Schedule`. There are two kinds of game: `bilevel/game.py` has one phase, `phases/game.py` several.
"""

from abc import ABC, abstractmethod
from collections.abc import Collection
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Generic, NamedTuple, TypeVar

import numpy as np

from cfl_excel.model.arrays import PRECISION
from cfl_excel.model.audit import AuditError, audit
from cfl_excel.model.findings import Floor
from cfl_excel.model.outcome import Outcome
from cfl_excel.model.problem import Problem
from cfl_excel.model.promise import least_share
from cfl_excel.model.schedule import Schedule
from cfl_excel.model.settings import Firm
from cfl_excel.solvers.choices import Choices, Plan
from cfl_excel.solvers.clock import Clock
from cfl_excel.solvers.resolution import Resolution
from cfl_excel.solvers.single_level.local_search import Outlook
from cfl_excel.solvers.single_level.location import LocationProblem
from cfl_excel.solvers.trade import charge_of, outcome_of_schedules, trade_over


class Profit(NamedTuple):
    """The leader's profit under one plan. Unless `proven`, it is an estimate."""

    value: float
    proven: bool


@dataclass(eq=False, kw_only=True)
class Play:
    """A plan of the leader's, played out."""

    # The leader's profit, and the follower's moves that leave it that.
    profit: float
    reply: Schedule
    # Whether the reply and both firms' deliveries are the best.
    proven: bool
    # Whether the leader's profit is exact. Unless a reply can take customers, it needs no reply.
    profit_is_exact: bool
    # Whether the leader earns at least that profit, whatever more time would show.
    certain: bool
    # The share of demand within the service distance: the lowest under any of the follower's ties.
    service_share: float = 1.0
    # The plan's rows that the follower takes first, under any of its ties.
    lost: Plan = ()
    # The play in the model's terms, once that has been asked for.
    outcome: Outcome | None = None


_Play = TypeVar("_Play", bound=Play)


class Game(ABC, Generic[_Play]):
    """One problem's game. It remembers the plans that have been played."""

    problem: Problem
    choices: Choices
    resolution: Resolution
    # The allowed plan that changes least: only what `Decision` forces.
    least_plan: Plan
    # Whether the follower's moves can change the leader's profit.
    reply_matters: bool
    # Whether a stronger follower never raises the leader's profit.
    monotone: bool
    # The largest amount of money that the solvers have to reckon with.
    scale: float

    def __init__(self) -> None:
        self._plays: dict[Plan, _Play] = {}

    # Plans by name and by row

    @abstractmethod
    def plan_from_names(self, schedule: Schedule) -> Plan | None:
        """The schedule as rows; None if it closes or keeps a DC that this game cannot."""

    @abstractmethod
    def schedule_of(self, plan: Plan) -> Schedule:
        """The plan by name."""

    @abstractmethod
    def for_future(self, problem: Problem, clock: Clock) -> "Game[Any]":
        """The game of a changed market, in which plans mean the same as here."""

    @abstractmethod
    def choices_with(self, name: str, choices: Choices) -> list[tuple[Choices, Plan]]:
        """Parts of `choices` that hold every plan that opens this site, or closes this DC.

        With each part come the rows that a plan must not lose if it is to count.
        """

    def _game_for(self, schedule: Schedule, clock: Clock) -> "Game[_Play]":
        """A game of the same market in which the schedule can be played."""
        return self

    # Playing

    @abstractmethod
    def _play_anew(self, plan: Plan, clock: Clock, likely_replies: list[Schedule]) -> _Play:
        """Play the plan. The likely replies make that quicker, and change no result."""

    @abstractmethod
    def likely_replies(self, plan: Plan) -> list[Schedule]:
        """Replies found earlier that may well be good against the plan."""

    def play(self, plan: Plan, clock: Clock, likely_replies: Collection[Schedule] = ()) -> _Play:
        """The plan played out: exactly if the time allows, and else as an estimate."""
        known = self._plays.get(plan)
        if known is None or not (known.proven or clock.expired):
            self._plays[plan] = self._play_anew(plan, clock, list(likely_replies))
        return self._plays[plan]

    def played(self, plan: Plan) -> _Play | None:
        """The plan's play, if there has been one and it is still remembered."""
        return self._plays.get(plan)

    @property
    def play_count(self) -> int:
        """How many plays are remembered."""
        return len(self._plays)

    def played_plans(self) -> list[Plan]:
        """The plans whose plays are remembered, the most profitable first."""
        return sorted(self._plays, key=lambda plan: -self._plays[plan].profit)

    def forget(self, plans: Collection[Plan]) -> None:
        """Free the memory that these plans' plays take."""
        for plan in plans:
            self._plays.pop(plan, None)

    def play_schedule(
        self, schedule: Schedule, clock: Clock, likely_replies: Collection[Schedule] = ()
    ) -> _Play:
        """As `play`, for any schedule, allowed or not."""
        game = self._game_for(schedule, clock)
        plan = game.plan_from_names(schedule)
        assert plan is not None
        return game.play(plan, clock, likely_replies)

    def profit(
        self, schedule: Schedule, clock: Clock, likely_replies: Collection[Schedule] = ()
    ) -> Profit:
        """Just the leader's profit, which is quicker to find than an outcome."""
        play = self.play_schedule(schedule, clock, likely_replies)
        return Profit(play.profit, play.profit_is_exact and not self.beyond_precision)

    def floor(self, schedule: Schedule, clock: Clock) -> Floor | None:
        """The least that the schedule earns under any reply; None if this game has no floor."""
        return None

    # Outcomes

    def outcome(
        self, schedule: Schedule, clock: Clock, likely_replies: Collection[Schedule] = ()
    ) -> Outcome:
        """The schedule's play in the model's terms, audited but for what the leader may build."""
        play = self.play_schedule(schedule, clock, likely_replies)
        # A proven play's deliveries may have been cut short when they were last worked out.
        if play.outcome is None or (play.proven and not play.outcome.proven and not clock.expired):
            outcome = self._game_for(schedule, clock)._outcome_of(schedule, play, clock)
            play.outcome = self._audited(outcome, play.proven)
            self._check_profit(play.profit, play.outcome)
        return play.outcome

    def _outcome_of(self, schedule: Schedule, play: _Play, clock: Clock) -> Outcome:
        return outcome_of_schedules(self.problem, schedule, play.reply, clock)

    def outcome_against(self, schedule: Schedule, reply: Schedule, clock: Clock) -> Outcome:
        """The market if the follower keeps to these moves. They must include any it announced."""
        return self._audited(outcome_of_schedules(self.problem, schedule, reply, clock))

    def outcome_without_reply(self, schedule: Schedule, clock: Clock) -> Outcome:
        """The market if the follower builds only what it has announced."""
        announced = Schedule.of(self.problem.settings.follower_open_sites or ())
        return self.outcome_against(schedule, announced, clock)

    def _audited(self, outcome: Outcome, proven: bool = True) -> Outcome:
        audit(self.problem, outcome, leader_is_free=True)
        return replace(outcome, proven=proven and outcome.proven and not self.beyond_precision)

    def _check_profit(self, profit: float, outcome: Outcome) -> None:
        """The search and the audited outcome reach the profit by different routes."""
        links = len(self.problem.customers) * self.problem.horizon.last_year
        slack = self.resolution.tolerance * links + 1e-7 * abs(profit)
        if outcome.proven and abs(profit - outcome.leader.profit) > slack:
            raise AuditError("The plan failed its check. The search valued it differently.")

    @cached_property
    def beyond_precision(self) -> float | None:
        """The largest amount, if a quarter of the links' profits count as nothing beside it."""
        profits = [self.problem.profits(firm) for firm in Firm]
        positive = sum(int((profit > 0).sum()) for profit in profits)
        negligible = sum(int(((p > 0) & (p <= PRECISION * self.scale)).sum()) for p in profits)
        return self.scale if negligible and 4 * negligible >= positive else None

    # Bounds on one plan

    @abstractmethod
    def upper_bound(self, schedule: Schedule, clock: Clock) -> float:
        """A schedule's profit if its play is proven, and otherwise a bound on it."""

    def no_follower_bound(self, schedule: Schedule, clock: Clock) -> tuple[float, bool]:
        """The most that the schedule earns with no follower, and whether that is exact."""
        problem = self.problem
        trade = trade_over(problem, Firm.LEADER, problem.horizon.years, (schedule, None), clock)
        return trade.most_revenue - charge_of(problem, Firm.LEADER, schedule), trade.exact

    # The promise

    @abstractmethod
    def service_share(self, plan: Plan) -> float:
        """Under a promise, the share that the plan reaches unless it goes on to lose a site."""

    @abstractmethod
    def widest_plan(self, choices: Choices, clock: Clock) -> tuple[Plan, float]:
        """Under a promise, a plan with a high share, and a share that no plan exceeds."""

    def may_keep_promise(self, plan: Plan) -> bool:
        """False if the plan is known, before it is played, to break the promise."""
        problem = self.problem
        return not problem.has_promise or self.service_share(plan) >= least_share(problem)

    # What steers the colonies. None of it may prune a proof.

    @abstractmethod
    def estimate(self, plan: Plan, clock: Clock, improve_reply: bool = False) -> float:
        """Estimate the profit from known replies, or from one that a local search has improved."""

    @abstractmethod
    def outlooks(self, plan: Plan, count: int, clock: Clock) -> list[Outlook]:
        """The leader's problem against each of up to `count` likely replies to the plan."""

    @abstractmethod
    def random_outlook(self, rng: np.random.Generator, clock: Clock) -> Outlook:
        """The leader's problem against any one of the replies found so far."""

    @abstractmethod
    def follower_problem(self, plan: Plan, clock: Clock) -> LocationProblem:
        """The follower's first choice after the plan."""

    @abstractmethod
    def learn(self, reply: Plan, location: LocationProblem) -> None:
        """Take note of a good reply to a problem from `follower_problem`."""
