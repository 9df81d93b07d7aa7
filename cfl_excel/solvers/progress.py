"""What the progress bar and the convergence chart are told."""

import math
from collections.abc import Callable
from dataclasses import replace

from cfl_excel.model.result import Progress
from cfl_excel.model.schedule import Schedule
from cfl_excel.solvers.clock import Clock

ProgressHandler = Callable[[Progress], None]

# A bound can fall thousands of times a second. A new bound gets a point on the chart only once the
# elapsed time has grown by this factor.
_GROWTH_BETWEEN_POINTS = 1.025


class ProgressLog:
    """Passes the best profit and the bound on to a handler, and keeps their history."""

    def __init__(self, clock: Clock, on_progress: ProgressHandler | None = None) -> None:
        self.history: list[Progress] = []
        self._now = Progress(0.0, clock.deadline - clock.started, "", None, None)
        self._clock = clock
        self._tell = on_progress or (lambda progress: None)

    def enter(self, stage: str) -> None:
        """Announce a stage of the run."""
        self._now = replace(self._now, seconds=self._clock.elapsed, stage=stage)
        self._tell(self._now)

    def record(
        self, profit: float, bound: float, plan: Schedule | None = None, final: bool = False
    ) -> None:
        """Take note of the best plan. Its profit and the bound may still be infinite."""
        self._now = replace(
            self._now,
            seconds=self._clock.elapsed,
            profit=profit if math.isfinite(profit) else None,
            bound=bound if math.isfinite(bound) else None,
            plan=plan,
        )
        if final or self._is_worth_a_point(self._now):
            self.history.append(self._now)
            self._tell(self._now)

    def _is_worth_a_point(self, now: Progress) -> bool:
        if not self.history or now.profit != self.history[-1].profit:
            return True
        last = self.history[-1]
        return now.bound != last.bound and now.seconds > last.seconds * _GROWTH_BETWEEN_POINTS
