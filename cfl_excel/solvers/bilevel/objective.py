"""What the search maximises: the leader's profit after the reply, over one or several futures."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from cfl_excel.model.arrays import Floats
from cfl_excel.solvers.bilevel.game import Game
from cfl_excel.solvers.choices import Plan
from cfl_excel.solvers.clock import Clock
from cfl_excel.solvers.incumbent import Incumbent
from cfl_excel.solvers.progress import ProgressLog
from cfl_excel.solvers.resolution import Resolution

# Plays hold their deliveries, so a long search keeps only this many of the best.
_KEPT_PLAYS = 1_000
_MOST_HALVINGS = 6


class Objective:
    """The mean of the games' profits by `weights`, or else the lowest of them less `offsets`.

    Either rises with each profit, so bounds on the profits combine into a bound on the objective.
    Every plan that it evaluates goes to its incumbent.
    """

    def __init__(
        self,
        games: Sequence[Game],
        progress: ProgressLog | None = None,
        weights: Sequence[float] | None = None,
        offsets: Sequence[float] | None = None,
    ) -> None:
        self.games = games
        self._weights, self._offsets = weights, np.array(offsets or [0.0] * len(games))
        leaders = [game.market.leader for game in games]
        self.choices, self.resolution = leaders[0].choices, leaders[0].network.resolution
        # Whether this is one game's profit as it stands.
        self.is_profit = len(games) == 1 and weights is None and offsets is None
        if not self.is_profit:
            optional = np.concatenate([leader.choices.optional for leader in leaders])
            self.choices = self.choices.among(np.unique(optional))
            self.resolution = Resolution(max(leader.network.tolerance for leader in leaders))
        self.incumbent = Incumbent(
            self.choices,
            self.resolution,
            on_change=lambda best: progress.record(best.value, best.bound) if progress else None,
        )
        # What a search may spend on one reply before it settles for an estimate.
        self.reply_seconds = math.inf
        self._unproven = 0

    def combine(self, profits: ArrayLike) -> Floats:
        """The objective, from a profit or an array of profits for each game."""
        by_game = np.moveaxis(np.asarray(profits, dtype=float), 0, -1)
        if self._weights is None:
            return np.asarray((by_game - self._offsets).min(axis=-1))
        return np.asarray(by_game @ self._weights)

    def estimate(self, plan: Plan, clock: Clock | None = None) -> float:
        """A guess from known replies, which a clock buys a local search for. It never prunes."""
        return float(self.combine([game.estimate(plan, clock) for game in self.games]))

    def value(self, plan: Plan) -> float:
        """The value of a plan that has been played in every game."""
        return float(self.combine([game.plays[plan].leader.profit for game in self.games]))

    def evaluate(self, plan: Plan, clock: Clock) -> None:
        """Play the plan in every game, exactly if the time allows, and offer it."""
        for done, game in enumerate(self.games):
            game.play(plan, clock.share(1 / (len(self.games) - done)))
        self.offer(plan)

    def try_plan(self, plan: Plan, clock: Clock, bounds: Floats | None = None) -> float:
        """The plan's value, within the time that a search allows one reply.

        `bounds` on its profits are tightened game by game. If they rule it out, their value is
        returned. So is minus infinity, if a reply was cut short and would flatter the plan.
        """
        for at, game in enumerate(self.games):
            known = plan in game.plays
            seconds = self.reply_seconds / 2 ** min(self._unproven, _MOST_HALVINGS)
            play = game.play(plan, clock.within(seconds), game.pool.strongest(plan))
            if not play.proven and clock.expired:
                if not known:
                    del game.plays[plan]
                return -math.inf
            if not play.proven:
                # Proofs are out of reach at this size; leave the time to the search.
                self._unproven += 1
            elif bounds is not None:
                bounds[at] = play.leader.profit
                if game is not self.games[-1] and self.combine(bounds) < self.incumbent.cutoff:
                    self._forget_the_worst(game)
                    return float(self.combine(bounds))
        value = self.value(plan)
        self.offer(plan)
        for game in self.games:
            self._forget_the_worst(game)
        return value

    def _forget_the_worst(self, game: Game) -> None:
        if len(game.plays) > 2 * _KEPT_PLAYS:
            ranked = sorted(game.plays, key=lambda plan: -game.plays[plan].leader.profit)
            kept = {self.incumbent.plan, *self.incumbent.ranked()[:_KEPT_PLAYS]}
            for plan in set(ranked[_KEPT_PLAYS // 2 :]) - kept:
                del game.plays[plan]

    def offer(self, plan: Plan) -> bool:
        """Offer a played plan. False if the incumbent does not believe its estimate."""
        value = self.value(plan)
        # Where no reply bears on the leader, it earns at least this whatever more time would show.
        certain = all(game.plays[plan].proven or not game.market.contested for game in self.games)
        self.incumbent.offer(plan, value, certain)
        refuted = value > self.incumbent.value + self.resolution.tolerance
        return not (refuted and self.choices.allows(plan))
