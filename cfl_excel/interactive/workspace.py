"""What the app's routes call: one input, its solve and its what-ifs."""

import logging
import shutil
import threading
from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from typing import IO, Any

from cfl_excel.analysis.workers import Workers
from cfl_excel.interactive import inputs, jobs
from cfl_excel.interactive.exploration import ACTIONS, Exploration
from cfl_excel.interactive.views import customer, draft, failures, places, progress, workbook
from cfl_excel.interactive.views.data import Data
from cfl_excel.model.result import Result
from cfl_excel.model.schedule import Schedule
from cfl_excel.workbook.files.grid import refusal
from cfl_excel.workbook.reading.changed_problems import checked

_log = logging.getLogger("cfl_excel")


class Workspace:
    """Any thread may call it. What cannot be done raises `InputError`, and changes nothing."""

    def __init__(self, scratch: Path) -> None:
        self._scratch = scratch
        self.lock = threading.RLock()
        self.input: inputs.Input | None = None
        self.exploration: Exploration | None = None
        # The solve of the workbook as it is, and the last plan that a report was asked for.
        self.solved: Result | None = None
        self.evaluated: Result | None = None
        self.job: jobs.Job | None = None
        # It rises with every change, so that the page can tell a late answer from a current one.
        self.revision = 0
        # Set to end the scoring that is under way.
        self._end_estimates = threading.Event()
        self._end_proof = threading.Event()
        # The revision that the map last showed, with its plan and the year of its deliveries.
        self.shown: tuple[int, Result, int] | None = None
        self._inputs_opened = 0
        self._watch: inputs.Watch | None = None
        self._last_job: Data | None = None
        self._jobs_started = 0
        # The plans of the last input that could be read, which the next one takes over.
        self._kept: dict[str, Schedule] = {}
        self._last_recommended: Schedule | None = None
        self._workers = Workers(1)
        # Freed memory stays with the thread that used it, so one thread does all the scoring.
        self.scorer = ThreadPoolExecutor(1)

    def close(self) -> None:
        """End all work, at once."""
        self.end_scoring()
        self.scorer.shutdown(wait=False, cancel_futures=True)
        self._workers.shutdown()

    def status(self) -> Data:
        """What the page polls."""
        with self.lock:
            self._collect_job()
            was_saved = self._watch is not None and self._watch.has_changed()
            # With errors there are no what-ifs to lose, so there is no need to ask.
            if was_saved and self.exploration is None:
                self.open_again()
                was_saved = False
            return {
                "revision": self.revision,
                "input": self.input and self._input_status(self.input) | {"was_saved": was_saved},
                "job": self.job and progress.of_job(self.job, self.explored().workbook),
                "last_job": self._last_job,
                "has_brief": self.solved is not None,
                "kept": len(self._kept),
                "has_work": bool(self.solved or self._kept or self._has_what_ifs()),
            }

    def _input_status(self, opened: inputs.Input) -> Data:
        return {
            "number": self._inputs_opened,
            "name": opened.snapshot.name,
            "is_readable": opened.problem is not None,
            "is_sample": opened.is_sample,
            "is_watched": self._watch is not None,
        }

    def _has_what_ifs(self) -> bool:
        return self.exploration is not None and bool(self.exploration.earlier)

    # Opening

    def open_path(self, path: Path) -> None:
        """Open and watch a workbook or a folder. Only the command line gives paths."""
        watch = inputs.Watch(path)
        self._open(inputs.from_path(path, self._scratch), watch)

    def open_again(self) -> None:
        """Read the watched workbook as it is now."""
        if self._watch is None:
            raise refusal("This workbook was not opened by its path.", "Drop it here again.")
        self.open_path(self._watch.path)

    def open_upload(self, files: Sequence[tuple[str, IO[bytes]]], folder: str) -> None:
        """Open a workbook, or CSV files, that the browser has sent."""
        self._open(inputs.from_upload(files, folder, self._scratch))

    def open_sample(self, name: str) -> None:
        """Open one of the samples."""
        self._open(inputs.from_sample(name, self._scratch))

    def _open(self, opened: inputs.Input, watch: inputs.Watch | None = None) -> None:
        exploration = Exploration(opened.problem) if opened.problem else None
        with self.lock:
            self._abandon_job()
            if self.input is None or self.input.snapshot.name != opened.snapshot.name:
                self._kept, self._last_recommended = {}, None
            if self.input:
                self.input.discard()
            self.input, self._watch, self.exploration = opened, watch, exploration
            self.solved = self.evaluated = self.shown = self._last_job = None
            self._inputs_opened += 1
            if exploration:
                exploration.kept = self._kept
                self._workers.submit(jobs.warm_up)
            self._changed()

    # What if

    def explored(self) -> Exploration:
        """The exploration of the workbook that is open."""
        if self.exploration is None:
            raise refusal("No workbook without errors is open.", "Open one first.")
        return self.exploration

    def workbook(self) -> Data:
        """What was understood of the input, and what is wrong with it."""
        with self.lock:
            opened, number = self.input, self._inputs_opened
        if opened is None:
            raise refusal("No workbook is open.", "Open one first.")
        return {"number": number, **workbook.of_input(opened)}

    def controls(self, known_market: str) -> Data:
        """The what-if as it is set. The places come too, unless the page has this key to them."""
        with self.lock:
            exploration = self.explored()
            added = [(a.site.name, a.longitude) for a in exploration.draft.changes.added]
            key = f"{self._inputs_opened}:{hash(tuple(added))}"
            return {
                "revision": self.revision,
                "market_key": key,
                "market": None if key == known_market else places.of_market(exploration.problem),
                **draft.of_exploration(exploration),
            }

    def act(self, action: str, arguments: Mapping[str, Any]) -> str | None:
        """Do one of the exploration's actions, and return its remark."""
        with self.lock:
            if action not in ACTIONS:
                raise refusal(f"There is no action '{action}'.", "Reload the page.")
            if self.job and self.job.kind == "search":
                raise refusal("The search for the best plan is running.", "Wait, or stop it.")
            remark = ACTIONS[action](self.explored(), **arguments)
            self._changed()
            return remark

    def customer(self, index: int) -> Data:
        """One customer, under the plan that the map last showed."""
        if self.shown is None:
            raise refusal("No plan is on the map.", "Reload the page.")
        revision, result, year = self.shown
        return {"revision": revision, **customer.of(result, index, year)}

    def begin_scoring(self, *, is_proof: bool) -> threading.Event:
        """The event that ends it at the next change. A proof gives way to any other scoring."""
        self._end_proof.set()
        self._end_proof = threading.Event()
        return self._end_proof if is_proof else self._end_estimates

    def end_scoring(self) -> None:
        """Have all scoring that is under way give its answer at once."""
        self._end_proof.set()
        self._end_estimates.set()
        self._end_estimates = threading.Event()

    def _changed(self) -> None:
        self.revision += 1
        self.end_scoring()

    # Jobs

    def solve(self) -> None:
        """Start solving the workbook as it is, without the what-ifs' changes."""
        with self.lock:
            problem = self.explored().workbook
            self._start("solve", partial(jobs.solve, problem, self._last_recommended))

    def search(self) -> None:
        """Start the search for the best plan with the changes, pins and bans."""
        with self.lock:
            self._start("search", partial(jobs.search, checked(self.explored().problem)))

    def evaluate(self, kind: str, name: str) -> None:
        """Start on the report of one of the compared plans, with the changes."""
        with self.lock:
            exploration = self.explored()
            plan = exploration.compared_plan(kind, name)
            self._start("report", partial(jobs.evaluate, exploration.problem, plan))

    def stop(self) -> None:
        """Ask the job for its best plan so far. If it was asked before, end its process."""
        with self.lock:
            self._collect_job()
            if self.job is None:
                return
            if not self.job.stop_asked:
                self.job.stop()
                return
            kind, plan = self.job.kind, self.job.progress().plan
            self._abandon_job()
            kept = self._keep_best_so_far(kind, plan)
            self._end_job(kind, {"remark": f"The run was ended at once. {kept}".strip()})

    def _start(self, kind: jobs.Kind, work: jobs.Work) -> None:
        self._collect_job()
        if self.job:
            raise refusal("Another run has not ended yet.", "Wait for it, or stop it.")
        self._jobs_started += 1
        self.job = jobs.Job(kind, work, self._workers, self._scratch)
        self._changed()

    def _abandon_job(self) -> None:
        if self.job:
            self._workers.shutdown()
            shutil.rmtree(self.job.folder, ignore_errors=True)
            self.job, self._workers = None, Workers(1)

    def _collect_job(self) -> None:
        """If the job has ended, take its result."""
        job = self.job
        if job is None or not job.outcome.done():
            return
        best_so_far, self.job = job.progress().plan, None
        shutil.rmtree(job.folder, ignore_errors=True)
        if error := job.outcome.exception():
            _log.info("A run failed.", exc_info=error)
            kept = self._keep_best_so_far(job.kind, best_so_far)
            self._end_job(job.kind, {"faults": failures.of_error(error), "remark": kept})
        else:
            self._end_job(job.kind, {"remark": self._take(job.kind, job.outcome.result())})

    def _take(self, kind: jobs.Kind, result: Result) -> str:
        """Put the result where it belongs, and return what there is to say about it."""
        if kind == "report":
            self.evaluated = result
            return ""
        if kind == "search":
            self.explored().show(result.leader.schedule)
            return progress.search_verdict(result)
        self.solved, self._last_recommended = result, result.leader.schedule
        self.explored().recommend(result.leader.schedule)
        return "Stopped. This is the best plan so far." if result.stopped_by == "interrupt" else ""

    def _keep_best_so_far(self, kind: jobs.Kind, plan: Schedule | None) -> str:
        if plan is None or kind == "report":
            return ""
        self.explored().show(plan)
        return "The best plan so far is on the map under What if."

    def _end_job(self, kind: jobs.Kind, news: Data) -> None:
        self._last_job = {"number": self._jobs_started, "kind": kind, "faults": [], **news}
        self._changed()
