"""A row that is the sum of others is skipped or warned of, whatever its label."""

import numpy as np
import pytest

from cfl_excel.workbook.reading.tables.totals import total_rows
from tests.workbook.books import essence, market, market_from_rates, put, read, says, transposed


@pytest.mark.parametrize(
    ("column", "totals"),
    [
        ([10, 25, 41, 76], {3}),
        ([76, 10, 25, 41], {0}),
        ([10, 76, 25, 41], {1}),
        ([1000.4, 2000.4, 3001], {2}),
        ([10, 25, 35, 7, 9, 16], {2, 5}),
        ([10, 25, 35, 7, 7, 8, 9, 17, 59], {2, 4, 7, 8}),
        ([35, 10, 25, 16, 7, 9], {0, 3}),
        ([10, 25, 35, 7, 9], set()),
        ([5, 5, 5, 5], set()),
        ([5, 0, 5], set()),
        ([0, 0, 0], set()),
    ],
)
def test_sums_in_one_column(column, totals):
    assert total_rows(np.array(column, dtype=float)[:, None]) == totals


def test_other_columns_confirm_or_refute_a_sum():
    rows = np.array([[1, 2, np.nan], [4, 7, 3], [5, 9, 3], [8, 1, 1], [2, 2, 6]])
    assert total_rows(rows) == {2}
    rows[2, 1] = 8
    assert total_rows(rows) == total_rows(rows[:3]) == set()


@pytest.mark.parametrize("row", [1, 3, 5])
@pytest.mark.parametrize(
    ("total", "remarks"),
    [
        (["Gesamt", None, 105], "notes"),
        (["合計", None, 105], "notes"),
        (["All of France", None, 105], "warnings"),
        (["รวม", None, 105, 186.31, 4.81], "warnings"),
    ],
)
def test_a_sum_with_no_place_is_skipped(total, remarks, row, tmp_path):
    tables = market_from_rates()
    expected = essence(read(tables, tmp_path))
    tables["Customers"].insert(row, total)
    problem = read(tables, tmp_path)
    assert essence(problem) == expected
    assert says(getattr(problem, remarks), f"cell A{row + 1}", "skipped")


def test_a_total_of_the_list_is_skipped_on_the_other_sheets_too(tmp_path, clean):
    tables = put(market(), Customers={"A6": "Razem", "C6": 105})
    tables["Leader profit"].append(["Razem", 1005, 1017, 837, 480])
    problem = read(tables, tmp_path)
    assert essence(problem) == clean
    assert says(problem.doubts, "skipped", "'Razem'")


def test_a_sum_with_a_place_is_kept_with_a_warning(tmp_path):
    tables = market_from_rates()
    tables["Customers"].append(["Paris", None, 105, 48.9, 2.4])
    problem = read(tables, tmp_path)
    assert len(problem.customers) == 5
    assert says(problem.warnings, "may be a total", "'Paris'")


@pytest.mark.parametrize("label", ["Summe", "Everyone"])
@pytest.mark.parametrize("turn", [list, transposed])
def test_a_sum_that_only_a_matrix_has_is_skipped(label, turn, tmp_path, clean):
    tables = market()
    tables["Leader profit"] = turn([*tables["Leader profit"], [label, 4020, 3050.25, 2510, 1920]])
    problem = read(tables, tmp_path)
    assert essence(problem) == clean
    assert says(problem.notes if label == "Summe" else problem.warnings, "skipped")


def test_a_sum_that_is_listed_and_has_profits_gives_a_warning(tmp_path):
    tables = put(market(), Settings={"B5": "best offer"}, Customers={"A6": "Yekun"})
    tables["Leader profit"].append(["Yekun", 4020, 3050.25, 2510, 1920])
    tables["Follower profit"].append(["Yekun", 4105, 2550, 2060])
    assert says(read(tables, tmp_path).warnings, "may be a total", "'Yekun'")


def test_a_demand_that_adds_up_by_chance_is_refuted_by_the_profits(tmp_path):
    problem = read(put(market(), Customers={"C5": 65}), tmp_path)
    assert (len(problem.customers), problem.warnings) == (4, ())
