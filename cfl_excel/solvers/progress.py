"""The best profit and the bound so far, for the progress bar and the convergence chart."""

import math
from collections.abc import Callable

from cfl_excel.model.result import Progress
from cfl_excel.solvers.clock import Clock

ProgressHandler = Callable[[Progress], None]

# A bound can fall thousands of times a second; a chart needs far fewer points.
_POINTS = 200


class ProgressLog:
    def __init__(self, clock: Clock, on_progress: ProgressHandler | None = None) -> None:
        self.profit = -math.inf
        self.bound = math.inf
        self.history: list[Progress] = []
        self._stage = ""
        self._clock = clock
        self._on_progress = on_progress

    def enter(self, stage: str) -> None:
        self._stage = stage
        self._tell(self._now())

    def update(self, *, profit: float | None = None, bound: float = math.inf) -> None:
        """Take the profit of the plan in hand, and the bound if it is the tightest yet."""
        improved = profit is not None and profit != self.profit
        if not improved and bound >= self.bound:
            return
        self.profit = self.profit if profit is None else profit
        self.bound = min(self.bound, bound)
        now = self._now()
        if (
            improved
            or not self.history
            or now.seconds > self.history[-1].seconds * (1 + 5 / _POINTS)
        ):
            self.history.append(now)
            self._tell(now)

    def close(self, profit: float, bound: float) -> tuple[Progress, ...]:
        self.profit, self.bound = profit, bound
        return (*self.history, self._now())

    def _now(self) -> Progress:
        clock = self._clock
        profit = self.profit if math.isfinite(self.profit) else None
        bound = max(self.bound, self.profit) if math.isfinite(self.bound) else None
        return Progress(clock.elapsed, clock.deadline - clock.started, self._stage, profit, bound)

    def _tell(self, now: Progress) -> None:
        if self._on_progress:
            self._on_progress(now)
