"""The few lines that end a run in the terminal."""

from cfl_excel.model.result import Result
from cfl_excel.presentation.sections.catalogue import sections_of
from cfl_excel.presentation.terms import printable


def terminal_summary(result: Result) -> str:
    """ASCII apart from the planner's own text, so that any console can show it."""
    blocks = ("\n".join(map(printable, section.terminal())) for section in sections_of(result))
    return "\n\n".join(filter(None, blocks))
