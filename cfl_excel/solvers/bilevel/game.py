"""Playing a plan out: the follower's best reply, and what that leaves the leader."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

from cfl_excel.model.result import Outcome
from cfl_excel.solvers.bilevel.pool import ReplyPool
from cfl_excel.solvers.choices import Plan
from cfl_excel.solvers.clock import Clock
from cfl_excel.solvers.incumbent import Incumbent
from cfl_excel.solvers.market import Market
from cfl_excel.solvers.single_level.best_plan import best_plan
from cfl_excel.solvers.single_level.local_search import improve
from cfl_excel.solvers.single_level.location import Deliveries


@dataclass(frozen=True)
class Play:
    """Both firms' plans with the very deliveries that earned their profits."""

    leader: Deliveries
    follower: Deliveries
    # Whether the follower's plan is its best reply.
    replied: bool

    @property
    def proven(self) -> bool:
        """Whether the reply and both firms' deliveries are the best."""
        return self.replied and self.leader.exact and self.follower.exact


class Game:
    """Remembers the plans that have been played."""

    def __init__(self, market: Market) -> None:
        self.market = market
        self.plays: dict[Plan, Play] = {}

    @cached_property
    def pool(self) -> ReplyPool:
        """The replies found so far."""
        return ReplyPool(self.market)

    def estimate(self, plan: Plan, clock: Clock | None = None) -> float:
        """The leader's profit against the pool's best reply, improved if there is a clock."""
        (reply,) = self.pool.strongest(plan)
        if clock:
            reply = improve(self.market.follower_against(plan), reply, clock)
            self.pool.add(reply)
        return self.market.leader_against(reply).value(plan)

    def play(self, plan: Plan, clock: Clock, starts: Iterable[Plan] = ()) -> Play:
        """`starts` are replies to try first. They make the proof quicker and change no result."""
        known = self.plays.get(plan)
        if known and (known.proven or clock.expired):
            return known
        starts = [*starts, *([known.follower.plan] if known else [])]
        if self.market.contested:
            self.plays[plan] = self._worst_best_reply(plan, clock, starts)
            self.pool.add(self.plays[plan].follower.plan)
        else:
            # The leader's best claims can tie, and a reply holds only for those that it answered.
            leader = known.leader if known else self.market.leader_unopposed.deliver(plan)
            self.plays[plan] = self.answer(leader, clock, starts)
        return self.plays[plan]

    def answer(self, leader: Deliveries, clock: Clock, starts: Iterable[Plan] = ()) -> Play:
        """The best reply to deliveries of the leader's that no reply can change."""
        location = self.market.follower_after(leader)
        best = best_plan(location, clock, starts)
        return Play(leader, location.deliver(best.plan), best.proven)

    def _worst_best_reply(self, plan: Plan, clock: Clock, starts: list[Plan]) -> Play:
        market, location = self.market, self.market.follower_against(plan)
        best = Incumbent(location.choices, location.network.resolution, market.ties_matter(plan))
        best_plan(location, clock, starts, best)
        # Equal replies differ for the leader only in the shares that they leave it.
        ties = sorted(best.ranked(best.value - location.network.tolerance), key=len, reverse=True)
        distinct = {market.shares_left(plan, reply).tobytes(): reply for reply in ties}
        served: dict[Plan, Deliveries] = {}
        for reply in distinct.values():
            if not (served and clock.expired):
                served[reply] = market.leader_against(reply).deliver(plan)
        worst = min(served, key=lambda reply: served[reply].profit)
        complete = sum(deliveries.exact for deliveries in served.values()) == len(distinct)
        return Play(served[worst], location.deliver(worst), best.proven and complete)

    def without_reply(self, plan: Plan) -> Play:
        """The market if the follower builds nothing."""
        leader = self.market.leader_unopposed.deliver(plan)
        return Play(leader, self.market.follower_after(leader).deliver(()), True)

    def outcome(self, play: Play) -> Outcome:
        """The play in the model's terms."""
        leader, follower = self.market.leader, self.market.follower
        return Outcome(leader.describe(play.leader), follower.describe(play.follower), play.proven)
