"""The files that the page offers."""

from pathlib import Path
from typing import NamedTuple

from cfl_excel.interactive.copying import workbook_copy
from cfl_excel.interactive.workspace import Workspace
from cfl_excel.model.result import Result
from cfl_excel.outputs import OutputPaths, output_name, output_paths, report_file, workbook_file
from cfl_excel.report import brief_html, stylesheet
from cfl_excel.workbook.files.grid import refusal
from cfl_excel.workbook.template import Layout, template_bytes


class Download(NamedTuple):
    """A file, and what the planner should know about it."""

    name: str
    content: bytes
    notes: tuple[str, ...] = ()


def template(layout: Layout) -> Download:
    """A blank workbook."""
    return Download("plan.xlsx", template_bytes(layout=layout))


def sample(workspace: Workspace) -> Download:
    """The sample that is open, to look at in Excel."""
    with workspace.lock:
        if workspace.input is None or not workspace.input.is_sample:
            raise refusal("No sample is open.", "Open one first.")
        return Download(workspace.input.snapshot.name, workspace.input.snapshot.read_bytes())


def brief(workspace: Workspace) -> tuple[str, str]:
    """The HTML of the solve's brief, and its CSS."""
    return brief_html(_finished(workspace.solved)), stylesheet()


def report(result: Result | None) -> Download:
    """The report of a solve or of an evaluation."""
    result = _finished(result)
    return Download(_names(result).report.name, report_file(result))


def results(result: Result | None) -> Download:
    """Its results workbook."""
    result = _finished(result)
    return Download(_names(result).workbook.name, workbook_file(result, profit_sheets=True))


def copy(workspace: Workspace) -> Download:
    """A copy of the input with the changes, and with the kept plans as rows of Scenarios."""
    with workspace.lock:  # opening another input would delete the snapshot
        exploration = workspace.explored()
        assert workspace.input is not None
        workbook, changes = exploration.workbook, exploration.draft.changes
        plans = dict(exploration.kept)
        if exploration.draft.plan not in (*plans.values(), exploration.starting_plan):
            plans.setdefault("On the map", exploration.draft.plan)
        made = workbook_copy(workspace.input.snapshot, workbook, changes, plans)
    return Download(f"{output_name(workbook)}-what-if{made.suffix}", made.content, made.notes)


def _finished(result: Result | None) -> Result:
    if result is None:
        raise refusal("There is no result yet.", "Solve the workbook first.")
    return result


def _names(result: Result) -> OutputPaths:
    return output_paths(Path(), output_name(result.problem), evaluation=result.method == "evaluate")
