"""The whole command on instances whose optimum is known."""

import math
from functools import partial

from benchmarks import public
from benchmarks.commands import Run, solve
from benchmarks.instances import expected, workbook, written
from benchmarks.table import Cells, Table, Trial

_HEADINGS = ("Published", "Found", "Off by", "Result", "Seconds")
_QUICK_SECONDS = 3
_SLOWEST_OF_GUO = 8
_STUDY_GROUPS = ("tiny-nearest", "tiny-best-offer", "tiny-shared", "futures", "12x40")


def tables() -> dict[str, Table]:
    """A table for each public library, and `answers` for the enumerated reference studies."""
    guo = public.published("guo/optima.csv")

    def table(about, rows, measure, extra=(), name="{instance}"):
        cases = {name.format(**row): partial(measure, row) for row in rows}
        return Table(about, (*_HEADINGS, *extra), cases)

    def guo_table(size, rows):
        return table(
            f"Guo, Wang, Chen and Dai, {size}, by the leader's and the follower's most sites.",
            rows,
            _guo,
            ("Their seconds, on CPLEX",),
            "{instance}/{leader_sites}-{follower_sites}",
        )

    return {
        "sobolev": table(
            "The (r|p)-centroid with 100 sites, 100 customers and five sites a firm.",
            public.published("sobolev/optima.csv"),
            _sobolev,
            (f"Found in {_QUICK_SECONDS} s",),
        ),
        "orlib": table(
            "OR-Library's warehouse location, as total cost.",
            public.published("orlib/optima.csv"),
            partial(_orlib, public.orlib, "total_cost"),
        ),
        "capacitated": table(
            "With capacities and split deliveries; capb is 100 x 1,000. A gap is of the profit.",
            public.published("orlib/capacitated.csv"),
            partial(_orlib, public.orlib_capacitated, "cost"),
        ),
        "guo-100": guo_table("100 x 100", [r for r in guo if r["instance"] == "111_n100_std"]),
        "guo-500": guo_table("500 x 500", [r for r in guo if r["instance"] == "instance_500_500"]),
        "guo-large": guo_table("with unequal maxima", _slowest_of_guo()),
        "answers": Table(
            "The reference studies that were solved by enumeration.",
            ("Studies", "Proven at the expected value", "With the expected floor", "Slowest, s"),
            {f"studies/*{g}*": partial(_answers, g) for g in _STUDY_GROUPS if expected("studies")},
        ),
    }


def _slowest_of_guo() -> list[dict[str, str]]:
    """The large instances whose proof took the authors longest. None without `../shared`."""
    if not (public.SHARED / "public/guo/large.csv").exists():
        return []
    proven = [row for row in public.published("guo/large.csv") if row["proven"] == "yes"]
    return sorted(proven, key=lambda row: -float(row["published_seconds"]))[:_SLOWEST_OF_GUO]


def _cells(run: Run, published: float, found: float, digits: int) -> Cells:
    off = abs(found / published - 1)
    figures = (
        f"{published:,.{digits}f}",
        f"{found:,.{digits}f}",
        f"{off:.3%}" if off > 1e-6 else "0",
    )
    return *figures, run.verdict, f"{run.seconds:.1f}"


def _sobolev(row: dict[str, str], trial: Trial) -> Cells:
    path = written(public.sobolev(row["instance"]), trial.folder)
    run, quick = solve(path, trial), solve(path, trial, _QUICK_SECONDS)
    early = f"{quick.value:.0f}" + ("" if quick.answer["follower"]["proven"] else ", estimated")
    return *_cells(run, float(row["leader_profit"]), run.value, 0), early


def _orlib(load, column: str, row: dict[str, str], trial: Trial) -> Cells:
    problem, revenue = load(row["instance"])
    run = solve(written(problem, trial.folder), trial)
    return _cells(run, float(row[column]), revenue - run.value, 2)


def _guo(row: dict[str, str], trial: Trial) -> Cells:
    problem = public.guo(row["instance"], int(row["leader_sites"]), int(row["follower_sites"]))
    run = solve(written(problem, trial.folder), trial)
    theirs = f"{float(row['published_seconds']):.1f}"
    return *_cells(run, float(row["leader_profit"]), run.value, 3), theirs


def _answers(group: str, trial: Trial) -> Cells:
    def same(found: float, wanted: str) -> bool:
        return math.isclose(found, float(wanted), rel_tol=1e-8, abs_tol=1e-3)

    rows = [row for name, row in expected("studies").items() if group in name]
    runs = [(solve(workbook(f"studies/{row['case']}", trial.folder), trial), row) for row in rows]
    proven = sum(run.verdict == "proven" and same(run.value, row["objective"]) for run, row in runs)
    floors = sum(same(run.answer["analysis"]["floor"]["profit"], row["floor"]) for run, row in runs)
    return str(len(rows)), str(proven), str(floors), f"{max(run.seconds for run, _ in runs):.1f}"
