import io
import zipfile
from dataclasses import replace

import openpyxl
import pytest
from defusedxml import ElementTree

from cfl_excel.model.settings import Firm
from cfl_excel.workbook.results import results_bytes, sheets
from tests.presentation.examples import (
    AWKWARD_DCS,
    VARIETIES,
    awkward_result,
    road_market,
    road_result,
    scattered_result,
    unproven,
)
from tests.presentation.test_risk import stressed
from tests.presentation.test_study import moved


def opened(result):
    return openpyxl.load_workbook(io.BytesIO(results_bytes(result)))


def table_rows(sheet):
    (table,) = sheet.tables.values()
    return [[cell.value for cell in row] for row in sheet[table.ref]]


def assert_needs_no_repair(contents):
    """The rules whose breach makes Excel offer to repair a file."""
    with zipfile.ZipFile(io.BytesIO(contents)) as package:
        for part in package.namelist():
            ElementTree.fromstring(package.read(part))
    book = openpyxl.load_workbook(io.BytesIO(contents))
    tables = [(sheet, table) for sheet in book for table in sheet.tables.values()]
    assert len({table.name.casefold() for _, table in tables}) == len(tables)
    assert {"Summary", "Assignments", "Customers"} <= {sheet.title for sheet, _ in tables}
    for sheet, table in tables:
        headers, *rows = table_rows(sheet)
        assert rows
        assert headers == table.column_names
        assert len({header.casefold() for header in headers}) == len(headers)
        assert all(0 < len(header) <= 255 for header in headers)


@pytest.mark.parametrize("variety", VARIETIES)
def test_every_kind_of_result_makes_a_sound_file(variety):
    assert_needs_no_repair(results_bytes(VARIETIES[variety]()))


@pytest.mark.parametrize("rival", ["x" * 299 + "!", "a\nb_x0041_ [#'", "Recommended plan"])
def test_firm_names_cannot_break_a_table_header(rival):
    market = road_market(leader_name="x" * 300, follower_name=rival)
    assert_needs_no_repair(results_bytes(road_result(market)))


def test_it_is_marked_as_results_and_opens_on_a_summary_with_a_chart():
    book = opened(road_result())
    assert book.properties.keywords == "cfl-excel results"
    assert book.active.title == "Summary"
    assert book.active["A1"].value.startswith("Open Ford")
    assert len(book.active._charts) == 1


def test_the_chart_names_its_bars_and_describes_itself():
    contents = results_bytes(road_result())
    summary = openpyxl.load_workbook(io.BytesIO(contents)).active
    (chart,) = summary._charts
    (bars,) = chart.series
    _, *rows = table_rows(summary)
    assert chart.x_axis.delete is False
    assert [point.v for point in bars.cat.strRef.strCache.pt] == [row[0] for row in rows]
    charted = summary[bars.val.numRef.f.partition("!")[2]]
    assert [cell.value for (cell,) in charted] == [row[1] for row in rows]
    with zipfile.ZipFile(io.BytesIO(contents)) as package:
        assert b'descr="Profit in each case (\xe2\x82\xac)"' in package.read(
            "xl/drawings/drawing1.xml"
        )


def test_a_study_has_its_charts_and_says_what_is_yearly():
    analysis = replace(moved().analysis, stress_tests=stressed().analysis.stress_tests)
    contents = results_bytes(replace(moved(), analysis=analysis))
    assert_needs_no_repair(contents)
    book = openpyxl.load_workbook(io.BytesIO(contents))
    charted = {"Cash flow", "Bridge", "Guesses", "Market share", "Loads", "Demand by distance"}
    charted.add("Distance bands")
    assert {sheet.title for sheet in book if sheet._charts} == {"Summary", *charted}
    headers = table_rows(book["New sites"])[0]
    assert {"Setup cost (€)", "Running cost (€ a year)"} <= set(headers)


def test_the_bridge_is_drawn_across_zero():
    # From 160 up by 110 to 270, then down by 500 to -230.
    sheet = opened(VARIETIES["loss"]())["Bridge"]
    (chart,) = sheet._charts
    base, above, below = (
        [cell.value for (cell,) in sheet[bars.val.numRef.f.partition("!")[2]]]
        for bars in chart.series
    )
    assert (base, above, below) == ([0, 160, 0, 0], [160, 110, 270, 0], [0, 0, -230, -230])


def test_a_bar_below_zero_leaves_room_for_its_figure():
    (chart,) = opened(stressed())["Guesses"]._charts
    assert chart.y_axis.scaling.min < 1.2 * (-30 - 150)


def test_chart_labels_do_not_wrap():
    with zipfile.ZipFile(io.BytesIO(results_bytes(road_result()))) as package:
        assert b'bodyPr wrap="none"' in package.read("xl/charts/chart1.xml")


def test_every_word_of_a_header_fits_its_column_in_bold():
    for sheet in opened(
        road_result(road_market(follower_name="Donaudampfschiffahrtsgesellschaft"))
    ):
        (table,) = sheet.tables.values()
        for cell in sheet[table.ref][0]:
            room = sheet.column_dimensions[cell.column_letter].width - 2 * cell.alignment.indent
            assert room >= 1.15 * max(map(len, cell.value.split())), cell.value


def test_assignments_are_real_numbers_in_a_table_that_filters_and_prints():
    sheet = opened(road_result())["Assignments"]
    assert table_rows(sheet)[:3] == [
        ["Firm", "DC", "Customer", "Profit (€)", "Distance"],
        ["Acme", "Ford", "Cedar", 90, 10],
        ["Acme", "Ford", "Elm", 90, 10],
    ]
    assert sheet["D5"].number_format == "#,##0"
    assert sheet.tables["AssignmentsTable"].autoFilter
    assert (sheet.freeze_panes, sheet.print_title_rows) == ("A5", "$4:$4")


def test_tiny_money_is_not_shown_as_zero():
    assert opened(VARIETIES["tiny money"]())["Assignments"]["D5"].number_format == "#,##0.00000"


def test_names_stay_text():
    book = opened(awkward_result())
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row]
    assert not [cell for cell in cells if cell.data_type == "f" or cell.hyperlink]
    assert {*AWKWARD_DCS, "007", "@SUM(A1)", "=2+2", "=3+3"} <= {cell.value for cell in cells}
    assert all(cell.quotePrefix for cell in cells if cell.value == "=1+1")


def test_every_sheet_owns_up_to_estimates():
    result = unproven(scattered_result(7, 5))
    for sheet in opened(result):
        if not sheet.title.endswith(" profit"):
            top = " ".join(str(row[0].value) for row in sheet["A1:A3"])
            assert "figures are estimates" in top, sheet.title


def test_a_table_longer_than_a_sheet_goes_on_in_the_next(monkeypatch):
    monkeypatch.setattr(sheets, "MOST_ROWS", 3)
    book = opened(replace(road_result(), scenarios=()))
    parts = [table_rows(book[name])[1:] for name in ("Assignments", "Assignments 2")]
    assert [[row[2] for row in part] for part in parts] == [
        ["Cedar", "Elm", "Ash"],
        ["Birch", "Fir"],
    ]


def test_derived_profits_are_written_and_given_ones_are_not():
    result = scattered_result(7, 5)
    headers, first, *_ = opened(result)["Leader profit"].iter_rows(min_row=4, values_only=True)
    assert headers == ("Customer", *(f"Site {n}" for n in range(7)), "Depot 0", "Depot 2")
    assert first[0] == "Town 0"
    assert first[1:8] == pytest.approx(result.problem.profits(Firm.LEADER)[:7, 0].tolist())
    assert "Leader profit" not in opened(road_result()).sheetnames
