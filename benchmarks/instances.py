"""The benchmark's markets by name.

`samples/NAME` is a sample, and `generated/FAMILY-NxM` has N sites and M customers from a seed. Any
other name, such as `studies/NAME`, is a reference workbook in `../shared`. A name may end in one of
the `VARIANTS`, as in `generated/region-30x200+capacity`.
"""

import csv
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks.distributor import distributor_study, in_phases, over_years
from benchmarks.public import SHARED
from cfl_excel import Problem, read_workbook
from cfl_excel.generators import FAMILIES
from cfl_excel.model.records import Scenario
from cfl_excel.workbook.template import template_bytes

_STUDIES = {"": distributor_study, "years-": over_years, "phases-": in_phases}
_FAMILIES = FAMILIES | {
    prefix + rule: partial(study, rule)
    for prefix, study in _STUDIES.items()
    for rule in ("nearest", "shared")
}


def _with_capacity(problem: Problem) -> Problem:
    """A site holds an eighth of the customers."""
    limit = len(problem.customers) // 8
    return replace(problem, sites=tuple(replace(s, max_customers=limit) for s in problem.sites))


def _with_own_margins(problem: Problem) -> Problem:
    """Margins differ by DC, so that the nearest need not be the most profitable."""
    factors = np.random.default_rng(0).uniform(0.85, 1.15, (len(problem.dc_names), 1))
    sheets = {firm: (sheet * factors).round() for firm, sheet in problem.profit_sheets.items()}
    return replace(problem, profit_sheets=sheets)


def _with_futures(problem: Problem) -> Problem:
    """Five equally likely futures, the base case among them, and a plan for their average."""
    settings = problem.settings
    changes = {
        "Poor rival": {"follower_budget": 0.5 * settings.follower_budget},
        "Rich rival": {"follower_budget": 1.5 * settings.follower_budget},
        "Slump": {"demand_factor": 0.8},
        "Dear fuel": {"leader_transport_cost": 1.3 * settings.leader_transport_cost},
    }
    futures = tuple(Scenario(name, change, likelihood=0.2) for name, change in changes.items())
    return replace(problem, scenarios=futures).with_settings(plan_for="average")


VARIANTS = {
    "capacity": _with_capacity,
    "margins": _with_own_margins,
    "single": lambda problem: problem.with_settings(dcs_per_customer=1),
    "few": lambda problem: problem.with_settings(leader_max_new_sites=8, follower_max_new_sites=4),
    "no-follower-budget": lambda problem: problem.with_settings(follower_budget=None),
    "no-budgets": lambda problem: problem.with_settings(leader_budget=None, follower_budget=None),
    "unsplit": lambda problem: problem.with_settings(split_deliveries="no"),
    "futures": _with_futures,
}


def is_present(name: str) -> bool:
    """False for a reference workbook that is absent."""
    return name.startswith("generated/") or _file(name).exists()


def at_hand(*names: str) -> list[str]:
    """The names, with a generated market in the place of each reference workbook that is absent."""

    def present(name: str) -> str:
        return name if is_present(name) else f"generated/{name.partition('/')[2]}"

    return list(dict.fromkeys(map(present, names)))


def load(name: str, seed: int = 0) -> Problem:
    """The market of that name. The seed matters to generated ones only."""
    plain, *variants = name.split("+")
    if plain.startswith("generated/"):
        family, size = plain.removeprefix("generated/").rsplit("-", 1)
        problem = _FAMILIES[family](*map(int, size.split("x")), seed)
    else:
        problem = read_workbook(_file(plain))
    for variant in variants:
        problem = VARIANTS[variant](problem)
    return problem


def workbook(name: str, folder: Path, seed: int = 0) -> Path:
    """The market's workbook: the file itself where there is one, else one written to `folder`."""
    if name.startswith("generated/") or "+" in name:
        return written(load(name, seed), folder)
    return _file(name)


def written(problem: Problem, folder: Path) -> Path:
    """The problem as a filled template."""
    path = folder / "market.xlsx"
    path.write_bytes(template_bytes(problem))
    return path


def expected(folder: str) -> dict[str, dict[str, str]]:
    """The reference answers of `cases` or `studies` by case; none without `../shared`."""
    path = SHARED / folder / "expected.csv"
    rows = csv.DictReader(path.read_text().splitlines()) if path.exists() else ()
    return {row["case"]: row for row in rows}


def _file(name: str) -> Path:
    root = Path(__file__).parents[1] if name.startswith("samples/") else SHARED
    return root / f"{name.partition('+')[0]}.xlsx"
