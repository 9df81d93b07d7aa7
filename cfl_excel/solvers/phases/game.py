"""The game with several phases. In each, the leader takes its steps and the follower answers."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from cfl_excel.model.problem import Problem
from cfl_excel.model.schedule import Schedule
from cfl_excel.model.settings import Firm
from cfl_excel.solvers.choices import Choices, Plan, as_plan
from cfl_excel.solvers.clock import Clock
from cfl_excel.solvers.coverage import Coverage
from cfl_excel.solvers.facilities import announced_sites, sites_barred_by
from cfl_excel.solvers.game import Game, Play
from cfl_excel.solvers.phases.follower import FollowerPhases, TiedReplies
from cfl_excel.solvers.phases.leader import LeaderWindows, ScheduleOutlook
from cfl_excel.solvers.phases.steps import StepTable
from cfl_excel.solvers.resolution import Resolution
from cfl_excel.solvers.single_level.best_plan import best_plan
from cfl_excel.solvers.single_level.local_search import Outlook
from cfl_excel.solvers.single_level.location import LocationProblem
from cfl_excel.solvers.trade import charge_of, trade_over

# The ants see the market against one of this many recent replies.
_RECENT_REPLIES = 50


class PhasedGame(Game[Play]):
    """A plan is the rows of its steps, as `steps.py` numbers them."""

    def __init__(self, problem: Problem, follower_is_absent: bool = False) -> None:
        """For the no-follower bound, the follower has no DCs and deliveries may be split."""
        super().__init__()
        self.problem, self._follower_is_absent = problem, follower_is_absent
        self.steps = StepTable(problem)
        self.phases = len(self.steps.years)
        self.leader = LeaderWindows(problem, self.steps)
        self._follower = FollowerPhases(problem)
        self.choices = self.steps.choices
        self.least_plan = self.choices.required
        windows = list(self.leader.models.values())
        self.resolution = Resolution(max(model.network.tolerance for model in windows))
        self.scale = max(model.scale for model in (*windows, *self._follower.models))
        self.reply_matters = self._follower.can_build and not follower_is_absent
        unsplit = any(model.network.unsplit for model in windows)
        self.monotone = not (unsplit and problem.choice.splits_demand)
        self._recent_replies: dict[Schedule | None, None] = {}

    @cached_property
    def coverage(self) -> Coverage:
        """Under a promise, the demand that each set of DCs has within the service distance."""
        lost = sites_barred_by(self.problem, announced_sites(self.problem))
        return Coverage(self.problem, len(self.problem.dcs), lost=lost)

    # Plans by name and by row

    def plan_from_names(self, schedule: Schedule) -> Plan:
        """The schedule as rows."""
        return self.steps.plan_from_names(schedule)

    def schedule_of(self, plan: Plan) -> Schedule:
        """The plan by name."""
        return self.steps.schedule_of(plan)

    def for_future(self, problem: Problem, clock: Clock) -> "PhasedGame":
        """The game of a changed market."""
        return PhasedGame(problem)

    def choices_with(self, name: str, choices: Choices) -> list[tuple[Choices, Plan]]:
        """For each phase that allows it, the schedules that take the step then, and keep it."""
        row = self.problem.dc_rows[name]
        dc = self.problem.facilities[Firm.LEADER].get(row)
        if dc is None or dc.decision:
            return []
        steps = np.flatnonzero(self.steps.dc == row)
        return [
            (choices.narrowed(as_plan((*choices.required, step)), choices.optional), (step,))
            for step in choices.addable(choices.required, steps).tolist()
        ]

    # Playing

    def tied_replies(
        self, plan: Plan, phases: int, clock: Clock, exact: bool = True
    ) -> TiedReplies:
        """The follower's moves in the first phases, once for each way of breaking its ties."""
        if self._follower_is_absent:
            return TiedReplies([Schedule()], True)
        return self._follower.tied_replies(self.schedule_of(plan), phases, clock, exact)

    def rival(self, reply: Schedule) -> Schedule | None:
        """The reply as the leader's windows take it: None if the follower is absent."""
        return None if self._follower_is_absent else reply

    def likely_replies(self, plan: Plan) -> list[Schedule]:
        """The reply from the plan's last play, if any. A play has no use for it."""
        return [play.reply] if (play := self.played(plan)) else []

    def _play_anew(self, plan: Plan, clock: Clock, likely_replies: list[Schedule]) -> Play:
        replies, proven = self.tied_replies(plan, self.phases, clock)
        built = {reply: self.leader.built(plan, reply) for reply in replies}
        profits, exact = self._profits(built, clock)
        proven = proven and exact
        lowest = min(profits.values()) + self.resolution.tolerance
        worst = min((reply for reply in profits if profits[reply] <= lowest), key=len)
        self._remember(self.rival(worst))
        shares = map(self.service_share, built.values()) if self.problem.has_promise else [1.0]
        return Play(
            profit=profits[worst],
            reply=worst,
            proven=proven,
            profit_is_exact=proven,
            certain=proven or not self.reply_matters,
            service_share=min(shares),
            lost=as_plan({row for kept in built.values() for row in plan if row not in kept}),
        )

    def _profits(
        self, built: dict[Schedule, Plan], clock: Clock
    ) -> tuple[dict[Schedule, float], bool]:
        """The profit after each tied reply that there is time for, and whether all are exact."""
        profits: dict[Schedule, float] = {}
        all_exact = True
        for reply, steps in built.items():
            if profits and clock.expired:
                return profits, False
            profits[reply], exact = self.leader.profit(steps, self.rival(reply), clock)
            all_exact = all_exact and exact
        return profits, all_exact

    def _remember(self, reply: Schedule | None) -> None:
        self._recent_replies[reply] = None
        if len(self._recent_replies) > _RECENT_REPLIES:
            del self._recent_replies[next(iter(self._recent_replies))]

    def upper_bound(self, schedule: Schedule, clock: Clock) -> float:
        """The schedule's profit, or a bound on it where that is an estimate.

        No part of it earns more revenue than the whole with no follower. A site may be lost, and
        then costs nothing, so the bound charges only for those that cannot be.
        """
        play = self.play_schedule(schedule, clock.share(0))
        if play.proven:
            return play.profit
        problem = self.problem
        trade = trade_over(problem, Firm.LEADER, problem.horizon.years, (schedule, None), clock)
        sure = self.leader.built(
            self.plan_from_names(schedule), self.tied_replies((), 0, clock)[0][0]
        )
        if problem.sites_are_exclusive:
            sure = tuple(row for row in sure if self.steps.closes[row] or not self.steps.phase[row])
        charge = charge_of(problem, Firm.LEADER, self.schedule_of(sure))
        return max(play.profit, trade.most_revenue - charge)

    # The promise

    def service_share(self, plan: Plan) -> float:
        """The share within the service distance, once all the plan's steps have taken effect."""
        return self.coverage.share(self.steps.open_dcs(plan, self.phases))

    def possible_open_dcs(self, plan: Plan, node_choices: Choices, window: int) -> Choices:
        """The sets of DCs that may be open in a window, given some steps and those still possible.

        `node_choices` requires the steps listed so far, and `plan` holds those that are not lost.
        """
        steps, base = self.steps, self.leader.models[window].choices
        open_now = steps.open_dcs(plan, window)
        possible = steps.dc[node_choices.optional[steps.phase[node_choices.optional] <= window]]
        required = as_plan(set(open_now) - set(possible.tolist()))
        # A site that is lost has still used up its money and its slot.
        lost = tuple(r for r in node_choices.required if r not in plan and steps.phase[r] <= window)
        limits = replace(
            base,
            required=required,
            budget=base.budget - node_choices.spend(lost),
            most=base.most - len(lost),
        )
        return limits.among(np.unique(possible))

    def widest_plan(self, choices: Choices, clock: Clock) -> tuple[Plan, float]:
        """The widest set of DCs, each built as soon as money allows; and a bound on the share."""
        final = self.possible_open_dcs(choices.required, choices, self.phases - 1)
        widest = best_plan(self.coverage.location_problem(final, clock), clock)
        sites = [dc for dc in widest.plan if dc not in self.steps.existing]
        steps = np.sort(choices.optional[np.isin(self.steps.dc[choices.optional], sites)])
        return choices.filled(choices.required, steps), widest.bound

    # What steers the colonies

    def _guessed_reply(self, plan: Plan, clock: Clock) -> Schedule | None:
        if play := self.played(plan):
            return self.rival(play.reply)
        return self.rival(self.tied_replies(plan, self.phases, clock, exact=False).replies[0])

    def estimate(self, plan: Plan, clock: Clock, improve_reply: bool = False) -> float:
        """The schedule's profit against a guess of the follower's moves.

        A reply to one schedule says little about another, so the guess is always made afresh.
        """
        if (known := self.played(plan)) and known.proven:
            return known.profit
        reply = self._guessed_reply(plan, clock)
        return self.leader.relaxed_profit(self.leader.built(plan, reply), reply, clock)

    def outlooks(self, plan: Plan, count: int, clock: Clock) -> list[Outlook]:
        """The leader's schedules against the plan's own reply."""
        return [ScheduleOutlook(self.leader, self._guessed_reply(plan, clock), clock)]

    def random_outlook(self, rng: np.random.Generator, clock: Clock) -> Outlook:
        """The leader's schedules against a recent reply."""
        replies = list(self._recent_replies) or [self._guessed_reply(self.least_plan, clock)]
        return ScheduleOutlook(self.leader, replies[rng.integers(len(replies))], clock)

    def follower_problem(self, plan: Plan, clock: Clock) -> LocationProblem:
        """The follower's problem in the first phase."""
        return self._follower.first_problem(self.schedule_of(plan), clock)

    def learn(self, reply: Plan, location: LocationProblem) -> None:
        """Let later ants see the market against the reply."""
        self._remember(self.rival(Schedule.of(self.problem.dc_names[row] for row in reply)))
