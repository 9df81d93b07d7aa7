"""Writing the report and the results workbook of the largest markets."""

from functools import partial
from time import perf_counter, process_time

from benchmarks.instances import load
from benchmarks.table import Cells, Table, Trial
from cfl_excel import Result, evaluate, solve, write_outputs

# Their profits come from rates, so the workbook also has each firm's profit for every pair.
_CASES = ("generated/shared-1000x1000", "generated/nearest-1000x1000")
# Under `first claim` a customer can have many DCs, so a large plan has a long list of deliveries.
_MANY_DELIVERIES = "generated/paper-1000x1000"
_OPEN_SITES = 500
# The plan need not be good, as it hardly changes the size of the files.
_SOLVING_SECONDS = 10


def tables() -> dict[str, Table]:
    """The table `writing`."""
    about = "Writing both output files with `write_outputs`, after a short run."
    headings = ("Deliveries", "Seconds", "Processor seconds", "Workbook, MB", "Report, MB")
    rows = {name: partial(_solved, name) for name in _CASES}
    rows[f"{_MANY_DELIVERIES}, {_OPEN_SITES} sites open"] = _with_many_sites_open
    return {"writing": Table(about, headings, rows)}


def _solved(name: str, trial: Trial) -> Cells:
    problem = load(name, trial.seed)
    result = solve(problem, seed=trial.seed, time_limit=trial.limit(_SOLVING_SECONDS))
    return _written(result, trial)


def _with_many_sites_open(trial: Trial) -> Cells:
    problem = load(_MANY_DELIVERIES, trial.seed)
    problem = problem.with_settings(leader_budget=None, leader_max_new_sites=None)
    sites = [site.name for site in problem.sites[:_OPEN_SITES]]
    return _written(evaluate(problem, sites, time_limit=trial.limit(_SOLVING_SECONDS)), trial)


def _written(result: Result, trial: Trial) -> Cells:
    deliveries = len(result.leader.link_dcs) + len(result.follower.link_dcs)
    started, processor_started = perf_counter(), process_time()
    paths = write_outputs(result, trial.folder)
    times = perf_counter() - started, process_time() - processor_started
    megabytes = (path.stat().st_size / 1e6 for path in paths)
    return (f"{deliveries:,}", *(f"{figure:.1f}" for figure in (*times, *megabytes)))
