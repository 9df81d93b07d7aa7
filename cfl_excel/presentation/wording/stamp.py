"""Which run this is, in the words that every output carries."""

from datetime import datetime

from cfl_excel.model.problem import Problem
from cfl_excel.model.result import Result
from cfl_excel.model.run_record import program_version
from cfl_excel.presentation.terms import named, paragraph


def stamp(result: Result) -> str:
    """The version, the time, the input and its fingerprint, and any overrides."""
    problem = result.problem
    made = f"Made with cfl-excel {program_version()} on {moment(result.finished)}"
    if problem.source:
        made += f" from {problem.source}"
    if problem.fingerprint:
        made += f" (fingerprint {problem.fingerprint})"
    changed = named(overrides(problem), most=4)
    return paragraph(f"{made}.", changed and f"Set for this run: {changed}.")


def overrides(problem: Problem) -> list[str]:
    """Each setting that was given from outside the workbook, such as 'Seed = 3'."""
    return [f"{name} = {value}" for name, value in problem.overrides]


def moment(time: datetime) -> str:
    """Such as '3 May 2027 at 14:05 UTC+0200'."""
    offset = f"{time:%z}".replace("+0000", "")
    return f"{time.day} {time:%B %Y at %H:%M} UTC{offset}"
