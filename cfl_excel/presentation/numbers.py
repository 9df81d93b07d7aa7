"""Numbers as a manager reads them, whatever the unit of money."""

import math
from collections.abc import Iterable

SCALES = ((1e12, "trillion"), (1e9, "billion"), (1e6, "million"))
MOST_DECIMALS = 15


def finite(value: float | None) -> float | None:
    """A plain float, or None for what is unknown or unbounded."""
    return float(value) + 0.0 if value is not None and math.isfinite(value) else None


def decimals_for(values: Iterable[float | None]) -> int:
    """How many decimals figures that are read together need: about four digits of the largest."""
    sizes = [abs(value) for value in values if value]
    largest = max(sizes, default=0.0)
    if largest >= 1000 or all(math.isclose(size, round(size)) for size in sizes):
        return 0
    wanted = min(max(2, 3 - math.floor(math.log10(largest))), MOST_DECIMALS)
    for decimals in range(2, wanted):
        if all(math.isclose(size, round(size, decimals)) for size in sizes):
            return decimals
    return wanted


def exact_decimals(value: float) -> int:
    """Enough decimals to show a typed amount, such as a rate of 0.00125, as it was typed."""
    if abs(value) >= 10_000:
        return 0
    exact = (places for places in range(7) if math.isclose(value, round(value, places)))
    return next(exact, decimals_for([value]))


def significant(value: float, digits: int) -> float:
    """The value rounded to this many significant digits."""
    return float(f"{value:.{digits}g}")


def in_full(value: float, decimals: int | None = None) -> str:
    """12345678 as '12,345,678'."""
    # Excel rounds a half away from zero and Python to even. The nudge makes both show the same.
    nudged = value * (1 + 1e-14) if abs(value) < 1e12 else value
    return f"{nudged:z,.{decimals_for([value]) if decimals is None else decimals}f}"


def scale_of(value: float) -> tuple[float, str]:
    """The divisor and the word that shorten a figure of this size."""
    # The margin makes 999,999,999 a billion and not a thousand million.
    return next((scale for scale in SCALES if abs(value) >= scale[0] * (1 - 5e-7)), (1.0, ""))


def in_short(value: float) -> str:
    """12,345,678 as '12.35 million'. Smaller figures are given in full."""
    divisor, word = scale_of(value)
    if not word:
        return in_full(value)
    decimals = 2 if abs(value) < 100 * divisor else 1
    digits = f"{value / divisor:,.{decimals}f}".rstrip("0").rstrip(".")
    return f"{digits} {word}"


def percent(share: float) -> str:
    """0.125 as '12.5%'."""
    return f"{share:z,.1%}"


def percent_at_most(share: float) -> str:
    """Rounded up, so that a gap is never understated nor shown as zero."""
    return percent(max(math.ceil(round(share * 1000, 6)), share > 0) / 1000)
