"""The workbooks of ../shared/faults/reading, each of which stands for a kind of misreading."""

import pytest

from cfl_excel import solve
from cfl_excel.workbook.reader import read_workbook
from tests.workbook.books import faults_of, says

AS_CLEAN = (
    "clean-rates",
    "coordinates-with-compass-letters",
    "formulas-filled-down",
    "lat-lon-in-one-cell",
    "scenario-cjk-separators",
    "workbook-part-at-root",
    "zip-backslash-paths",
    "zip-timestamps-differ",
)
PROFITS = {
    **dict.fromkeys(AS_CLEAN, 3835.58),
    "clean-matrix": 800,
    "long-distances": 2200,
    "longitude-west-heading": 3574.68,
    "total-row-overall-total": 800,
}


@pytest.fixture
def path(shared):
    return lambda name: next((shared / "faults" / "reading").glob(f"{name}.*"))


@pytest.mark.parametrize(("name", "profit"), PROFITS.items())
def test_the_profit(name, profit, path):
    assert solve(read_workbook(path(name))).leader.profit == pytest.approx(profit, abs=0.005)


@pytest.mark.parametrize(
    ("name", "phrase"),
    [
        ("libreoffice-xls-text-formula", "saved result is 0"),
        ("scale-in-unit-row", "gives a scale"),
        ("degrees-under-x-y", "look like degrees"),
    ],
)
def test_the_warning(name, phrase, path):
    assert says(read_workbook(path(name)).warnings, phrase)


@pytest.mark.parametrize(
    ("name", "phrases"),
    [
        ("xml-2003-named-xls", ("XML Spreadsheet 2003", "Save As")),
        ("heading-fixed-cost", ("rename", "'City'", "'Fixed cost'")),
    ],
)
def test_the_refusal(name, phrases, path):
    assert says(map(str, faults_of(path(name))), *phrases)


def test_postcodes_keep_their_zeros(path):
    customers = read_workbook(path("postcode-format-zeros")).customers
    assert [customer.name for customer in customers] == ["01234", "04321"]
