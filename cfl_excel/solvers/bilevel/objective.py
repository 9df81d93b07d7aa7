"""What the search maximises."""

import math

from cfl_excel.solvers.bilevel.game import Game
from cfl_excel.solvers.choices import Plan
from cfl_excel.solvers.clock import Clock
from cfl_excel.solvers.incumbent import Incumbent
from cfl_excel.solvers.progress import ProgressLog


class Objective:
    """The leader's profit after the reply. Every plan that it evaluates goes to its incumbent."""

    def __init__(self, game: Game, progress: ProgressLog) -> None:
        self.game = game
        self.choices = game.market.leader.choices
        self.resolution = game.market.leader.network.resolution
        self.incumbent = Incumbent(
            self.choices,
            self.resolution,
            on_change=lambda best: progress.record(best.value, best.bound),
        )
        # What a search may spend on one plan before it settles for an estimate.
        self.reply_seconds = math.inf

    def estimate(self, plan: Plan, clock: Clock | None = None) -> float:
        """A guess from known replies, which a clock buys a local search for. It never prunes."""
        return self.game.estimate(plan, clock)

    def evaluate(self, plan: Plan, clock: Clock) -> None:
        """Play the plan, exactly if the time allows, and offer it."""
        self.game.play(plan, clock)
        self.offer(plan)

    def try_plan(self, plan: Plan, clock: Clock) -> float:
        """The plan's value, within the time that a search allows one plan."""
        starts = self.game.pool.strongest(plan)
        play = self.game.play(plan, clock.within(self.reply_seconds), starts)
        if not play.proven:
            if clock.expired and plan not in self.incumbent.seen:
                del self.game.plays[plan]  # a reply that was cut short flatters the plan
                return -math.inf
            # Proofs are out of reach at this size; leave the time to the search.
            self.reply_seconds /= 2
        self.offer(plan)
        return play.leader.profit

    def offer(self, plan: Plan) -> bool:
        """Offer a played plan. False if its value is an estimate that a proof has refuted."""
        value = self.game.plays[plan].leader.profit
        self.incumbent.offer(plan, value, self.is_certain(plan))
        refuted = value > self.incumbent.value + self.resolution.tolerance
        return not (refuted and self.choices.allows(plan))

    def is_certain(self, plan: Plan) -> bool:
        """Whether the leader earns at least the plan's value, whatever more time would show."""
        play = self.game.plays.get(plan)
        return not self.game.market.contested or (play is not None and play.proven)
