"""The progress bar, on standard error."""

import math
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from time import monotonic

from cfl_excel.model.result import Progress

_SECONDS_BETWEEN_LINES = 5


@contextmanager
def showing_progress() -> Iterator[Callable[[Progress], None]]:
    """A live bar in a terminal; a plain line now and then in a log."""
    if not sys.stderr.isatty():
        yield _line_printer()
        return
    from rich.console import Console
    from rich.live import Live
    from rich.progress_bar import ProgressBar
    from rich.table import Table
    from rich.text import Text

    latest = Progress(0.0, 1.0, "Preparing", None, None)
    heard = monotonic()

    def hear(progress: Progress) -> None:
        nonlocal latest, heard
        latest, heard = progress, monotonic()

    def draw() -> Table:
        seconds = latest.seconds + monotonic() - heard
        row = Table.grid(padding=(0, 1))
        bar = ProgressBar(total=latest.time_limit, completed=seconds, width=12)
        row.add_row(bar, Text(_status_line(latest, seconds), no_wrap=True, overflow="crop"))
        return row

    with Live(get_renderable=draw, console=Console(stderr=True), transient=True):
        yield hear


@contextmanager
def showing_activity(text: str) -> Iterator[None]:
    """The text beside a spinner in a terminal, for as long as the work takes; a line in a log."""
    if not sys.stderr.isatty():
        print(text, file=sys.stderr)
        yield
        return
    from rich.console import Console
    from rich.text import Text

    with Console(stderr=True).status(Text(text), spinner="line"):
        yield


def _status_line(progress: Progress, seconds: float) -> str:
    figures = {"best": progress.profit, "bound": progress.bound}
    known = [f"{name} {_short(value)}" for name, value in figures.items() if value is not None]
    left = math.ceil(max(0.0, progress.time_limit - seconds))
    return f"{progress.stage}: {', '.join([*known, f'{left} s left'])}"


def _short(amount: float) -> str:
    return f"{amount:,.0f}" if abs(amount) >= 1000 else f"{amount:.4g}"


def _line_printer() -> Callable[[Progress], None]:
    due = 0.0

    def print_line(progress: Progress) -> None:
        nonlocal due
        if monotonic() >= due:
            due = monotonic() + _SECONDS_BETWEEN_LINES
            print(_status_line(progress, progress.seconds), file=sys.stderr)

    return print_line
