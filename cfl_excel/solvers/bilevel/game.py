"""Playing a plan out: the follower's best reply, and what that leaves the leader."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass
from functools import cached_property

from cfl_excel.model.audit import audit
from cfl_excel.model.outcome import Outcome
from cfl_excel.model.settings import Firm
from cfl_excel.solvers.bilevel.pool import ReplyPool
from cfl_excel.solvers.choices import Plan, as_plan
from cfl_excel.solvers.clock import Clock
from cfl_excel.solvers.incumbent import Incumbent
from cfl_excel.solvers.market import Market
from cfl_excel.solvers.single_level.best_plan import best_plan
from cfl_excel.solvers.single_level.local_search import improve
from cfl_excel.solvers.single_level.network import Deliveries


@dataclass(frozen=True, eq=False)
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
        self._outcomes: dict[Play, Outcome] = {}
        self._other_closures: dict[frozenset[str], Game] = {}

    def locate(self, sites: Collection[str], closed: Collection[str]) -> tuple["Game", Plan]:
        """The plan that opens and closes just these, and a game in which it can be played.

        That is this game, unless `Decision` rules such closures out.
        """
        problem, leader = self.market.problem, self.market.leader
        kept = (row for row in leader.closable if problem.dc_names[row] not in closed)
        plan, key = as_plan([*map(problem.dc_names.index, sites), *kept]), frozenset(closed)
        if key == set(leader.names(plan)[1]):
            return self, plan
        if key not in self._other_closures:
            own = {dc.name for dc in problem.existing if dc.owner == Firm.LEADER}
            decided = problem.with_decisions(own - key, key)
            self._other_closures[key] = Game(Market(decided, self.market.overtime))
        return self._other_closures[key].locate(sites, closed)

    @cached_property
    def pool(self) -> ReplyPool:
        """The replies found so far."""
        return ReplyPool(self.market)

    def estimate(self, plan: Plan, clock: Clock | None = None) -> float:
        """The leader's profit against the pool's best reply, improved if there is a clock."""
        if (known := self.plays.get(plan)) and known.proven:
            return known.leader.profit
        (reply,) = self.pool.strongest(plan)
        if clock and self.market.contested:
            location = self.market.follower_against(plan)
            reply = improve(location, reply, clock)
            self.pool.add(reply, location)
        return self.market.leader_against(reply).estimate(plan)

    def play(self, plan: Plan, clock: Clock, starts: Iterable[Plan] = ()) -> Play:
        """`starts` are replies to try first. They make the proof quicker and change no result."""
        known = self.plays.get(plan)
        if known and (known.proven or clock.expired):
            return known
        starts = [*starts, *([known.follower.plan] if known else [])]
        if self.market.contested:
            play = self._worst_best_reply(plan, clock, starts)
        else:
            # The leader's best claims can tie, and a reply holds only for those that it answered.
            leader = known.leader if known else self.market.leader_unopposed.deliver(plan)
            play = self.answer(leader, clock, starts)
        if known is None or play.proven or _is_closer(play, known):
            self.plays[plan] = play
        return self.plays[plan]

    def answer(self, leader: Deliveries, clock: Clock, starts: Iterable[Plan] = ()) -> Play:
        """The best reply to deliveries of the leader's that no reply can change."""
        location = self.market.follower_after(leader).allowing(clock)
        best = best_plan(location, clock, starts)
        return Play(leader, location.deliver(best.plan), best.proven)

    def _worst_best_reply(self, plan: Plan, clock: Clock, starts: list[Plan]) -> Play:
        market, location = self.market, self.market.follower_against(plan).allowing(clock)
        choices, every = location.choices, as_plan(location.choices.optional)
        if market.monotone and not choices.cost[choices.optional].any() and choices.fits(every):
            # A free site never costs the follower anything, nor helps the leader.
            choices = location.choices = choices.narrowed(every, choices.optional)
        best = Incumbent(choices, location.network.resolution, market.ties_matter(plan))
        best_plan(location, clock, starts, best)
        self.pool.add(best.plan, location)

        ties = sorted(best.ranked(best.value - location.network.tolerance), key=len, reverse=True)
        if len(ties) > 1:
            left = (market.leader.open_shares(plan, market.follower.strongest(r)) for r in ties)
            ties = [*{s.tobytes(): reply for s, reply in zip(left, ties, strict=True)}.values()]
        served: dict[Plan, Deliveries] = {}
        for reply in ties:
            if not (served and clock.expired):
                served[reply] = market.leader_against(reply).allowing(clock).deliver(plan)
        worst = min(served, key=lambda reply: served[reply].profit)
        complete = sum(deliveries.exact for deliveries in served.values()) == len(ties)
        return Play(served[worst], location.deliver(worst), best.proven and complete)

    def upper_bound(self, plan: Plan) -> float:
        """A played plan's profit, or a bound on it where that is an estimate."""
        if (play := self.plays[plan]).proven:
            return play.leader.profit
        market = self.market
        unopposed = market.leader_unopposed if market.monotone else market.leader_alone
        return max(play.leader.profit, unopposed.upper_bound(plan))

    def without_reply(self, plan: Plan) -> Play:
        """The market if the follower builds nothing."""
        leader = self.market.leader_unopposed.deliver(plan)
        return Play(leader, self.market.follower_after(leader).deliver(()), True)

    def outcome(self, play: Play) -> Outcome:
        """The play in the model's terms, audited once. What the leader may build is not checked."""
        if play not in self._outcomes:
            market = self.market
            plans = (market.leader.describe(play.leader), market.follower.describe(play.follower))
            outcome = Outcome(*plans, play.proven and market.beyond_precision is None)
            audit(market.problem, outcome, leader_is_free=True)
            self._outcomes[play] = outcome
        return self._outcomes[play]


def _is_closer(play: Play, known: Play) -> bool:
    """Whether one estimate has a better reply than another, or the same with better deliveries."""
    if play.follower.plan == known.follower.plan and play.follower.profit >= known.follower.profit:
        return play.leader.profit >= known.leader.profit
    return play.follower.profit > known.follower.profit
