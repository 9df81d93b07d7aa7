"""How finely profits can differ."""

import math
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from cfl_excel.model.arrays import Floats

# The share of a step that is allowed for rounding errors in a bound.
_ROUNDING = 0.1
# Amounts are checked this many at a time, so that a market with no common step is soon given up.
_BATCH = 50_000


@dataclass(frozen=True)
class Resolution:
    """Profits within `tolerance` of each other are equal.

    Unless `step` is 0, every profit is a multiple of it. A plan can then beat another only by a
    whole step, and a bound may be rounded down to a multiple.
    """

    tolerance: float
    step: float = 0.0

    def to_beat(self, profit: float) -> float:
        """The least that an upper bound must be to leave room for more than `profit`."""
        return profit + max(self.tolerance, (1 - _ROUNDING) * self.step)

    def round_down(self, bound: float) -> float:
        """The bound, lowered to the next profit that can occur."""
        if not self.step or not math.isfinite(bound):
            return bound
        return min(bound, math.floor(bound / self.step + _ROUNDING) * self.step)


def common_step(amounts: Floats, finest: int = 100_000) -> float:
    """A unit of which every amount is a whole multiple, or 0 if there is no useful one.

    Each amount is read as a fraction of the largest. The unit is the largest amount divided by the
    fractions' common denominator, which may be at most `finest`.
    """
    largest = float(np.abs(amounts).max())
    if largest == 0:
        return 0.0
    parts = 1
    for batch in np.array_split(amounts, 1 + len(amounts) // _BATCH):
        shares = batch / largest
        while (stray := _first_stray(shares, parts)) is not None:
            fraction = Fraction(stray).limit_denominator(finest)
            finer = math.lcm(parts, fraction.denominator)
            if finer == parts or finer > finest:
                return 0.0
            parts = finer
    return largest / parts


def _first_stray(shares: Floats, parts: int) -> float | None:
    """The first share that is no whole multiple of 1 / `parts`, if there is one."""
    multiples = shares * parts
    strays = np.abs(multiples - np.rint(multiples)) > 1e-14 * parts
    return float(shares[strays.argmax()]) if strays.any() else None
