"""The plans that the branch and bound has not ruled out, waiting for a round of the screen."""

import math

import numpy as np

from cfl_excel.model.arrays import Floats, Ints
from cfl_excel.solvers.bilevel.batches.screen import Candidates
from cfl_excel.solvers.choices import NO_SITE, joined_tables


class Shortlist:
    """Plans as padded rows, each with a bound on its value and one on its profit in each game."""

    def __init__(self) -> None:
        self._parts: list[tuple[Ints, Floats, Floats]] = []
        self.size, self.highest = 0, -math.inf

    def add(self, plans: Ints, by_game: Floats, bounds: Floats) -> None:
        """Add some plans. `by_game` has a row for each game."""
        if len(plans):
            self._parts.append((plans.astype(np.int32), by_game.T, bounds))
            self.size += len(plans)
            self.highest = max(self.highest, float(bounds.max()))

    def take(self, count: int, cutoff: float) -> tuple[Ints, Floats, Floats]:
        """Remove the plans with the highest bounds, and forget those below the cutoff."""
        tables, *figures = zip(*self._parts, strict=True)
        plans, (by_game, bounds) = joined_tables(tables), map(np.concatenate, figures)
        order = np.argsort(-bounds, kind="stable")[: (bounds >= cutoff).sum()]
        taken, rest = order[:count], order[count:]
        self._parts, self.size, self.highest = [], 0, -math.inf
        self.add(plans[rest], by_game[rest].T, bounds[rest])
        # Sorting moves the padding to the front, where the columns that hold nothing else are cut.
        table = np.sort(plans[taken], axis=1).astype(np.intp)
        return table[:, (table != NO_SITE).any(axis=0)], by_game[taken].T.copy(), bounds[taken]


class Survivors:
    """Plans that the same rounds of the screen have not ruled out, waiting for the next round."""

    def __init__(self) -> None:
        self._parts: list[Candidates] = []
        self.highest = -math.inf

    def add(self, plans: Candidates) -> None:
        """Add some plans."""
        if plans.plans:
            self._parts.append(plans)
            self.highest = max(self.highest, float(plans.bounds.max()))

    def take(self, count: int, cutoff: float) -> Candidates:
        """Remove the plans with the highest bounds, and forget those below the cutoff."""
        waiting = Candidates.joined(self._parts)
        is_alive, is_highest = waiting.bounds >= cutoff, np.zeros(len(waiting.plans), dtype=bool)
        is_highest[np.argsort(-waiting.bounds, kind="stable")[:count]] = True
        self._parts, self.highest = [], -math.inf
        self.add(waiting.where(is_alive & ~is_highest))
        return waiting.where(is_alive & is_highest)
