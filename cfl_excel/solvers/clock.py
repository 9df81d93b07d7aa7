"""Time limits and the request to stop."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from time import monotonic


@dataclass(frozen=True)
class Clock:
    started: float
    deadline: float
    interrupted: Callable[[], bool]

    @classmethod
    def start(cls, seconds: float, interrupted: Callable[[], bool] = lambda: False) -> "Clock":
        now = monotonic()
        return cls(now, now + seconds, interrupted)

    @property
    def elapsed(self) -> float:
        return monotonic() - self.started

    @property
    def left(self) -> float:
        return max(0.0, self.deadline - monotonic())

    @property
    def expired(self) -> bool:
        return monotonic() >= self.deadline or self.interrupted()

    def within(self, seconds: float) -> "Clock":
        """A clock that runs out after `seconds`, or with this one if that is sooner."""
        return replace(self, deadline=min(self.deadline, monotonic() + seconds))

    def share(self, fraction: float) -> "Clock":
        return self.within(self.left * fraction)

    def with_grace(self, seconds: float) -> "Clock":
        """A clock that runs a little past this one's deadline, and past an interrupt."""
        noticed: list[float] = []

        def grace_is_over() -> bool:
            if not noticed and self.interrupted():
                noticed.append(monotonic())
            return bool(noticed) and monotonic() > noticed[0] + seconds

        return Clock(self.started, self.deadline + seconds, grace_is_over)
