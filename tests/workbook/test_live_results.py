"""The results' formulas and number formats, as LibreOffice calculates and shows them."""

import io
from dataclasses import replace
from functools import cache, partial
from unittest.mock import patch

import openpyxl
import pandas as pd
import pytest

from benchmarks.public import SHARED
from cfl_excel import evaluate, read_workbook, solve
from cfl_excel.model.records import Scenario
from cfl_excel.model.settings import Rule
from cfl_excel.outputs import workbook_file
from cfl_excel.presentation.numbers import CHOSEN_SCALES
from cfl_excel.presentation.sections.catalogue import Part
from cfl_excel.presentation.sections.network import Assignments, OpenDcs
from cfl_excel.workbook import results
from cfl_excel.workbook.results.formats import money_format
from tests.markets_over_years import random_years
from tests.presentation.examples import AWKWARD_DCS, AWKWARD_FIRMS, road_market, road_result

FUTURES = (
    Scenario("=1+1", {"follower_budget": 0.0}, likelihood=0.2),
    Scenario('A "slump"', {"demand_factor": 0.5}, likelihood=0.3),
)
YEARS = {"years": 6, "discount_rate": 0.08}
UNEVEN_YEARS = YEARS | {"demand_growth": 0.05, "tax_rate": 0.25, "asset_life": 10}


def ford(setup_cost, scenarios=(), **settings):
    """Acme opens Ford, which brings in 180 a year more than doing nothing."""
    market = road_market(leader_budget=None, **settings)
    sites = tuple(replace(site, leader_cost=setup_cost) for site in market.sites)
    return evaluate(replace(market, sites=sites, scenarios=scenarios), ["Ford"])


def sale(running_cost, **settings):
    """Acme sells its only DC, which brings cash at once and saves its running cost."""
    market = road_market(**YEARS, **settings)
    home = replace(
        market.existing[0], decision="may close", closing_cost=-2000.0, running_cost=running_cost
    )
    return evaluate(replace(market, existing=(home, market.existing[1])), [], close=["Home"])


def with_awkward_names():
    return evaluate(road_market(AWKWARD_DCS, **AWKWARD_FIRMS, years=3), [AWKWARD_DCS[1]])


def in_phases():
    """With growth and tax, and a site that opens in year 2."""
    return solve(random_years(0, Rule.NEAREST, phases=True), method="exact")


def reference_study(name):
    return solve(read_workbook(SHARED / "years" / f"{name}.xlsx"), method="exact")


CASES = {
    "no years": road_result,
    "level years": lambda: ford(400.0, **YEARS),
    "awkward names": with_awkward_names,
    "pays back after the last year": lambda: ford(2000.0, **YEARS),
    "pays back by what is recovered": lambda: ford(1500.0, **UNEVEN_YEARS),
    "never pays back": lambda: ford(9000.0, **UNEVEN_YEARS),
    "growth and tax": lambda: ford(400.0, leader_build_years=1, **UNEVEN_YEARS),
    "a sale": lambda: sale(9.0),
    "a taxed sale": lambda: sale(500.0, tax_rate=0.3, asset_life=4),
    "average": lambda: ford(400.0, FUTURES, plan_for="average", **UNEVEN_YEARS),
    "worst case": lambda: ford(400.0, FUTURES, plan_for="worst case", **YEARS),
    "phases": in_phases,
}
if SHARED.is_dir():
    for name in ("phases-closes-later", "phases-futures-worst-case"):
        CASES[name] = partial(reference_study, name)
OTHER_RATE = 0.15
AT_OTHER_RATE = ("growth and tax", "average", "worst case")
SHOWN = [
    ("thousands", 1_234_567.0, "1,235 thousand"),
    ("millions", -12_345_678.0, "-12.35 million"),
    ("millions", 45_678.0, "45,678"),
    ("lakh", 1_234_567.0, "12.35 lakh"),
    ("lakh", -123_456_789.0, "-1234.57 lakh"),
    ("crore", 456_789_012.0, "45.7 crore"),
    ("crore", 12_345_678.0, "1.2346 crore"),
]


@cache
def result_of(case):
    return CASES[case]()


def short_workbook(result):
    """The brief, and of the appendix only the sheets with formulas. The others cost time."""
    with patch.object(results, "APPENDIX", [Part("Networks", [OpenDcs, Assignments])]):
        return results.results_bytes(result, profit_sheets=False)


def load(contents, **options):
    return openpyxl.load_workbook(io.BytesIO(contents), **options)


@cache
def contents_of(case):
    return short_workbook(result_of(case))


@cache
def opened(case):
    """With its formulas, but without its charts, which LibreOffice is slow to convert."""
    book = load(contents_of(case))
    for sheet in book:
        sheet._charts = []
    return book


def beside(sheet, label):
    """The cell of the first key figure whose label starts like this."""
    return next(row[1] for row in sheet.iter_rows() if str(row[0].value).startswith(label))


def save_with_rate(case, label, path):
    cell = beside(opened(case)["NPV"], label)
    rate, cell.value = cell.value, OTHER_RATE
    opened(case).save(path)
    cell.value = rate


def scales_as_text():
    """A workbook that turns each amount of `SHOWN` into text, by its number format."""
    book = openpyxl.Workbook()
    for row, (scale, amount, _) in enumerate(SHOWN, 1):
        code = money_format([amount], CHOSEN_SCALES[scale]).code
        book.active.append([amount, code, f"=TEXT(A{row},B{row})"])
    return book


@pytest.fixture(scope="module")
def recalculated(tmp_path_factory, saved_by_libreoffice):
    """Saving with openpyxl drops the stored values, which LibreOffice would otherwise echo."""
    folder = tmp_path_factory.mktemp("live")
    for case in CASES:
        opened(case).save(folder / f"{case}.xlsx")
    for case in AT_OTHER_RATE:
        save_with_rate(case, "Discount rate", folder / f"{case}, changed.xlsx")
    save_with_rate("growth and tax", "Tax rate", folder / "another tax.xlsx")
    scales_as_text().save(folder / "scales.xlsx")
    (folder / "as written.xlsx").write_bytes(workbook_file(result_of("average"), True))

    saved = saved_by_libreoffice(list(folder.glob("*.xlsx")), "xlsx", folder)
    return cache(lambda name: openpyxl.load_workbook(saved / f"{name}.xlsx", data_only=True))


def test_libreoffice_opens_every_sheet_of_the_file_as_it_is_written(recalculated):
    book = recalculated("as written")
    listed = {cell.value for cell in book["Contents"]["A"] if cell.hyperlink}
    assert len(listed) > 20
    assert {*listed, "Contents"} == set(book.sheetnames)


@pytest.mark.parametrize("case", CASES)
def test_every_formula_gives_its_stored_value(case, recalculated):
    stored, worked_out = load(contents_of(case), data_only=True), recalculated(case)
    cells = [cell for sheet in opened(case) for row in sheet.iter_rows() for cell in row]
    formulas = [(cell.parent.title, cell.coordinate) for cell in cells if cell.data_type == "f"]
    assert len(formulas) > (30 if result_of(case).finance else 3)
    for sheet, cell in formulas:
        wanted = stored[sheet][cell].value
        assert wanted is not None
        if not isinstance(wanted, str):
            wanted = pytest.approx(wanted, rel=1e-7, abs=1e-7)
        assert worked_out[sheet][cell].value == wanted, (sheet, cell)


def test_the_cases_cover_each_kind_of_payback_and_a_later_phase():
    paybacks = {case: result_of(case).finance.payback_years for case in list(CASES)[1:]}
    assert paybacks["pays back after the last year"] > 6
    assert paybacks["pays back by what is recovered"] == 6
    assert paybacks["never pays back"] is paybacks["a sale"] is None
    assert paybacks["a taxed sale"] == 0
    assert max(step.year for step in result_of("phases").leader.steps) > 1


@pytest.mark.parametrize("case", ["level years", "average", "worst case", "phases"])
def test_the_npv_that_leads_is_the_briefs_headline(case, recalculated):
    headline = result_of(case).headline_gain.npv
    assert beside(opened(case)["Summary"], "Net present value").data_type == "f"
    assert beside(recalculated(case)["Summary"], "Net present value").value == pytest.approx(
        headline
    )


@pytest.mark.parametrize("case", AT_OTHER_RATE)
def test_another_discount_rate_gives_the_npv_of_that_rate_and_a_warning(case, recalculated):
    before, book = result_of(case), recalculated(f"{case}, changed")
    after = evaluate(before.problem.with_settings(discount_rate=OTHER_RATE), ["Ford"])
    assert after.headline_gain.npv < before.headline_gain.npv
    assert beside(book["Summary"], "Net present").value == pytest.approx(after.headline_gain.npv)
    assert beside(book["NPV"], "NPV in the report").value == pytest.approx(before.headline_gain.npv)
    in_base_case = "NPV" if before.problem.plan_for == "base case" else "NPV in the base case"
    assert beside(book["NPV"], in_base_case).value == pytest.approx(after.finance.npv)
    assert any("has been changed" in str(cell.value) for cell in book["Summary"]["A"])
    assert any(
        "does not move the plan" in str(cell.value) for cell in recalculated(case)["Summary"]["A"]
    )


def test_another_tax_rate_gives_the_npv_and_the_payback_of_that_rate(recalculated):
    before = result_of("growth and tax")
    after = evaluate(before.problem.with_settings(tax_rate=OTHER_RATE), ["Ford"]).finance
    summary = recalculated("another tax")["Summary"]
    assert after.npv > before.finance.npv
    assert beside(summary, "Net present").value == pytest.approx(after.npv)
    assert beside(summary, "Payback").value == pytest.approx(after.payback_years)


def test_the_tax_rate_is_not_offered_where_other_futures_would_not_follow_it():
    offered, fixed = (beside(opened(c)["NPV"], "Tax rate") for c in ("growth and tax", "average"))
    assert offered.fill.fgColor.rgb != fixed.fill.fgColor.rgb
    assert fixed.offset(column=1).value.startswith("Leave this as it is")


def test_the_totals_are_the_leaders_alone(recalculated):
    result = result_of("awkward names")
    sheet = recalculated("awkward names")["Assignments"]
    assert result.follower.link_profits.sum() > 0
    assert sheet["C3"].value == result.problem.settings.leader_name
    assert sheet["D3"].value == pytest.approx(result.leader.link_profits.sum())


def test_a_script_finds_numbers_and_not_formulas_where_it_always_did():
    book = load(contents_of("level years"))
    cash = [cell for row in book["Cash flow"].iter_rows(min_row=5) for cell in row]
    assert {cell.data_type for cell in cash} == {"n"}
    assert beside(book["Summary"], "Investment").value == 400


def test_pandas_reads_the_values_of_the_cash_flow():
    file = pd.ExcelFile(io.BytesIO(contents_of("level years")), engine="openpyxl")
    frame = pd.read_excel(file, "Cash flow", header=3)
    assert frame["Cash in the year (€)"].tolist() == [-400, *[180] * 6]
    figures = pd.read_excel(file, "NPV", index_col=0).iloc[:, 0]
    assert figures["NPV (€)"] == pytest.approx(sum(180 / 1.08**t for t in range(1, 7)) - 400)


def test_a_scale_of_money_changes_the_formats_and_no_value():
    result = road_result(road_market(money=1e6, **YEARS))
    in_crore = replace(result, problem=result.problem.with_settings(money_scale="crore"))
    plain, scaled = (load(short_workbook(each), data_only=True) for each in (result, in_crore))
    for name in ("Assignments", "Cash flow", "DCs"):
        assert list(scaled[name].values) == list(plain[name].values)
    assert "crore" in scaled["Assignments"]["D5"].number_format
    assert "crore" in beside(scaled["Summary"], "Net present value").number_format
    assert "crore" not in scaled["Assignments"]["E5"].number_format


def test_each_scale_shows_the_right_figure(recalculated):
    shown = [cell.value for cell in recalculated("scales").active["C"]]
    assert shown == [text for *_, text in SHOWN]
