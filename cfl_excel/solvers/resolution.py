"""How finely profits can differ."""

import math
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from cfl_excel.model.arrays import Floats


@dataclass(frozen=True)
class Resolution:
    """Profits within `tolerance` are equal. Unless `step` is 0, any two differ by a multiple of it.

    So a plan can beat another only by a whole step, and a bound may be rounded down to one. The
    tenths of a step below leave room for rounding errors in the bounds.
    """

    tolerance: float
    step: float = 0.0

    def to_beat(self, profit: float) -> float:
        """The least that an upper bound must be to leave room for more than `profit`."""
        return profit + max(self.tolerance, 0.9 * self.step)

    def round_down(self, bound: float) -> float:
        """The bound, lowered to the next profit that can occur."""
        if not self.step or not math.isfinite(bound):
            return bound
        return min(bound, math.floor(bound / self.step + 0.1) * self.step)


def common_step(amounts: Floats, finest: int = 100_000) -> float:
    """A unit of which every amount is a whole multiple, or 0 if there is no useful one.

    Each amount that is no multiple yet is read as a fraction of the largest, by continued
    fractions, and the unit becomes the largest divided by the common denominator.
    """
    largest = float(np.abs(amounts).max())
    if largest == 0:
        return 0.0
    parts = 1
    for batch in np.array_split(amounts, 1 + len(amounts) // 50_000):
        shares = batch / largest
        while (stray := np.abs(shares * parts - np.rint(shares * parts)) > 1e-14 * parts).any():
            fraction = Fraction(float(shares[stray.argmax()])).limit_denominator(finest)
            finer = math.lcm(parts, fraction.denominator)
            if finer == parts or finer > finest:
                return 0.0
            parts = finer
    return largest / parts
