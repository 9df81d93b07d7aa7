"""Turning Ctrl-C into a request that searches notice, in this process and in others."""

import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from time import monotonic


@contextmanager
def catching_ctrl_c(stop: threading.Event | None = None) -> Iterator[Callable[[], bool]]:
    """Yield a test of whether Ctrl-C was pressed or `stop` set. A second press raises."""
    pressed: list[bool] = []
    stopped = (stop or threading.Event()).is_set
    # Only the main thread gets signals, and a program's own handler is left in charge.
    if (
        threading.current_thread() is not threading.main_thread()
        or signal.getsignal(signal.SIGINT) is not signal.default_int_handler
    ):
        yield stopped
        return

    def note(*_: object) -> None:
        if pressed:
            raise KeyboardInterrupt
        pressed.append(True)

    signal.signal(signal.SIGINT, note)
    try:
        yield lambda: bool(pressed) or stopped()
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)


class StopFile:
    """A request to stop that survives pickling, so that it reaches the workers of any executor."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._seen = False
        self._next_look = 0.0

    def request(self) -> None:
        """Ask every holder of a copy to stop."""
        self._path.touch()

    def __call__(self) -> bool:
        """Whether a stop was requested."""
        if not self._seen and monotonic() >= self._next_look:
            self._seen, self._next_look = self._path.exists(), monotonic() + 0.05
        return self._seen
