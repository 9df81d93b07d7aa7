"""The commands that solve: read, check the outputs' folder, solve, write, and say so."""

import json
import sys
from collections.abc import Callable
from pathlib import Path

from cfl_excel.analysis.interrupts import catching_ctrl_c
from cfl_excel.cli.browser import show_in_browser
from cfl_excel.cli.progress import showing_progress
from cfl_excel.cli.screen import say
from cfl_excel.model.result import Result
from cfl_excel.outputs import output_paths, write_outputs
from cfl_excel.presentation.json_object import result_json
from cfl_excel.presentation.terminal import terminal_summary
from cfl_excel.presentation.terms import printable
from cfl_excel.saving import check_writable
from cfl_excel.workbook.reader import read_workbook

_INTERRUPTED = 130


def run(
    work: Callable[..., Result],
    path: Path,
    out: Path | None,
    *,
    evaluation: bool,
    as_json: bool,
    show: bool,
) -> int:
    """Give the workbook's problem to `solve` or `evaluate`, and return the exit code."""
    problem, folder = read_workbook(path), out or path.parent
    targets = output_paths(folder, path.stem, evaluation)
    for target in targets:
        check_writable(target)
    for note in problem.notes:
        say(f"Note: {printable(note)}", sys.stderr)
    with showing_progress() as on_progress:
        result = work(problem, on_progress=on_progress)
    if result.stopped_by == "interrupt":
        print("Stopped. Writing the best plan so far.", file=sys.stderr)
    stream = sys.stderr if as_json else sys.stdout
    try:
        with catching_ctrl_c() as interrupted:
            workbook, report = written = write_outputs(result, folder)
    finally:  # a full disk must not cost the answer as well
        say(terminal_summary(result), stream)
    for target, saved in zip(targets, written, strict=True):
        if saved != target:
            note = f"'{target.name}' is open or read-only, so this run's is '{saved.name}'."
            say(f"Note: {note}", sys.stderr)
    print(f"\nResults: {workbook}\nReport:  {report}", file=stream)
    if as_json:
        print(json.dumps(result_json(result), allow_nan=False))
    if show:
        show_in_browser(report)
    return _INTERRUPTED if result.stopped_by == "interrupt" or interrupted() else 0
