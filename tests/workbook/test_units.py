"""Nothing is converted, so a unit that clashes with the settings or another gives a warning."""

import pytest

from tests.workbook.books import (
    market_from_rates,
    put,
    read,
    says,
    without_coordinates,
    workbook_of,
)
from tests.workbook.studies import marked, with_columns, with_settings


def plain(**settings):
    tables = put(marked(market_from_rates()), Existing_DCs={"C2": None})
    del tables["Scenarios"]
    with_columns(tables, "Sites", Leader_running_cost=[1, 2, 3], Capacity=[50, 60, 70])
    return with_settings(tables, **settings)


def headed(running="Leader running cost", capacity="Capacity", demand="Demand", **settings):
    return put(plain(**settings), Sites={"G1": running, "H1": capacity}, Customers={"C1": demand})


def with_distances(
    *above, heading="Distance", unit=None, name="Distances", column="Unit", **settings
):
    tables = plain(**settings)
    dcs = [row[0] for sheet in ("Sites", "Existing DCs") for row in tables[sheet][1:]]
    pairs = [[dc, row[0], 25, unit] for dc in dcs for row in tables["Customers"][1:]]
    tables = without_coordinates(tables)
    return tables | {name: [*above, ["From", "To", heading, unit and column], *pairs]}


def formatted(tables, sheet, cell, code):
    workbook = workbook_of(tables)
    workbook[sheet][cell].number_format = code
    return workbook


def in_scenario(setting, value):
    return plain() | {"Scenarios": [["Scenario", setting], ["More", value]]}


CLASHES = {
    "a month with Years": (headed("Leader running cost (per month)", Years=5), "of a month"),
    "two periods": (
        headed("Leader running cost (monthly)", demand="Demand (a year)"),
        "more than one period",
    ),
    "two weights": (headed(capacity="Capacity (t)", demand="Demand (kg)"), "unit of demand"),
    "another currency": (headed("Leader running cost (USD)", Currency="€"), "one currency"),
    "hundreds": (headed(demand="Demand (hundreds)"), "gives a scale"),
    "per 100": (headed("Leader running cost (per 100 units)"), "gives a scale"),
    "miles in a title": (with_distances(["Distances in miles"]), "speaks of miles"),
    "miles in a column": (with_distances(unit="mi"), "speaks of miles"),
    "km in the name": (with_distances(name="Distances (km)", Distance_unit="miles"), "of km"),
    "miles in a format": (formatted(with_distances(), "Distances", "C2", '0 "mi"'), "of miles"),
    "miles beside a setting": (put(plain(), Settings={"C6": "miles"}), "speaks of miles"),
    "times as distances": (with_distances(heading="Duration (s)"), "was read as distances"),
    "a budget in percent": (
        formatted(in_scenario("Follower budget", 1.25), "Scenarios", "B2", "0%"),
        "125% as 1.25",
    ),
    "a margin in percent": (formatted(plain(), "Settings", "B5", "0.0%"), "as a percentage"),
    "a column of currencies": (
        with_columns(plain(), "Sites", Ccy=["EUR", "GBP", "EUR"]),
        "one currency",
    ),
    "cents beside a setting": (put(plain(), Settings={"C6": "cents per km"}), "gives a scale"),
    "a column of amounts": (
        with_columns(plain(), "Sites", Rent=["5k", "$7/yr", None]),
        "with figures",
    ),
    "a change as a factor": (in_scenario("Demand factor", "+10%"), "type 1.1"),
}
AGREEMENTS = {
    "a year": headed("Leader running cost (p.a.)", demand="Demand (last 12 months)", Years=5),
    "one period": headed("Leader running cost (monthly)", demand="Demand (per month)"),
    "one weight": headed(capacity="Capacity (t)", demand="Demand (tonnes)"),
    "a sign and its code": headed("Leader running cost ($)", Currency="CAD"),
    "pounds of weight": headed(demand="Demand (pounds)", Currency="USD"),
    "miles throughout": with_distances(["In miles"], unit="mi", Distance_unit="miles"),
    "Michigan": with_distances(unit="MI", column="State"),
    "a factor in percent": formatted(in_scenario("Demand factor", 1.1), "Scenarios", "B2", "0%"),
}


@pytest.mark.parametrize(("workbook", "phrase"), CLASHES.values(), ids=CLASHES)
def test_units_that_clash(workbook, phrase, tmp_path):
    problem = read(workbook, tmp_path)
    assert len(problem.doubts) == 1
    assert says(problem.doubts, phrase)


@pytest.mark.parametrize("workbook", AGREEMENTS.values(), ids=AGREEMENTS)
def test_units_that_agree(workbook, tmp_path):
    assert read(workbook, tmp_path).doubts == ()
