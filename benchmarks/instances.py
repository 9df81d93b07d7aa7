"""The benchmark's markets: reference cases and public data where present, else generated ones."""

import csv
from pathlib import Path

from benchmarks.public import SHARED, guo, orlib, orlib_capacitated, sobolev
from cfl_excel.generators import FAMILIES
from cfl_excel.model.problem import Problem
from cfl_excel.workbook.template import template_bytes

__all__ = ["SHARED", "guo", "orlib", "orlib_capacitated", "sobolev"]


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
