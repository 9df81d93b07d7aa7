"""Writing the report and the results workbook of the largest markets."""

from functools import partial
from time import perf_counter, process_time

from benchmarks.instances import load
from benchmarks.table import Cells, Table, Trial
from cfl_excel import solve, write_outputs

# Their profits come from rates, so the workbook also has each firm's profit for every pair.
_CASES = ("generated/shared-100x1000", "generated/shared-1000x1000", "generated/nearest-1000x1000")
# The plan need not be good, as the size of the market decides the size of the files.
_SOLVING_SECONDS = 10


def tables() -> dict[str, Table]:
    """The table `writing`."""
    about = "Writing both output files with `write_outputs`, after a short solve."
    headings = ("Seconds", "Processor seconds", "Workbook, MB", "Report, MB")
    return {"writing": Table(about, headings, {name: partial(_row, name) for name in _CASES})}


def _row(name: str, trial: Trial) -> Cells:
    problem = load(name, trial.seed)
    result = solve(problem, seed=trial.seed, time_limit=trial.limit(_SOLVING_SECONDS))
    started, processor_started = perf_counter(), process_time()
    paths = write_outputs(result, trial.folder)
    times = perf_counter() - started, process_time() - processor_started
    megabytes = (path.stat().st_size / 1e6 for path in paths)
    return tuple(f"{figure:.1f}" for figure in (*times, *megabytes))
