"""Solving without the analysis, which takes five times as long as the search on a tiny market."""

from cfl_excel.analysis.run import Run
from cfl_excel.analysis.solving import Solver


def plan_only(problem, method="auto"):
    """The result of `solve`, with no analysis and no scenarios."""
    return Solver(_unhurried(problem), method).solve_without_analysis()


def plan_and_floor(problem, method="auto"):
    """That result, and its plan's floor as the analysis would give it."""
    run = _unhurried(problem)
    result = Solver(run, method).solve_without_analysis()
    return result, run.markets.base.floor(result.leader.schedule, run.clock)


def _unhurried(problem):
    return Run(problem.with_settings(time_limit=600))
