"""Years, phases, promises and the firm's own figures: reading them, and their errors."""

import math

import numpy as np
import pandas as pd
import pytest

from cfl_excel import InputError, read_frames, read_workbook
from cfl_excel.model.records import Customer, Phase
from cfl_excel.model.settings import Firm
from cfl_excel.workbook.schema.setting_rows import FIELDS
from cfl_excel.workbook.template import DESIGNS, template_bytes
from tests.workbook.books import market, market_from_rates, put, read, says, workbook_of
from tests.workbook.studies import marked, study, study_over_years, with_columns, with_settings


def as_frames(tables):
    def frame(top, *rows):
        return pd.DataFrame([[*row, *[None] * (len(top) - len(row))] for row in rows], columns=top)

    return {name: frame(*rows) for name, rows in tables.items()}


def read_quickly(tables):
    return read_frames(as_frames(tables))


def only_fault(tables):
    with pytest.raises(InputError) as raised:
        read_quickly(tables)
    (fault,) = raised.value.faults
    assert fault.remedy
    return fault


def value_cell(tables, name):
    return f"B{[row[0] for row in tables['Settings']].index(name) + 1}"


def with_scenario(tables, likelihood=None, **settings):
    columns = {name.replace("_", " "): value for name, value in settings.items()}
    tables["Scenarios"] = [
        ["Scenario", "Likelihood", *columns],
        ["Try", likelihood, *columns.values()],
    ]
    return tables


def with_phases(tables, *rows):
    return tables | {"Phases": [["Year", "Leader budget", "Follower budget"], *rows]}


def test_every_new_setting_column_and_sheet_is_read(tmp_path):
    problem = read(study_over_years(), tmp_path)
    settings = problem.settings
    new = [name for name, field in FIELDS.items() if field.since == 3]
    assert None not in [getattr(settings, name) for name in new]
    assert (settings.demand_growth, settings.service_level) == (0.03, 0.8)
    assert settings.follower_open_sites == ("Le Mans",)
    assert problem.longest_delivery(Firm.FOLLOWER) is None
    assert problem.phases == (Phase(5, 900, None), Phase(3, 0, 700))
    assert problem.customers[0] == Customer("Lyon", None, 10, -0.025, 95, None, 4, "South")
    assert problem.warnings == ()
    assert read_quickly(study_over_years()).settings == settings


@pytest.mark.parametrize("layout", DESIGNS)
def test_all_of_it_survives_the_round_trip(layout, tmp_path):
    tables = put(study_over_years(), Customers={"F3": "150.125%"})
    problem = read_quickly(with_scenario(tables, Follower_open_sites="none", Tax_rate="12.5%"))
    (tmp_path / "again.xlsx").write_bytes(template_bytes(problem, layout=layout))
    again = read_workbook(tmp_path / "again.xlsx")
    for part in ("settings", "customers", "phases", "scenarios", "notes"):
        assert getattr(again, part) == (() if part == "notes" else getattr(problem, part))
    np.testing.assert_array_equal(again.distance_sheet, problem.distance_sheet)
    assert len(again.warnings) == len(problem.warnings) == 1


@pytest.mark.parametrize(
    ("name", "value", "phrase"),
    [
        ("Tax rate", 25, "type 25% or 0.25"),
        ("Tax rate", "100%", "below 100%"),
        ("Demand growth", "-100%", "above -100%"),
        ("Demand growth", 4, "type 4% or 0.04"),
        ("Demand growth", -4, "type -4% or -0.04"),
        ("Demand growth", 1.05, "type 5%"),
        ("Leader build years", 0.5, "not a whole number"),
        ("Leader build years", 4, "would open in year 9"),
        ("Follower build years", 4, "Follower decides on in year 5"),
        ("Asset life", 0, "1 or more"),
        ("Years", 2035, "not a date"),
        ("Margin factor", 0, "above 0"),
        ("Setup cost factor", -1, "above 0"),
        ("Running cost factor", 0, "above 0"),
        ("Minimum charged distance", -1, "negative"),
        ("Service level", 90, "type 90%"),
        ("Service level", None, "Service level is blank"),
        ("Service distance", None, "Service distance is blank"),
        ("Follower open sites", "Le Man", "did you mean 'Le Mans'"),
        ("Follower open sites", "Rival", "No site has this name"),
        ("Follower open sites", "Lyon\nOrléans", "setup cost is n/a"),
        ("Missing distances", "from map", "did you mean 'from the map'"),
        ("Show money in", "dozens", "'lakh'"),
    ],
)
def test_a_bad_setting_is_an_error_on_settings_and_in_a_scenario(name, value, phrase):
    tables = with_settings(study_over_years(), **{name: value})
    fault = only_fault(tables)
    assert fault.sheet == "Settings"
    assert value_cell(tables, name) in fault.cells
    assert phrase in str(fault)

    typed = "default" if value is None else value
    fault = only_fault(with_scenario(study_over_years(), **{name: typed}))
    assert (fault.sheet, fault.cells) == ("Scenarios", ("C2",))
    assert phrase in str(fault)


@pytest.mark.parametrize(
    ("sheet", "cell", "value", "phrase"),
    [
        ("Phases", "A2", 9, "after the last year"),
        ("Phases", "A2", 2030, "not by the calendar"),
        ("Phases", "A2", 1, "year 1's budgets are on Settings"),
        ("Phases", "A2", 2.5, "not a whole number"),
        ("Phases", "A2", 3, "Duplicate year"),
        ("Phases", "A2", None, "Year cell is blank"),
        ("Phases", "B2", -5, "negative"),
        ("Customers", "F2", 7, "type 7%"),
        ("Customers", "G2", "high", "text where a number belongs"),
        ("Customers", "I2", 11, "Sales today is above Demand"),
        ("Customers", "I2", -1, "negative"),
    ],
)
def test_a_bad_cell_is_named(sheet, cell, value, phrase):
    fault = only_fault(put(study_over_years(), **{sheet: {cell: value}}))
    assert fault.sheet == sheet
    assert cell in fault.cells
    assert phrase in str(fault)


def test_phases_have_four_rows_at_most_and_may_have_a_total():
    rows = [[year, 10, 20] for year in (2, 3, 4, 5)]
    assert len(read_quickly(with_phases(study_over_years(), *rows, ["Total", 40, 80])).phases) == 4
    assert only_fault(with_phases(study_over_years(), *rows, [6, 10, 20])).cells == ("A6",)


def test_a_scenario_with_fewer_years_must_still_hold_the_phases():
    fault = only_fault(with_scenario(study_over_years(), Years=4))
    assert fault.cells == ("C2",)
    assert "In scenario 'Try', a phase comes after the last year" in fault.found


def test_the_follower_cannot_have_announced_two_alternatives():
    tables = with_scenario(put(study_over_years(), Sites={"L4": "West"}))
    assert (
        "alternatives"
        in only_fault(with_settings(tables, Follower_open_sites="Lyon, Le Mans")).found
    )


def format_3(tables):
    return with_settings(tables, Setup_cost_factor=1)


YEARLY = {
    "Demand growth": lambda t: with_settings(t, Demand_growth=0.02),
    "Leader build years": lambda t: with_settings(t, Leader_build_years=1),
    "Follower build years": lambda t: with_settings(t, Follower_build_years=1),
    "Tax rate": lambda t: with_settings(t, Tax_rate=0.2),
    "Asset life": lambda t: with_settings(t, Asset_life=9),
    "Growth": lambda t: with_columns(t, "Customers", Growth=[0.1, None, None, None]),
    "Phases": lambda t: with_phases(t, [2, 100, 100]),
}
CONTESTED = YEARLY | {
    "Follower open sites": lambda t: with_settings(t, Follower_open_sites="Lyon"),
    "Follower max delivery distance": lambda t: with_settings(t, Follower_max_delivery_distance=9),
    "Sales today": lambda t: with_columns(t, "Customers", Sales_today=[1, 1, 1, 1]),
}
FROM_RATES = {
    "Margin factor": lambda t: with_settings(t, Margin_factor=0.9),
    "Minimum charged distance": lambda t: with_settings(t, Minimum_charged_distance=5),
    "Leader margin per unit": lambda t: with_columns(t, "Customers", Margin_per_unit=[1, 1, 1, 1]),
    "Follower margin per unit": lambda t: with_columns(
        t, "Customers", Follower_margin_per_unit=[1, None, None, None]
    ),
}


@pytest.mark.parametrize("name", YEARLY)
def test_what_differs_by_year_needs_years(name):
    fault = only_fault(YEARLY[name](format_3(market())))
    assert fault.cells
    assert says([str(fault)], "Years is blank", name)


@pytest.mark.parametrize("name", CONTESTED)
def test_first_claim_refuses_it(name):
    tables = with_settings(format_3(market()), Years=5, Customer_choice="first claim")
    assert f"does not allow {name}" in only_fault(CONTESTED[name](tables)).found


@pytest.mark.parametrize("name", FROM_RATES)
def test_margins_are_refused_beside_profit_sheets(name):
    fault = only_fault(FROM_RATES[name](format_3(market())))
    assert f"{name} is given, but profits come from the profit sheets" in fault.found


def test_margins_by_customer_replace_the_setting_only_if_they_are_complete():
    tables = with_settings(format_3(market_from_rates()), Leader_margin_per_unit=None)
    with_columns(tables, "Customers", Margin_per_unit=[90, 80, 70, 60])
    assert read_quickly(tables).margins(Firm.FOLLOWER).tolist() == [90, 80, 70, 60]
    assert only_fault(put(tables, Customers={"F4": None})).cells == ("F4",)


def test_a_promise_needs_demand_and_distances():
    tables = with_settings(
        market(), Customer_choice="best offer", Service_level=1, Service_distance=9
    )
    assert "Service level needs" in only_fault(put(tables, Customers={"C2": None})).remedy
    for sheet in ("Sites", "Existing DCs", "Customers"):
        tables[sheet] = [row[:-2] for row in tables[sheet]]
    assert "Service distance needs" in only_fault(put(tables, Customers={"C2": 1})).found


@pytest.mark.parametrize(
    "change",
    [
        {"Leader build years": 0},
        {"Service level": 0.7},
        {"Service distance": 300},
        {"Road factor": 1.2},
        {"Distance unit": "miles"},
    ],
)
def test_a_future_keeps_the_building_time_and_the_promise(change):
    assert read_quickly(with_scenario(study_over_years(), **change)).scenarios
    fault = only_fault(with_scenario(study_over_years(), 0.2, **change))
    assert fault.cells == ("C2",)
    assert f"may not change {next(iter(change))}" in fault.found


def test_a_future_may_change_the_rest():
    changes = {"Follower build years": 0, "Tax rate": 0.3, "Margin factor": 0.8, "Road factor": 1}
    tables = with_scenario(study_over_years(), 0.2, **changes, Follower_open_sites="Lyon")
    assert read_quickly(tables).scenarios[0].settings["follower_open_sites"] == ("Lyon",)


@pytest.mark.parametrize(
    ("heading", "advice"),
    [
        ("Leader setup cost", "Setup cost factor"),
        ("Running costs", "Running cost factor"),
        ("Margin per unit (EUR)", "Margin factor"),
        ("Demand", "Demand factor"),
        ("Growth", "Demand growth"),
        ("Follower setup cost", "sheet 'Sites'"),
    ],
)
def test_a_lists_column_on_scenarios_points_to_its_setting(heading, advice):
    fault = only_fault(with_scenario(study(), **{heading: 1.2}))
    assert fault.cells == ("C1",)
    assert advice in fault.remedy


CORRECTIONS = {
    "list": [["From", "To", "Distance"], ["Home", "Brest", 590], ["Lyon", "Brest", "n/a"]],
    "matrix": [["Customer", "Home", "Lyon"], ["Brest", 590, "n/a"]],
    "turned": [["Site", "Brest"], ["Home", 590], ["Lyon", "n/a"]],
}


@pytest.mark.parametrize("form", CORRECTIONS)
def test_missing_distances(form):
    def tables(missing):
        settings = with_settings(market_from_rates(), Missing_distances=missing, Road_factor=1.2)
        return settings | {"Distances": CORRECTIONS[form]}

    mixed = read_quickly(tables("from the map"))
    expected = mixed.map_distances()
    expected[3, 1], expected[0, 1] = 590, math.nan
    np.testing.assert_array_equal(mixed.distances, expected)
    assert np.argwhere(mixed.barred_routes).tolist() == [[0, 1]]
    assert not says(mixed.warnings, "Road factor")

    sparse = read_quickly(tables("no link"))
    assert np.argwhere(~np.isnan(sparse.links[Firm.LEADER])).tolist() == [[3, 1]]
    assert says(sparse.warnings, "no distance at all", "'Orléans'")

    for strict in (tables(None), with_scenario(tables("no link"), Missing_distances="error")):
        with pytest.raises(InputError) as raised:
            read_quickly(strict)
        assert all("Missing distances" in fault.remedy for fault in raised.value.faults)


def test_the_map_needs_coordinates_where_the_sheet_has_a_gap():
    tables = put(study_over_years(), Customers={"D4": None, "E4": None})
    assert only_fault(with_settings(tables, Leader_share_today=None)).cells == ("D4",)


@pytest.mark.parametrize(
    ("change", "phrases"),
    [
        ({"Demand growth": 1}, ("100% a year", "type 1%")),
        ({"Tax rate": 0.75}, ("Tax rate is 75%",)),
        ({"Setup cost factor": 0.2}, ("type 1.2",)),
        ({"Margin factor": 90}, ("90 times",)),
        ({"Leader budget": None}, ("Phases", "no effect")),
    ],
)
def test_a_probable_slip_gets_a_warning(change, phrases):
    assert says(read_quickly(with_settings(study_over_years(), **change)).warnings, *phrases)


def test_a_shorter_radius_is_said_to_bind_the_rivals_unless_they_have_their_own():
    tables = with_scenario(study(), Max_delivery_distance=300)
    assert says(read_quickly(tables).warnings, "cell C2", "binds your rivals too")
    assert not read_quickly(with_settings(tables, Follower_max_delivery_distance=900)).warnings


def test_an_older_workbook_can_follow_that_advice_in_the_scenario_alone(tmp_path):
    radii = {"Max delivery distance": 300, "Follower max delivery distance": "no limit"}
    problem = read(marked(with_scenario(study(), **radii)), tmp_path)
    assert problem.in_scenario(problem.scenarios[0]).longest_delivery(Firm.FOLLOWER) is None
    assert problem.warnings == ()


def test_a_scenario_cannot_change_a_margin_that_every_customer_has():
    tables = with_columns(format_3(study()), "Customers", Margin_per_unit=[90, 80, 70, 60])
    problem = read_quickly(with_scenario(tables, Leader_margin_per_unit=50))
    assert says(problem.warnings, "no effect", "Margin factor")


OWN_PARTS = {
    "Growth": lambda t: with_columns(t, "Customers", Growth=[0.1, 0.2, None, None]),
    "Margin per unit": lambda t: with_columns(t, "Customers", Margin_per_unit=[70, 80, None, None]),
    "Sales today": lambda t: with_columns(t, "Customers", Sales_today=[1, 2, None, None]),
    "Phases": lambda t: with_phases(t, [2, 100, 100]),
    "Follower open sites": lambda t: with_columns(
        t, "Scenarios", Follower_open_sites=["Lyon", None, None]
    ),
}


def input_of(problem):
    return problem.customers, problem.phases, problem.scenarios


@pytest.mark.parametrize("name", OWN_PARTS)
def test_an_older_workbooks_own_column_or_sheet(name, tmp_path):
    without, tables = input_of(read_quickly(study())), OWN_PARTS[name](study())
    switched_on = read(marked(with_settings(OWN_PARTS[name](study()), Tax_rate=0)), tmp_path)
    assert input_of(switched_on) != without
    assert switched_on.warnings == ()

    unmarked = read_quickly(tables)
    assert input_of(unmarked) == input_of(switched_on)
    assert says(unmarked.warnings, name, "was used")

    for version in (1, 2):
        old = read(marked(tables, version), tmp_path)
        assert input_of(old) == without
        assert says(old.doubts, name, "left out", "To switch it on")


@pytest.mark.parametrize(
    "own",
    [
        {"Phases": [["Step", "Owner"], ["Planning", "Ops"]]},
        {"Phases": [["Year", "Leader budget"], [2030, 5]]},
        {"Phase": [["Step", "Owner"], ["Planning", "Ops"]]},
        {
            "Customers": with_columns(market(), "Customers", Growth=["fast", "slow", 3, 4])[
                "Customers"
            ]
        },
        {"Customers": with_columns(market(), "Customers", Growth=[0.1] * 4)["Customers"]},
        {"Customers": with_columns(market(), "Customers", Sales_today=[1] * 4)["Customers"]},
        {"Customers": with_columns(market(), "Customers", Sale_today=[1] * 4)["Customers"]},
    ],
)
def test_an_unmarked_workbook_solves_as_before_with_a_part_that_is_not_valid(own):
    tables = with_settings(market(), Customer_choice="first claim", Years=5)
    problem = read_quickly(tables | own)
    assert input_of(problem) == input_of(read_quickly(tables))
    assert len(problem.warnings + problem.notes) == 1


def test_an_unmarked_workbook_may_depend_on_its_margins():
    tables = with_settings(market_from_rates(), Leader_margin_per_unit=None)
    with_columns(tables, "Customers", Margin_per_unit=[90] * 4, Growth=["fast"] * 4)
    assert says(read_quickly(tables).warnings, "'Growth' was left out")


def test_comments_that_share_a_word_with_a_new_column_raise_no_warning():
    columns = {"Sales manager": ["Ann"] * 4, "Margin class": ["A"] * 4}
    assert read_quickly(with_columns(market(), "Customers", **columns)).warnings == ()


def test_a_growth_above_100_percent_needs_its_sign(tmp_path):
    workbook = workbook_of(put(study_over_years(), Customers={"F2": 1.5}))
    workbook["Customers"]["F2"].number_format = "0%"
    assert read(workbook, tmp_path).customers[0].growth == 1.5
