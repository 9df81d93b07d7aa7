"""The two files of a run."""

import logging
import os
from itertools import chain, takewhile
from pathlib import Path
from typing import NamedTuple

from cfl_excel import seals
from cfl_excel.model.problem import Problem
from cfl_excel.model.result import Result
from cfl_excel.model.run_record import RunRecord
from cfl_excel.report import report_html
from cfl_excel.saving import check_writable, numbered_names, save
from cfl_excel.workbook.results import results_bytes

_log = logging.getLogger("cfl_excel")


class OutputPaths(NamedTuple):
    """Where a run's files belong."""

    workbook: Path
    report: Path


class SavedOutput(NamedTuple):
    """Where a file went, and what the planner should know about one that was in its way."""

    path: Path
    notes: list[str]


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

    A file in the way is replaced only if it is exactly as an earlier run wrote it, and has no
    better plan and no proof that this result lacks. Any other is kept under a new name, or left
    alone if it is open, and a warning is logged.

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
        report = _save_and_log(result, targets.report, report_file(result))
    finally:  # each file is worth having without the other
        workbook = _save_and_log(result, targets.workbook, workbook_file(result, profit_sheets))
    return workbook, report


def report_file(result: Result) -> bytes:
    """The contents of the report, sealed."""
    return seals.sealed_page(report_html(result).encode(), result.record.to_json().encode())


def workbook_file(result: Result, profit_sheets: bool) -> bytes:
    """The contents of the results workbook, sealed."""
    workbook = results_bytes(result, profit_sheets=profit_sheets)
    return seals.sealed_workbook(workbook, result.record.to_json().encode())


def find_last_run(targets: OutputPaths) -> RunRecord | None:
    """The latest run that these files record. A file that cannot be read is passed over.

    A run that found a file open has written 'name (2)', so the numbered files count too.
    """
    paths = chain(targets, *(takewhile(os.path.lexists, numbered_names(path)) for path in targets))
    records = filter(None, map(_record_in, paths))
    return max(records, key=lambda record: record.finished, default=None)


def save_output(result: Result, target: Path, content: bytes) -> SavedOutput:
    """Save one of the result's files, and keep the file in its way if anything would be lost."""
    reason = _reason_to_keep(target, result)
    saved = save(target, content, keep_old=bool(reason))
    notes = []
    if saved.kept:
        notes.append(f"'{target.name}' {reason}, so it was kept as '{saved.kept.name}'.")
    if saved.path != target:
        notes.append(f"'{target.name}' is open or read-only, so this run's is '{saved.path.name}'.")
    return SavedOutput(saved.path, notes)


def _reason_to_keep(path: Path, result: Result) -> str:
    """Why the file at this path may not be replaced; '' if it may."""
    seal = seals.read_seal(path)
    if not seal.is_unchanged:
        return "may hold work of yours"
    earlier = RunRecord.from_json(seal.record)
    if earlier and _has_better_plan(earlier, result):
        return "has a plan that scores higher on these figures"
    if earlier and _proof_would_be_lost(earlier, result.record):
        return "has a proof that this run did not reach"
    return ""


def _proof_would_be_lost(earlier: RunRecord, now: RunRecord) -> bool:
    return earlier.proven and not now.proven and earlier.has_same_figures(now)


def _has_better_plan(earlier: RunRecord, result: Result) -> bool:
    """Whether the earlier run beat this one, as it can if this one could not adopt its plan."""
    now = result.record
    if result.method == "evaluate" or earlier.schedule == now.schedule:
        return False
    given = result.given_plan
    if given and given.cost and not given.breaches and given.cost.value < 0:
        return given.schedule == earlier.schedule
    lead = result.problem.difference(earlier.objective, now.objective)
    return lead > 0 and earlier.has_same_figures(now)


def _record_in(path: Path) -> RunRecord | None:
    return RunRecord.from_json(seals.read_seal(path).record)


def _save_and_log(result: Result, target: Path, content: bytes) -> Path:
    saved = save_output(result, target, content)
    for note in saved.notes:
        _log.warning(note)
    return saved.path
