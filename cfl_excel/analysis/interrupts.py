"""Turning Ctrl-C into a request that searches notice, in this process and in others."""

import math
import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from time import monotonic
from typing import Self

# Ctrl-C, a request to end, a terminal that closes, and Windows' Ctrl-Break.
STOP_SIGNALS = tuple(
    getattr(signal, name)
    for name in ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK")
    if hasattr(signal, name)
)
# Shells and launchers pass a signal on, so one request can arrive twice within this many seconds.
_ECHO_SECONDS = 0.5
_SECONDS_BETWEEN_LOOKS = 0.05


class CtrlC:
    """Handles a signal. The first sets `pressed`, and a second raises `KeyboardInterrupt`."""

    def __init__(self) -> None:
        self.pressed = threading.Event()
        self._raises_at_once = False
        self._last_press = -math.inf

    def __call__(self, *_: object) -> None:
        """Note a press, unless it only repeats the one just before."""
        if monotonic() < self._last_press + _ECHO_SECONDS:
            return
        self._last_press = monotonic()
        if self.pressed.is_set():
            raise KeyboardInterrupt
        self.pressed.set()
        if self._raises_at_once:
            raise KeyboardInterrupt

    @contextmanager
    def caught(self) -> Iterator[Self]:
        """Take over each signal that would raise `KeyboardInterrupt`.

        Only the main thread gets signals, and a program's own handlers are left in charge.
        """
        signals = []
        if threading.current_thread() is threading.main_thread():
            signals = [s for s in STOP_SIGNALS if signal.getsignal(s) is signal.default_int_handler]
        for number in signals:
            signal.signal(number, self)
        try:
            yield self
        finally:
            for number in signals:
                signal.signal(number, signal.default_int_handler)

    @contextmanager
    def raising(self) -> Iterator[None]:
        """Let the first press raise too, for work that never looks at `pressed`."""
        self._raises_at_once = True
        try:
            yield
        finally:
            self._raises_at_once = False


@contextmanager
def catching_ctrl_c(stop: threading.Event | None = None) -> Iterator[Callable[[], bool]]:
    """Yield a test of whether Ctrl-C was pressed or `stop` set. A second press raises."""
    with CtrlC().caught() as ctrl_c:
        yield lambda: ctrl_c.pressed.is_set() or (stop is not None and stop.is_set())


@contextmanager
def stop_signals_as_ctrl_c() -> Iterator[None]:
    """Make the signals that would end the process at once act as Ctrl-C does.

    A signal that is ignored, as under `nohup`, stays ignored.
    """
    signals = [number for number in STOP_SIGNALS if signal.getsignal(number) is signal.SIG_DFL]
    for number in signals:
        signal.signal(number, signal.default_int_handler)
    try:
        yield
    finally:
        for number in signals:
            signal.signal(number, signal.SIG_DFL)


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
            self._seen = self._path.exists()
            self._next_look = monotonic() + _SECONDS_BETWEEN_LOOKS
        return self._seen
