"""The start page, and what was understood of the workbook."""

from cfl_excel.interactive.inputs import Input
from cfl_excel.interactive.views import places
from cfl_excel.interactive.views.data import Data
from cfl_excel.interactive.views.failures import of_fault
from cfl_excel.model.assumptions import assumptions
from cfl_excel.model.problem import Problem
from cfl_excel.presentation.wording.description import facts
from cfl_excel.samples import SAMPLES
from cfl_excel.workbook.schema.limits import MAX_FILE_BYTES

LARGEST_UPLOAD = MAX_FILE_BYTES
_LONG_FACT = 200
_SAMPLES_SHOW = {
    "france": "What to build and when, with capital released in three phases",
    "germany": "Sizes, a closure, and one plan for several futures",
    "iberia": "Profits from margins and distances, with scenarios",
    "dairy": "A profit typed for each DC and customer",
    "tiny": "Small enough to check by hand",
}


def samples() -> dict[str, str]:
    """What each sample shows, by its name."""
    return {name: _SAMPLES_SHOW.get(name, "") for name in SAMPLES}


def of_input(opened: Input) -> Data:
    """What `check` says, and the places as they were read."""
    problem, placed = opened.problem, opened.problem or opened.draft
    return {
        "errors": list(map(of_fault, opened.faults)),
        "warnings": list(map(of_fault, problem.warning_records)) if problem else [],
        "facts": _facts(problem) if problem else [],
        "assumptions": list(assumptions(problem)) if problem else [],
        "notes": list(problem.notes) if problem else [],
        "market": placed and places.of_market(placed),
    }


def _facts(problem: Problem) -> list[tuple[str, str]]:
    """Those that can be taken in at a glance come first."""
    known = [(label, fact) for label, fact in facts(problem).items() if fact]
    return sorted(known, key=lambda pair: len(pair[1]) > _LONG_FACT)
