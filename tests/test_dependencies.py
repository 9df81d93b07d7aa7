import ast
import re
import sys
import tomllib
from importlib import resources
from importlib.metadata import packages_distributions
from pathlib import Path

ROOT = Path(__file__).parents[1]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
FLOORS = dict(re.match(r"([\w-]+)>=([\d.]+)", line).groups() for line in PROJECT["dependencies"])


def imported_packages():
    for path in (ROOT / "cfl_excel").rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.Import):
                yield from (alias.name.partition(".")[0] for alias in node.names)
            elif isinstance(node, ast.ImportFrom) and not node.level:
                yield node.module.partition(".")[0]


def test_the_declared_packages_are_the_imported_ones():
    outside = set(imported_packages()) - sys.stdlib_module_names - {"cfl_excel"}
    homes = packages_distributions()
    assert {homes[name][0].lower().replace("_", "-") for name in outside} == set(FLOORS)


def test_no_calamine_that_shifts_names_after_an_empty_string_is_allowed():
    assert tuple(map(int, FLOORS["python-calamine"].split("."))) >= (0, 11)


def test_the_notice_of_the_country_names_ships_beside_them():
    notice = resources.files("cfl_excel.places") / "data" / "LICENSE-UNICODE.txt"
    assert "COPYRIGHT AND PERMISSION NOTICE" in notice.read_text(encoding="utf-8")
