"""Timing the whole command, as a planner meets it."""

import json
import os
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path
from time import perf_counter


@dataclass(frozen=True)
class Run:
    seconds: float
    megabytes: float | None  # Windows does not report a child's peak memory
    output: str

    @property
    def answer(self) -> dict:
        return json.loads(self.output)

    @property
    def profit(self) -> float:
        return self.answer["leader"]["profit"]

    @property
    def verdict(self) -> str:
        answer = self.answer
        if answer["status"] == "optimal":
            return "proven"
        reply = "proven" if answer["follower"]["proven"] else "estimated"
        return f"gap {answer['gap']:.1%}, reply {reply}"

    @property
    def memory(self) -> str:
        return "memory unknown" if self.megabytes is None else f"{self.megabytes:,.0f} MB"


def command(*arguments: object) -> Run:
    words = [sys.executable, "-m", "cfl_excel", *map(str, arguments)]
    started, megabytes = perf_counter(), None
    with subprocess.Popen(words, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
        output = process.stdout.read().decode()
        if hasattr(os, "wait4"):
            _, status, usage = os.wait4(process.pid, 0)
            process.returncode = os.waitstatus_to_exitcode(status)
            megabytes = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    if process.returncode:
        raise subprocess.CalledProcessError(process.returncode, words)
    return Run(perf_counter() - started, megabytes, output)


def solve(path: Path, folder: Path, *options: object) -> Run:
    return command("solve", path, "--json", "--out", folder, *options)
