"""Playing the plan of the results that lie in the output folder, so that no worse one follows."""

import sys
from collections.abc import Callable
from dataclasses import replace

from cfl_excel.cli.screen import say
from cfl_excel.model.problem import Problem
from cfl_excel.model.result import Result
from cfl_excel.outputs import OutputPaths, find_last_run
from cfl_excel.workbook.results.saved_plan import plan_in_sheets


def solve_after_last_run(
    solve: Callable[..., Result], targets: OutputPaths, problem: Problem, **options: object
) -> Result:
    """Solve, and recommend the last run's plan again if it is strictly better."""
    if last_run := find_last_run(targets):
        result = solve(problem, start_from=last_run.schedule, **options)
        return replace(result, last_run=last_run)

    # Results of release 0.2 have no record, nor have those that Excel has saved again. Their
    # sheets still list the plan's steps, but not the phase of each.
    plan = None if len(problem.horizon.phase_years) > 1 else plan_in_sheets(targets.workbook)
    result = solve(problem, start_from=plan or None, **options)
    if result.given_plan and result.given_plan.adopted:
        again = f"The plan in '{targets.workbook.name}' is recommended again"
        say(f"Note: {again}, as this run's own search found none as good.", sys.stderr)
    return result
