"""The `cfl-excel` command: arguments, progress and exit codes."""

import os
import sys

from cfl_excel.analysis.interrupts import stop_signals_as_ctrl_c
from cfl_excel.cli import failures
from cfl_excel.cli.commands import app
from cfl_excel.cli.streams import tolerant_streams


def main() -> None:
    """Run the command line, and put any failure into words and an exit code."""
    # The solvers' matrices are small, and scenarios already use every core.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    with tolerant_streams(), stop_signals_as_ctrl_c():
        code = _run_command()
    highs = sys.modules.get("cfl_excel.solvers.highs")
    if highs and highs.still_running():
        os._exit(code)  # an ordinary exit would wait for that solve
    sys.exit(code)


def _run_command() -> int:
    try:
        app(_arguments(), prog_name="cfl-excel")
    except SystemExit as ending:
        return ending.code if isinstance(ending.code, int) else failures.DONE
    except Exception as error:
        return failures.explain(error)
    return failures.DONE


def _arguments() -> list[str]:
    """The arguments with ~ expanded, which the shells of Windows leave alone.

    Given no list, Typer also expands wildcards there, and takes plan[1].xlsx for plan1.xlsx.
    """
    return [
        os.path.expanduser(word) if word.startswith(("~/", "~\\")) else word  # noqa: PTH111
        for word in sys.argv[1:]
    ]
