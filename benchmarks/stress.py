"""What the floor and the stress tests add to a small run, and whether their figures are right."""

import math
from dataclasses import replace
from functools import partial

from benchmarks.instances import at_hand, load, written
from benchmarks.table import Cells, Table, Trial
from cfl_excel import Progress, evaluate, read_workbook, solve

_CASES = (
    "samples/germany",
    "samples/iberia",
    "cases/region-12x40",
    "cases/region-20x100",
    "studies/nearest-12x40",
    "studies/shared-12x40",
)


def tables() -> dict[str, Table]:
    """The table `stress`."""
    about = "The floor and the stress tests, solving alone and without the scenarios' own plans."
    headings = ("The rest, s", "These, s", "Longer by", "Equal to `evaluate` on a changed workbook")
    return {"stress": Table(about, headings, {n: partial(_row, n) for n in at_hand(*_CASES)})}


def _row(name: str, trial: Trial) -> Cells:
    problem = replace(load(name, trial.seed), scenarios=()).with_settings(plan_for=None)
    moments: list[Progress] = []
    result = solve(problem, seed=trial.seed, time_limit=trial.limit(60), on_progress=moments.append)
    before = next(moment.seconds for moment in moments if moment.stage == "Risks")
    added, plan, tests = result.seconds - before, result.leader, result.analysis.stress_tests
    equal = 0
    for test in tests:
        changed = read_workbook(written(problem.with_settings(**test.settings), trial.folder))
        scored = evaluate(changed, plan.sites, close=plan.closed)
        equal += math.isclose(scored.leader.profit, test.profit, rel_tol=1e-8)
    return f"{before:.2f}", f"{added:.2f}", f"{added / before:.0%}", f"{equal} of {len(tests)}"
