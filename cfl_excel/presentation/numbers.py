"""Numbers as a manager reads them, whatever the unit of money."""

import math
from collections.abc import Iterable
from statistics import median_high
from typing import NamedTuple

from cfl_excel.model.wording import figure


class Scale(NamedTuple):
    """A divisor that shortens figures, and the word that then follows them."""

    divisor: float
    word: str


IN_FULL = Scale(1.0, "")
FITTED_SCALES = (Scale(1e12, "trillion"), Scale(1e9, "billion"), Scale(1e6, "million"))
# By the value of the setting 'Show money in'.
CHOSEN_SCALES = {
    "thousands": Scale(1e3, "thousand"),
    "millions": Scale(1e6, "million"),
    "lakh": Scale(1e5, "lakh"),
    "crore": Scale(1e7, "crore"),
}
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


def scale_of(value: float) -> Scale:
    """The scale that fits a figure of this size."""
    # The margin makes 999,999,999 a billion and not a thousand million.
    fitting = (scale for scale in FITTED_SCALES if abs(value) >= scale.divisor * (1 - 5e-7))
    return next(fitting, IN_FULL)


def common_scale(values: Iterable[float | None]) -> Scale:
    """The scale that fits the largest figure, unless most would be small fractions on it."""
    sizes = [abs(value) for value in values if value]
    return scale_of(min(max(sizes), 3 * median_high(sizes))) if sizes else IN_FULL


def scaled_decimals(size: float) -> int:
    """The decimals for a figure that is already divided by its scale."""
    if size >= 100:
        return 0 if size >= 1000 else 1
    # A figure far below its scale keeps two digits, so that it is never shown as zero.
    return 2 if not size or size >= 0.1 else min(1 - math.floor(math.log10(size)), MOST_DECIMALS)


def in_short(value: float, scale: Scale | None = None) -> str:
    """12,345,678 as '12.35 million', or on the given scale. Smaller figures are given in full."""
    divisor, word = scale or scale_of(value)
    if not word or not value:
        return in_full(value)
    digits = f"{value / divisor:,.{scaled_decimals(abs(value) / divisor)}f}"
    if "." in digits:
        digits = digits.rstrip("0").rstrip(".")
    return f"{digits} {word}"


def percent(share: float) -> str:
    """0.125 as '12.5%'."""
    return f"{share:z,.1%}"


def typed_percent(share: float) -> str:
    """0.085 as '8.5%' and 0.08 as '8%': a percentage with the digits that were typed."""
    return f"{figure(round(100 * share, 8))}%"


def percent_at_most(share: float) -> str:
    """Rounded up, so that a gap is never understated nor shown as zero."""
    return percent(max(math.ceil(round(share * 1000, 6)), share > 0) / 1000)
