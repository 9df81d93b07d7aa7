"""Errors and warnings, each with its place and its remedy."""

from dataclasses import replace

from cfl_excel.interactive.views.data import Data
from cfl_excel.model.errors import Fault, InputError


def of_fault(fault: Fault) -> Data:
    """The fault in three parts. `where` is as the terminal words it."""
    where = str(replace(fault, found="", remedy="", overrides=())).removesuffix(": ")
    return {"where": where, "found": fault.found, "remedy": fault.remedy}


def of_error(error: BaseException) -> list[Data]:
    """Any failure as a list of faults."""
    return list(map(of_fault, faults_of(error)))


def faults_of(error: BaseException) -> tuple[Fault, ...]:
    """The error's own faults, or one that puts it into words."""
    if isinstance(error, InputError):
        return error.faults
    if isinstance(error, MemoryError | ChildProcessError):
        found = "The run ended early, perhaps for lack of memory."
        fault = Fault(found, "Close other programs, or merge customers, and try again.")
    elif isinstance(error, OSError):
        fault = Fault(f"{error.strerror or error}.", "Check that the disk has room, and try again.")
    else:
        found = f"cfl-excel failed ({type(error).__name__}: {error})."
        fault = Fault(found, "This is a fault in the program, and your workbook is unchanged.")
    return (fault,)
