"""The two files of a run."""

import os
from pathlib import Path

from cfl_excel.model.result import Result
from cfl_excel.report import report_html
from cfl_excel.saving import check_writable, save
from cfl_excel.workbook.results import results_bytes


def output_paths(folder: Path, name: str, evaluation: bool) -> tuple[Path, Path]:
    """Where a run's workbook and report belong."""
    stem = f"{name}-evaluation" if evaluation else name
    return folder / f"{stem}-results.xlsx", folder / f"{stem}-report.html"


def write_outputs(
    result: Result, folder: str | os.PathLike[str] = ".", *, name: str | None = None
) -> tuple[Path, Path]:
    """Write the results workbook and the report, and return their paths in that order.

    `name` starts both file names, and defaults to that of the input. A file that is open in Excel
    is left alone, and the new one gets a number in its name.
    """
    name = name or Path(result.problem.source).stem or "plan"
    workbook, report = output_paths(Path(folder), name, result.method == "evaluate")
    check_writable(workbook)
    check_writable(report)
    try:
        workbook = save(workbook, results_bytes(result))
    finally:  # each file is worth having without the other
        report = save(report, report_html(result).encode())
    return workbook, report
