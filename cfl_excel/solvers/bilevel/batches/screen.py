"""Ruling plans out before they are played, in rounds that work ever harder on ever fewer plans."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass
from typing import cast

import numpy as np

from cfl_excel.model.arrays import Bools, Floats, Ints
from cfl_excel.solvers.bilevel.batches.plan_bounds import Batch, PlanBounds
from cfl_excel.solvers.bilevel.batches.tables import table_size
from cfl_excel.solvers.bilevel.game import OnePhaseGame
from cfl_excel.solvers.choices import Plan, as_plan, as_table
from cfl_excel.solvers.clock import Clock
from cfl_excel.solvers.objective import Objective

# A batch has many slices, so that the later rounds still have plans to share their overhead. Small
# batches lower the bound more steadily, so they grow only to a share of the plans screened so far.
_FEWEST_SLICES, _MOST_SLICES, _SHARE_OF_SCREENED = 8, 64, 0.15
# With fewer plans x links than this, playing the plans is quicker.
_LEAST_WORK = 100_000
# For the sake of memory, later games go without bounds once the tables have this many entries.
_MOST_SHARES = 36_000_000
# Only the last rounds have replies good enough to show which plan may be the best.
_ROUNDS_THAT_PLAY = 2


@dataclass
class Candidates:
    """Plans that have had the same rounds, and what is known of them."""

    plans: list[Plan]
    # Bounds on their values, and on their profits with a row for each game.
    bounds: Floats
    by_game: Floats
    # For each game that has bounds, by its position, what its rounds have found.
    batches: dict[int, Batch]
    rounds_done: int = 0

    def where(self, wanted: Bools) -> "Candidates":
        """Some of the plans."""
        at = np.flatnonzero(wanted)
        plans = [self.plans[place] for place in at]
        batches = {game: batch[at] for game, batch in self.batches.items()}
        return Candidates(plans, self.bounds[at], self.by_game[:, at], batches, self.rounds_done)

    @classmethod
    def joined(cls, parts: Sequence["Candidates"]) -> "Candidates":
        """All the plans of these parts, which have had the same rounds."""
        return cls(
            [plan for part in parts for plan in part.plans],
            np.concatenate([part.bounds for part in parts]),
            np.hstack([part.by_game for part in parts]),
            {at: Batch.joined([part.batches[at] for part in parts]) for at in parts[0].batches},
            parts[0].rounds_done,
        )


class Screen:
    """Bounds plans in those games of an objective in which `PlanBounds` hold."""

    def __init__(self, objective: Objective) -> None:
        self._objective = objective
        self._games = games = cast(Sequence[OnePhaseGame], objective.games)
        work = objective.choices.plan_count * games[0].market.replying.links.size
        # The game that counts most comes first, as it rules out most plans.
        order = objective.games_by_weight if work >= _LEAST_WORK else []
        order = order[: max(1, _MOST_SHARES // table_size(games[0].market))]
        self._bounds: dict[int, PlanBounds] = {
            at: bounds for at in order if (bounds := games[at].plan_bounds)
        }
        self.applies = bool(self._bounds)
        self.rounds = max((len(each.rounds) for each in self._bounds.values()), default=0)
        self._slice_size = min((each.slice_size for each in self._bounds.values()), default=1)
        self._screened = 0

    @property
    def batch_size(self) -> int:
        """How many plans are best taken at once."""
        slices = int(self._screened * _SHARE_OF_SCREENED / self._slice_size)
        return self._slice_size * min(max(slices, _FEWEST_SLICES), _MOST_SLICES)

    def candidates(self, table: Ints, by_game: Floats, bounds: Floats, clock: Clock) -> Candidates:
        """The plans before their first round, with any bounds that other searches have found."""
        plans = [as_plan(plan) for plan in table.tolist()]
        self._screened += len(plans)
        for at, game in self._bounds.items():
            np.minimum(by_game[at], game.stored_bounds(plans), out=by_game[at])
            if play := self._games[at].played(self._objective.incumbent.plan):
                game.add_played_reply(play.leader, play.follower.plan, clock)
        batches = {at: game.batch(table) for at, game in self._bounds.items()}
        return Candidates(
            plans, np.minimum(bounds, self._objective.combine(by_game)), by_game, batches
        )

    def next_round(self, candidates: Candidates, clock: Clock) -> Candidates:
        """The plans that one more round does not rule out. One that is cut short does not count."""
        objective, by_game, done = self._objective, candidates.by_game, candidates.rounds_done
        for at, game in self._bounds.items():
            if done < len(game.rounds):
                alive = np.flatnonzero(candidates.bounds >= objective.incumbent.cutoff)
                batch = candidates.batches[at]
                game.tighten(batch, alive, game.rounds[done], clock)
                game.store_bounds(candidates.plans, batch.bound)
                np.minimum(by_game[at], batch.bound, out=by_game[at])
                candidates.bounds = np.minimum(candidates.bounds, objective.combine(by_game))
        if not clock.expired:
            candidates.rounds_done += 1
        left = candidates.where(candidates.bounds >= objective.incumbent.cutoff)
        if left.plans and done >= self.rounds - _ROUNDS_THAT_PLAY:
            for at, game in self._bounds.items():
                game.store_replies(left.plans, left.batches[at])
            return self._after_playing_the_best(left, clock)
        return left

    def _estimates(self, candidates: Candidates) -> Floats:
        """Each plan's value against its known replies. Its bound stands in where it has none."""
        by_game = candidates.by_game.copy()
        for at, batch in candidates.batches.items():
            np.minimum(by_game[at], batch.estimate, out=by_game[at])
        return self._objective.combine(by_game)

    def most_promising(self, candidates: Candidates) -> Bools:
        """Up to half a slice of the plans that, by their known replies, beat the incumbent."""
        estimates = self._estimates(candidates)
        has_a_reply = np.any([np.isfinite(b.estimate) for b in candidates.batches.values()], axis=0)
        is_best = np.zeros(len(estimates), dtype=bool)
        is_best[np.argsort(-estimates, kind="stable")[: max(1, self._slice_size // 2)]] = True
        return np.asarray(is_best & has_a_reply & (estimates > self._objective.incumbent.value))

    def _after_playing_the_best(self, candidates: Candidates, clock: Clock) -> Candidates:
        """Play the most promising plan if it seems to beat the incumbent, which raises the cutoff.

        The plans whose value is known are then offered, and left out.
        """
        objective = self._objective
        played = [objective.has_played(plan) for plan in candidates.plans]
        values = np.where(played, -np.inf, self._estimates(candidates))
        if values.max() > objective.incumbent.value and not clock.expired:
            objective.try_plan(candidates.plans[values.argmax()], clock)
        exact = np.array([objective.is_exact(plan) for plan in candidates.plans])
        for plan in itertools.compress(candidates.plans, exact):
            objective.offer(plan)
        return candidates.where(~exact & (candidates.bounds >= objective.incumbent.cutoff))

    def rules_out(self, plans: Sequence[Plan], clock: Clock) -> list[bool]:
        """For each plan, whether it is known after all the rounds not to beat the incumbent."""
        if not (plans and self.applies):
            return [False] * len(plans)
        unknown = np.full((len(self._games), len(plans)), np.inf)
        left = self.candidates(as_table(plans), unknown, unknown[0].copy(), clock)
        while left.plans and left.rounds_done < self.rounds and not clock.expired:
            left = self.next_round(left, clock)
        return [plan not in left.plans for plan in plans]
