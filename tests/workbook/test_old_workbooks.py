"""Workbooks of format 1 with columns that format 2 gives a meaning."""

import pytest

from tests.workbook.books import essence, market, only_fault, put, read, says
from tests.workbook.studies import marked, with_columns, with_settings

INVALID = {
    "text": ("Sites", {"Appeal": ["high", "low", None]}),
    "against Max customers": ("Sites", {"Capacity (m2)": [900, 800, 700]}),
    "against profit sheets": ("Sites", {"Handling cost per unit": [1, 2, 3]}),
    "against an open site": ("Sites", {"Either-or group": ["a", "a", "b"]}),
    "twice": ("Existing DCs", {"Running cost (EUR)": [None, None], "Running cost (USD)": [1, 2]}),
    "a word of the planner's": ("Existing DCs", {"Decision": ["renew lease", None]}),
    "the rival's DC": ("Existing DCs", {"Decision": [None, "closed"]}),
    "likelihood in words": ("Scenarios", {"Likelihood": ["high", "low"]}),
    "likelihood of a what-if": ("Scenarios", {"Likelihood": ["30%", "20%"]}),
    "a setting's name": ("Scenarios", {"Years": ["soon", "2027 to 2030"]}),
}


@pytest.mark.parametrize(("sheet", "columns"), INVALID.values(), ids=INVALID)
def test_an_invalid_column_is_left_out_with_a_warning(sheet, columns, tmp_path, clean):
    problem = read(with_columns(market(), sheet, **columns), tmp_path)
    assert essence(problem) == clean
    assert all(scenario.likelihood is None for scenario in problem.scenarios)
    (warning,) = problem.warnings
    assert says([warning], sheet, next(iter(columns)).partition(" (")[0], "was left out")


def test_a_valid_column_is_used_beside_an_invalid_one(tmp_path):
    tables = with_columns(market(), "Existing DCs", Appeal=["good", None], Running_cost=[5, 6])
    problem = read(tables, tmp_path)
    assert [(dc.appeal, dc.running_cost) for dc in problem.existing] == [(None, 5), (None, 6)]
    assert says(problem.warnings, "cell F1", "'Appeal' was left out", "cell F2", "'good'")
    assert says(problem.warnings, "cell G1", "was used: 'Running cost'")


def test_a_heading_near_a_new_one_is_only_a_warning(tmp_path, clean):
    problem = read(with_columns(market(), "Existing DCs", Running_costs=[5, 6]), tmp_path)
    assert essence(problem) == clean
    assert says(problem.warnings, "'Running costs'", "'Running cost'")


def test_a_sum_under_a_column_that_is_left_out_is_no_row(tmp_path, clean):
    tables = put(market(), Sites={"G1": "Appeal", "G2": 3, "G6": "best guess"})
    assert essence(read(tables, tmp_path)) == clean


@pytest.mark.parametrize(
    "declare",
    [
        marked,
        lambda tables: with_settings(tables, Distance_unit="km"),
        lambda tables: with_columns(tables, "Scenarios", Demand_factor=[1.1, None]),
    ],
)
def test_the_mark_or_a_new_setting_makes_it_an_error(declare, tmp_path):
    tables = declare(with_columns(market(), "Sites", Appeal=["high", None, None]))
    assert only_fault(tables, tmp_path).cells == ("G2",)


def test_a_new_setting_left_blank_declares_nothing(tmp_path, clean):
    tables = with_settings(with_columns(market(), "Sites", Appeal=["high", 1, 1]), Years=None)
    assert essence(read(tables, tmp_path)) == clean


def test_a_real_mistake_is_reported_alone(tmp_path):
    tables = put(with_columns(market(), "Sites", Appeal=["high", 1, 1]), Sites={"B2": -1})
    assert only_fault(tables, tmp_path).cells == ("B2",)
