"""Long solves, each in a worker process, so that the page answers and Stop always works.

A job and its worker share two files: a request to stop, and a log with a line for each `Progress`.
"""

import json
import multiprocessing
import tempfile
import threading
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import suppress
from dataclasses import asdict
from pathlib import Path
from time import monotonic
from typing import Literal

from cfl_excel import api
from cfl_excel.analysis.interrupts import StopFile
from cfl_excel.analysis.run import Run
from cfl_excel.analysis.solving import Solver
from cfl_excel.analysis.workers import Workers
from cfl_excel.model.problem import Problem
from cfl_excel.model.result import Progress, Result
from cfl_excel.model.schedule import Schedule, Step
from cfl_excel.solvers.progress import ProgressHandler

Kind = Literal["solve", "search", "report"]
Work = Callable[[ProgressHandler, threading.Event], Result]


def solve(
    problem: Problem, start_from: Schedule | None, tell: ProgressHandler, stop: threading.Event
) -> Result:
    """What the command `solve` does."""
    # Python lets no daemon start processes. Workers end with their parent in any case.
    multiprocessing.current_process().daemon = False
    with Workers() as workers:
        return api.solve(
            problem, executor=workers, on_progress=tell, stop=stop, start_from=start_from
        )


def search(problem: Problem, tell: ProgressHandler, stop: threading.Event) -> Result:
    """The best plan alone, with neither analysis nor scenarios."""
    return Solver(Run(problem, stop.is_set, tell), "auto").solve_without_analysis()


def evaluate(
    problem: Problem, plan: Schedule, tell: ProgressHandler, stop: threading.Event
) -> Result:
    """What the command `evaluate` does."""
    typed = {s.name: s.name if s.year == 1 else f"{s.name}@{s.year}" for s in plan}
    sites, closed = ([typed[name] for name in names] for names in (plan.sites, plan.closed))
    return api.evaluate(problem, sites, close=closed, on_progress=tell, stop=stop)


class Job:
    """Work that has been given to a worker."""

    def __init__(self, kind: Kind, work: Work, workers: Workers, scratch: Path) -> None:
        self.kind = kind
        self.folder = Path(tempfile.mkdtemp(dir=scratch))
        self.stop_asked = False
        self._started = monotonic()
        self._progress = Progress(0.0, 0.0, "Starting", None, None)
        self._bytes_read = 0
        self.outcome: Future[Result] = workers.submit(_in_worker, work, self.folder)

    @property
    def seconds(self) -> float:
        """The time since it was started."""
        return monotonic() - self._started

    def stop(self) -> None:
        """Ask for the best plan so far."""
        self.stop_asked = True
        StopFile(self.folder / "stop").request()

    def progress(self) -> Progress:
        """The latest news. It keeps the best plan so far, even where a stage tells of none."""
        with suppress(OSError), (self.folder / "progress").open("rb") as log:
            log.seek(self._bytes_read)
            for line in log:
                if line.endswith(b"\n"):
                    self._bytes_read += len(line)
                    self._progress = _parsed(line, self._progress.plan)
        return self._progress


def _parsed(line: bytes, last_plan: Schedule | None) -> Progress:
    figures = json.loads(line)
    plan = figures.pop("plan")
    steps = tuple(Step(*step) for step in plan["steps"]) if plan else None
    return Progress(**figures, plan=last_plan if steps is None else Schedule(steps))


class _StopFromParent(threading.Event):
    def __init__(self, file: Path) -> None:
        super().__init__()
        self._requested = StopFile(file)

    def is_set(self) -> bool:
        return self._requested()


def _in_worker(work: Work, folder: Path) -> Result:
    # A worker that is ended cannot delete its temporary files, so they go where the parent can.
    tempfile.tempdir = str(folder)
    with (folder / "progress").open("a", encoding="ascii", newline="\n", buffering=1) as log:

        def tell(progress: Progress) -> None:
            print(json.dumps(asdict(progress), default=float), file=log)

        return work(tell, _StopFromParent(folder / "stop"))


def warm_up() -> None:
    """Has a worker import this module, which takes a second, before the first job needs it."""
