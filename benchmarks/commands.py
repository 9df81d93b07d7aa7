"""Timing the whole command, as a planner meets it."""

import json
import os
import subprocess
import sys
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from tempfile import TemporaryDirectory, TemporaryFile
from time import perf_counter

from benchmarks.table import Trial

# What leaves a command of one minute the time to read and write.
TIME_LIMIT = 56


@dataclass(frozen=True)
class Run:
    """One finished command."""

    seconds: float
    megabytes: float | None  # Windows does not report a child's peak memory
    output: str

    @cached_property
    def answer(self) -> dict:
        """What `--json` printed."""
        return json.loads(self.output)

    @property
    def value(self) -> float:
        """The value of the objective, which is the leader's profit unless there are futures."""
        objective = self.answer.get("objective")
        return objective["value"] if objective else self.answer["leader"]["profit"]

    @property
    def verdict(self) -> str:
        """'proven', or else the gap, and whether the reply is only an estimate."""
        if self.answer["status"] == "optimal":
            return "proven"
        estimated = "" if self.answer["follower"]["proven"] else ", reply estimated"
        return f"gap {self.answer['gap']:.{1 if self.answer['gap'] >= 0.01 else 2}%}{estimated}"


def command(*arguments: object) -> Run:
    """Run `cfl-excel` in a new process. If it fails, stop with its last words."""
    words = [sys.executable, "-m", "cfl_excel", *map(str, arguments)]
    started, megabytes = perf_counter(), None
    with TemporaryFile() as errors:
        with subprocess.Popen(words, stdout=subprocess.PIPE, stderr=errors) as process:
            output = process.stdout.read().decode()
            if hasattr(os, "wait4"):
                _, status, usage = os.wait4(process.pid, 0)
                process.returncode = os.waitstatus_to_exitcode(status)
                megabytes = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
        if process.returncode:
            errors.seek(0)
            sys.exit(f"{' '.join(words)} failed:\n{errors.read().decode(errors='replace')[-2000:]}")
    return Run(perf_counter() - started, megabytes, output)


def solve(path: Path, trial: Trial, time_limit: float = TIME_LIMIT, method: str = "auto") -> Run:
    """Solve a workbook and write both output files, in an empty folder.

    Among earlier results, the run would start from their plan.
    """
    options = ("--seed", trial.seed, "--time-limit", trial.limit(time_limit), "--method", method)
    with TemporaryDirectory(dir=trial.folder) as empty:
        return command("solve", path, "--json", "--out", empty, *options)
