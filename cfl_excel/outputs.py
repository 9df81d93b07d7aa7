"""The two files of a run."""

import logging
import os
from pathlib import Path
from typing import NamedTuple

from cfl_excel import seals
from cfl_excel.model.problem import Problem
from cfl_excel.model.result import Result
from cfl_excel.report import report_html
from cfl_excel.saving import Saved, check_writable, save
from cfl_excel.workbook.results import results_bytes

_log = logging.getLogger("cfl_excel")


class OutputPaths(NamedTuple):
    """Where a run's files belong."""

    workbook: Path
    report: Path


def output_name(problem: Problem) -> str:
    """How the outputs' names start: with the workbook's less its extension, or the folder's."""
    if problem.source.endswith("/"):
        return problem.source.removesuffix("/") or "plan"
    return Path(problem.source).stem or "plan"


def output_paths(folder: Path, name: str, *, evaluation: bool) -> OutputPaths:
    """The paths of the files whose names start with `name`."""
    stem = f"{name}-evaluation" if evaluation else name
    return OutputPaths(folder / f"{stem}-results.xlsx", folder / f"{stem}-report.html")


def write_outputs(
    result: Result,
    folder: str | os.PathLike[str] = ".",
    *,
    name: str | None = None,
    profit_sheets: bool = True,
) -> tuple[Path, Path]:
    """Write the results workbook and the report, and return their paths in that order.

    A file in the way is replaced only if it is exactly as an earlier run wrote it. Any other is
    kept under a new name, or left alone if it is open, and a warning is logged.

    Args:
        result: What `solve` or `evaluate` returned.
        folder: Where the files go. It is made if it is missing.
        name: The start of both file names. The default is the name of the input.
        profit_sheets: Whether the workbook includes the profits that were derived from rates.
    """
    name = name or output_name(result.problem)
    targets = output_paths(Path(folder), name, evaluation=result.method == "evaluate")
    for target in targets:
        check_writable(target)
    try:
        report = _save_and_log(targets.report, report_file(result))
    finally:  # each file is worth having without the other
        workbook = _save_and_log(targets.workbook, workbook_file(result, profit_sheets))
    return workbook, report


def report_file(result: Result) -> bytes:
    """The contents of the report, sealed."""
    return seals.sealed_page(report_html(result).encode(), b"")


def workbook_file(result: Result, profit_sheets: bool) -> bytes:
    """The contents of the results workbook, sealed."""
    return seals.sealed_workbook(results_bytes(result, profit_sheets=profit_sheets), b"")


def save_output(target: Path, content: bytes) -> Saved:
    """Save the file, and keep one in its way unless that is exactly as an earlier run wrote it."""
    return save(target, content, keep_old=not seals.is_unchanged(target))


def saving_notes(target: Path, saved: Saved) -> list[str]:
    """What the planner should know about a file that was in the way."""
    notes = []
    if saved.kept:
        notes.append(
            f"'{target.name}' may hold work of yours, so it was kept as '{saved.kept.name}'."
        )
    if saved.path != target:
        notes.append(f"'{target.name}' is open or read-only, so this run's is '{saved.path.name}'.")
    return notes


def _save_and_log(target: Path, content: bytes) -> Path:
    saved = save_output(target, content)
    for note in saving_notes(target, saved):
        _log.warning(note)
    return saved.path
