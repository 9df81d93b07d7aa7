"""Ruling plans out before they are played, in rounds that work ever harder on ever fewer plans."""

from collections.abc import Sequence
from typing import cast

import numpy as np

from cfl_excel.model.arrays import Floats, Ints
from cfl_excel.solvers.bilevel.batches.plan_bounds import Batch, Effort, PlanBounds
from cfl_excel.solvers.bilevel.game import OnePhaseGame
from cfl_excel.solvers.choices import Plan, as_plan, as_table
from cfl_excel.solvers.clock import Clock
from cfl_excel.solvers.objective import Objective

# A low rate forgives a rough reply. A high one gives the lower bound once the reply is the best.
_ROUNDS = (
    Effort(1.0, exchanges=0, first_step=0.1, dual_steps=3, price_steps=2, replies_checked=0),
    Effort(1.3, exchanges=2, first_step=0.05, dual_steps=4, price_steps=6, replies_checked=16),
    Effort(2.0, exchanges=4, first_step=0.04, dual_steps=8, price_steps=25, replies_checked=32),
    Effort(4.0, exchanges=6, first_step=0.02, dual_steps=12, price_steps=50, replies_checked=64),
)
# A batch has this many slices, so that the later rounds still have plans to share their overhead.
_SLICES_A_BATCH = 16
# With fewer plans x links than this, playing the plans is quicker.
_LEAST_WORK = 100_000


class Screen:
    """Bounds plans in those games of an objective in which `PlanBounds` hold."""

    def __init__(self, objective: Objective) -> None:
        self._objective = objective
        games = cast(Sequence[OnePhaseGame], objective.games)
        work = objective.choices.plan_count * games[0].market.replying.links.size
        # The game that counts most comes first, as it rules out most plans.
        order = objective.games_by_weight if work >= _LEAST_WORK else []
        self._bounds: dict[int, PlanBounds] = {
            at: bounds for at in order if (bounds := games[at].plan_bounds)
        }
        self.applies = bool(self._bounds)
        self.batch_size = _SLICES_A_BATCH * min(
            (b.slice_size for b in self._bounds.values()), default=1
        )

    def tighten(self, plans: Ints, by_game: Floats, clock: Clock) -> None:
        """Lower `by_game`, the bounds on the plans' profits, until they rule the plans out.

        A plan that seems to beat the incumbent is played at once, which raises the cutoff.
        """
        names = [as_plan(plan) for plan in plans.tolist()]
        for at, bounds in self._bounds.items():
            np.minimum(
                by_game[at], [bounds.found.get(plan, np.inf) for plan in names], out=by_game[at]
            )
        batches = {at: bounds.batch(plans) for at, bounds in self._bounds.items()}
        alive: Ints = np.arange(len(plans))
        for effort in _ROUNDS:
            for at, batch in batches.items():
                alive = self._above_cutoff(alive, by_game)
                self._bounds[at].tighten(batch, alive, effort, clock)
                np.minimum(by_game[at], batch.bound, out=by_game[at])
            if effort.exchanges:
                alive = self._unplayed(
                    names, self._above_cutoff(alive, by_game), by_game, batches, clock
                )
        for at, bounds in self._bounds.items():
            bounds.remember(names, batches[at].bound)

    def _above_cutoff(self, alive: Ints, by_game: Floats) -> Ints:
        objective = self._objective
        return alive[objective.combine(by_game[:, alive]) >= objective.incumbent.cutoff]

    def _unplayed(
        self,
        plans: list[Plan],
        alive: Ints,
        by_game: Floats,
        batches: dict[int, Batch],
        clock: Clock,
    ) -> Ints:
        """Play the most promising plan if it may be the best, and drop those known exactly."""
        objective, estimates = self._objective, by_game.copy()
        for at, batch in batches.items():
            np.minimum(estimates[at], batch.estimate, out=estimates[at])
        values = objective.combine(estimates)
        unplayed = [at for at in alive.tolist() if not objective.is_exact(plans[at])]
        best = max(unplayed, key=values.__getitem__, default=None)
        promising = best is not None and values[best] > objective.incumbent.value
        if (
            best is not None
            and promising
            and not (clock.expired or objective.has_played(plans[best]))
        ):
            objective.try_plan(plans[best], clock, by_game[:, best])
        return np.array(unplayed, dtype=np.intp)

    def rules_out(self, plans: Sequence[Plan], clock: Clock) -> list[bool]:
        """For each plan, whether its bound is below the incumbent's cutoff."""
        objective = self._objective
        by_game = np.full((len(objective.games), len(plans)), np.inf)
        if plans and self.applies:
            self.tighten(as_table(plans), by_game, clock)
        return list(objective.combine(by_game) < objective.incumbent.cutoff)
