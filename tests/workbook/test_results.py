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
from tests.report.studies import study_result


def opened(result):
    return openpyxl.load_workbook(io.BytesIO(results_bytes(result)))


def parts_in(contents, folder):
    with zipfile.ZipFile(io.BytesIO(contents)) as package:
        return b"".join(package.read(p) for p in package.namelist() if p.startswith(folder))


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
    assert {"Assignments", "Customers"} <= {sheet.title for sheet, _ in tables}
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


def test_it_is_marked_as_results_and_opens_on_the_decision():
    book = opened(road_result())
    assert book.properties.keywords == "cfl-excel results"
    assert book.active.title == "Summary"
    assert book.active["A1"].value.startswith("Open Ford")


def test_the_brief_comes_first_and_its_contents_lead_to_every_sheet_and_back():
    book = opened(study_result())
    brief = ["Summary", "Why this plan", "NPV", "What could go wrong", "Contents"]
    assert book.sheetnames[:5] == brief
    assert [sheet.title for sheet in book if sheet.sheet_properties.tabColor] == brief
    links = {
        cell.value: cell.hyperlink.location for cell in book["Contents"]["A"] if cell.hyperlink
    }
    assert links == {name: f"'{name}'!A1" for name in book.sheetnames if name != "Contents"}
    assert {sheet["A3"].hyperlink.location for sheet in book.worksheets[5:]} == {"'Contents'!A1"}


def summary_rows(result):
    book = openpyxl.load_workbook(io.BytesIO(results_bytes(result)), data_only=True)
    return [row[:2] for row in book["Summary"].values]


def test_the_summary_keeps_the_labels_that_scripts_look_for():
    result = road_result(road_market(years=5, discount_rate=0.1))
    figures = dict(summary_rows(result))
    assert figures["Investment (€)"] == result.finance.investment
    assert figures["Gain a year (€)"] == result.finance.yearly_gain
    assert figures["Net present value (€)"] == result.finance.npv
    assert figures["Case"] == "Profit (€ a year)"
    assert figures["Recommended plan"] == result.leader.profit


def test_the_summary_has_each_of_those_labels_once():
    labels = [label for label, _ in summary_rows(road_result())]
    for label in ("Setup cost (€)", "Profit (€)", "Against doing nothing (€)", "Case"):
        assert labels.count(label) == 1


def test_a_long_sheet_prints_its_first_page_and_says_so():
    book = opened(scattered_result(14, 90))
    assert book["Customers"].print_area.endswith("$44")
    assert "first 40 of 90 rows" in book["Customers"].oddFooter.center.text
    assert book["Customers"].max_row == 94
    assert "25 of 90 customers and 8 of 16 DCs" in book["Leader profit"].oddFooter.center.text
    assert not book["DCs"].print_area


def test_the_chart_names_its_bars_and_describes_itself():
    contents = results_bytes(road_result())
    sheet = openpyxl.load_workbook(io.BytesIO(contents))["Comparison"]
    (chart,) = sheet._charts
    (bars,) = chart.series
    _, *rows = table_rows(sheet)
    assert chart.x_axis.delete is False
    assert [point.v for point in bars.cat.strRef.strCache.pt] == [row[0] for row in rows]
    charted = sheet[bars.val.numRef.f.partition("!")[2]]
    assert [cell.value for (cell,) in charted] == [row[1] for row in rows]
    assert 'descr="Profit in each case (€)"'.encode() in parts_in(contents, "xl/drawings")


def test_a_study_has_its_charts_and_says_what_is_yearly():
    analysis = replace(moved().analysis, stress_tests=stressed().analysis.stress_tests)
    contents = results_bytes(replace(moved(), analysis=analysis))
    assert_needs_no_repair(contents)
    book = openpyxl.load_workbook(io.BytesIO(contents))
    charted = {"Cash flow", "Bridge", "Guesses", "Market share", "Loads", "Demand by distance"}
    charted |= {"Distance bands", "Comparison", "Why this plan", "What could go wrong"}
    assert {sheet.title for sheet in book if sheet._charts} == charted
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
    assert b'bodyPr wrap="none"' in parts_in(results_bytes(road_result()), "xl/charts")


def test_every_word_of_a_header_fits_its_column_in_bold():
    book = opened(road_result(road_market(follower_name="Donaudampfschiffahrtsgesellschaft")))
    for sheet in book.worksheets[book.sheetnames.index("Contents") + 1 :]:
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
    formulas = {cell.value.partition("(")[0] for cell in cells if cell.data_type == "f"}
    assert formulas == {"=SUM", "=SUMPRODUCT"}
    assert not [cell for cell in cells if cell.hyperlink and cell.hyperlink.target]
    assert {*AWKWARD_DCS, "007", "@SUM(A1)", "=2+2", "=3+3"} <= {cell.value for cell in cells}
    assert all(cell.quotePrefix for cell in cells if cell.value == "=1+1")


def test_every_sheet_owns_up_to_estimates():
    result = unproven(scattered_result(7, 5))
    for sheet in opened(result):
        if not sheet.title.endswith((" profit", "Contents")):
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
