"""The commands that solve: read, check the outputs' folder, solve, write, and say so."""

import errno
import json
import sys
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from cfl_excel.analysis.interrupts import CtrlC
from cfl_excel.cli import failures
from cfl_excel.cli.browser import show_in_browser
from cfl_excel.cli.last_run import solve_after_last_run
from cfl_excel.cli.progress import showing_progress
from cfl_excel.cli.screen import say
from cfl_excel.cli.streams import failure_of
from cfl_excel.cli.writing import OutputFile, write_files
from cfl_excel.model.problem import Problem
from cfl_excel.model.result import Result
from cfl_excel.outputs import OutputPaths, output_name, output_paths
from cfl_excel.presentation.json_object import result_json
from cfl_excel.presentation.terminal import terminal_summary
from cfl_excel.presentation.terms import printable
from cfl_excel.presentation.wording.stamp import stamp
from cfl_excel.saving import check_writable
from cfl_excel.workbook.reader import read_workbook

# What writing to a pipe gives once its reader has ended. Windows gives the second.
_READER_HAS_LEFT = (errno.EPIPE, errno.EINVAL)


@dataclass(frozen=True)
class OutputOptions:
    """The options that say what to do with a result."""

    # None for the folder that holds the input.
    folder: Path | None
    as_json: bool
    show: bool
    profit_sheets: bool


def run(
    work: Callable[..., Result],
    path: Path,
    overrides: Mapping[str, str],
    options: OutputOptions,
    *,
    evaluation: bool,
) -> int:
    """Give the workbook's problem to `solve` or `evaluate`, and return the exit code."""
    problem = read_workbook(path, overrides=overrides)
    targets = _writable_targets(problem, options.folder or _folder_holding(path), evaluation)
    for note in problem.notes:
        say(f"Note: {printable(note)}", sys.stderr)
    if not evaluation:
        work = partial(solve_after_last_run, work, targets)

    with CtrlC().caught() as ctrl_c:
        with showing_progress() as on_progress:
            result = work(problem, on_progress=on_progress, stop=ctrl_c.pressed)
        if result.stopped_by == "interrupt":
            say("Stopped. The results hold the best plan so far.", sys.stderr)
            ctrl_c.pressed.clear()  # the next press is about the writing
        files = write_files(result, targets, ctrl_c, profit_sheets=options.profit_sheets)
        all_printed = _print_result(result, files, as_json=options.as_json)

    _, report = files
    if options.show and report.saved:
        show_in_browser(report.saved.path)
    return _exit_code(
        failed=not all_printed or any(file.error for file in files),
        interrupted=result.stopped_by == "interrupt" or ctrl_c.pressed.is_set(),
    )


def _writable_targets(problem: Problem, folder: Path, evaluation: bool) -> OutputPaths:
    targets = output_paths(folder, output_name(problem), evaluation=evaluation)
    for target in targets:
        check_writable(target)
    return targets


def _folder_holding(path: Path) -> Path:
    """The folder of the input, which may itself be a folder that is given as '.' or '..'."""
    return path.resolve().parent if path.name in ("", "..") else path.parent


def _exit_code(*, failed: bool, interrupted: bool) -> int:
    if failed:
        return failures.FAILED
    return failures.INTERRUPTED if interrupted else failures.DONE


def _print_result(result: Result, files: Sequence[OutputFile], *, as_json: bool) -> bool:
    """Print the summary, what became of each file, and the JSON. False if the JSON was lost."""
    stream = sys.stderr if as_json else sys.stdout
    say(f"{terminal_summary(result)}\n\n{printable(stamp(result))}", stream)
    stream.flush()  # where both streams go to one log, the notes follow the summary
    for file in files:
        file.explain()
    for file in files:
        print(f"{file.label + ':':9}{file.whereabouts()}", file=stream)
    return _print_json(result) if as_json else True


def _print_json(result: Result) -> bool:
    """Print the result. False if that failed while somebody still wanted it."""
    print(json.dumps(result_json(result), allow_nan=False))
    error = failure_of(sys.stdout)
    if error is None or error.errno in _READER_HAS_LEFT:
        return True
    say(f"Error: The JSON could not be printed. {failures.reason_for(error)}", sys.stderr)
    return False
