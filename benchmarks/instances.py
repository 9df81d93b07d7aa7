"""The benchmark's markets: reference cases and public data where present, else generated ones."""

import csv
from pathlib import Path

import numpy as np

from cfl_excel.generators import FAMILIES
from cfl_excel.model.problem import Problem
from cfl_excel.model.records import Customer, Site
from cfl_excel.model.settings import Firm, Rule, Settings
from cfl_excel.workbook.template import template_bytes

SHARED = Path(__file__).resolve().parents[2] / "shared"


def reference_values(table: str, column: str) -> dict[str, float]:
    """A column of one of the CSV files of answers, by its first column; empty without the file."""
    path = SHARED / table
    rows = csv.DictReader(path.read_text().splitlines()) if path.exists() else []
    return {next(iter(row.values())): float(row[column]) for row in rows if row[column]}


def written(problem: Problem, path: Path) -> Path:
    path.write_bytes(template_bytes(problem))
    return path


def generated(name: str, seed: int) -> Problem:
    """The market that `generate` makes for a name such as 'region-20x100'."""
    family, size = name.split("-")
    return FAMILIES[family](*map(int, size.split("x")), seed)


def case(name: str, folder: Path) -> Path:
    path = SHARED / "cases" / f"{name}.xlsx"
    return path if path.exists() else written(generated(name, 0), folder / f"{name}.xlsx")


def sobolev(name: str) -> Problem:
    """An (r|p)-centroid instance of the Sobolev Institute's library, with p = r = 5."""
    lines = (SHARED / "public" / "sobolev" / f"{name}.txt").read_text().splitlines()
    distances = np.array([line.split()[2:] for line in lines[2:] if line.strip()], dtype=float)
    return Problem(
        Settings(customer_choice=Rule.NEAREST, leader_max_new_sites=5, follower_max_new_sites=5),
        sites=tuple(Site(f"S{n + 1}", 0.0, 0.0) for n in range(len(distances))),
        existing=(),
        customers=tuple(Customer(f"C{n + 1}") for n in range(distances.shape[1])),
        profit_sheets={firm: np.ones(distances.shape) for firm in Firm},
        distance_sheet=distances,
    )


def orlib(name: str) -> tuple[Problem, float]:
    """One of Beasley's uncapacitated instances, and the revenue that turns profit into cost."""
    words = (SHARED / "public" / "orlib" / f"{name}.txt").read_text().split()
    sites, customers = int(words[0]), int(words[1])
    setup = [float(word) for word in words[3 : 2 + 2 * sites : 2]]
    cost = np.array(words[2 + 2 * sites :], dtype=float).reshape(customers, sites + 1)[:, 1:].T
    price = float(np.ceil(cost.max() + sum(setup))) + 1
    problem = Problem(
        Settings(customer_choice=Rule.BEST_OFFER, follower_max_new_sites=0),
        sites=tuple(Site(f"S{n + 1}", amount, amount) for n, amount in enumerate(setup)),
        existing=(),
        customers=tuple(Customer(f"C{n + 1}") for n in range(customers)),
        profit_sheets=dict.fromkeys(Firm, price - cost),
    )
    return problem, price * customers
