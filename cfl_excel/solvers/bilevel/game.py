"""Playing a plan out: the follower's best reply, and what that leaves the leader."""

from collections.abc import Iterable
from dataclasses import dataclass

from cfl_excel.model.result import Outcome
from cfl_excel.solvers.choices import Plan
from cfl_excel.solvers.clock import Clock
from cfl_excel.solvers.incumbent import Incumbent
from cfl_excel.solvers.market import Market
from cfl_excel.solvers.single_level.best_plan import best_plan
from cfl_excel.solvers.single_level.location import Deliveries


@dataclass(frozen=True)
class Play:
    plan: Plan
    reply: Plan
    profit: float
    proven: bool


class Game:
    """Remembers every plan that has been played."""

    def __init__(self, market: Market) -> None:
        self.market = market
        self.plays: dict[Plan, Play] = {}
        # The leader's best claims can tie, and a reply is proven only against those it answered.
        self._claims: dict[Plan, Deliveries] = {}

    def play(self, plan: Plan, clock: Clock, starts: Iterable[Plan] = ()) -> Play:
        """`starts` are replies to try first. They make the proof quicker and change no result."""
        known = self.plays.get(plan)
        if known is None or not known.proven:
            self.plays[plan] = self._play(plan, clock, [*starts, *([known.reply] if known else [])])
        return self.plays[plan]

    def _play(self, plan: Plan, clock: Clock, starts: list[Plan]) -> Play:
        market = self.market
        if market.first_claim:
            leader = self._claims_of(plan)
            incumbent = best_plan(market.follower_after(leader), clock, starts)
            return Play(plan, incumbent.plan, leader.profit, incumbent.proven and leader.exact)
        location = market.follower_against(plan)
        incumbent = best_plan(
            location, clock, starts, Incumbent(location.network, market.ties_matter(plan))
        )
        # Among equal replies, the worst for the leader; only the customers they take can differ.
        distinct = {
            location.won(reply).tobytes(): reply for reply in sorted(incumbent.ties, key=len)[::-1]
        }
        profits: dict[Plan, float] = {}
        proven = incumbent.proven
        for reply in distinct.values():
            if profits and len(profits) % 20 == 0 and clock.expired:
                proven = False
                break
            against = market.leader_against(reply)
            profits[reply] = against.value(plan)
            proven = proven and against.is_exact(plan)
        worst = min(profits, key=profits.__getitem__)
        return Play(plan, worst, profits[worst], proven)

    def outcome(self, plan: Plan, clock: Clock) -> Outcome:
        play = self.play(plan, clock)
        return self.settle(plan, play.reply, play.proven)

    def settle(self, plan: Plan, reply: Plan, proven: bool = True) -> Outcome:
        """Both firms' deliveries once these sites are open."""
        market = self.market
        if market.first_claim:
            leader = self._claims_of(plan)
        else:
            leader = market.leader_against(reply).deliver(plan)
        return self._outcome(leader, market.follower_after(leader).deliver(reply), proven)

    def answer_claims(self, leader: Deliveries, clock: Clock) -> Outcome:
        """The best reply to given deliveries of the leader's, under `first claim`."""
        location = self.market.follower_after(leader)
        incumbent = best_plan(location, clock)
        return self._outcome(leader, location.deliver(incumbent.plan), incumbent.proven)

    def _claims_of(self, plan: Plan) -> Deliveries:
        if plan not in self._claims:
            self._claims[plan] = self.market.leader_alone.deliver(plan)
        return self._claims[plan]

    def _outcome(self, leader: Deliveries, follower: Deliveries, proven: bool) -> Outcome:
        market = self.market
        return Outcome(
            market.describe(market.leader, leader),
            market.describe(market.follower, follower),
            proven and leader.exact and follower.exact,
        )
