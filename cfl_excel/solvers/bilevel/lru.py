"""A fixed number of slots for plans, in which the least recently used makes way."""

import numpy as np

from cfl_excel.model.arrays import Ints
from cfl_excel.solvers.choices import Plan


class LruSlots:
    """The index of a least-recently-used cache whose contents are rows of arrays."""

    def __init__(self, size: int) -> None:
        self.plans: list[Plan] = []
        self._last_used = np.zeros(size, dtype=int)
        # Time is counted in placements, so the order in which threads touch slots does not matter.
        self._placements = 0

    def place(self, plan: Plan) -> int | None:
        """The slot that the plan takes; None if it has one already."""
        if plan in self.plans:
            return None
        full = len(self.plans) == len(self._last_used)
        slot = int(self._last_used.argmin()) if full else len(self.plans)
        self.plans[slot : slot + 1] = [plan]
        self._placements += 1
        self.touch(slot)
        return slot

    def touch(self, slots: Ints | int) -> None:
        """Mark slots as just used."""
        self._last_used[slots] = self._placements
