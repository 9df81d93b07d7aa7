import html
import io
import re
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from html.parser import HTMLParser

import openpyxl
import pytest

from cfl_excel import solve
from cfl_excel.model.records import MatchedTown
from cfl_excel.presentation.amounts import Amount
from cfl_excel.presentation.json_object import result_json
from cfl_excel.presentation.sections.catalogue import all_tables
from cfl_excel.presentation.terms import Terms
from cfl_excel.report import html_table, report_html
from cfl_excel.workbook.results import results_bytes
from tests.presentation.examples import (
    VARIETIES,
    road_market,
    road_result,
    scattered_result,
    unproven,
    with_analysis,
    with_geography,
)
from tests.presentation.test_risk import stressed
from tests.report.studies import STUDIES, study_result


class Page(HTMLParser):
    """The words of a report, its ids, and the cells of each table."""

    def __init__(self, result):
        super().__init__()
        self.pieces, self.ids, self.tables, self.tag = [], [], {}, None
        self.html = report_html(result)
        self.feed(self.html)
        self.text = " ".join(self.pieces)

    def drawn(self, picture):
        """The texts of a picture."""
        svg = re.search(f'<svg id="{picture}".*?</svg>', self.html, re.DOTALL)[0]
        return [html.unescape(text) for text in re.findall(r">([^<]+)</text>", svg)]

    def handle_starttag(self, tag, attrs):
        self.tag = tag
        self.ids += [value for name, value in attrs if name == "id"]
        if dict(attrs).get("class", "").split()[:1] == ["block"]:
            self.block = self.ids[-1]
        if tag == "tbody":
            self.rows = self.tables[self.block] = []
        elif tag == "td":
            if self.new_row:
                self.rows.append([])
            self.rows[-1].append("")
        self.new_row = tag == "tr"

    def handle_endtag(self, tag):
        self.tag = None

    def handle_data(self, data):
        if self.tag == "td":
            self.rows[-1][-1] += data
        if self.tag not in ("style", "script"):
            self.pieces.append(data)


def test_sheets_report_and_json_agree():
    result = scattered_result(14, 30)
    page, found = Page(result), result_json(result)
    book = openpyxl.load_workbook(io.BytesIO(results_bytes(result)))

    def sheet(name):
        return list(book[name].iter_rows(min_row=5, values_only=True))

    def agree(in_json, in_sheet, in_report):
        assert in_sheet == pytest.approx(in_json)
        assert in_report == [f"{value:,.0f}" for value in in_json]

    def column(rows, position):
        return [row[position] for row in rows]

    firms, analysis = [found["leader"], found["follower"]], found["analysis"]
    profits = [firm["profit"] for firm in firms]
    agree(profits, column(sheet("Firms"), 1), column(page.tables["summary"], 1))
    cases = [analysis[key] for key in ("today", "do_nothing", "naive_promised", "naive_real")]
    compared = [case["leader_profit"] for case in cases] + profits[:1]
    agree(compared, column(sheet("Comparison"), 1), column(page.tables["comparison"], 1))
    lost = [site["profit_lost"] for site in analysis["site_values"]]
    agree(lost, column(sheet("New sites"), 4), column(page.tables["new-sites"], 4))

    links = [link for firm in firms for link in firm["assignments"]]
    listed = {row[0]: row for row in page.tables["customers"]}
    shown = [listed[link["customer"]] for link in links]
    agree([link["profit"] for link in links], column(sheet("Assignments"), 3), column(shown, 3))
    assert [link["dc"] for link in links] == column(sheet("Assignments"), 1) == column(shown, 2)
    assert found["headline"] == book["Summary"]["A1"].value
    assert found["headline"] in "".join(page.pieces)


@pytest.mark.parametrize("variety", VARIETIES | STUDIES)
def test_every_kind_of_result_reads_cleanly(variety):
    result = (VARIETIES | STUDIES)[variety]()
    page = Page(result)
    assert not re.findall(r"\b(?:nan|inf|None(?! of)|True|False)\b|-0\b(?!\.)", page.text)
    assert len(set(page.ids)) == len(page.ids)
    assert ("optimal" in page.text.lower()) == (result.status == "optimal")
    assert len(page.tables["customers"]) == len(result.problem.customers)


def test_a_study_s_charts_show_the_figures_of_its_tables():
    result = study_result()
    page, tables, terms = Page(result), all_tables(result), Terms(result)
    assert {"cash-flow-chart-1", "coverage-chart-1"} <= set(page.ids)
    changes = [Amount(step, True) for step in tables["bridge"]["change"] if step]
    expected = {
        "bridge-chart-1": list(map(terms.on_one_scale([Amount(1e6, True)]).signed_label, changes)),
        "market-shares-chart-1": [
            f"{tables['market_shares'][key][0]:.1%}" for key in ("share_today", "share")
        ],
        "loads-chart-1": [
            f"{r['utilisation']:.0%} of {r['capacity']:,.0f}" for r in tables["loads"].records()
        ],
    }
    for chart, texts in expected.items():
        assert len(texts) >= 2
        assert set(texts) <= set(page.drawn(chart))


def test_charts_mark_what_is_estimated():
    assert "(est.)" not in Page(study_result()).text
    page = Page(unproven(study_result()))
    assert all("(est.)" in text for text in page.drawn("bridge-chart-1") if "AUD" in text)
    for title in ("against doing nothing", "by demand", "against capacity"):
        assert f"{title} (est.)" in page.text
    result = stressed()
    tests = tuple(
        replace(test, gain=replace(test.gain, proven=False))
        for test in result.analysis.stress_tests
    )
    drawn = Page(with_analysis(result, stress_tests=tests)).drawn("guesses-chart-1")
    assert {"-€30 (est.)", "€200 (est.)"} <= set(drawn)


def test_without_a_map_each_customer_shows_the_leaders_share():
    result = with_geography(study_result(), None)
    customers = all_tables(result)["customers"].records()
    expected = {f"{row['customer']} {row['leader_share']:.0%}" for row in customers}
    assert expected <= set(Page(result).drawn("links-wide"))


def test_counting_customers_many_times_is_announced_above_the_headline():
    page = Page(solve(road_market(customer_choice=None, max_delivery_distance=None)))
    assert page.text.count("counted more than once") == 1
    assert page.html.index("counted more than once") < page.html.index("<h1")


def test_only_doubts_reach_the_first_page():
    doubt, remark = "Sites!B2 looks like thousands.", "Sites!F1 was left out."
    problem = replace(road_market(), warnings=(doubt, remark), doubts=(doubt,))
    board, rest = Page(road_result(problem)).html.split("</section", 1)
    assert (doubt in board, remark in board, remark in rest) == (True, False, True)


def test_many_doubts_are_counted_on_the_first_page_and_none_is_lost():
    doubts = tuple(f"Sites!B{row} looks like thousands." for row in range(2, 7))
    page = Page(road_result(replace(road_market(), warnings=doubts, doubts=doubts)))
    assert "2 more warnings" in page.html.split("</section")[0]
    assert [page.text.count(doubt) for doubt in doubts] == [1] * 5


def test_failed_scenarios_towns_and_countries_are_named():
    town = MatchedTown("Sites", "Mill", "Portland", "Oregon", "United States", 45.5, -122.7)
    problem = replace(road_market(), matched_towns=(town,), countries=(("Canada", 3),))
    failed = (("Strike", "its worker died"),)
    page = Page(replace(road_result(problem), scenarios=(), failed_scenarios=failed))
    assert "Oregon" in page.tables["towns"][0]
    assert all(word in page.text for word in ("Canada", "GeoNames", "Strike"))


def test_pictures_follow_the_coordinates():
    def pictures(variety):
        return {"map-wide", "links-wide"} & set(Page(VARIETIES[variety]()).ids)

    assert pictures("usual") == {"map-wide"}
    assert pictures("no coordinates") == {"links-wide"}
    partial = Page(VARIETIES["some coordinates"]())
    assert {"map-wide", "links-wide"} <= set(partial.ids)
    assert "for want of coordinates: 2 customers" in partial.text


def test_many_customers_without_coordinates_get_a_strip_for_each_dc():
    page = Page(with_geography(scattered_result(7, 300), None))
    assert "All 300 customers lie side by side" in page.text


def test_a_market_without_a_competitor_never_names_one():
    assert "Rival" not in Page(VARIETIES["no competitor"]()).html.split('id="method"')[0]


def test_estimates_are_announced_before_any_key_figure():
    text = Page(unproven(road_result())).text
    assert text.index("figures are estimates") < text.index("Setup cost")


def test_solver_terms_wait_for_the_last_section():
    before, method = Page(replace(road_result(), upper_bound=250.0)).html.split('id="method"')
    for term in ("upper bound", "colony", "no-follower"):
        assert term in method
        assert term not in before.lower()


def test_a_table_too_long_for_a_browser_is_cut_and_says_so(monkeypatch):
    monkeypatch.setattr(html_table, "MOST_ROWS", 4)
    page = Page(road_result())
    assert len(page.tables["customers"]) == 4
    assert "the first 4 of 6 rows" in page.text


def test_right_to_left_names_do_not_reorder_a_sentence():
    result = road_result(road_market(("تبریز", "شیراز", "یزد", "Home", "Away")))
    assert f"Open \u2068{result.leader.sites[0]}\u2069 at a cost" in Page(result).text


def test_reports_written_by_several_threads_at_once_are_whole():
    results = [road_result(), study_result()] * 2
    with ThreadPoolExecutor(len(results)) as threads:
        assert list(threads.map(report_html, results)) == list(map(report_html, results))
