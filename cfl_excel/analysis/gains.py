"""What one plan adds to another, with the follower replying to each."""

from collections.abc import Collection, Sequence
from typing import Any

from cfl_excel.model.finance import Gain
from cfl_excel.model.problem import Problem
from cfl_excel.model.schedule import Schedule
from cfl_excel.solvers.clock import Clock
from cfl_excel.solvers.game import Game, Profit

DO_NOTHING = Schedule()


def gain_of(problem: Problem, profit: Profit, other: Profit) -> Gain:
    """The gain of one profit over another."""
    return Gain.of(problem, profit.value, other.value, profit.proven and other.proven)


def gain_in(
    game: Game[Any], schedule: Schedule, clock: Clock, likely_replies: Collection[Schedule] = ()
) -> Gain:
    """What the schedule adds to doing nothing in the game's market."""
    do_nothing = game.profit(DO_NOTHING, clock.share(0.5), likely_replies)
    return gain_of(game.problem, game.profit(schedule, clock, likely_replies), do_nothing)


class WeightedGames:
    """One market, or several that count by their likelihood."""

    def __init__(self, games: Sequence[tuple[Game[Any], float]]) -> None:
        self.games = games
        self.problem = games[0][0].problem

    def profit(self, schedule: Schedule, clock: Clock) -> Profit:
        """The schedule's average profit."""
        total, proven = 0.0, True
        for done, (game, weight) in enumerate(self.games):
            profit = game.profit(schedule, clock.share(1 / (len(self.games) - done)))
            total += weight * profit.value
            proven = proven and profit.proven
        return Profit(total, proven)

    def gain(self, schedule: Schedule, clock: Clock, other: Schedule = DO_NOTHING) -> Gain:
        """What the schedule adds to another, on average."""
        before = self.profit(other, clock.share(0.5))
        return gain_of(self.problem, self.profit(schedule, clock), before)
