"""Mistakes in a study: each gives one message, with its sheet and cells."""

import pytest

from cfl_excel.workbook.schema import sheets as schema
from cfl_excel.workbook.schema.setting_rows import FIELDS
from tests.workbook.books import market, market_from_rates, only_fault, put, read
from tests.workbook.studies import marked, study, with_columns, with_settings

SITES, DCS, SCENARIOS = "Sites", "Existing DCs", "Scenarios"

BAD_CELLS = [
    (SITES, "G2", -1, "Leader running cost is negative"),
    (SITES, "H2", "tbc", "Follower running cost has text"),
    (SITES, "I2", -1, "Handling cost per unit is negative"),
    (SITES, "J2", "large", "Capacity has text"),
    (SITES, "K2", 0, "above 0"),
    (SITES, "D2", "may close", "'open' or 'closed'"),
    (SITES, "J1", "Capacty", "did you mean 'Capacity'"),
    (DCS, "F2", "#REF!", "#REF!"),
    (DCS, "G2", "maybe close", "did you mean 'may close'"),
    (DCS, "G3", "closed", "another firm's"),
    (DCS, "H2", "?", "Closing cost has text"),
    (DCS, "C2", 3, "both as Capacity and in customers"),
    ("Customers", "B2", "Other", "not one of the choices"),
    ("Settings", "B7", 2.5, "Years is not a whole number"),
    ("Settings", "B8", 8, "type 8% or 0.08"),
    ("Settings", "B8", "-8%", "Discount rate is negative"),
    (SCENARIOS, "E4", 30, "type 30% or 0.3"),
    (SCENARIOS, "F4", 0, "Demand factor is out of range"),
    (SCENARIOS, "C3", "Rival", "another firm's"),
    (SCENARIOS, "D4", 4000, "may not change Leader budget"),
    (SCENARIOS, "B4", "Home", "may not change Open sites"),
    (SCENARIOS, "C4", "Lyon", "may not change Closed sites"),
]


@pytest.mark.parametrize(("sheet", "cell", "value", "phrase"), BAD_CELLS)
def test_a_bad_cell(sheet, cell, value, phrase, tmp_path):
    tables = put(study(), Scenarios={"B2": None})
    fault = only_fault(put(tables, **{sheet: {cell: value}}), tmp_path)
    assert (fault.sheet, fault.cells) == (sheet, (cell,))
    assert phrase in str(fault)


@pytest.mark.parametrize(
    "name", [f.name for f in FIELDS.values() if f.since > 1 and f.kind.form != "text"]
)
def test_a_new_setting_refuses_nonsense(name, tmp_path):
    fault = only_fault(with_settings(market(), **{name: -3}), tmp_path)
    assert (fault.sheet, fault.cells, name in fault.found) == ("Settings", ("B6",), True)


def in_last_scenario(tables, **cells):
    blanks = [None] * (len(tables[SCENARIOS]) - 2)
    return with_columns(tables, SCENARIOS, **{n: [*blanks, cell] for n, cell in cells.items()})


def with_capacity():
    """Profit sheets, and Capacity in column G of Sites."""
    tables = put(marked(market()), Existing_DCs={"C2": None})
    return with_columns(tables, SITES, Capacity=[50, None, None])


def claiming(**settings):
    return with_settings(marked(market()), Customer_choice="first claim", **settings)


def shared(**settings):
    """Profit sheets under the rule 'shared'. Brest, 20 of 105 units, is loyal to the leader."""
    return with_settings(market(), Customer_choice="shared", **settings)


def with_third_firm(tables):
    return put(tables, Existing_DCs={"A4": "Third", "B4": "Other", "D4": 45, "E4": 1})


CONFLICTS = {
    "shared without a pull": (shared(), ("Settings", ("B5",), "needs a Halving distance")),
    "shared with two pulls": (
        shared(Halving_distance=100, Distance_exponent=2),
        ("Settings", ("B6", "B7"), "both given"),
    ),
    "shared in a scenario without a pull": (
        in_last_scenario(market(), Customer_choice="shared"),
        (SCENARIOS, ("E3",), "In scenario 'Poor', the rule 'shared' needs"),
    ),
    "shared from two DCs": (
        shared(Halving_distance=100, DCs_per_customer="all"),
        ("Settings", ("B7",), "by one DC"),
    ),
    "a share without demand": (
        put(shared(Halving_distance=100, Leader_share_today=0.5), Customers={"C2": None}),
        ("Customers", ("C2",), "Leader share today needs a Demand"),
    ),
    "a share of no demand": (
        put(
            shared(Halving_distance=100, Leader_share_today=0.5),
            Customers=dict.fromkeys(["C2", "C3", "C4", "C5"], 0),
        ),
        ("Settings", ("B7",), "every Demand is 0"),
    ),
    "a share out of reach": (
        shared(Halving_distance=100, Leader_share_today="15%"),
        ("Settings", ("B7",), "is 15%, but with today's DCs the share of Acme is above 19.0476%"),
    ),
    "a share out of reach in a scenario": (
        in_last_scenario(shared(Distance_exponent=1), Leader_share_today=1),
        (SCENARIOS, ("E3",), "and below 100%"),
    ),
    "a third firm under best offer": (
        with_third_firm(with_settings(market(), Customer_choice="best offer")),
        (DCS, ("B4",), "Set Customer choice to 'nearest' or 'shared'"),
    ),
    "a third firm in a scenario": (
        in_last_scenario(with_third_firm(market()), Customer_choice="first claim"),
        (SCENARIOS, ("E3",), "has no third firms"),
    ),
    "a third firm without a place": (
        put(with_third_firm(market()), Existing_DCs={"D4": None, "E4": None}),
        (DCS, ("D4",), "no Latitude and Longitude"),
    ),
    "discount rate without years": (
        with_settings(study(), Years=None),
        ("Settings", ("B8", "B7"), "no Years"),
    ),
    "a scenario without years": (
        with_columns(study(), SCENARIOS, Years=["default", None, None]),
        (SCENARIOS, ("G2",), "In scenario 'Rich', there is a Discount rate"),
    ),
    "handling cost with profit sheets": (
        with_columns(marked(market()), DCS, Handling_cost_per_unit=[0, 2]),
        (DCS, ("F3",), "profit sheets"),
    ),
    "two of a group": (
        put(study(), Sites={"D2": "open", "L2": "east"}),
        (SITES, ("D2", "D3"), "Either-or group 'east'"),
    ),
    "two of a group in a scenario": (
        put(study(), Sites={"L4": "East"}),
        (SCENARIOS, ("B2",), "'Orléans' and 'Le Mans' are alternatives"),
    ),
    "capacity without demand": (
        put(with_capacity(), Customers={"C3": None}),
        ("Customers", ("C3",), "Capacity needs a Demand"),
    ),
    "capacity counted twice": (
        with_settings(with_capacity(), DCs_per_customer=2),
        ("Settings", ("B6",), "must count once"),
    ),
    "capacity and a limit in customers": (
        in_last_scenario(with_capacity(), Customers_per_existing_DC=3),
        (SCENARIOS, ("E3",), "both as Capacity"),
    ),
    "first claim with capacity": (
        with_settings(with_capacity(), Customer_choice=None),
        (SITES, ("G2",), "'first claim' (the default) does not allow Capacity"),
    ),
    "first claim with capacity, in a scenario": (
        in_last_scenario(with_capacity(), Customer_choice="first claim"),
        (SCENARIOS, ("E3",), "In scenario 'Poor', the rule 'first claim' does not allow Capacity"),
    ),
    "first claim with a group": (
        with_columns(claiming(), SITES, **{schema.GROUP.name: ["A", None, None]}),
        (SITES, ("G2",), "does not allow Either-or group"),
    ),
    "first claim with may close": (
        with_columns(claiming(), DCS, Decision=["may close", None]),
        (DCS, ("F2",), "Set Customer choice to 'nearest'"),
    ),
    "first claim with every DC closed": (
        with_columns(claiming(), DCS, Decision=["closed", None]),
        ("Settings", ("B5",), "none that stays open"),
    ),
    "first claim with deliver from": (
        claiming(Deliver_from="any DC"),
        ("Settings", ("B6", "B5"), "does not allow Deliver from"),
    ),
    "first claim with futures": (
        claiming(Plan_for="average"),
        ("Settings", ("B6", "B5"), "does not allow Plan for 'average'"),
    ),
    "over 100%": (
        put(study(), Scenarios={"A5": "Boom", "E5": "75%"}),
        (SCENARIOS, ("E4", "E5"), "add up to 105%"),
    ),
    "a future with other years": (
        in_last_scenario(study(), Years=9, Discount_rate="8%"),
        (SCENARIOS, ("G4",), "may not change Years"),
    ),
    "a future with another rate": (
        in_last_scenario(study(), Years=8, Discount_rate=0),
        (SCENARIOS, ("H4",), "may not change Discount rate"),
    ),
    "a future under first claim": (
        put(
            in_last_scenario(marked(market()), Likelihood=0.5, Customer_choice="first claim"),
            Scenarios={"C3": None, "D3": None},
        ),
        (SCENARIOS, ("F3",), "may not choose 'first claim'"),
    ),
}


@pytest.mark.parametrize(("tables", "expected"), CONFLICTS.values(), ids=CONFLICTS)
def test_a_conflict(tables, expected, tmp_path):
    fault = only_fault(tables, tmp_path)
    assert (fault.sheet, fault.cells) == expected[:2]
    assert expected[2] in str(fault)


def test_a_future_may_repeat_the_base_case_and_likelihoods_may_fill_100_percent(tmp_path):
    futures = {"B4": "Orléans", "D4": 5000, "E4": 0.1, "A5": "B", "E5": 0.2, "A6": "C", "E6": 0.7}
    assert len(read(put(study(), Scenarios=futures), tmp_path).scenarios) == 5


def test_a_what_if_may_choose_first_claim_whatever_the_plan_is_for(tmp_path):
    tables = with_settings(market(), Plan_for="worst case")
    problem = read(in_last_scenario(tables, Customer_choice="first claim"), tmp_path)
    assert problem.in_scenario(problem.scenarios[1]).rule == "first claim"


def test_a_scenario_may_give_the_other_form_of_pull(tmp_path):
    problem = read(in_last_scenario(shared(Halving_distance=100), Distance_exponent=2), tmp_path)
    settings = problem.in_scenario(problem.scenarios[1]).settings
    assert (settings.halving_distance, settings.distance_exponent) == (None, 2)


def named_other(tables):
    return with_third_firm(with_settings(tables, Follower_name="Other"))


SLIPS = {
    "pull without the rule": (with_settings(market(), Halving_distance=50), "no effect"),
    "appeal without the rule": (with_columns(marked(market()), DCS, Appeal=[2, 1]), "cell F1"),
    "a date for years": (with_settings(market(), Years=2035), "not a date"),
    "1 for 1%": (with_settings(market(), Years=5, **{"Discount rate (%)": 1}), "type 1%"),
    "a surcharge for a factor": (with_settings(market(), Road_factor="30%"), "type 1.3"),
    "no futures": (with_settings(market(), Plan_for="average"), "the only future"),
    "plan for in a scenario": (in_last_scenario(marked(market()), Plan_for="average"), "cell E1"),
    "a gap in the running costs": (
        with_columns(
            marked(market()),
            SITES,
            Leader_running_cost=[1, 1, 1],
            Follower_running_cost=[2, None, None],
        ),
        "cell H4: Follower running cost is blank",
    ),
    "km among miles": (
        with_settings(market(), Distance_unit="miles", Max_delivery_distance="900 km"),
        "speaks of km",
    ),
    "a firm named Other": (named_other(marked(market_from_rates())), "are the follower's"),
}
HARMLESS = {
    "pull without the rule",
    "appeal without the rule",
    "no futures",
    "plan for in a scenario",
}


@pytest.mark.parametrize("slip", SLIPS)
def test_a_likely_slip_gets_one_warning(slip, tmp_path):
    tables, phrase = SLIPS[slip]
    problem = read(tables, tmp_path)
    (warning,) = problem.warnings
    assert phrase in warning
    assert problem.doubts == (() if slip in HARMLESS else (warning,))


def test_what_is_no_slip(tmp_path):
    miles = with_settings(market(), Distance_unit="miles", **{"Max delivery distance (mi)": 900})
    for tables in (miles, named_other(market_from_rates())):
        assert read(tables, tmp_path).warnings == ()
