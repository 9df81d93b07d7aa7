"""The plans that the branch and bound has not ruled out, waiting for bounds of their own."""

import math

import numpy as np

from cfl_excel.model.arrays import Floats, Ints
from cfl_excel.solvers.choices import NO_SITE


class Shortlist:
    """Plans as padded rows, each with a bound on its value and one on its profit in each game."""

    def __init__(self, width: int) -> None:
        """No plan has more than `width` sites."""
        self._width = width
        self._parts: list[tuple[Ints, Floats, Floats]] = []
        self.size, self.highest = 0, -math.inf

    def add(self, plans: Ints, by_game: Floats, bounds: Floats) -> None:
        """Add some plans. `by_game` has a row for each game."""
        if len(plans):
            padded = np.full((len(plans), self._width), NO_SITE, dtype=np.int32)
            padded[:, : plans.shape[1]] = plans
            self._parts.append((padded, by_game.T, bounds))
            self.size += len(plans)
            self.highest = max(self.highest, float(bounds.max()))

    def take(self, count: int, cutoff: float) -> tuple[Ints, Floats, Floats]:
        """Remove the plans with the highest bounds, and forget those below the cutoff."""
        plans, by_game, bounds = map(np.concatenate, zip(*self._parts, strict=True))
        order = np.argsort(-bounds, kind="stable")[: (bounds >= cutoff).sum()]
        taken, rest = order[:count], order[count:]
        self._parts, self.size, self.highest = [], 0, -math.inf
        self.add(plans[rest], by_game[rest].T, bounds[rest])
        # Sorting moves the padding to the front, where the columns that hold nothing else are cut.
        table = np.sort(plans[taken], axis=1).astype(np.intp)
        return table[:, (table != NO_SITE).any(axis=0)], by_game[taken].T.copy(), bounds[taken]
