"""The keeper of the leader's best plan. Only a plan that has been played can become it."""

import math
from collections.abc import Iterable

from cfl_excel.solvers.bilevel.game import Game, Play
from cfl_excel.solvers.choices import Plan
from cfl_excel.solvers.clock import Clock
from cfl_excel.solvers.incumbent import to_beat
from cfl_excel.solvers.progress import ProgressLog


class Referee:
    def __init__(self, game: Game, progress: ProgressLog, reply_seconds: float) -> None:
        self.game = game
        self.best: Play | None = None
        # An estimate can fall when its reply is proven, but plans may have been pruned against it.
        self.highest = -math.inf
        self._standing = progress
        self._reply_seconds = reply_seconds

    @property
    def profit(self) -> float:
        return self.best.profit if self.best else -math.inf

    @property
    def cutoff(self) -> float:
        """Plans whose upper bound is below this can be skipped."""
        return to_beat(self.game.market.leader.network, self.highest)

    @property
    def solved(self) -> bool:
        cutoff = to_beat(self.game.market.leader.network, self.profit)
        return self.best is not None and self.best.proven and self._standing.bound < cutoff

    def play(self, plan: Plan, clock: Clock, starts: Iterable[Plan] = ()) -> Play:
        """Play the plan within the time allowed for one reply, and keep it if it is the best."""
        play = self.game.play(plan, clock.within(self._reply_seconds), starts)
        if not play.proven:
            if clock.expired and self.best:
                return play  # a reply that was cut short flatters the plan
            # Proofs are out of reach at this size; leave the time to the search.
            self._reply_seconds /= 2
        self.consider(play)
        return play

    def consider(self, play: Play) -> None:
        tolerance = self.game.market.leader.network.tolerance
        if (
            self.best is None
            or self.best.plan == play.plan
            or play.profit > self.profit + tolerance
        ):
            self.best, self.highest = play, max(self.highest, play.profit)
            self._standing.update(profit=play.profit)

    def confirm(self, clock: Clock) -> None:
        """Spend what time it takes on the best plan's reply, if that is still an estimate."""
        if self.best and not self.best.proven:
            self.consider(self.game.play(self.best.plan, clock))
            for play in self.game.plays.values():
                if play.proven:
                    self.consider(play)
