"""The `cfl-excel` command: arguments, progress and exit codes."""

import io
import os
import sys

from cfl_excel.cli.commands import app
from cfl_excel.cli.screen import say


def main() -> None:
    """Run the command line, and put any failure into words and an exit code."""
    # The solvers' matrices are small, and scenarios already use every core.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # names outside a legacy code page
    # Given no list, Typer expands wildcards on Windows, and takes plan[1].xlsx for plan1.xlsx.
    # Only ~ is wanted, which the shells there leave alone.
    arguments = [
        os.path.expanduser(word) if word.startswith(("~/", "~\\")) else word  # noqa: PTH111
        for word in sys.argv[1:]
    ]
    try:
        app(arguments, prog_name="cfl-excel")
    except SystemExit as ending:
        _leave(ending.code if isinstance(ending.code, int) else 0)
    except Exception as error:
        if os.environ.get("CFL_EXCEL_DEBUG"):
            raise
        _leave(_explain(error))


def _explain(error: Exception) -> int:
    """Print what went wrong, and return the exit code."""
    from cfl_excel.model.errors import InputError

    message = str(error)
    if isinstance(error, InputError) and len(error.faults) > 1:
        listed = (f"{number:3}. {fault}" for number, fault in enumerate(error.faults, 1))
        message = "\n".join([f"{len(error.faults)} things need fixing.", *listed])
    elif isinstance(error, MemoryError):
        message = "the computer ran out of memory. Close other programs, or merge customers."
    elif not isinstance(error, InputError | OSError):
        message = (
            f"cfl-excel failed ({type(error).__name__}: {error}).\n"
            "This is a fault in the program, and your workbook is unchanged. "
            "Set CFL_EXCEL_DEBUG=1 and run it again to get details for a bug report."
        )
    say(f"Error: {message}", sys.stderr)
    return 2 if isinstance(error, InputError) else 1


def _leave(code: int) -> None:
    highs = sys.modules.get("cfl_excel.solvers.highs")
    if highs and highs.still_running():
        sys.stdout.flush()
        sys.stderr.flush()
        os._exit(code)
    sys.exit(code)
