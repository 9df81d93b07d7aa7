"""The commands that solve: read, check the outputs' folder, solve, write, and say so."""

import json
import os
import sys
from pathlib import Path

from cfl_excel.analysis.interrupts import catching_ctrl_c
from cfl_excel.api import evaluate, solve
from cfl_excel.cli.progress import showing_progress
from cfl_excel.cli.workers import Workers
from cfl_excel.model.problem import Problem
from cfl_excel.model.result import Method, Result
from cfl_excel.outputs import output_paths, write_outputs
from cfl_excel.presentation.json_object import result_json
from cfl_excel.presentation.terminal import terminal_summary
from cfl_excel.saving import check_writable
from cfl_excel.workbook.reader import read_workbook

_INTERRUPTED = 130
# Each worker holds its own copy of the problem, and takes a second to start.
_WORKERS = min(os.cpu_count() or 1, 8)


def run_solve(
    path: Path,
    out: Path | None,
    method: Method,
    time_limit: float | None,
    seed: int | None,
    as_json: bool,
) -> int:
    """Carry out `solve`, and return the exit code."""
    problem, targets = _prepare(path, out, evaluation=False)
    with Workers(_WORKERS) as executor, showing_progress() as on_progress:
        result = solve(
            problem,
            method=method,
            time_limit=time_limit,
            seed=seed,
            executor=executor,
            on_progress=on_progress,
        )
    return _finish(result, targets, as_json)


def run_evaluate(
    path: Path, sites: list[str], out: Path | None, time_limit: float | None, as_json: bool
) -> int:
    """Carry out `evaluate`, and return the exit code."""
    problem, targets = _prepare(path, out, evaluation=True)
    with showing_progress() as on_progress:
        result = evaluate(problem, sites, time_limit=time_limit, on_progress=on_progress)
    return _finish(result, targets, as_json)


def _prepare(path: Path, out: Path | None, evaluation: bool) -> tuple[Problem, tuple[Path, Path]]:
    problem = read_workbook(path)
    targets = output_paths(out or path.parent, path.stem, evaluation)
    for target in targets:
        check_writable(target)
    for note in problem.notes:
        print(f"Note: {note}", file=sys.stderr)
    return problem, targets


def _finish(result: Result, targets: tuple[Path, Path], as_json: bool) -> int:
    if result.stopped_by == "interrupt":
        print("Stopped. Writing the best plan so far.", file=sys.stderr)
    with catching_ctrl_c() as interrupted:
        workbook, report = written = write_outputs(result, targets[0].parent)
    for target, saved in zip(targets, written, strict=True):
        if saved != target:
            note = f"'{target.name}' is open or read-only, so this run's is '{saved.name}'."
            print(f"Note: {note}", file=sys.stderr)
    summary = f"{terminal_summary(result)}\n\nResults: {workbook}\nReport:  {report}"
    print(summary, file=sys.stderr if as_json else sys.stdout)
    if as_json:
        print(json.dumps(result_json(result), allow_nan=False))
    return _INTERRUPTED if result.stopped_by == "interrupt" or interrupted() else 0
