"""Places given by their towns, or by coordinates as maps write them."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from cfl_excel import InputError, read_workbook, solve
from tests.workbook.books import essence, market, market_from_rates, only_fault, put, read, says
from tests.workbook.studies import marked, with_columns, with_settings

CUSTOMERS = "Customers"
TOWNS = {
    "Sites": ["Lyon", "orleans, France", "Le Mans"],
    "Existing DCs": ["Paris", "Marseille"],
    CUSTOMERS: ["Lyon", "Brest", "Dijon", "Bordeaux"],
}


def by_town(tables):
    """Town in place of the coordinates: column D of Customers."""
    for sheet, towns in TOWNS.items():
        tables[sheet] = [row[:-2] for row in tables[sheet]]
        with_columns(tables, sheet, Town=towns)
    return tables


def in_france():
    return with_settings(by_town(market_from_rates()), Country="FR")


def test_towns_stand_in_for_coordinates(tmp_path):
    typed, found = (read(tables, tmp_path) for tables in (market_from_rates(), in_france()))
    np.testing.assert_allclose(found.distances, typed.distances, atol=5)
    assert found.warnings == typed.matched_towns == ()
    assert found.countries == typed.countries == (("France", 9),)
    match = found.matched_towns[1]
    assert (match.sheet, match.name, match.town) == ("Sites", "Orléans", "Orléans")


def test_coordinates_come_first_and_a_rows_country_before_the_setting(tmp_path):
    tables = with_settings(put(market(), Customers={"D3": None, "E3": None}), Country="France")
    with_columns(
        tables, CUSTOMERS, City=["Nowhere", "Brest", None, None], Country=["?", "BY", None, None]
    )
    customers = read(tables, tmp_path).geography.customers
    assert customers[:2].round().tolist() == [[5, 46], [24, 52]]


@pytest.mark.parametrize(
    ("cells", "place", "phrase"),
    [
        ({CUSTOMERS: {"D4": "Dijonn"}}, (CUSTOMERS, ("D4",)), "did you mean Dijon"),
        ({CUSTOMERS: {"D4": None}}, (CUSTOMERS, ("D4",)), "or a Town"),
        ({CUSTOMERS: {"D4": "#N/A"}}, (CUSTOMERS, ("D4",)), "#N/A"),
        ({CUSTOMERS: {"E1": "Country", "E4": "Frnace"}}, (CUSTOMERS, ("E4",)), "mean France?)."),
        (
            {"Settings": {"B7": "Frnace"}},
            ("Settings", ("B7",)),
            ": 'Frnace' (did you mean France?).",
        ),
        (
            {CUSTOMERS: {"D4": "Springfield", "E1": "Country", "E4": "USA"}},
            (CUSTOMERS, ("D4",)),
            "Springfield, Illinois",
        ),
    ],
)
def test_a_town_at_fault(cells, place, phrase, tmp_path):
    fault = only_fault(put(in_france(), **cells), tmp_path)
    assert (fault.sheet, fault.cells) == place
    assert phrase in str(fault)


def in_america(**columns):
    towns = {"Sites": ["Tulsa", "Atlanta", "Orlando"], "Existing DCs": ["Memphis", "Chicago"]}
    towns[CUSTOMERS] = ["Miami", "Dallas", "Portland", "Chattanooga"]
    tables = with_settings(market_from_rates(), Country="US")
    for sheet, names in towns.items():
        tables[sheet] = [row[:-2] for row in tables[sheet]]
        with_columns(tables, sheet, Town=names)
    return with_columns(tables, CUSTOMERS, **columns)


@pytest.mark.parametrize(
    "columns",
    [
        {"State code": ["OK", "GA", "ME", "TN"]},
        {"Bundesstaat": ["Oklahoma", "Georgia", "Maine", None]},
        {"County": ["Ottawa", "Paulding", "Cumberland", "Hamilton"]},
        {"ZIP": [74354, 30132, 4101, 37402]},
        {"Code": ["74354-1234", "30132", "04101", "37402"]},
        {"Region": ["Zone 1"] * 4, "State": ["OK", "GA", "ME", "TN"]},
    ],
)
def test_another_column_tells_which_town_is_meant(columns, tmp_path):
    problem = read(in_america(**columns), tmp_path)
    regions = [town.region for town in problem.matched_towns[-4:]]
    assert regions == ["Oklahoma", "Georgia", "Maine", "Tennessee"]
    heading = f"'{[*columns][-1]}'"
    assert says(problem.notes, "were used", heading)
    assert not says((*problem.notes, *problem.warnings), "ignored", heading)
    assert not says(problem.warnings, "town")


def test_a_column_that_is_no_address_moves_no_town(tmp_path):
    columns = {"Credit": ["OK", "late", "good", "good"], "Turnover": [74354, 91000, 55000, 12000]}
    problem = read(in_america(Region=[None, None, "OR", None], **columns), tmp_path)
    assert problem.matched_towns[-4].region == "Florida"
    assert says(problem.notes, "ignored", "'Credit'")


def test_all_unknown_towns_are_listed_at_once_with_the_nearest_spellings(tmp_path):
    tables, meant = in_france(), []
    for sheet, towns in TOWNS.items():
        names = ["Orléans" if "," in town else town for town in towns]
        meant += names
        for row, name in zip(tables[sheet][1:], names, strict=True):
            row[-1] = f"{name}q"
    with pytest.raises(InputError) as caught:
        read(tables, tmp_path)
    assert len(caught.value.faults) == len(meant) == 9
    for fault, name in zip(caught.value.faults, meant, strict=True):
        assert f"did you mean {name}" in fault.found


@pytest.mark.parametrize(
    ("name", "profit"),
    [
        ("other-name", 4_552_067),
        ("state-column", 5_295_566),
        ("postcode-in-town", 5_067_037),
        ("false-alarm", 5_765_109),
    ],
)
@pytest.mark.slow
def test_the_workbooks_whose_towns_were_misread(name, profit):
    path = Path(__file__).parents[3] / "shared" / "faults" / "places" / f"{name}.xlsx"
    if not path.exists():
        pytest.skip("../shared is not there")
    problem = read_workbook(path)
    assert problem.warnings == ()
    assert solve(problem, method="exact").leader.profit == pytest.approx(profit, rel=1e-3)


def test_an_old_workbook_with_towns_that_it_does_not_need(tmp_path):
    tables = with_settings(by_town(market()), Customer_choice="best offer")
    unknown = read(put(tables, Customers={"D3": "Head office"}), tmp_path)
    assert unknown.geography is None
    assert says(unknown.warnings, "'Town' was left out", "Head office")
    known = read(put(tables, Customers={"D3": "Quimper"}), tmp_path)
    assert known.geography.on_globe
    assert says(known.warnings, "was used: 'Town'")


def test_a_workbook_without_the_mark_may_depend_on_its_towns(tmp_path):
    tables = put(by_town(market_from_rates()), Customers={"D3": "Quimper"})
    assert read(tables, tmp_path).warnings == ()
    assert only_fault(put(tables, Customers={"D3": "Qimper"}), tmp_path).cells == ("D3",)


@pytest.mark.parametrize("declare", [dict, marked])
def test_place_names_beside_coordinates_change_nothing(declare, tmp_path, clean):
    columns = {name: ["North", "EMEA", 7, None] for name in ("Town", "Region", "County")}
    problem = read(declare(with_columns(market(), CUSTOMERS, **columns)), tmp_path)
    assert [customer.region for customer in problem.customers] == ["North", "EMEA", "7", None]
    unlabelled = tuple(replace(customer, region=None) for customer in problem.customers)
    assert essence(replace(problem, customers=unlabelled)) == clean
    assert not says(problem.warnings, "If it is meant as")


def test_towns_do_not_displace_x_and_y(tmp_path):
    tables = market_from_rates()
    for sheet, towns in TOWNS.items():
        tables[sheet][0][-2:] = "X", "Y"
        with_columns(tables, sheet, Town=towns, Coordinates=["1.5, 2.5"] * len(towns))
    problem = read(tables, tmp_path)
    assert not problem.geography.on_globe
    assert says(problem.notes, "'Town' was not used")


def brest(tmp_path, **cells):
    problem = read(put(market(), Customers=cells), tmp_path)
    return pytest.approx(problem.geography.customers[1].tolist()), problem


@pytest.mark.parametrize(
    "cells",
    [
        {"D3": "48.39 N", "E3": "4,49° W"},
        {"D3": "48°23'24\"N", "E3": "-4°29.4'"},
        {"D3": "48.39, -4.49", "E3": None},
        {"D3": None, "E3": None, "F1": "Lat/Long", "F3": "48.39, -4.49"},
        {"D3": None, "E3": None, "F1": "Coordinates (lon, lat)", "F3": "-4.49 48.39"},
        {"D3": None, "E3": None, "F1": "Lon, Lat", "F3": "48.39N 4.49W"},
    ],
)
def test_coordinates_as_maps_write_them(cells, tmp_path):
    point, problem = brest(tmp_path, **cells)
    assert (point, problem.warnings) == ([-4.49, 48.39], ())


@pytest.mark.parametrize(
    ("heading", "sign"),
    [
        ("Longitude (°W)", -1),
        ("Lon W", -1),
        ("LonW", -1),
        ("Degrees west", -1),
        ("Longitude (west positive)", -1),
        ("Longitude [+W, -E]", -1),
        ("Longitude (east is negative)", -1),
        ("Longitude (°E)", 1),
        ("Longitude (E-W)", 1),
        ("Longitude (+E -W)", 1),
        ("Longitude (negative = west)", 1),
        ("Longitude (WGS 84)", 1),
    ],
)
def test_a_heading_that_gives_the_direction(heading, sign, tmp_path):
    point, _ = brest(tmp_path, E1=heading, E3=4.49, E5=0.58)
    assert point == [sign * 4.49, 48.39]


def test_a_letter_overrules_the_heading_and_negative_figures_get_a_warning(tmp_path):
    point, problem = brest(tmp_path, D1="Latitude (S)", D3="48.39 N")
    assert (point, problem.geography.customers[0, 1]) == ([-4.49, 48.39], -45.76)
    point, problem = brest(tmp_path, E1="Longitude (W)", E2=-1, E4=-2)
    assert point == [-4.49, 48.39]
    assert says(problem.warnings, "cell E1", "all figures are negative")


@pytest.mark.parametrize(
    ("cells", "cell", "phrase"),
    [
        ({"D3": "4.49 W"}, "D3", "may be swapped"),
        ({"D3": "98°10'N"}, "D3", "out of range"),
        ({"D3": "48.39, 600.5", "E3": None}, "D3", "Longitude is out of range"),
        ({"D3": None, "E3": None, "F1": "GPS", "F3": "by the port"}, "F3", "a comma between"),
    ],
)
def test_coordinates_at_fault(cells, cell, phrase, tmp_path):
    fault = only_fault(put(market(), Customers=cells), tmp_path)
    assert (fault.cells, phrase in str(fault)) == ((cell,), True)
