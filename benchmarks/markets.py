"""The whole command on markets of growing size: how long a proof takes, or what gap is left."""

from functools import partial

from benchmarks.commands import command, solve
from benchmarks.instances import at_hand, workbook
from benchmarks.table import Cells, Table, Trial
from cfl_excel.samples import SAMPLES

_PROOFS = """
    cases/paper-12x42 cases/paper-20x42 cases/paper-30x200 cases/paper-100x1000
    generated/paper-30x200+single cases/region-20x100 cases/region-30x200 generated/region-30x200
    generated/region-20x100+capacity generated/region-40x200
"""
_SCALE = """
    generated/paper-200x5000 generated/region-60x300 cases/region-100x1000
    generated/region-100x1000+margins generated/region-100x1000+capacity generated/region-200x5000
"""
_STUDIES = """
    studies/nearest-20x100 studies/shared-20x100 studies/shared-20x100+futures
    studies/nearest-40x300 studies/shared-40x300 studies/nearest-100x1000 studies/shared-100x1000
"""
_YEARS = """
    years/years-nearest-20x100 years/years-shared-20x100
    years/years-nearest-40x300 years/years-shared-40x300
    years/phases-nearest-12x40 years/phases-shared-12x40
    years/phases-nearest-40x300 years/phases-shared-40x300
"""
# The same families from the generator: with --seeds, as many other markets as one likes.
_OTHER_STUDIES = _STUDIES.replace("studies/", "generated/")
_OTHER_YEARS = _YEARS.replace("years/", "generated/")


def tables() -> dict[str, Table]:
    """The tables that time the whole command, by name."""
    samples = " ".join(f"samples/{name}" for name in SAMPLES)
    return {
        "start": Table("Starting the command; the best of five.", ("Seconds",), {"--help": _start}),
        "samples": _table("The samples, with all their scenarios.", samples),
        "proofs": _table("Markets of a size that can be proven.", _PROOFS),
        "scale": _table("Larger markets, which use the whole time limit.", _SCALE),
        "studies": _table("Whole studies: years, capacities and a DC that may close.", _STUDIES),
        "more-studies": _table("Generated studies of the same kind.", _OTHER_STUDIES),
        "years": _table("Studies with growth, building times and tax, and with phases.", _YEARS),
        "more-years": _table("Generated studies of the same kind.", _OTHER_YEARS),
    }


def _table(about: str, names: str) -> Table:
    headings = ("Objective", "Result", "Seconds", "Solving the base case", "MB")
    return Table(about, headings, {name: partial(_row, name) for name in at_hand(*names.split())})


def _row(name: str, trial: Trial) -> Cells:
    run = solve(workbook(name, trial.folder, trial.seed), trial)
    solving = run.answer["seconds"]
    memory = "unknown" if run.megabytes is None else f"{run.megabytes:,.0f}"
    return f"{run.value:,.0f}", run.verdict, f"{run.seconds:.1f}", f"{solving:.1f}", memory


def _start(trial: Trial) -> Cells:
    return (f"{min(command('--help').seconds for _ in range(5)):.2f}",)
