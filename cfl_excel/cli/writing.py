"""Writing a run's files, so that neither a failure nor Ctrl-C costs more than it must."""

import os
import sys
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from cfl_excel.analysis.interrupts import CtrlC
from cfl_excel.cli import failures
from cfl_excel.cli.progress import showing_activity
from cfl_excel.cli.screen import say
from cfl_excel.model.problem import Problem
from cfl_excel.model.result import Result
from cfl_excel.outputs import OutputPaths, SavedOutput, report_file, save_output, workbook_file

# A sheet of this many derived profits takes a second or more to write.
_MANY_PROFITS = 100_000


@dataclass
class OutputFile:
    """One of a run's files. If it is neither saved nor has an error, Ctrl-C came first."""

    label: str
    target: Path
    saved: SavedOutput | None = None
    error: Exception | None = None

    def write(self, result: Result, content: Callable[[], bytes]) -> None:
        """Make and save the file. A failure is only noted, as the other file may succeed."""
        try:
            self.saved = save_output(result, self.target, content())
        except Exception as error:
            failures.show_traceback_if_asked(error)
            self.error = error

    def explain(self) -> None:
        """Say what went otherwise than usual."""
        if self.saved:
            for note in self.saved.notes:
                say(f"Note: {note}", sys.stderr)
        elif self.error:
            reason = failures.reason_for(self.error)
            say(f"Error: '{self.target.name}' could not be written. {reason}", sys.stderr)

    def whereabouts(self) -> str:
        """Where this run's file is, or that the file under its name is not this run's."""
        if self.saved:
            return str(self.saved.path)
        if os.path.lexists(self.target):
            return f"not written. {self.target} is stale: it is not from this run."
        return "not written."


def write_files(
    result: Result, targets: OutputPaths, ctrl_c: CtrlC, *, profit_sheets: bool
) -> tuple[OutputFile, OutputFile]:
    """Write the workbook and the report, and return them in that order.

    The report is written first, as it is the quicker.
    """
    workbook = OutputFile("Results", targets.workbook)
    report = OutputFile("Report", targets.report)
    try:
        with showing_activity("Writing the report."):
            report.write(result, lambda: report_file(result))
        workbook.write(result, lambda: _workbook(result, ctrl_c, profit_sheets))
    except KeyboardInterrupt:
        say("Stopped before everything was written.", sys.stderr)
    return workbook, report


def _workbook(result: Result, ctrl_c: CtrlC, profit_sheets: bool) -> bytes:
    """The workbook's contents. Ctrl-C drops large profit sheets, and the rest is still written."""
    if profit_sheets and _has_large_profit_sheets(result.problem):
        content = _with_large_profit_sheets(result, ctrl_c)
        if content is not None:
            return content
        say("Stopped. The sheets of derived profits are left out of the results.", sys.stderr)
        profit_sheets = False
    with showing_activity("Writing the results workbook."):
        return workbook_file(result, profit_sheets)


def _with_large_profit_sheets(result: Result, ctrl_c: CtrlC) -> bytes | None:
    """The whole workbook, or None if Ctrl-C is pressed before it is ready."""
    activity = (
        "Writing the results workbook. Its sheets of derived profits are large: "
        "Ctrl-C leaves them out, as --no-profit-sheets does."
    )
    try:
        with ctrl_c.raising():
            if ctrl_c.pressed.is_set():
                return None
            with showing_activity(activity):
                return workbook_file(result, profit_sheets=True)
    except KeyboardInterrupt:
        return None


def _has_large_profit_sheets(problem: Problem) -> bool:
    return problem.profits_derived and len(problem.dcs) * len(problem.customers) > _MANY_PROFITS
