"""Errors in words, with their exit codes."""

import sys

from cfl_excel.model.errors import InputError


def explain(error: Exception) -> int:
    """Print what went wrong, and return the exit code."""
    print(_message(error), file=sys.stderr)
    return 2 if isinstance(error, InputError) else 1


def _message(error: Exception) -> str:
    if isinstance(error, InputError):
        if len(error.faults) == 1:
            return f"Error: {error}"
        listed = (f"{number:3}. {fault}" for number, fault in enumerate(error.faults, 1))
        return "\n".join([f"Error: {len(error.faults)} things need fixing.", *listed])
    if isinstance(error, MemoryError):
        return "Error: the computer ran out of memory. Close other programs, or merge customers."
    if isinstance(error, OSError):
        return f"Error: {error}"
    return (
        f"Error: cfl-excel failed ({type(error).__name__}: {error}).\n"
        "This is a fault in the program, and your workbook is unchanged. "
        "Set CFL_EXCEL_DEBUG=1 and run it again to get details for a bug report."
    )
