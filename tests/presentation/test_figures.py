"""The tables against hand arithmetic. `examples` draws the market."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from cfl_excel.model.outcome import FirmPlan
from cfl_excel.model.records import Scenario
from cfl_excel.model.settings import Firm
from cfl_excel.presentation.frames import result_tables
from cfl_excel.presentation.market import Movements, movements
from cfl_excel.presentation.sections.budgets import Budgets
from cfl_excel.presentation.sections.catalogue import all_tables
from tests.presentation.examples import (
    awkward_result,
    bare_result,
    full_result,
    play,
    road_market,
    road_result,
    rows,
    scattered_result,
    what_if,
)


def with_leader_links(result, dcs, customers):
    profits = result.problem.profits(Firm.LEADER)[dcs, customers]
    plan = FirmPlan(
        ("Ford",),
        profits.sum() - 30,
        30,
        np.array(dcs),
        np.array(customers),
        profits,
        1 + 0 * profits,
    )
    return replace(result, outcome=replace(result.outcome, leader=plan))


def test_customers_against_today():
    result = road_result()
    assert movements(result) == Movements(
        1, 2, 1, 1, True, demand_kept=1, demand_gained=7, demand_lost=2
    )
    assert rows(all_tables(result)["customers"], "customer", "firm", "change") == [
        ("Ash", "Acme", "Kept"),
        ("Birch", "Rival", "Lost to Rival"),
        ("Cedar", "Acme", "Won, unserved today"),
        ("Elm", "Acme", "Won from Rival"),
        ("Fir", "Rival", "Stays with Rival"),
        ("Gum", "Unserved", "Still unserved"),
    ]


def test_a_customer_that_nobody_takes_over_is_both_lost_and_unserved():
    result = with_leader_links(road_result(), [1, 1], [2, 3])  # Ash is let go.
    assert movements(result) == Movements(
        0, 2, 2, 2, True, demand_kept=0, demand_gained=7, demand_lost=3
    )
    changes = all_tables(result)["customer_changes"]
    assert ("Lost, now unserved", 1, 1.0) in rows(changes, "change", "customers", "demand")
    assert sum(changes["customers"]) == 6


def test_delivery_distances():
    # Today Acme drives 10 to Ash and 30 to Birch; Rival 30 to Elm and 10 to Fir.
    table = all_tables(road_result())["distances"]
    assert rows(table, "firm", "when", "average_distance", "longest_distance") == [
        ("Acme", "Today", 20, 30),
        ("Acme", "Recommended plan", 10, 10),
        ("Rival", "Today", 20, 30),
        ("Rival", "Recommended plan", 10, 10),
    ]


def test_a_customer_with_two_dcs_counts_once_and_its_profits_add_up():
    # Ash takes 90 from Home at distance 10, and 50 from Ford at distance 50.
    tables = all_tables(with_leader_links(road_result(), [1, 3], [0, 0]))
    assert rows(tables["customers"], "dcs", "profit", "distance")[0] == (("Home", "Ford"), 140, 10)
    assert rows(tables["summary"], "customers", "demand", "average_distance")[0] == (1, 1, 30)


def test_unknown_distances_are_left_out_of_the_average():
    result = full_result(road_market())
    distances = np.full((5, 6), np.nan)
    distances[1, 2:4] = 4, 8
    result = replace(result, problem=replace(result.problem, distance_sheet=distances))
    summary = all_tables(result)["summary"]
    assert rows(summary, "average_distance", "longest_distance") == [(6, 8), (None, None)]


def test_dcs_of_both_firms():
    keys = ("dc", "type", "customers", "demand", "delivery_profit", "setup_cost")
    assert rows(all_tables(road_result())["dcs"], *keys) == [
        ("Ford", "New", 2, 3 + 4, 180, 30),
        ("Home", "Existing", 1, 1, 90, None),
        ("Mill", "New", 1, 2, 90, 20),
        ("Away", "Existing", 1, 5, 90, None),
    ]


def test_comparison_and_site_value():
    tables = all_tables(road_result())
    # With Dock and no reply, Acme earns 90 + 70 + 60 + 80 + 100 - 30.
    assert rows(tables["comparison"], "case", "leader_profit", "against_plan") == [
        ("today", 160, -80),
        ("do_nothing", 90, -150),
        ("naive_promised", 370, 130),
        ("naive_real", 240, 0),
        ("plan", 240, 0),
    ]
    assert rows(tables["new_sites"], "site", "profit_lost") == [("Ford", 240 - 90)]
    assert tables["alternatives"]["change"] == ["Dock instead of Ford"]


def test_the_base_plan_has_no_shortfall_where_it_is_not_allowed():
    tables = all_tables(road_result())
    assert rows(tables["scenarios"], "changes", "leader_profit", "shortfall") == [
        ("Acme budget: 80", 380, 380 - 310),
        ("Acme budget: 0", 90, None),
        ("Rival budget: 0", 310, 0),
    ]
    assert rows(tables["scenario_sites"], "site", "times_chosen") == [("Ford", 2), ("Dock", 1)]


def test_profit_against_budget_uses_only_scenarios_that_change_nothing_else():
    result = road_result()
    other = what_if(result, Scenario("Both", {"leader_budget": 50.0}, ("Dock",)), (2,), ())
    result = replace(result, scenarios=(*result.scenarios, other))
    assert [s.points for s in Budgets(result).series(Firm.LEADER)] == [
        [(0, 90), (40, 240), (80, 380)]
    ]
    assert [s.points for s in Budgets(result).series(Firm.FOLLOWER)] == [[(0, 310), (20, 240)]]


@pytest.mark.parametrize(("theirs", "lines"), [(30.0, [[(40, 240), (80, 380)]]), (0.0, [])])
def test_two_budgets_make_one_series_only_if_they_grow_together(theirs, lines):
    base = full_result(road_market())
    both = Scenario("Both", {"leader_budget": 80.0, "follower_budget": theirs})
    result = replace(base, scenarios=(what_if(base, both, (1, 2), ()),))
    assert [s.points for s in Budgets(result).series(Firm.LEADER)] == lines
    assert Budgets(result).series(Firm.FOLLOWER) == []


def test_frames_keep_their_keys_columns_and_types_for_any_result():
    def shape(result):
        return {key: frame.dtypes.to_dict() for key, frame in result_tables(result).items()}

    market = road_market()
    assert shape(road_result()) == shape(awkward_result())
    assert shape(road_result()) == shape(bare_result(market, play(market)))


def test_the_manual_names_every_table_and_column():
    manual = (Path(__file__).parents[2] / "docs" / "outputs.md").read_text(encoding="utf-8")
    keys = {key for name, frame in result_tables(road_result()).items() for key in (name, *frame)}
    assert [key for key in keys if f"`{key}`" not in manual] == []


def test_derived_profits_are_among_the_frames():
    result = scattered_result(7, 5)
    frame, problem = result_tables(result)["follower_profit"], result.problem
    assert list(frame.columns[-3:]) == ["Site 6", "Depot 1", "Depot 3"]
    expected = problem.customers[2].demand * (90 - 0.2 * problem.distances[8, 2])
    assert frame.loc["Town 2", "Depot 1"] == pytest.approx(expected)
