"""Ordinary exports that are read as they are meant, or refused with their real cause."""

import datetime

import numpy as np
import pytest

from tests.workbook.books import essence, put, read, says
from tests.workbook.exports import (
    CUSTOMERS,
    DCS,
    as_matrix,
    as_pairs,
    france,
    only_error,
    only_warning,
    read_tables,
    roads,
    with_column,
)


def routes(rows, **options):
    return france(**options) | {"Distances": rows}


def assert_same(tables, clean):
    problem = read_tables(tables)
    assert problem.warnings == ()
    assert essence(problem) == essence(read_tables(clean))
    return problem


def within(limit):
    heading, *pairs = as_pairs(roads())
    return [heading, *(pair for pair in pairs if pair[2] <= limit)]


@pytest.mark.parametrize("placed", [True, False])
def test_a_list_that_ends_at_the_longest_delivery(placed):
    options = {"placed": placed, "Max_delivery_distance": 700}
    problem = read_tables(routes(within(700), **options))
    whole = read_tables(routes(as_pairs(roads()), **options))
    assert problem.warnings == ()
    assert says(problem.reading_assumptions, "leaves out", "700")
    for firm, links in whole.links.items():
        np.testing.assert_array_equal(problem.links[firm], links)


def test_gaps_that_the_longest_delivery_does_not_explain():
    assert "A pair has no row" in only_error(routes(within(700)))
    assert "A pair has no row" in only_error(routes(within(700), Max_delivery_distance=2000))
    rows = [row for row in within(700) if row[:2] != ["Home", "Rouen"]]
    assert "'Home' to 'Rouen'" in only_warning(routes(rows, Max_delivery_distance=700))


def test_gaps_with_no_map_and_no_route_close_to_the_limit():
    tables = routes(within(700), placed=False, Max_delivery_distance=900)
    assert "may lie within Max delivery distance" in only_warning(tables)


def test_a_scenario_that_reaches_past_the_end_of_the_list():
    tables = routes(within(700), Max_delivery_distance=700)
    tables["Scenarios"] = [["Scenario", "Max delivery distance"], ["Far", 900]]
    assert says(read_tables(tables).warnings, "ends at 700", "'Far'")


def order_lines(*lines):
    tables = france()
    tables["Customers"][1:2] = [list(line) for line in lines]
    return tables


def test_order_lines_are_added_up():
    place = CUSTOMERS["Brest"]
    tables = order_lines(["Brest", 300, *place], ["BREST", "150", None, None])
    tables["Customers"].append(["Brest", -40, *place])
    assert says(assert_same(tables, france()).notes, "sum of their Demand", "'Brest' (3 rows)")


def test_order_lines_in_doubt():
    line = ["Brest", 205, *CUSTOMERS["Brest"]]
    assert "exactly alike" in only_warning(order_lines(line, line))
    assert "differ in Latitude" in only_error(order_lines(line, ["Brest", 5, 47, -4.49]))
    tables = order_lines(line, line)
    tables["Customers"] = with_column(tables["Customers"], "Year", ["FY24"], "FY25")
    assert "differ in 'Year'" in only_warning(tables)


def pivot(form, by_customer=False):
    """A list of pairs in one of a pivot table's layouts."""
    outer, inner, figures = DCS, CUSTOMERS, roads()
    rows = [["Site", "Customer", "Sum of Distance"]]
    if by_customer:
        outer, inner, figures = inner, outer, figures.T
        rows = [["Customer", "Site", "Sum of Distance"]]
    for name, line in zip(outer, figures, strict=True):
        group = [[None, other, figure] for other, figure in zip(inner, line, strict=True)]
        if form in ("outline", "compact"):
            group.insert(0, [name, None, line.sum()])
        group[0][0] = name
        rows += group + ([[f"{name} Total", None, line.sum()]] if form == "subtotals" else [])
    rows.append(["Grand Total", None, figures.sum()])
    if form == "compact":
        return [["Row Labels", "Sum of Distance"], *([a or b, figure] for a, b, figure in rows[1:])]
    return rows


@pytest.mark.parametrize("by_customer", [False, True])
@pytest.mark.parametrize("form", ["tabular", "subtotals", "outline", "compact"])
def test_a_pivot_tables_list(form, by_customer):
    problem = assert_same(routes(pivot(form, by_customer)), routes(as_matrix(roads())))
    assert says(problem.notes, "pivot table")


def test_a_blank_name_in_an_ordinary_list_is_not_filled_in():
    assert "no site" in only_error(put(routes(as_pairs(roads())), Distances={"A4": None}))


def test_a_pivot_table_of_customers():
    assert_same(put(france(), Customers={"A1": "Row Labels", "B1": "Sum of Demand"}), france())


def with_running_cost(cell):
    tables = france()
    return tables | {"Sites": with_column(tables["Sites"], "Leader running cost", [cell], 5)}


@pytest.mark.parametrize(
    ("text", "amount"),
    [
        *((dash, 0) for dash in (" -   € ", " $-   ", "£ \u2013", "- zł", "R$ -", " - ", "-")),
        *((text, 1200) for text in ("1.200,-", "€ 1.200,\u2013", "1 200:-", "CHF 1'200.-")),
    ],
)
def test_an_accountants_dash(text, amount):
    assert_same(with_running_cost(text), with_running_cost(amount))


def test_a_bare_dash_could_mean_free_or_barred():
    assert "'-'" in only_error(put(france(), Sites={"B2": "-"}))


@pytest.mark.parametrize(
    ("heading", "form"),
    [
        ("Coordinates", "POINT ({1} {0})"),
        ("WKT", "Point({1} {0})"),
        ("geometry", "SRID=4326;POINT Z ({1} {0} 12.5)"),
        ("the_geom", "MULTIPOINT (({1} {0}))"),
        ("Standort", "POINT ({1} {0})"),
        ("Lat, Lon", "POINT ({1} {0})"),
        ("geom", '{{"type": "Point", "coordinates": [{1}, {0}]}}'),
    ],
)
def test_points_from_a_gis(heading, form):
    tables = france()
    top, *rows = tables["Customers"]
    tables["Customers"] = [[*top[:2], heading], *([*r[:2], form.format(*r[2:])] for r in rows)]
    assert_same(tables, france())


@pytest.mark.parametrize("cells", [{"D2": 355.51}, {"D2": "-364,49"}, {"C2": "48.39, 355.51"}])
def test_a_longitude_past_180(cells):
    problem = assert_same(put(france(), Customers={"D2": None} | cells), france())
    assert says(problem.notes, "past 180")


@pytest.mark.parametrize("cells", [{"C2": 48390113}, {"D2": "-4.490.113"}, {"D2": -449}])
def test_a_lost_decimal_point(cells):
    assert "lost its decimal point" in only_error(put(france(), Customers=cells))


def test_routes_typed_with_their_unit():
    miles = np.round(roads() / 1.609)
    typed = [[f"{figure:,.1f} mi" for figure in row] for row in miles]
    assert_same(*(routes(as_pairs(figures), Distance_unit="miles") for figures in (typed, miles)))
    assert "speaks of miles" in only_warning(routes(as_pairs(typed)))


def by_the_minute(change, **settings):
    """A market in which only the order of the distances counts."""
    minutes = [[change(int(figure)) for figure in row] for row in roads()]
    tables = routes(as_matrix(minutes), Customer_choice="nearest", **settings)
    del tables["Settings"][3:5]
    profits = as_matrix(2000 - roads())
    return tables | {
        "Leader profit": [row[:5] for row in profits],
        "Follower profit": [[*row[:4], row[5]] for row in profits],
    }


TIMES = {
    "duration": lambda minutes: datetime.timedelta(minutes=minutes),
    "time of day": lambda minutes: datetime.time(*divmod(minutes, 60)),
    "h:mm": lambda minutes: "{}:{:02}".format(*divmod(minutes, 60)),
    "hh:mm:ss": lambda minutes: "{:02}:{:02}:00".format(*divmod(minutes, 60)),
    "Google": lambda minutes: "{} hours {} mins".format(*divmod(minutes, 60)),
    "French": lambda minutes: "{}h{:02}".format(*divmod(minutes, 60)),
    "German": lambda minutes: "{} Std. {} Min.".format(*divmod(minutes, 60)),
    "ISO": lambda minutes: "PT{}H{}M".format(*divmod(minutes, 60)),
    "pandas": lambda minutes: "0 days {:02}:{:02}:00".format(*divmod(minutes, 60)),
    "seconds": lambda minutes: f"{60 * minutes}s",
}


@pytest.mark.parametrize("form", TIMES.values(), ids=TIMES)
def test_drive_times_are_minutes(form):
    tables = by_the_minute(form, Max_delivery_distance=form(650))
    problem = read_tables(tables)
    assert (problem.warnings, problem.settings.max_delivery_distance) == ((), 650)
    assert (problem.distances == roads()).all()
    assert says(problem.reading_assumptions, "minutes")


def test_drive_times_in_a_file(tmp_path):
    tables = put(by_the_minute(TIMES["time of day"]), Distances={"B2": TIMES["duration"](1500)})
    assert read(tables, tmp_path).distances[0, :2].tolist() == [1500, roads()[0, 1]]


def test_drive_times_beside_plain_numbers():
    form = TIMES["h:mm"]
    assert "Max delivery distance" in only_warning(by_the_minute(form, Max_delivery_distance=650))
    assert "cell B2" in only_warning(put(by_the_minute(form), Distances={"B2": 900}))
    confirmed = by_the_minute(form, Max_delivery_distance=650)
    confirmed["Distances (minutes)"] = confirmed.pop("Distances")
    assert read_tables(confirmed).warnings == ()
    assert "no times" in only_warning(by_the_minute(float, Max_delivery_distance="11:00"))


@pytest.mark.parametrize("layout", [as_pairs, as_matrix])
@pytest.mark.parametrize("on_the_list", [False, True])
def test_codes_that_lost_their_zeros(layout, on_the_list):
    def renamed(rows, code):
        codes = {name: code(7001 + at) for at, name in enumerate(CUSTOMERS)}
        return [[codes.get(cell, cell) for cell in row] for row in rows]

    forms = ["{:08}".format, int][:: -1 if on_the_list else 1]
    tables = routes(renamed(layout(roads()), forms[1]))
    tables["Customers"] = renamed(tables["Customers"], forms[0])
    assert says([only_error(tables)], "leading zeros", "'7001'", "'00007001'")


def groups(*names):
    tables = france()
    tables["Sites"] = with_column(tables["Sites"], "Either-or group", names)
    return read_tables(tables)


@pytest.mark.parametrize("word", ["no", "No", "nein", "Non", "--", "\u2014", "(blank)", "NULL"])
def test_a_word_for_no_group(word):
    problem = groups(word, word, "A")
    assert ([site.group for site in problem.sites], problem.warnings) == ([None, None, "A"], ())


def test_norway_is_a_group():
    assert [site.group for site in groups("NO", "NO", "SE").sites] == ["NO", "NO", "SE"]


def test_a_negative_factor_is_told_how_to_be_a_fall():
    assert "type 0.8" in only_error(france(Demand_factor="-20%"))
