"""Exit codes, and failures put into words."""

import os
import sys
import traceback

from cfl_excel.cli.screen import say
from cfl_excel.model.errors import InputError

DONE = 0
FAILED = 1
BAD_INPUT = 2
INTERRUPTED = 130


def explain(error: Exception) -> int:
    """Print what went wrong, and return the exit code."""
    show_traceback_if_asked(error)
    say(f"Error: {reason_for(error)}", sys.stderr)
    return BAD_INPUT if isinstance(error, InputError) else FAILED


def reason_for(error: BaseException) -> str:
    """The error in the planner's words."""
    if isinstance(error, InputError):
        return _listed_faults(error)
    if isinstance(error, MemoryError):
        return "The computer ran out of memory. Close other programs, or merge customers."
    if isinstance(error, OSError):
        where = f": '{error.filename}'" if error.filename else ""
        return f"{error.strerror or error}{where}."
    return (
        f"cfl-excel failed ({type(error).__name__}: {error}).\n"
        "This is a fault in the program, and your workbook is unchanged. "
        "Set CFL_EXCEL_DEBUG=1 and run it again to get details for a bug report."
    )


def show_traceback_if_asked(error: BaseException) -> None:
    """Print the traceback where CFL_EXCEL_DEBUG is set."""
    if os.environ.get("CFL_EXCEL_DEBUG"):
        traceback.print_exception(error)


def _listed_faults(error: InputError) -> str:
    if len(error.faults) == 1:
        return str(error)
    lines = (f"{number:3}. {fault}" for number, fault in enumerate(error.faults, 1))
    return "\n".join([f"{len(error.faults)} things need fixing.", *lines])
