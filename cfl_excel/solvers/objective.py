"""What the search maximises: the leader's profit after the reply, over one or several futures."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from cfl_excel.model.arrays import Floats
from cfl_excel.model.promise import least_share
from cfl_excel.model.schedule import Schedule
from cfl_excel.solvers import time_shares
from cfl_excel.solvers.choices import Choices, Plan
from cfl_excel.solvers.clock import Clock
from cfl_excel.solvers.game import Game, Play
from cfl_excel.solvers.incumbent import Incumbent
from cfl_excel.solvers.progress import ProgressLog
from cfl_excel.solvers.resolution import Resolution

# Plays hold their deliveries, so a long search keeps only this many of the best.
_KEPT_PLAYS = 1_000
# Each reply that cannot be proven halves the time for the next, up to this many times.
_MOST_HALVINGS = 6


@dataclass(frozen=True)
class Criterion:
    """How the games' profits make one value: their mean by `weights`, or else their lowest.

    Either rises with each profit, so bounds on the profits combine into a bound on the value.
    """

    weights: tuple[float, ...] | None = None
    # For a regret: each game's own optimum, which is taken from its profit.
    optima: tuple[float, ...] | None = None

    def combine(self, profits: ArrayLike) -> Floats:
        """The value, from a profit or an array of profits for each game."""
        by_game = np.moveaxis(np.asarray(profits, dtype=float), 0, -1)
        if self.weights is not None:
            return np.asarray(by_game @ self.weights)
        return np.asarray((by_game - (self.optima or 0.0)).min(axis=-1))


class Objective:
    """Some games and a criterion. Every allowed plan that it evaluates goes to its incumbent."""

    def __init__(
        self,
        games: Sequence[Game[Any]],
        progress: ProgressLog | None = None,
        criterion: Criterion | None = None,
        choices: Choices | None = None,
        must_build: Plan = (),
    ) -> None:
        """Without a criterion it is the profit in a single game.

        `choices` may narrow the games' own. A plan that loses a row of `must_build` does not count.
        """
        self.games, self._progress, self.must_build = games, progress, must_build
        self._criterion = criterion
        self.combine = (criterion or Criterion()).combine
        # Whether this is one game's profit as it stands.
        self.is_profit = criterion is None
        # The futures share the settings that steer a search, and the promise.
        self.problem = games[0].problem
        self.choices = choices or _choices_of_all(games)
        self.resolution = games[0].resolution
        if choices or not self.is_profit:
            self.resolution = Resolution(max(game.resolution.tolerance for game in games))
        self.incumbent = Incumbent(self.choices, self.resolution, self.choices.ties, self._record)
        # What a search may spend on one reply before it settles for an estimate.
        self.reply_seconds = math.inf
        # The highest share within the service distance that an allowed plan has kept in all games.
        self.highest_service_share = 0.0
        # The most seconds that a search has spent on one reply.
        self.slowest_reply = 0.0
        self._unproven_replies = 0

    @property
    def games_by_weight(self) -> list[int]:
        """The games' positions, with the likeliest first where likelihoods count."""
        weights = (self._criterion and self._criterion.weights) or [1.0] * len(self.games)
        return sorted(range(len(self.games)), key=lambda at: -weights[at])

    def _record(self, best: Incumbent) -> None:
        if self._progress:
            self._progress.record(best.value, best.bound, self.schedule_of(best.plan))

    def among(self, choices: Choices, must_build: Plan) -> "Objective":
        """The same objective over some of the plans. The games, and all they know, are shared."""
        narrowed = Objective(self.games, None, self._criterion, choices, must_build)
        narrowed.reply_seconds = self.reply_seconds
        return narrowed

    def with_optima(self, optima: Sequence[float]) -> "Objective":
        """The objective of least regret with other optima, and the plans seen valued anew."""
        criterion = replace(self._criterion or Criterion(), optima=tuple(optima))
        renewed = Objective(self.games, self._progress, criterion)
        renewed.reply_seconds = self.reply_seconds
        for plan in [self.incumbent.plan, *self.incumbent.seen]:
            if self.has_played(plan):
                renewed.offer(plan)
        renewed.incumbent.prefer_certainty()
        return renewed

    def schedule_of(self, plan: Plan) -> Schedule:
        """The plan by name."""
        return self.games[0].schedule_of(plan)

    def plan_from_names(self, schedule: Schedule) -> Plan | None:
        """The schedule as rows; None if no plan of this objective closes just those DCs."""
        return self.games[0].plan_from_names(schedule)

    def may_keep_promise(self, plan: Plan) -> bool:
        """False if the plan is known, before it is played, to break the promise in some game."""
        return all(game.may_keep_promise(plan) for game in self.games)

    def estimate(self, plan: Plan, clock: Clock, improve_reply: bool = False) -> float:
        """Estimate the value from known replies, or from improved ones. It never prunes."""
        profits = [game.estimate(plan, clock, improve_reply) for game in self.games]
        return float(self.combine(profits))

    def has_played(self, plan: Plan) -> bool:
        """Whether every game remembers a play of the plan."""
        return all(game.played(plan) for game in self.games)

    def _plays(self, plan: Plan) -> list[Play]:
        plays = [play for game in self.games if (play := game.played(plan))]
        assert len(plays) == len(self.games)
        return plays

    def value(self, plan: Plan) -> float:
        """The value of a plan that has been played in every game."""
        return float(self.combine([play.profit for play in self._plays(plan)]))

    def profit_scale(self, plan: Plan) -> float:
        """The size of a played plan's profits. A regret's own size says nothing of that."""
        plays = filter(None, (game.played(plan) for game in self.games))
        return float(max((abs(play.profit) for play in plays), default=0.0))

    def is_exact(self, plan: Plan) -> bool:
        """Whether the plan has been played in every game, and its value is no estimate."""
        return self.has_played(plan) and all(play.profit_is_exact for play in self._plays(plan))

    def evaluate(self, plan: Plan, clock: Clock) -> None:
        """Play the plan in every game, exactly if the time allows, and offer it."""
        for done, game in enumerate(self.games):
            game.play(plan, clock.share(1 / (len(self.games) - done)))
        self.offer(plan)

    def reply_clock(self, clock: Clock) -> Clock:
        """The part of the clock that a search allows one reply."""
        return clock.within(self.reply_seconds / 2 ** min(self._unproven_replies, _MOST_HALVINGS))

    def try_if_promising(self, plan: Plan, clock: Clock, proves: bool = True) -> float:
        """As `try_plan`, unless a short look at the replies already puts the plan behind the best.

        Most of a slow reply's time goes on its proof, which such a plan can do without. So can a
        plan that may soon be beaten: unless this `proves`, it is offered as an estimate.
        """
        unplayed = [game for game in self.games if not game.played(plan)]
        for share in time_shares.LOOKS_AT_REPLY[: 1 if proves else None]:
            self._look_at(plan, clock, share)
            if self.is_exact(plan):
                return self.try_plan(plan, clock)
            if clock.expired or self.value(plan) <= self.incumbent.value:
                value = -math.inf if clock.expired else self._value_if_it_counts(plan)
                _forget(plan, unplayed)
                return value
        if not proves:
            self.offer(plan)
            return self._value_if_it_counts(plan)
        value = self.try_plan(plan, clock)
        if clock.expired and plan not in self.incumbent.seen:
            _forget(plan, unplayed)
        return value

    def _look_at(self, plan: Plan, clock: Clock, share: float) -> None:
        """Play the plan in every game, each for that share of the time for a reply."""
        for game in self.games:
            began = clock.elapsed
            game.play(plan, clock.within(self.reply_seconds * share), game.likely_replies(plan))
            self.slowest_reply = max(self.slowest_reply, clock.elapsed - began)

    def _value_if_it_counts(self, plan: Plan) -> float:
        return self.value(plan) if self._counts(plan) else -math.inf

    def try_plan(self, plan: Plan, clock: Clock, bounds: Floats | None = None) -> float:
        """The plan's value, within the time that a search allows one reply.

        `bounds` on its profits are tightened game by game. If they rule it out, their value is
        returned. The value is minus infinity if the plan does not count, or if a reply was cut
        short and would flatter it.
        """
        for at, game in enumerate(self.games):
            play = self._play_in_search(game, plan, clock)
            if play is None:
                return -math.inf
            if play.proven and bounds is not None:
                bounds[at] = play.profit
                if game is not self.games[-1] and self.combine(bounds) < self.incumbent.cutoff:
                    self._forget_the_worst(game)
                    return float(self.combine(bounds))
        value = self._value_if_it_counts(plan)
        self.offer(plan)
        for game in self.games:
            self._forget_the_worst(game)
        return value

    def _play_in_search(self, game: Game[Any], plan: Plan, clock: Clock) -> Play | None:
        """The play; None if the search's own time ran out before it was proven."""
        was_known, began = game.played(plan) is not None, clock.elapsed
        play: Play = game.play(plan, self.reply_clock(clock), game.likely_replies(plan))
        self.slowest_reply = max(self.slowest_reply, clock.elapsed - began)
        if play.proven:
            return play
        if clock.expired:
            if not was_known:
                game.forget([plan])
            return None
        # Proofs are out of reach at this size; leave the time to the search.
        self._unproven_replies += 1
        return play

    def _forget_the_worst(self, game: Game[Any]) -> None:
        if game.play_count > 2 * _KEPT_PLAYS:
            kept = {self.incumbent.plan, *self.incumbent.ranked()[:_KEPT_PLAYS]}
            game.forget(set(game.played_plans()[_KEPT_PLAYS // 2 :]) - kept)

    def _counts(self, plan: Plan) -> bool:
        """Whether a played plan keeps the promise, and builds what it must, in every game."""
        plays = self._plays(plan)
        if any(row in play.lost for play in plays for row in self.must_build):
            return False
        return min(play.service_share for play in plays) >= least_share(self.problem)

    def offer_all_played(self) -> None:
        """Offer the plans that other searches have played exactly in these games."""
        for plan in self.games[0].played_plans():
            if self.is_exact(plan):
                self.offer(plan)

    def offer(self, plan: Plan) -> bool:
        """Offer a played plan. False if its estimate is the highest yet, but is not accepted."""
        if not self.choices.allows(plan):
            return True
        plays = self._plays(plan)
        share = min(play.service_share for play in plays)
        self.highest_service_share = max(self.highest_service_share, share)
        if not self._counts(plan):
            self.incumbent.withdraw(plan)
            return True
        value = self.value(plan)
        self.incumbent.offer(plan, value, all(play.certain for play in plays))
        return value <= self.incumbent.value + self.resolution.tolerance


def _forget(plan: Plan, games: Sequence[Game[Any]]) -> None:
    for game in games:
        game.forget([plan])


def _choices_of_all(games: Sequence[Game[Any]]) -> Choices:
    """The first game's choices, with every site that may pay in some game."""
    if len(games) == 1:
        return games[0].choices
    optional = np.concatenate([game.choices.optional for game in games])
    return games[0].choices.among(np.unique(optional))
