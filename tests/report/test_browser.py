"""The report in real headless Chromium."""

import re
from dataclasses import replace
from functools import cache
from itertools import combinations
from pathlib import Path

import pytest

from cfl_excel import read_workbook, solve
from cfl_excel.report import report_html
from cfl_excel.samples import SAMPLES
from tests.presentation.examples import (
    AWKWARD_CUSTOMERS,
    AWKWARD_DCS,
    VARIETIES,
    full_result,
    road_market,
    road_result,
    scattered_result,
)
from tests.report.studies import STUDIES

PHONE, DESKTOP, A4 = 375, 1200, 695
PAPERS = ("A4", "Letter")
SAMPLE_FOLDER = Path(__file__).parents[2] / "samples"
TRIALS = ("bare-matrix", "india-pharma", "london-dark-stores", "us-food-service")
FIRST_PAGES_FIT = "document.querySelector('.page').style.getPropertyValue('--fit')"
LONG_NAMES = tuple(f"Güterverkehrszentrum{'nordost' * 8} {n}" for n in range(5))
PAGES = {
    **{name: VARIETIES[name] for name in ("awkward names", "no coordinates", "huge money")},
    **{name: STUDIES[name] for name in ("whole study", "study with long names")},
    "long names": lambda: road_result(road_market(LONG_NAMES, leader_name="Acme" * 15)),
    "1,000 customers": lambda: scattered_result(100, 1000),
}
# Each visible text of each picture: its box, its size on the screen, and the picture's box.
PICTURE_TEXTS = """() => [...document.querySelectorAll('svg[role=img]')]
  .filter(svg => svg.getBoundingClientRect().width)
  .map(svg => ({
    box: svg.getBoundingClientRect().toJSON(),
    texts: [...svg.querySelectorAll('text')].map(text => ({
      ...text.getBoundingClientRect().toJSON(),
      words: text.textContent,
      size: parseFloat(getComputedStyle(text).fontSize) * text.getScreenCTM().a,
    })),
  }))"""


@pytest.fixture(scope="module")
def tab(browser):
    """A page with scripts on or off, and its trouble so far. It is kept, as a new one is slow."""

    @cache
    def tab(scripts):
        page, trouble = browser.new_page(offline=True, java_script_enabled=scripts), []
        page.on("console", lambda message: trouble.append(message.text))
        page.on("pageerror", lambda error: trouble.append(str(error)))
        page.on("dialog", lambda dialog: (trouble.append(dialog.message), dialog.dismiss()))
        page.on("request", lambda request: trouble.append(request.url))
        return page, trouble

    return tab


@pytest.fixture
def show(tab, tmp_path):
    """Open a result's report. Any error, dialog or request beyond the file fails the test."""
    file, shown = tmp_path / "report.html", []

    def open_report(result, appendix=True, java_script_enabled=True):
        file.write_text(report_html(result), encoding="utf-8")
        page, trouble = tab(java_script_enabled)
        trouble.clear()
        shown.append(trouble)
        page.set_viewport_size({"width": DESKTOP, "height": 800})
        page.emulate_media(media="null")
        page.goto(file.as_uri())
        if appendix:
            page.click("#appendix > summary")
        return page

    yield open_report
    assert shown == [[file.as_uri()]]


def first_cells(page, table):
    return page.locator(f"#{table} tbody tr:visible td:first-child").all_inner_texts()


def printed_pages(page, paper):
    return len(re.findall(rb"/Type\s*/Page\b", page.pdf(format=paper)))


def overlap(one, other):
    across = min(one["right"], other["right"]) - max(one["left"], other["left"])
    down = min(one["bottom"], other["bottom"]) - max(one["top"], other["top"])
    return across > 1 and down > 3  # A text's box includes some space above and below it.


@pytest.mark.parametrize("name", PAGES)
def test_it_fits_and_is_legible_on_a_desktop_a_phone_and_paper(show, name):
    page = show(PAGES[name]())
    for width, media in ((DESKTOP, "screen"), (PHONE, "screen"), (A4, "print")):
        page.set_viewport_size({"width": width, "height": 800})
        page.emulate_media(media=media)
        assert page.evaluate("document.documentElement.scrollWidth") <= width
        pictures = page.evaluate(PICTURE_TEXTS)
        assert len(pictures) >= 3
        for picture in pictures:
            box, texts = picture["box"], picture["texts"]
            assert min(text["size"] for text in texts) >= (7.5 if media == "print" else 10)
            assert all(
                box["left"] - 1 <= t["left"] <= t["right"] <= box["right"] + 1 for t in texts
            )
            assert not [
                (a["words"], b["words"]) for a, b in combinations(texts, 2) if overlap(a, b)
            ]
    page.locator("#appendix").evaluate("appendix => appendix.open = false")
    assert printed_pages(page, "Letter") <= 3


def quickly_solved(path):
    """Only futures and scenarios that name sites reach the brief, so the others are left out."""
    problem = read_workbook(path)
    in_brief = [s for s in problem.scenarios if s.likelihood or s.open_sites or s.closed_sites]
    brief_runs = [replace(s, settings={**s.settings, "time_limit": 0.1}) for s in in_brief]
    return solve(replace(problem, scenarios=tuple(brief_runs)).with_settings(time_limit=1.5))


@pytest.mark.parametrize("sample", SAMPLES)
def test_a_samples_brief_prints_on_three_pages(show, sample):
    page = show(quickly_solved(SAMPLE_FOLDER / f"{sample}.xlsx"), appendix=False)
    assert max(printed_pages(page, paper) for paper in PAPERS) <= 3


@pytest.mark.parametrize("trial", TRIALS)
def test_a_trials_brief_prints_on_three_pages(show, shared, trial):
    page = show(quickly_solved(shared / "trials" / f"{trial}.xlsx"), appendix=False)
    assert max(printed_pages(page, paper) for paper in PAPERS) <= 3


def test_an_overfull_page_is_printed_smaller_and_the_appendix_only_on_request(show):
    result = STUDIES["study with long names"]()
    doubts = tuple(f"Sites!B{row} {'looks like thousands, ' * 15}or so." for row in range(2, 7))
    problem = replace(result.problem, warnings=doubts, doubts=doubts)
    page = show(replace(result, problem=problem), appendix=False)
    assert printed_pages(page, "Letter") <= 3
    assert 0.72 < float(page.evaluate(FIRST_PAGES_FIT)) < 1
    page.click("#appendix > summary")
    assert printed_pages(page, "Letter") > 3


def test_long_tables_fold_and_only_the_longest_stay_off_paper(show):
    page = show(scattered_result(20, 60))
    assert not first_cells(page, "sites")
    page.emulate_media(media="print")
    assert len(first_cells(page, "sites")) == 20
    assert not first_cells(page, "customers")
    assert "has all 60 rows" in page.inner_text("#customers")
    page.emulate_media(media="screen")
    page.click("#customers summary")
    assert len(first_cells(page, "customers")) == 60


def test_reports_are_small_enough_to_email():
    assert len(report_html(scattered_result(100, 1000)).encode()) < 1_000_000


def test_tables_sort_by_number_and_by_name(show):
    page = show(full_result(road_market(money=12.5), (2,), ()))
    # Profits are 1,125, 875, 750, 1,000, 1,250 and 0, which sort otherwise as text.
    page.click("#customers th:has-text('Profit') button")
    assert first_cells(page, "customers") == ["Gum", "Cedar", "Birch", "Elm", "Ash", "Fir"]
    page.click("#customers th:has-text('Profit') button")
    assert first_cells(page, "customers") == ["Fir", "Ash", "Elm", "Birch", "Cedar", "Gum"]
    page.press("#dcs th:first-child button", "Enter")
    assert first_cells(page, "dcs") == ["Away", "Dock", "Home"]


def test_tables_filter(show):
    page = show(road_result())
    page.fill("#customers input", "FORD acme")
    assert first_cells(page, "customers") == ["Cedar", "Elm"]
    assert page.inner_text("#customers output") == "2 of 6 rows"
    page.fill("#customers input", "")
    assert len(first_cells(page, "customers")) == 6


def test_it_reads_with_scripts_off(show):
    page = show(road_result(), java_script_enabled=False)
    assert page.inner_text("h1").startswith("Open Ford")
    assert page.is_visible("#map-wide")
    assert len(first_cells(page, "customers")) == 6
    assert page.locator("input, button").count() == 0


def test_names_stay_text(show):
    page = show(VARIETIES["awkward names"]())
    assert page.locator("script").count() == 1
    assert page.locator("img, i, u, r, td b").count() == 0
    assert first_cells(page, "sites") == list(AWKWARD_DCS[:3])
    assert first_cells(page, "customers")[:4] == list(AWKWARD_CUSTOMERS[:4])
    drawn = page.locator("svg text").all_text_contents()
    assert {"=1+1", "<r>a</r>", r"$\frac$", "Do nothing while <i>$y$ expands"} <= set(drawn)
