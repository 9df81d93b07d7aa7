"""What the progress bar and the convergence chart are told."""

import math
from collections.abc import Callable
from dataclasses import replace

from cfl_excel.model.result import Progress
from cfl_excel.solvers.clock import Clock

ProgressHandler = Callable[[Progress], None]

# A bound can fall thousands of times a second; a chart needs a point only this often.
_GROWTH_BETWEEN_POINTS = 1.025


class ProgressLog:
    """Reports figures and decides nothing."""

    def __init__(self, clock: Clock, on_progress: ProgressHandler | None = None) -> None:
        self.history: list[Progress] = []
        self._now = Progress(0.0, clock.deadline - clock.started, "", None, None)
        self._clock = clock
        self._tell = on_progress or (lambda progress: None)

    def enter(self, stage: str) -> None:
        """Announce a stage of the run."""
        self._now = replace(self._now, seconds=self._clock.elapsed, stage=stage)
        self._tell(self._now)

    def record(self, profit: float, bound: float, final: bool = False) -> None:
        """Take note of the best plan's profit and the bound. Either may still be infinite."""
        best, limit = (value if math.isfinite(value) else None for value in (profit, bound))
        self._now = now = replace(self._now, seconds=self._clock.elapsed, profit=best, bound=limit)
        last = self.history[-1] if self.history else None
        due = last is None or now.seconds > last.seconds * _GROWTH_BETWEEN_POINTS
        if final or last is None or best != last.profit or (due and limit != last.bound):
            self.history.append(now)
            self._tell(now)
