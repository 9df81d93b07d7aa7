"""How wrong can we be? For each guess that matters, where the plan's gain falls to zero."""

from collections.abc import Sequence
from typing import NamedTuple

from cfl_excel.analysis.stress import StressedPlan, settings_at
from cfl_excel.model.finance import Gain
from cfl_excel.model.findings import BreakEven, Guess, StressTest
from cfl_excel.solvers.clock import Clock

# For each guess that is a factor, the lowest and the highest that is tried.
_RANGES: dict[Guess, tuple[float, float]] = {
    "demand": (0.25, 2.0),
    "margin": (0.25, 2.0),
    "transport": (0.25, 4.0),
    "setup": (0.25, 4.0),
    "running": (0.25, 4.0),
    "sensitivity": (0.125, 8.0),
    "budget": (0.25, 4.0),
}
_MOST_GUESSES = 4
# A break-even is narrowed down to this share of the factor, in at most this many further tries.
_PRECISION, _MOST_TRIES = 0.002, 14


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
    gains = [(test, test.gain) for test in tests if test.gain and test.guess in _RANGES]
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

    def run(self, base: _Point, stressed: _Point) -> BreakEven:
        """Search from the base case, past the stress test."""
        lowest, highest = _RANGES[self._guess]
        limit = lowest if stressed.factor < 1 else highest
        inner, outer = base, stressed
        while outer.gain > 0 and outer.factor != limit:
            further = self._point_at(min(max(outer.factor**2, lowest), highest))
            if further is None:  # the brand cannot be calibrated that far out
                break
            inner, outer = outer, further
        if outer.gain > 0:
            return self._result(None, outer.factor)
        return self._result(self._crossing(inner, outer), limit)

    def _result(self, factor: float | None, limit: float) -> BreakEven:
        at = limit if factor is None else factor
        settings = settings_at(self._plan.base.problem, self._guess, at)
        return BreakEven(self._guess, factor, limit, settings, self._proven)

    def _point_at(self, factor: float) -> _Point | None:
        if self._clock.expired:
            raise _OutOfTimeError
        settings = settings_at(self._plan.base.problem, self._guess, factor)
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
