"""Figures that are checked against each other. Each slip gets one warning, which names it."""

import numpy as np
import pytest

from cfl_excel import with_overrides
from tests.workbook.books import put, says
from tests.workbook.exports import (
    CUSTOMERS,
    as_matrix,
    as_pairs,
    france,
    only_warning,
    read_tables,
    roads,
    with_column,
)

LISTS = ("Sites", "Existing DCs", "Customers")


def with_roads(figures, name="Distances", **options):
    return france(**options) | {name: as_matrix(figures)}


def with_route(dc, customer, distance, **options):
    figures = roads()
    figures[dc, customer] = distance
    return with_roads(figures, **options)


def with_points(change, headings=("Latitude", "Longitude"), **settings):
    tables = france(**settings)
    for name in LISTS:
        tables[name][0][2:] = headings
        for row in tables[name][1:]:
            row[2:] = change(*row[2:])
    return tables


def with_towns(**cells):
    tables = france(Country="France")
    tables["Customers"] = with_column(tables["Customers"], "Town", CUSTOMERS)
    return put(tables, Customers=cells)


def only_corrections(*rows):
    tables = france(Missing_distances="from the map")
    return tables | {"Distances": [["From", "To", "Distance"], *rows]}


def in_metres(latitude, longitude):
    return round(longitude * 76_000) + 700_000, round(latitude * 111_000)


def scenario(name, factor, setting="Demand factor"):
    return france() | {"Scenarios": [["Scenario", setting], [name, factor]]}


def beside(sheet, heading, *cells, rest=None, **options):
    tables = france(**options) | {"Distances": as_pairs(roads())}
    return tables | {sheet: with_column(tables[sheet], heading, cells, rest)}


def ending_in(remark, sheet="Customers"):
    tables = with_roads(roads())
    tables[sheet].append([remark, *[None] * (len(tables[sheet][0]) - 1)])
    return tables


SLIPS = {
    "failed route": (with_route(0, 2, 0), "cell B4", "is 0", "'Lyon DC' to 'Bordeaux'"),
    "failed route, no map": (with_route(0, 0, 0, placed=False), "cell B2", "is 0"),
    "lost digit": (with_route(2, 3, 104), "too short", "'Lille DC' to 'Marseille'"),
    "code for no route": (with_route(1, 1, 99999), "far longer", "'Nantes DC' to 'Dijon'"),
    "swapped DCs": (with_roads(roads()[[1, 0, 2, 3, 4]]), "may be swapped", "'Lyon DC'"),
    "swapped customers": (with_roads(roads()[:, [7, 1, 2, 3, 4, 5, 6, 0]]), "swapped", "'Nice'"),
    "one DC in metres": (with_roads(roads() * [[1], [1000], [1], [1], [1]]), "'Nantes DC'"),
    "metres": (with_roads(roads() * 1000), "'Distances'", "like metres"),
    "metres, no map": (with_roads(roads() * 1000, placed=False), "like metres"),
    "metres in a city": (with_roads(roads() * 10, placed=False), "like metres"),
    "miles as km": (with_roads(roads() / 1.609), "like miles"),
    "km as miles": (with_roads(roads(), Distance_unit="miles"), "like kilometres"),
    "minutes": (with_roads(roads() * 0.7), "minutes"),
    "hours": (with_roads(roads() / 80), "like hours"),
    "seconds": (with_roads(roads() * 45), "seconds"),
    "round trips": (with_roads(roads() * 2), "round trips"),
    "counts": (with_roads(np.ones((5, 8))), "Every distance is 1"),
    "a correction of 0": (only_corrections(["Home", "Nice", 0]), "is 0"),
    "a correction in metres": (only_corrections(["Home", "Nice", 930_000]), "like metres"),
    "German count": (
        france() | {"Distances": as_matrix(np.ones((5, 8)), "Anzahl von Entfernung")},
        "'Anzahl von Entfernung'",
    ),
    "another town": (with_towns(C2=43.3, D2=5.37), "far from the row's Town", "Brest"),
    "sign, by the town": (with_towns(D4=0.58), "cell D4", "wrong sign", "44.84, -0.58"),
    "extra minus": (put(france(), Customers={"D6": -7.75}), "wrong sign", "48.58, 7.75"),
    "latitude's sign": (put(france(), Sites={"C2": -45.76}), "A Latitude", "wrong sign"),
    "decimal point": (put(france(), Customers={"D3": 50.4}), "D3", "decimal point", "47.32, 5.04"),
    "country's centre": (put(france(), Customers={"C2": 46.227638, "D2": 2.213749}), "France"),
    "namesake abroad": (put(france(), Customers={"C2": 33.66, "D2": -95.56}), "far from all"),
    "grid in metres": (with_points(in_metres, ("X", "Y")), "X and Y look like metres"),
    "plus 50%": (scenario("A", "+50%"), "change", "type 1.5"),
    "plus 120%": (scenario("A", "+120 %"), "type 2.2"),
    "plus a sum": (scenario("A", "+5000", "Leader budget"), "change", "'+5000'"),
    "road factor": (france(Road_factor="+30%"), "type 1.3"),
    "boom": (scenario("Boom", 0.5), "scenario's name", "type 1.5"),
    "named change": (scenario("Demand -40%", 0.4), "type 0.6"),
    "miles among km": (beside("Distances", "Einheit", "Meilen", rest="km"), "speaks of miles"),
    "metres by letter": (beside("Distances", "UoM", "M", rest="KM"), "speaks of metres"),
    "two weights": (beside("Customers", "Demand UoM", "t", rest="kg"), "unit of demand"),
    "two currencies": (beside("Sites", "Währung", "CHF", rest="EUR"), "'CHF'", "'EUR'"),
    "an unknown unit": (beside("Customers", "UoM", "DZ", rest="EA"), "'DZ', 'EA'"),
    "unknown currencies": (beside("Sites", "Currency", "KES", rest="TZS"), "more than one unit"),
    "minutes among km": (beside("Distances", "Unit", "min", rest="km"), "'min', 'km'"),
    "a request": (beside("Sites", "Remarks", "Landlord withdrew - exclude"), "'Lyon DC'"),
    "a period": (beside("Sites", "Cost basis", "per month", Years=5), "month"),
    "status": (beside("Sites", "Status", "OK", "Exclude"), "'Exclude' for 'Nantes DC'"),
    "status with a reason": (beside("Sites", "Comment", "Rejected - flood risk"), "'Lyon DC'"),
    "French status": (beside("Customers", "Statut", "Inactif", rest="Actif"), "'Brest'"),
    "include flag": (beside("Sites", "Include?", "Y", "N", "Y"), "'N' for 'Nantes DC'"),
    "active as 0": (beside("Customers", "Active", 0, rest=1), "'0' for 'Brest'"),
    "exclude mark": (beside("Existing DCs", "Exclude", "x"), "'x' for 'Home'"),
    "router's status": (beside("Distances", "status", "ZERO_RESULTS", rest="OK"), "'Brest'"),
    "doubtful group": (beside("Sites", "Either-or group", "N", "N"), "'N' names"),
}
NOTICES = [
    "Exported data exceeded the allowed volume. Some data may have been omitted.",
    "Showing 1-8 of 1,340 records",
    "Only the first 1000 rows are shown",
    "Results truncated",
    "Row limit reached",
    "This report is limited to 2,000 rows.",
    "Es werden nur die ersten 500 Zeilen angezeigt",
    "Seules les 100 premières lignes sont affichées",
    "Mostrando 8 de 120 registros",
    "Page 1 of 12",
    "Only 2,000 rows can be exported",
    "*** Report incomplete ***",
]
SLIPS |= {notice: (ending_in(notice), "cell A10", "cut off") for notice in NOTICES}
SLIPS["cut-off matrix"] = (ending_in("Too many rows to display", "Distances"), "cut off")

CLEAN = {
    "coordinates": france(),
    "with towns": with_towns(),
    "roads": with_roads(roads()),
    "straight lines": with_roads(roads(detour=1)),
    "roads in miles": with_roads(roads() / 1.609, Distance_unit="miles"),
    "minutes, and said so": with_roads(roads() * 0.7, "Distances (minutes)"),
    "local deliveries on several continents": with_roads(
        np.where(roads() > 500, roads() * 10, roads()), placed=False, Max_delivery_distance=500
    ),
    "a ferry": with_route(3, 5, 300),
    "a long correction": only_corrections(["Home", "Rouen", 800]),
    "Corsica": put(france(), Customers={"C9": 41.92, "D9": 8.74}),
    "wells in the desert": with_points(
        lambda north, east: [north - 24, east / 2 + 46], Country="Saudi Arabia"
    ),
    "the Azores": put(france(Leader_margin_per_unit=900), Customers={"C9": 37.74, "D9": -25.67}),
    "a grid with rates by the metre": with_points(
        in_metres, ("X", "Y"), Leader_transport_cost_per_unit_distance=0.0001
    ),
    "half the demand": scenario("Slump", "50%"),
    "slow growth": scenario("Slow growth", 0.9),
    "down to": scenario("Down to 70%", 0.7),
    "a fall of a fifth": scenario("Demand -20%", 0.8),
    "a state": beside("Distances", "From state", rest="MI"),
    "frequencies": beside("Customers", "Delivery", "weekly", rest="daily"),
    "a business unit": beside("Customers", "Business unit", "Day care", rest="Monthly boxes"),
    "one unit in two spellings": beside("Customers", "UoM", "EA", "-", rest="each"),
    "units beside the settings": beside("Settings", "Unit", None, "EUR", "per kg", "km"),
    "forints": put(france(Currency="HUF"), Sites={"B1": "Leader setup cost (Ft)"}),
    "a note": beside("Sites", "Notes", "Exclude"),
    "a remark": beside("Sites", "Comment", "Closed yard, excludes VAT"),
    "all included": beside("Sites", "Include", rest="yes"),
    "a database's footer": ending_in("(8 rows affected)"),
    "a code fence": ending_in("```"),
    "a whole list": ending_in("Source: showing 8 of 8 rows"),
}


@pytest.mark.parametrize("slip", SLIPS)
def test_a_slip_gets_one_warning_that_names_it(slip):
    tables, *phrases = SLIPS[slip]
    warning = only_warning(tables)
    assert says([warning], *phrases), warning


@pytest.mark.parametrize("tables", CLEAN.values(), ids=CLEAN)
def test_no_false_alarm(tables):
    assert read_tables(tables).warnings == ()


def test_a_warning_changes_no_figure():
    assert (read_tables(with_roads(roads() * 1000)).distances == roads() * 1000).all()
    assert read_tables(scenario("A", "+50%")).scenarios[0].settings == {"demand_factor": 0.5}


def test_longitude_first_in_every_row():
    tables = with_points(lambda north, east: [f"[{east}, {north}]"], ["Coordinates"])
    warnings = read_tables(tables).warnings
    assert len(warnings) == len(LISTS)
    assert all(says([warning], "look swapped in every row", "France") for warning in warnings)


def test_longitude_first_on_the_longest_list_only():
    tables = france()
    tables["Customers"][0][2:] = ["Longitude", "Latitude"]
    assert says([only_warning(tables)], "'Customers'", "look swapped in every row")


def test_a_misplaced_place_is_not_blamed_on_its_distances():
    tables = put(with_roads(roads()), Customers={"C2": -48.39})
    assert "wrong sign" in only_warning(tables)


def test_a_site_that_is_closed_may_be_marked_as_excluded():
    tables = beside("Sites", "Status", "Exclude")
    tables["Sites"] = with_column(tables["Sites"], "Decision", ["closed"])
    assert read_tables(tables).warnings == ()


def test_the_problem_knows_the_cells_of_its_settings():
    problem = read_tables(france(), overrides={"Distance unit": "miles"})
    assert (problem.cells_of("leader_budget"), problem.cells_of("distance_unit")) == (("B3",), ())
    assert with_overrides(problem, {"Leader budget": 8000}).cells_of("leader_budget") == ()


def test_an_override_brings_back_no_echo():
    problem = read_tables(with_roads(roads() * 1000))
    assert with_overrides(problem, {"Leader budget": 8000}).warnings == problem.warnings
