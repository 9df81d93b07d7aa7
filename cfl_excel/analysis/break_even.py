"""How wrong can we be? For each guess that matters, where the plan's gain falls to zero."""

from collections.abc import Sequence
from typing import NamedTuple

from cfl_excel.analysis.guesses import SCALED_GUESSES
from cfl_excel.analysis.stress import StressedPlan
from cfl_excel.model.finance import Gain
from cfl_excel.model.findings import BreakEven, Guess, StressTest
from cfl_excel.solvers.clock import Clock

_MOST_GUESSES = 4
# A break-even is narrowed down to this share of the factor, in at most this many further tries.
_PRECISION, _MOST_TRIES = 0.002, 14
# Where a market cannot be calibrated, this many nearer factors are tried.
_NEARER_TRIES = 3


class _Point(NamedTuple):
    factor: float
    gain: float


class _OutOfTimeError(Exception):
    pass


def break_evens(
    plan: StressedPlan, gain: Gain, tests: Sequence[StressTest], clock: Clock
) -> tuple[BreakEven, ...]:
    """Those that there is time for. Each guess is moved in the direction that lowers the gain."""
    if gain.value <= 0:
        return ()
    harmful: dict[Guess, tuple[float, Gain]] = {}
    gains = [(test, test.gain) for test in tests if test.gain and test.guess in SCALED_GUESSES]
    for test, stressed in sorted(gains, key=lambda pair: pair[1].value):
        if stressed.value < gain.value:
            harmful.setdefault(test.guess, (test.change, stressed))
    found = []
    for guess, (factor, stressed) in list(harmful.items())[:_MOST_GUESSES]:
        search = _Search(plan, guess, gain.proven and stressed.proven, clock)
        try:
            found.append(search.run(_Point(1.0, gain.value), _Point(factor, stressed.value)))
        except _OutOfTimeError:
            break
    return tuple(found)


class _Search:
    """Steps outwards until the gain is gone, and then narrows down where it went."""

    def __init__(self, plan: StressedPlan, guess: Guess, proven: bool, clock: Clock) -> None:
        self._plan, self._guess, self._proven, self._clock = plan, guess, proven, clock
        self._scaled = SCALED_GUESSES[guess]

    def run(self, base: _Point, stressed: _Point) -> BreakEven:
        """Search from the base case, past the stress test."""
        lowest, highest = self._scaled.break_even_range
        inner, outer = base, stressed
        while outer.gain > 0 and lowest < outer.factor < highest:
            wanted = min(max(outer.factor**2, lowest), highest)
            further = self._furthest_point(outer.factor, wanted)
            if further is None:
                break
            inner, outer = outer, further
            if further.factor != wanted:
                break
        factor = None if outer.gain > 0 else self._crossing(inner, outer)
        settings = self._scaled.settings_at(self._plan.base.problem, factor or outer.factor)
        return BreakEven(self._guess, factor, outer.factor, settings, self._proven)

    def _furthest_point(self, start: float, wanted: float) -> _Point | None:
        """The point at the wanted factor, or a nearer one if that cannot be calibrated."""
        point = self._point_at(wanted)
        if point is not None:
            return point
        for _ in range(_NEARER_TRIES):
            middle = (start + wanted) / 2
            nearer = self._point_at(middle)
            if nearer is None:
                wanted = middle
            elif nearer.gain <= 0:
                return nearer
            else:
                start, point = middle, nearer
        return point

    def _point_at(self, factor: float) -> _Point | None:
        if self._clock.expired:
            raise _OutOfTimeError
        settings = self._scaled.settings_at(self._plan.base.problem, factor)
        if (game := self._plan.game_with(settings, self._clock)) is None:
            return None
        gain = self._plan.gain(game, self._clock)
        self._proven = self._proven and gain.proven
        return _Point(factor, gain.value)

    def _crossing(self, gaining: _Point, losing: _Point) -> float:
        """The nearest factor found without a gain.

        The gain is mostly linear in the factor, which suits interpolation. But it jumps where a
        reply changes, so every third try halves the interval instead.
        """
        for tries in range(1, _MOST_TRIES + 1):
            width, near = losing.factor - gaining.factor, _PRECISION * losing.factor
            if abs(width) <= near:
                break
            part = gaining.gain / (gaining.gain - losing.gain) if tries % 3 else 0.5
            # A try keeps a little away from either end, so that the interval closes.
            margin = near / abs(width) / 2
            point = self._point_at(gaining.factor + min(max(part, margin), 1 - margin) * width)
            if point is None:
                break
            gaining, losing = (point, losing) if point.gain > 0 else (gaining, point)
        return losing.factor
