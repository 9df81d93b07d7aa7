"""The workbooks of ../shared/faults/decisions, each of which once led to a wrong conclusion.

They are really solved. What is said when time runs out is tested in `test_risk.py`, on results
that are cut short by hand.
"""

import io
import json
import re
from html import unescape

import openpyxl
import pytest
from pytest import approx

from cfl_excel import evaluate, read_workbook, result_json, solve
from cfl_excel.outputs import workbook_file
from cfl_excel.presentation.terminal import terminal_summary
from cfl_excel.report import report_html


class Outputs:
    """The words of each output of one result."""

    def __init__(self, result):
        parts = report_html(result).split("<section")[1:]
        texts = [" ".join(unescape(re.sub("<[^>]*>", "", part)).split()) for part in parts]
        self.first_page, self.report = texts[0], " ".join(texts)
        book = openpyxl.load_workbook(io.BytesIO(workbook_file(result, False)), read_only=True)
        self.workbook = " ".join(
            str(cell) for sheet in book for row in sheet.values for cell in row
        )
        self.terminal = terminal_summary(result)
        self.json = result_json(result)
        self.analysis = self.json["analysis"]

    def all_say(self, words):
        """Whether the report, the workbook and the terminal all have these words."""
        return all(words in text for text in (self.report, self.workbook, self.terminal))

    def lead_with(self, words):
        """The same, with the report's first page in place of all of it."""
        return words in self.first_page and self.all_say(words)

    def warn(self, words):
        return self.all_say(words) and words in " ".join(self.json["warnings"])


@pytest.fixture
def workbook(shared):
    return lambda name: read_workbook(shared / "faults" / "decisions" / f"{name}.xlsx")


@pytest.fixture
def solved(workbook):
    return lambda name: Outputs(solve(workbook(name), method="exact"))


def test_stress_tests_are_judged_by_the_net_present_value(solved):
    outputs = solved("stress-points-backwards")
    tests = outputs.analysis["stress_tests"]
    npvs = {test["change"]: test["npv"] for test in tests if test["guess"] == "sensitivity"}
    assert outputs.analysis["finance"]["npv"] == approx(3_186_015, abs=1)
    assert npvs == approx({2: 10_372_077, 0.5: -1_392_667}, abs=1)
    assert outputs.lead_with(
        "loses USD 1.39 million if customers' sensitivity to distance is halved"
    )
    assert outputs.all_say("If it is halved, the NPV falls from USD 3.19 million")


def test_the_fall_from_today_is_on_the_first_page(solved):
    outputs = solved("profit-below-today")
    assert outputs.lead_with("falls from USD 8.68 million a year today to USD 6.61 million")
    assert outputs.analysis["today"]["leader_profit"] == approx(8.68e6, abs=5e3)


def test_the_calibration_is_said_to_rest_on_todays_dcs(solved):
    outputs = solved("extra-rival-recalibrates")
    assert outputs.all_say("calibrated so that today's DCs")
    assert outputs.all_say("yet to open belongs in 'Follower open sites'")
    assert "calibrated to today's DCs" in json.dumps(outputs.json["assumptions"])


def test_a_shorter_radius_is_said_to_bind_the_rivals_too(solved):
    assert solved("radius-raises-profit").warn("binds your rivals too")


def test_a_scenario_that_changes_nothing_is_said_to(solved):
    outputs = solved("scenario-changes-nothing")
    assert outputs.warn("The scenario 'Rival opens Rockford' changes nothing")
    assert "does as well" not in outputs.report + outputs.terminal


def test_a_kept_dc_gets_a_verdict_with_what_closing_would_lose(solved):
    outputs = solved("kept-dc-has-no-verdict")
    (closing,) = (row for row in outputs.analysis["why_not"] if row["closes"])
    assert (closing["name"], closing["proven"]) == ("Old Detroit", True)
    lost = f"USD {closing['cost']['npv'] / 1e6:.2f} million of NPV"
    assert outputs.lead_with(f"Keep Old Detroit: the best plan that closes it would lose {lost}")


def test_an_evaluation_names_the_better_plan_and_says_at_least(workbook):
    sites = ["Leeds", "Cardiff", "Derby", "Luton"]
    outputs = Outputs(evaluate(workbook("evaluate-understates"), sites))
    assert outputs.lead_with("opens Leeds, Hull and Preston earns GBP 1.02 million a year more")
    assert outputs.lead_with("The best plan earns at least that much more")


def test_a_scenarios_sites_are_not_cut_off(solved):
    outputs = solved("and-1-more")
    assert outputs.all_say("Bristol, Glasgow, Reading and Luton instead of Derby")
    assert "Luton" in outputs.json["scenarios"][0]["leader"]["sites"]


def test_the_tables_agree_on_the_closest_other_plan_and_on_each_futures_best(solved):
    outputs = solved("closest-plan-overclaimed")
    assert "closest other plan found is 14 a year more" in outputs.report
    closest = outputs.analysis["why_not"][0]["objective"]
    assert outputs.analysis["alternatives"][0]["objective"] == -closest
    regrets = {future["future"]: future["regret"] for future in outputs.json["futures"]}
    for scenario in outputs.json["scenarios"]:
        assert scenario["base_plan"]["shortfall"] == approx(regrets[scenario["name"]])
