"""Profits and distances as From, To, Value rows."""

import itertools

import numpy as np
import pandas as pd
import pytest

from cfl_excel.model.settings import Firm
from cfl_excel.workbook.reader import read_frames
from tests.workbook.books import (
    essence,
    market,
    market_from_rates,
    only_fault,
    put,
    read,
    says,
    without_coordinates,
)

DCS, CUSTOMERS = ["Lyon", "Orléans", "Le Mans", "Home", "Rival"], ["Lyon", "Brest", "Dijon", 101]
DISTANCES = np.arange(20).reshape(5, 4) * 7 + 3.5


def as_pairs(matrix, headings=("From", "To", "Value")):
    (_, *dcs), *rows = matrix
    cells = ((dc, row[0], cell) for row in rows for dc, cell in zip(dcs, row[1:], strict=True))
    return [list(headings), *(list(pair) for pair in cells if pair[2] is not None)]


def with_profit_lists(headings=("From", "To", "Value")):
    tables = market()
    for sheet in ("Leader profit", "Follower profit"):
        tables[sheet] = as_pairs(tables[sheet], headings)
    return tables


def with_distances(headings=("From", "To", "Distance")):
    rows = [[name, *line] for name, line in zip(CUSTOMERS, DISTANCES.T.tolist(), strict=True)]
    return {**market_from_rates(), "Distances": as_pairs([["", *DCS], *rows], headings)}


@pytest.mark.parametrize("order", [*itertools.permutations(range(3))])
@pytest.mark.parametrize(
    "headings",
    [
        ("From", "To", "Value"),
        ("Destination", "Origin", "Profit (EUR)"),
        ("DC", "Customer", "Margin"),
        ("Lager", "Kunde", "Gewinn"),
        (None, None, None),
    ],
    ids=lambda headings: headings[0],
)
def test_any_order_of_columns_under_any_headings(headings, order, tmp_path, clean):
    tables = with_profit_lists(headings)
    for sheet in ("Leader profit", "Follower profit"):
        tables[sheet] = [[row[at] for at in order] for row in tables[sheet]]
    problem = read(tables, tmp_path)
    assert essence(problem) == clean
    assert not problem.warnings


def test_an_untidy_export(tmp_path):
    tables = without_coordinates(with_distances(("origin_id", "dest_id", "distance_km")))
    headings, *rows = tables["Distances"]
    rows = [[at, str(a).upper(), f"{b} ", str(km), 60] for at, (a, b, km) in enumerate(rows)]
    headings = [None, *headings, "Duration"]
    rows[5:5] = [[], headings, [None, *rows[0][1:]]]
    units, total = [None, None, None, "km", "min"], [None, "Total", None, 1400]
    tables["Distances"] = [["Routes"], [], headings, units, *rows, total]
    problem = read(tables, tmp_path)
    assert (problem.distances == DISTANCES).all()
    assert len(problem.warnings) == 1
    assert says(problem.warnings, "figures were ignored: 'Duration'.")


@pytest.mark.parametrize(("heading", "phrase"), [("Miles", "miles"), ("distance_m", "a scale")])
def test_a_unit_in_the_heading_of_an_export(heading, phrase, tmp_path):
    tables = put(with_distances(), Distances={"C1": heading, "D1": "Distance source", "D2": "map"})
    assert says(read(tables, tmp_path).warnings, phrase, heading)


def test_routes_between_all_places_in_both_directions(tmp_path):
    tables = with_distances()
    tables["Distances"] += [[to, start, km] for start, to, km in tables["Distances"][5:]]
    tables["Distances"][1:1] = [["Home", "Rival", 1], ["Brest", "Dijon", 2]] * 60
    problem = read(tables, tmp_path)
    assert (problem.distances == DISTANCES).all()
    assert says(problem.warnings, "do not lead from a site")


def test_some_routes_given_from_the_customer(tmp_path):
    tables = with_distances()
    for row in tables["Distances"][::3][1:]:
        row[:2] = row[1::-1]
    assert (read(tables, tmp_path).distances == DISTANCES).all()


def towns(headings, names):
    a, b = names
    return {
        "Settings": [["Setting", "Value"], ["Customer choice", "best offer"]],
        "Sites": [["Site", "Leader setup cost"], [a, 1], [b, 1]],
        "Customers": [["Customer"], [a], [b]],
        "Leader profit": [[*headings, "Profit"], [a, a, 1], [a, b, 2], [b, a, 1], [b, b, 2]],
    }


@pytest.mark.parametrize("names", [("Ayr", "Ely"), (1, 2)])
@pytest.mark.parametrize(
    ("headings", "profit"),
    [(("From", "To"), 2), (("To", "From"), 1), (("Customer", "Depot"), 1), (("i", "j"), 2)],
)
def test_where_names_fit_both_ways_the_headings_tell(headings, profit, names, tmp_path):
    problem = read(towns(headings, names), tmp_path)
    assert problem.profits(Firm.LEADER)[0, 1] == profit
    assert says(problem.notes, "list of pairs", f"DCs in column {'BA'[profit - 1]}")


@pytest.mark.parametrize("title", [[], ["Customer", "Sites", "More sites"], ["Made by", "Finance"]])
def test_a_matrix_whose_figures_look_like_names_is_no_list(title, tmp_path):
    tables = towns((), (1, 2))
    tables["Leader profit"] = [title, ["Customer", 1, 2], [1, 1, 2], [2, 1, 1]]
    assert read(tables, tmp_path).profits(Firm.LEADER).tolist() == [[1, 1], [2, 1]]


@pytest.mark.parametrize(
    ("cells", "at", "phrase"),
    [
        ({"A22": "Home", "B22": "Brest", "C22": 1}, ("C10", "C22"), "twice, with different"),
        ({"A22": "Brest", "B22": "Home", "C22": 1}, ("C10", "C22"), "twice, with different"),
        ({"A2": "Lyons", "A7": "Lyons"}, ("A2", "A7"), "name: 'Lyons' (did you mean 'Lyon'?). "),
        ({"B9": "Bret"}, ("B9",), "No customer has this name"),
        ({"A9": None}, ("A9",), "no site or existing DC"),
        ({"B9": "#N/A"}, ("B9",), "error value"),
        ({"C9": -1}, ("C9",), "negative"),
        ({"C9": None}, ("C9",), "A distance is blank"),
        ({"A14": None, "B14": None, "C14": None}, (), "no row, though profits from rates need"),
        ({"C1": "Car", "D1": "Lorry", "D2": 5}, ("C1", "D1"), "several columns"),
    ],
)
def test_a_mistake_in_a_list(cells, at, phrase, tmp_path):
    fault = only_fault(put(with_distances(), Distances=cells), tmp_path)
    assert (fault.sheet, fault.cells) == ("Distances", at)
    assert phrase in str(fault)


def test_a_list_in_which_no_site_is_known(tmp_path):
    tables = with_distances()
    for row in tables["Distances"][1:]:
        row[0] = f"FR-{row[0]}"
    assert "No site or existing DC has this name" in only_fault(tables, tmp_path).found


def test_a_list_of_headings_alone_is_an_empty_sheet(tmp_path, clean):
    problem = read({**market(), "Distances": [["From", "To", "Distance"]]}, tmp_path)
    assert (essence(problem), problem.warnings) == (clean, ())


def test_costs_in_place_of_profits_and_a_customer_left_out(tmp_path):
    tables = with_profit_lists(("Site", "Customer", "Freight cost"))
    tables["Leader profit"] = [row for row in tables["Leader profit"] if row[1] != "Dijon"]
    warnings = read(tables, tmp_path).warnings
    assert says(warnings, "'Freight cost' was read as profits")
    assert says(warnings, "no row in this list", "'Dijon'")


def test_lists_as_data_frames(clean):
    frames = {name: pd.DataFrame(r[1:], columns=r[0]) for name, r in with_profit_lists().items()}
    frames["Leader profit"] = frames["Leader profit"].set_index(["From", "To"])
    assert essence(read_frames(frames)) == clean
