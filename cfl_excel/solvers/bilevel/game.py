"""The game with one phase: the leader builds, and the follower gives its best reply."""

from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from cfl_excel.model.findings import Floor
from cfl_excel.model.outcome import Outcome
from cfl_excel.model.problem import Problem
from cfl_excel.model.schedule import Schedule
from cfl_excel.model.settings import Firm
from cfl_excel.solvers.bilevel.batches.plan_bounds import PlanBounds
from cfl_excel.solvers.bilevel.floor import FloorSearch
from cfl_excel.solvers.bilevel.pool import ReplyPool
from cfl_excel.solvers.choices import Choices, Plan, Ties, as_plan
from cfl_excel.solvers.clock import Clock
from cfl_excel.solvers.coverage import Coverage
from cfl_excel.solvers.game import Game, Play, Profit
from cfl_excel.solvers.incumbent import Incumbent
from cfl_excel.solvers.market import Market
from cfl_excel.solvers.single_level.best_plan import best_plan, better_plan
from cfl_excel.solvers.single_level.local_search import Outlook
from cfl_excel.solvers.single_level.location import LocationProblem
from cfl_excel.solvers.single_level.network import Deliveries
from cfl_excel.solvers.trade import FirmResult, lost_steps, outcome_of, year_deliveries

# The games that are kept for plans that close other DCs than `Decision` allows.
_KEPT_CLOSURES = 8


@dataclass(eq=False, kw_only=True)
class OnePhasePlay(Play):
    """A play with the very deliveries that earned both firms their profits."""

    leader: Deliveries
    follower: Deliveries


class OnePhaseGame(Game[OnePhasePlay]):
    """A plan is the rows of the new sites, and of the DCs that could close but are kept."""

    def __init__(self, problem: Problem, clock: Clock, closable: Plan | None = None) -> None:
        super().__init__()
        self.problem = problem
        self.market = market = Market(problem, clock, closable)
        self._ours, self._theirs = market.facilities[Firm.LEADER], market.facilities[Firm.FOLLOWER]
        self.choices = market.leader.choices
        self.resolution = market.leader.network.resolution
        self.least_plan = as_plan((*self.choices.required, *self._ours.closable))
        self.reply_matters, self.monotone = market.reply_matters, market.monotone
        self.scale = max(market.leader.scale, market.follower.scale)
        self._other_closures: dict[frozenset[str], OnePhaseGame] = {}

    @cached_property
    def pool(self) -> ReplyPool:
        """The replies found so far."""
        return ReplyPool(self.market)

    @cached_property
    def plan_bounds(self) -> PlanBounds | None:
        """Bounds on single plans. In a zero-sum market the cuts are exact, and none are needed."""
        needed = PlanBounds.hold_in(self.market) and not self.market.zero_sum
        return PlanBounds(self.market) if needed else None

    @cached_property
    def coverage(self) -> Coverage:
        """Under a promise, the demand that each plan has within the service distance."""
        rows = len(self.choices.cost) - 1
        return Coverage(self.problem, rows, self._ours.fixed, self._ours.lost)

    # Plans by name and by row

    def plan_from_names(self, schedule: Schedule) -> Plan | None:
        """The schedule as rows; None if `Decision` rules its closures out."""
        return self._ours.plan_from_names(schedule)

    def schedule_of(self, plan: Plan) -> Schedule:
        """The plan by name."""
        return self._ours.schedule_of(plan)

    def for_future(self, problem: Problem, clock: Clock) -> "OnePhaseGame":
        """The game of a changed market, in which the same DCs may close."""
        return OnePhaseGame(problem, clock, self._ours.closable)

    def choices_with(self, name: str, choices: Choices) -> list[tuple[Choices, Plan]]:
        """The choices that open the site, or close the DC, if any do."""
        row = self.problem.dc_rows[name]
        if row in self._ours.closable:
            return [(choices.among(choices.optional[choices.optional != row]), ())]
        # A site that cannot pay is left out of the search, but a plan can still be made to have it.
        site = self.problem.facilities[Firm.LEADER].get(row)
        if site is None or site.decision or not site.is_new:
            return []
        required = as_plan((*choices.required, row))
        if not choices.fits(required) or (row in self._ours.lost and row not in choices.optional):
            return []
        return [(choices.narrowed(required, choices.optional), ())]

    def _game_for(self, schedule: Schedule, clock: Clock) -> "OnePhaseGame":
        if self.plan_from_names(schedule) is not None:
            return self
        closed = frozenset(schedule.closed)
        if closed not in self._other_closures:
            own = {dc.name for dc in self.problem.existing if dc.owner == Firm.LEADER}
            decided = self.problem.with_decisions(own - closed, closed)
            # Doing nothing and a few others come again and again; the rest are not worth keeping.
            if len(self._other_closures) >= _KEPT_CLOSURES:
                del self._other_closures[next(iter(self._other_closures))]
            self._other_closures[closed] = OnePhaseGame(decided, clock)
        return self._other_closures[closed]

    # Playing

    def likely_replies(self, plan: Plan) -> list[Schedule]:
        """The pool's best reply to the plan."""
        replies = self.pool.strongest(plan) if self.reply_matters else []
        return [self._theirs.schedule_of(reply) for reply in replies]

    def _play_anew(self, plan: Plan, clock: Clock, likely_replies: list[Schedule]) -> OnePhasePlay:
        known = self.played(plan)
        starts = [self._theirs.plan_from_names(reply) or () for reply in likely_replies]
        if known:
            starts.append(known.follower.plan)
        # Use `plan_bounds` only if it exists already, since building it is slow.
        bounds = vars(self).get("plan_bounds")
        if bounds and (reply := bounds.stored_reply(plan)) is not None:
            starts.append(reply)
        if self.reply_matters:
            play = self._worst_best_reply(plan, clock, starts)
        else:
            play = self._answer(self._unopposed_deliveries(plan, clock), clock, starts)
        return play if known is None or play.proven or _is_closer(play, known) else known

    def _unopposed_deliveries(self, plan: Plan, clock: Clock) -> Deliveries:
        known = self.played(plan)
        if known and (known.leader.exact or clock.overtime.expired):
            # The leader's best claims can tie, and a reply holds only for those that it answered.
            return known.leader
        return self.market.with_passive_follower(clock).deliver(plan)

    def adopt(self, leader: Deliveries, clock: Clock) -> None:
        """Play a plan with deliveries that the leader has chosen by other means."""
        self._plays[leader.plan] = self._answer(leader, clock, [])

    def _answer(self, leader: Deliveries, clock: Clock, starts: list[Plan]) -> OnePhasePlay:
        """The best reply to deliveries of the leader's that no reply can change."""
        location = self.market.follower_after(leader, clock).with_unsplit_deadline(clock)
        best = best_plan(location, clock, starts)
        return self._play_of(leader, location.deliver(best.plan), best.proven)

    def _worst_best_reply(self, plan: Plan, clock: Clock, starts: list[Plan]) -> OnePhasePlay:
        market = self.market
        location = market.follower_against(plan, clock).with_unsplit_deadline(clock)
        choices, every = location.choices, as_plan(location.choices.optional)
        if market.monotone and not choices.cost[choices.optional].any() and choices.fits(every):
            # A free site never costs the follower anything, nor helps the leader.
            location.choices = choices.narrowed(every, choices.optional)
        wanted = Ties.HARMFUL if market.ties_matter(plan) else Ties.NONE
        best = Incumbent(location.choices, location.network.resolution, wanted)
        best_plan(location, clock, starts, best)
        self.pool.add(best.plan, location)

        ties = self._differing(plan, best.ranked(best.value - location.tolerance))
        served: dict[Plan, Deliveries] = {}
        for reply in ties:
            if not (served and clock.expired):
                served[reply] = (
                    market.leader_against(reply, clock).with_unsplit_deadline(clock).deliver(plan)
                )
        worst = min(served, key=lambda reply: served[reply].profit)
        complete = sum(deliveries.exact for deliveries in served.values()) == len(ties)
        return self._play_of(served[worst], location.deliver(worst), best.proven and complete)

    def _differing(self, plan: Plan, replies: list[Plan]) -> list[Plan]:
        """Of the replies that leave the leader's links the same shares, just the shortest."""
        if len(replies) == 1:
            return replies
        leader, follower = self.market.leader, self.market.follower
        by_shares = {
            leader.open_shares(plan, follower.strongest(reply)).tobytes(): reply
            for reply in sorted(replies, key=len, reverse=True)
        }
        return list(by_shares.values())

    def _play_of(self, leader: Deliveries, follower: Deliveries, is_best: bool) -> OnePhasePlay:
        sound = self.market.early_years_exact
        proven = sound and is_best and leader.exact and follower.exact
        return OnePhasePlay(
            profit=leader.profit,
            reply=self._theirs.schedule_of(follower.plan),
            proven=proven,
            profit_is_exact=proven or (sound and leader.exact and not self.reply_matters),
            certain=proven or (sound and not self.reply_matters),
            service_share=self.service_share(leader.plan) if self.problem.has_promise else 1.0,
            leader=leader,
            follower=follower,
        )

    def profit(
        self, schedule: Schedule, clock: Clock, likely_replies: Collection[Schedule] = ()
    ) -> Profit:
        """The leader's profit. Where no reply can change it, none is worked out."""
        game = self._game_for(schedule, clock)
        if game.reply_matters:
            return super().profit(schedule, clock, likely_replies)
        made = game.market.with_passive_follower(clock).deliver(game._plan(schedule))
        exact = made.exact and game.market.early_years_exact and not self.beyond_precision
        return Profit(made.profit, exact)

    def floor(self, schedule: Schedule, clock: Clock) -> Floor | None:
        """The least that the schedule earns under any reply; None if no customer can be taken."""
        if not self.problem.choice.contested:
            return None
        market = self._game_for(schedule, clock).market
        play = self.play_schedule(schedule, clock.share(0))
        search = FloorSearch(market, play.leader, play.follower.plan, clock)
        proven = search.run() and market.early_years_exact and not self.beyond_precision
        reply = self._theirs.schedule_of(search.reply)
        if proven:
            self._check_profit(search.profit, self.outcome_against(schedule, reply, clock))
        return Floor(search.profit, reply.sites, proven)

    # Outcomes

    def _outcome_of(self, schedule: Schedule, play: OnePhasePlay, clock: Clock) -> Outcome:
        if self.problem.horizon.trade_is_level:
            return self._level_outcome(play.leader, play.follower)
        return super()._outcome_of(schedule, play, clock)

    def _level_outcome(self, leader: Deliveries, follower: Deliveries) -> Outcome:
        """Where all years have the same deliveries, those that were played are reported."""
        schedule, reply = self.schedule_of(leader.plan), self._theirs.schedule_of(follower.plan)
        lost = lost_steps(self.problem, schedule, reply)
        built = Schedule(tuple(step for step in schedule if step not in lost))
        ours = year_deliveries(self.market.leader, leader)
        theirs = year_deliveries(self.market.follower, follower)
        results = {
            Firm.LEADER: FirmResult(built, leader.profit, [ours], lost),
            Firm.FOLLOWER: FirmResult(reply, follower.profit, [theirs]),
        }
        return outcome_of(self.problem, results, leader.exact and follower.exact)

    def outcome_against(self, schedule: Schedule, reply: Schedule, clock: Clock) -> Outcome:
        """The market if the follower keeps to these moves."""
        if self.problem.choice.contested:
            return super().outcome_against(schedule, reply, clock)
        game = self._game_for(schedule, clock)
        leader = game.market.without_follower(clock).deliver(game._plan(schedule))
        sites = self._theirs.plan_from_names(reply) or ()
        follower = game.market.follower_after(leader, clock).deliver(sites)
        return self._audited(game._level_outcome(leader, follower))

    def _plan(self, schedule: Schedule) -> Plan:
        plan = self.plan_from_names(schedule)
        assert plan is not None
        return plan

    # Bounds on one plan

    def upper_bound(self, schedule: Schedule, clock: Clock) -> float:
        """The schedule's profit, or a bound on it where that is an estimate."""
        play = self.play_schedule(schedule, clock.share(0))
        if play.proven:
            return play.profit
        market = self._game_for(schedule, clock).market
        unopposed = market.with_passive_follower(clock)
        if not self.monotone:
            rival = market.follower.strongest(())
            unopposed = market.leader.against(rival, clock, network=unopposed.network.relaxation())
        return max(play.profit, unopposed.upper_bound(play.leader.plan))

    def no_follower_bound(self, schedule: Schedule, clock: Clock) -> tuple[float, bool]:
        """The most that the schedule earns with no follower, and whether that is exact."""
        if self.problem.choice.contested:
            return super().no_follower_bound(schedule, clock)
        game = self._game_for(schedule, clock)
        location, plan = game.market.without_follower(clock), game._plan(schedule)
        return location.upper_bound(plan), location.is_exact(plan)

    # The promise

    def service_share(self, plan: Plan) -> float:
        """The share of demand within the service distance."""
        return self.coverage.share(plan)

    def widest_plan(self, choices: Choices, clock: Clock) -> tuple[Plan, float]:
        """The plan with the highest share, and a bound on that share."""
        widest = best_plan(self.coverage.location_problem(choices, clock), clock)
        return widest.plan, widest.bound

    # What steers the colonies

    def estimate(self, plan: Plan, clock: Clock, improve_reply: bool = False) -> float:
        """The leader's profit against the pool's best reply, or against an improvement on it."""
        if (known := self.played(plan)) and known.proven:
            return known.profit
        if not self.reply_matters:
            return self.market.with_passive_follower(clock).estimate(plan)
        (reply,) = self.pool.strongest(plan)
        if improve_reply:
            location = self.market.follower_against(plan, clock)
            reply = better_plan(location, reply, clock)
            self.pool.add(reply, location)
        return self.market.leader_against(reply, clock).estimate(plan)

    def outlooks(self, plan: Plan, count: int, clock: Clock) -> list[Outlook]:
        """The leader's problem against each of the pool's best replies to the plan."""
        replies = self.pool.strongest(plan, count)
        return [self.market.leader_against(reply, clock) for reply in replies]

    def random_outlook(self, rng: np.random.Generator, clock: Clock) -> Outlook:
        """The leader's problem against a random reply of the pool."""
        replies = self.pool.replies
        return self.market.leader_against(replies[rng.integers(len(replies))], clock)

    def follower_problem(self, plan: Plan, clock: Clock) -> LocationProblem:
        """The follower's problem after the plan."""
        return self.market.follower_against(plan, clock)

    def learn(self, reply: Plan, location: LocationProblem) -> None:
        """Pool the reply."""
        self.pool.add(reply, location)


def _is_closer(play: OnePhasePlay, known: OnePhasePlay) -> bool:
    """Whether one estimate has a better reply than another, or the same with better deliveries."""
    if play.profit_is_exact and not known.profit_is_exact:
        return True
    if play.follower.plan == known.follower.plan and play.follower.profit >= known.follower.profit:
        return play.profit >= known.profit
    return play.follower.profit > known.follower.profit
