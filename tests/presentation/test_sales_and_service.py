"""Actual sales and distance bands in the outputs, on the road market of `examples`.

Today Acme's one DC, at 0, wins Ash (demand 1) and Birch (2). Under the plan it adds Ford, at 60.
"""

from dataclasses import replace

from pytest import approx

from cfl_excel import result_json
from cfl_excel.model.settings import Rule
from cfl_excel.presentation.sections.actuals import ActualSales
from cfl_excel.presentation.sections.catalogue import all_tables
from cfl_excel.presentation.wording import cautions
from cfl_excel.presentation.wording.description import describe
from cfl_excel.report import report_html
from tests.model.test_actuals import market, shares_today, with_columns, with_sales
from tests.presentation.examples import full_result, road_market, rows


def selling(*sales, **settings):
    regions = ["West"] * 2 + ["East"] * 4
    return with_columns(road_market(**settings), sales_today=sales, region=regions)


def test_the_json_sets_the_model_against_the_sales_that_are_known():
    found = result_json(full_result(selling(1.0, 0.5, 3.0, None, 0.0, None)))["analysis"]["actuals"]
    assert (found["model"], found["actual"], found["error"]) == approx((3, 4.5, (1.5 + 3) / 4.5))
    assert found["best_fit"] is None
    assert [(row["region"], row["difference"]) for row in found["regions"]] == [
        ("East", -3),
        ("West", 1.5),
    ]
    assert [row["customer"] for row in found["customers"]] == ["Cedar", "Birch", "Ash", "Fir"]
    assert result_json(full_result(road_market()))["analysis"]["actuals"] is None


def test_only_a_poor_match_is_a_doubt_on_the_first_page_and_in_check():
    poor, good = selling(1.0, 0.5, 3.0, None, 0.0, None), selling(1.0, 1.9, 0.0, 0.0, 0.0, None)
    (doubt,) = cautions.doubts(full_result(poor))
    assert "poorly: customer by customer, it is out by 100.0%" in doubt
    assert doubt in describe(poor)
    assert "Cedar (0 against 3 sold) and Birch (2 against 0.5 sold)." in describe(poor)
    assert cautions.doubts(full_result(good)) == []
    assert "is ready to solve" in describe(good)
    assert "3 units today at the 5 customers whose sales are known, against 2.9" in describe(good)


def test_sales_of_nothing_are_a_doubt_without_a_percentage():
    result = full_result(selling(*[0.0] * 6))
    assert "it gives 3 units, against 0 really sold" in cautions.doubts(result)[0]
    assert result_json(result)["analysis"]["actuals"]["error"] is None


def test_the_brief_draws_the_sales_and_names_the_settings_that_fit():
    sold = shares_today(market(1, 30, halving_distance=40.0, leader_share_today=0.37))
    problem = with_sales(market(1, 30, halving_distance=200.0, distance_unit="km"), sold)
    result = full_result(problem, (0,), (), (0,))
    advice = "a 'Halving distance' of 40 km and a 'Leader share today' of 37.0%"
    assert advice in ActualSales(result).sentences()[0]
    assert f"Try {advice}." in describe(problem)
    assert "Sales today in the 3 customers that differ most" in report_html(result)
    assert "fitted" not in describe(problem.with_settings(customer_choice=Rule.NEAREST))


def test_bands_hold_all_demand_by_the_distance_to_the_nearest_dc():
    table = all_tables(full_result(road_market(distance_unit="km")))["distance_bands"]
    assert table["band"] == ["Up to 50 km", "50 to 100 km", "100 to 150 km", "Over 150 km"]
    assert table["share_today"] == approx([6 / 21, 9 / 21, 0, 6 / 21])
    assert table["share"] == approx([15 / 21, 0, 6 / 21, 0])


def test_a_band_ends_at_the_promised_distance_and_customers_stand_in_for_blank_demand():
    promised = road_market(service_level=0.5, service_distance=30.0)
    assert all_tables(full_result(promised))["distance_bands"]["up_to"] == [30, 100, 150, None]
    blank = with_columns(road_market(), demand=[None] * 6)
    table = all_tables(full_result(blank))["distance_bands"]
    assert rows(table, "share_today", "share")[0] == approx((3 / 6, 5 / 6))
    no_distances = replace(full_result(blank), problem=replace(blank, geography=None))
    assert not len(all_tables(no_distances)["distance_bands"])
