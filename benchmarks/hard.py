"""The hard cases: an ordinary market with one change that makes its proof much harder."""

from functools import partial

from benchmarks.commands import solve
from benchmarks.instances import is_present, workbook
from benchmarks.table import Cells, Table, Trial

# Each case with its target. A name that ends in a method is solved by that method alone.
_REFERENCE = {
    "trials/india-pharma": "proven",
    "hard/five-futures": "proven",
    "hard/no-follower-budget": "gap 5%",
    "hard/no-follower-budget-2": "17,475,913; gap 5%",
    "hard/no-follower-budget-2 aco": "17,475,913",
    "hard/no-budgets-shared": "gap 15%",
    "hard/unsplit": "gap 2%",
    "hard/twenty-sites": "gap 20%, reply proven",
    "hard/many-may-close": "gap 1%",
    "hard/3000-customers": "gap 2%",
    "years/years-nearest-20x100": "proven in 20 s",
    "years/years-shared-20x100": "proven in 20 s",
    "years/years-nearest-40x300": "gap 3%",
    "years/years-shared-40x300": "gap 3%",
    "cases/region-100x1000": "gap 4%",
    "studies/nearest-100x1000": "gap 8%",
    "studies/shared-100x1000": "gap 8%",
}
# With --seeds, these give as many other markets of the same kinds as one likes.
_GENERATED = {
    "generated/nearest-40x300+no-follower-budget": "gap 5%",
    "generated/shared-40x300+no-budgets": "gap 15%",
    "generated/nearest-40x300+unsplit": "gap 2%",
    "generated/nearest-40x3000": "gap 2%",
    "generated/region-40x200": "proven",
    "generated/region-60x300": "proven",
    "generated/nearest-100x1000": "gap 8%",
    "generated/shared-100x1000": "gap 8%",
}


def tables() -> dict[str, Table]:
    """The table `hard`. Without `../shared` it has only the generated markets."""
    targets = {case: aim for case, aim in _REFERENCE.items() if is_present(case.split()[0])}
    cases = {case: partial(_row, case, aim) for case, aim in (targets | _GENERATED).items()}
    about = "Markets that are hard to prove, each solved into an empty folder."
    return {"hard": Table(about, ("Target", "Objective", "Result", "Seconds"), cases)}


def _row(case: str, target: str, trial: Trial) -> Cells:
    name, _, method = case.partition(" ")
    run = solve(workbook(name, trial.folder, trial.seed), trial, method=method or "auto")
    return target, f"{run.value:,.0f}", run.verdict, f"{run.seconds:.1f}"
