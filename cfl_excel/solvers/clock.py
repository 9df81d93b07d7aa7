"""Time limits and the request to stop."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from time import monotonic


@dataclass
class Clock:
    """A deadline. A request to stop makes the clock run out at once."""

    started: float
    deadline: float
    interrupted: Callable[[], bool]
    # The run's overtime. Every share of a clock has the same one.
    _overtime: "Clock | None" = None

    @classmethod
    def start(
        cls, seconds: float, interrupted: Callable[[], bool] = lambda: False, overtime: float = 0.0
    ) -> "Clock":
        """A clock that runs out `seconds` from now, with `overtime` seconds more for essentials."""
        now = monotonic()
        clock = cls(now, now + seconds, interrupted)
        return replace(clock, _overtime=clock._with_grace(overtime))

    @property
    def overtime(self) -> "Clock":
        """The deadline for a first plan and its deliveries, without which there is no result."""
        return self._overtime or self

    @property
    def elapsed(self) -> float:
        """Seconds since the run began."""
        return monotonic() - self.started

    @property
    def left(self) -> float:
        """Seconds to the deadline."""
        return max(0.0, self.deadline - monotonic())

    @property
    def expired(self) -> bool:
        """Whether it is time to stop."""
        return monotonic() >= self.deadline or self.interrupted()

    def within(self, seconds: float) -> "Clock":
        """A clock that runs out after `seconds`, or with this one if that is sooner."""
        return replace(self, deadline=min(self.deadline, monotonic() + seconds))

    def share(self, fraction: float) -> "Clock":
        """A clock with that fraction of the time that is left."""
        return self.within(self.left * fraction)

    def resume(self, pause: float, extra: float) -> None:
        """Go on as if the last `pause` seconds had not passed, and with `extra` more."""
        self.started += pause
        self.deadline += pause + extra
        if self._overtime:
            self._overtime.resume(pause, extra)

    def _with_grace(self, seconds: float) -> "Clock":
        """A clock that runs out `seconds` after this one's deadline, or after an interrupt."""
        interrupted_at: float | None = None

        def grace_is_over() -> bool:
            nonlocal interrupted_at
            if interrupted_at is None and self.interrupted():
                interrupted_at = monotonic()
            return interrupted_at is not None and monotonic() > interrupted_at + seconds

        return Clock(self.started, self.deadline + seconds, grace_is_over)
