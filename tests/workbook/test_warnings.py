"""Workbooks that are valid, but suspicious."""

import pytest

from tests.workbook.books import market, market_from_rates, put, read, says

SUSPICIOUS = {
    "budget": (
        {"Settings": {"B4": 2.4}},
        "Follower budget, 2.4, buys no site: the cheapest costs 1,500",
    ),
    "customer out of reach": (
        {"Leader_profit": dict.fromkeys(["C3", "D3", "E3"])},
        "Neither firm can serve this customer: 'Brest'",
    ),
    "one place swapped": ({"Customers": {"D4": 5.04, "E4": 47.32}}, "look swapped: 'Dijon'"),
    "existing DCs swapped": (
        {"Existing_DCs": {"D1": "Longitude", "E1": "Latitude"}},
        "look swapped: 'Home', 'Rival'",
    ),
    "polar": ({"Sites": {"E2": -74.0, "F2": 40.7}}, "look swapped: 'Lyon'"),
    "null island": ({"Sites": {"E2": 0, "F2": 0}}, "both 0"),
    "no site pays": (
        {"Sites": {"B2": 9e6, "B3": 9e6, "B4": 9e6, "D3": None}, "Settings": {"B3": None}},
        "No site earns its setup cost back",
    ),
    "scale": ({"Sites": {"B1": "Leader setup cost (k€)"}}, "gives a scale"),
    "miles": ({"Settings": {"A6": "Max delivery distance (miles)", "B6": 900}}, "miles"),
    "currencies": ({"Sites": {"B2": "$1234.5", "B3": "€1200"}}, "more than one currency"),
    "the other firm's DC": ({"Leader_profit": {"F1": "Rival", "F2": 5}}, "other firm"),
    "column like a known one": (
        {"Sites": {"G1": "Customer capacity", "G2": 5}},
        "If it is meant as",
    ),
    "sheet like a known one": ({"Road_distances": {"A1": "Customer"}}, "rename it 'Distances'"),
    "value in the notes": ({"Settings": {"C1": "Notes", "A6": "Seed", "C6": 4}}, "Move it"),
    "keyword in the notes": ({"Settings": {"C1": "Notes", "B5": None, "C5": "nearest"}}, "Move it"),
    "setting in one cell": ({"Settings": {"A6": "Leader budget", "A7": "Seed = 4"}}, "Seed ('4')"),
    "settings at the side": (
        {"Settings": {"D1": "More", "E1": "Notes", "D2": "Leader max new sites", "E2": 1}},
        "Leader max new sites ('1')",
    ),
    "keywords under another name": ({"Sites": {"D1": "Status"}}, "meant as 'Decision'"),
    "the rival's costs": ({"Sites": {"C1": "Rival cost"}}, "meant as 'Follower setup cost'"),
    "excluded sites": ({"Scenarios": {"C1": "Excluded"}}, "meant as 'Closed sites'"),
    "costs under another name": (
        {"Sites": {"C1": "Setup cost (rival)"}},
        "meant as 'Follower setup cost'",
    ),
    "empty second column": ({"Leader_profit": {"F1": "Home"}}, "second, empty column"),
    "last year's column": ({"Customers": {"F1": "Demand (last year)", "F2": 4}}, "last year"),
    "unknown column": ({"Sites": {"G1": "Miete", "G3": "1 200"}}, "figures were ignored: 'Miete'"),
    "column without a heading": ({"Sites": {"H3": 12}}, "one without a heading"),
    "second column of values": ({"Settings": {"C1": "2027", "C3": 7000}}, "'2027'"),
    "unknown sheet": ({"Fahrzeiten": {"B2": 35}}, "figures were ignored: 'Fahrzeiten'"),
    "demand in a matrix": ({"Leader_profit": {"F1": "Demand", "F2": 9}}, "only on the lists"),
    "figures off a matrix": ({"Leader_profit": {"H8": "Nice", "I8": 9}}, "outside the matrix"),
    "a bare column of figures": ({"Distances": {"A1": "km", "A2": 9, "A3": 8}}, "counts as empty"),
    "pasted lines": (
        {"Distances": {"A1": "From;To;km", "A2": "Lyon;Brest;970"}},
        "Text to Columns",
    ),
    "stale total": ({"Sites": {"A5": "Total", "B5": 17}}, "not the sum"),
}


@pytest.mark.parametrize(("cells", "phrase"), SUSPICIOUS.values(), ids=SUSPICIOUS)
def test_a_warning(cells, phrase, tmp_path):
    warnings = read(put(market(), **cells), tmp_path).warnings
    assert len(warnings) == 1
    assert phrase in warnings[0]


def test_a_row_above_the_headings_is_not_lost_in_silence(tmp_path):
    tables = market()
    tables["Settings"].insert(0, tables["Settings"].pop(2))
    assert says(read(tables, tmp_path).warnings, "above the headings", "'Leader budget'")


@pytest.mark.parametrize("title", ["Current DCs", "Depots", "Existing warehouses"])
def test_a_reworded_sheet_is_not_lost_in_silence(title, tmp_path):
    tables = market_from_rates()
    tables[title] = tables.pop("Existing DCs")
    assert says(read(tables, tmp_path).warnings, title, "rename it 'Existing DCs'")


def test_figures_above_a_matrix_are_not_lost_in_silence(tmp_path):
    tables = market()
    tables["Leader profit"].insert(0, ["Rent", 40, 50, 60])
    assert says(read(tables, tmp_path).warnings, "above the headings", "'Rent'")


def test_a_sheet_too_large_to_look_into_is_not_lost_in_silence(tmp_path):
    assert says(read({**market(), "Export": [["x"] * 9] * 900}, tmp_path).warnings, "'Export'")


@pytest.mark.parametrize(
    ("points", "warned"),
    [
        ([(-4.1, 40.1), (2.2, 41.4), (-9.1, 38.7)], True),
        ([(40.7, -74.0), (34.1, -118.2), (25.8, -80.2)], True),
        ([(151.2, -33.9), (-74.0, 40.7), (0.1, 51.5)], True),
        ([(-4, 40), (-3, 41), (-1, 38)], True),
        ([(0.5, 9.1), (7.5, 1.2), (3.3, 4.4)], False),
        ([(10, 20), (40, 25), (30, 60)], False),
        ([(-40.5, 12.5), (35.5, -44.0), (3.3, 4.4)], False),
        ([(412.5, 5620.1), (440.2, 5655.0), (431.0, 5601.7)], False),
    ],
)
def test_degrees_under_x_and_y(points, warned, tmp_path):
    tables = market_from_rates()
    for sheet in ("Sites", "Existing DCs", "Customers"):
        for at, row in enumerate(tables[sheet]):
            row[-2:] = points[at % 3] if at else ("X", "Y")
    assert says(read(tables, tmp_path).warnings, "look like degrees") == warned


def test_doubts_are_the_warnings_that_figures_may_be_wrong(tmp_path):
    cells = {"Settings": {"B4": 2.4}, "Customers": {"F1": "Postcode", "F2": 69001}}
    problem = read(put(market(), Sites={"B1": "Leader setup cost (k€)"}, **cells), tmp_path)
    assert len(problem.warnings) == 3
    assert problem.doubts == tuple(w for w in problem.warnings if "gives a scale" in w)


@pytest.mark.parametrize(
    ("years", "running", "phrase"),
    [
        (None, None, "its setup cost back, even"),
        (10, None, None),
        (10, 4000, "its setup and running costs back in 10 years"),
    ],
)
def test_payback_counts_years_and_running_costs(years, running, phrase, tmp_path):
    sites = {"D3": None, "G1": "Leader running cost"}
    sites |= {f"{c}{row}": cost for c, cost in (("B", 9000), ("G", running)) for row in (2, 3, 4)}
    settings = {"B3": None, "A6": "Years", "B6": years}
    warnings = read(put(market(), Sites=sites, Settings=settings), tmp_path).warnings
    assert says(warnings, phrase) if phrase else not warnings


def test_closing_a_dc_is_a_choice_too(tmp_path):
    tables = put(market(), Sites={"D3": None}, Settings={"A6": "Leader max new sites", "B6": 0})
    del tables["Scenarios"]
    assert says(read(tables, tmp_path).warnings, "nothing to choose")
    put(tables, Existing_DCs={"F1": "Decision", "F2": "may close"})
    assert not says(read(tables, tmp_path).warnings, "nothing to choose")


def test_a_third_firm_under_shared_demand_gives_no_warning(tmp_path):
    settings = {"A7": "Customer choice", "B7": "shared", "A8": "Halving distance", "B8": 90}
    tables = put(market_from_rates(), Settings=settings)
    tables["Existing DCs"].append(["Third", "Other", None, 47.2, -1.55])
    assert not read(tables, tmp_path).warnings
