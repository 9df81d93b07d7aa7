"""Each output says which run it is, and the next run says what has changed."""

import hashlib
import json
import random
from dataclasses import replace
from datetime import datetime
from importlib.metadata import version

import openpyxl
import pytest

import cfl_excel
from cfl_excel import seals
from cfl_excel.generators import paper_market, region_market
from cfl_excel.model.finance import Gain
from cfl_excel.model.result import GivenPlan
from cfl_excel.model.run_record import RunRecord
from cfl_excel.model.schedule import Schedule
from cfl_excel.presentation.sections.last_run import SinceLastRun
from cfl_excel.samples import tiny
from cfl_excel.workbook.results import results_bytes
from cfl_excel.workbook.template import template_bytes


def solved(run, *options):
    return json.loads(run("solve", "plan.xlsx", "--json", "--method", "exact", *options).stdout)


def text_of(workbook):
    sheets = openpyxl.load_workbook(workbook)
    return " ".join(str(cell) for sheet in sheets for row in sheet.values for cell in row)


@pytest.fixture(scope="module")
def result():
    return cfl_excel.solve(tiny.problem(), method="exact")


def test_every_output_says_which_run_it_is(run, plan):
    done = run("solve", "plan.xlsx", "--json", "--set", "Leader budget=1600")
    answer = json.loads(done.stdout)
    fingerprint = hashlib.sha256(plan.read_bytes()).hexdigest()[:12]
    time = datetime.fromisoformat(answer["run"].pop("time"))
    identity = {"version": version("cfl-excel"), "input": "plan.xlsx", "fingerprint": fingerprint}
    assert answer["run"] == identity | {"overrides": {"Leader budget": "1600"}}
    assert answer["last_run"] is None
    report = plan.with_name("plan-report.html").read_text(encoding="utf-8")
    for output in (done.stderr, report, text_of("plan-results.xlsx")):
        assert all(fact in output for fact in (*identity.values(), f"{time:%Y at %H:%M}"))
        assert "Leader budget = 1600" in output
        assert "Since the last run" not in output


def test_the_next_run_lists_the_settings_sheets_and_sites_that_changed(run, plan):
    first = solved(run)
    problem = tiny.problem().with_settings(follower_budget=1400)
    dearer = replace(problem.sites[0], leader_cost=1250)
    plan.write_bytes(template_bytes(replace(problem, sites=(dearer, *problem.sites[1:]))))
    last = solved(run)["last_run"]
    assert (last["fingerprint"], last["sites"]) == (first["run"]["fingerprint"], ["North"])
    # South earns 1,300, and North now 1,150.
    assert (last["adopted"], last["cost"]["gain"], last["cost"]["proven"]) == (False, 150, True)
    assert [list(change.values()) for change in last["changes"]] == [
        ["site", "North", "Opened", "Not opened"],
        ["site", "South", "Not opened", "Opened"],
        ["setting", "Rival budget", "1,500", "1,400"],
        ["sheet", "Sheet 'Sites'", "Present", "Changed"],
    ]
    assert "Rival budget and the sheet 'Sites'" in plan.with_name("plan-report.html").read_text(
        encoding="utf-8"
    ).replace("&#39;", "'")
    assert "Since the last run" in openpyxl.load_workbook("plan-results.xlsx").sheetnames


def test_a_run_with_no_time_to_search_adopts_the_better_plan_of_the_last(run, plan):
    plan.write_bytes(template_bytes(region_market(8, 20)))
    hurried = ("--time-limit", "1e-9")
    alone = solved(run, *hurried, "--out", "elsewhere")
    best, again = solved(run), solved(run, *hurried)
    assert alone["leader"]["sites"] != best["leader"]["sites"] == again["leader"]["sites"]
    assert again["last_run"]["adopted"]


def test_the_plan_of_a_workbook_without_a_record_is_read_from_its_sheets(run, plan):
    plan.write_bytes(template_bytes(region_market(8, 20)))
    best = solved(run)["leader"]["sites"]
    openpyxl.load_workbook("plan-results.xlsx").save("plan-results.xlsx")
    plan.with_name("plan-report.html").unlink()
    again = run("solve", "plan.xlsx", "--json", "--method", "exact", "--time-limit", "1e-9")
    assert json.loads(again.stdout)["leader"]["sites"] == best
    assert "The plan in 'plan-results.xlsx' is recommended again" in again.stderr


def test_the_method_paper_keeps_its_own_plan_and_the_better_results(run, plan):
    plan.write_bytes(template_bytes(paper_market(8, 20)))
    best = solved(run)
    paper = solved(run, "--method", "paper", "--set", "Colony iterations=1")
    shortfall = paper["leader"]["profit"] - best["leader"]["profit"]
    assert paper["last_run"]["cost"]["gain"] == pytest.approx(shortfall)
    assert shortfall < 0
    assert plan.with_name("plan-results (kept).xlsx").exists()


def test_a_run_that_ends_without_a_proof_keeps_the_results_that_have_one(run, plan):
    proven = solved(run)
    hasty = run("solve", "plan.xlsx", "--time-limit", "1e-6")
    assert proven["status"] == "optimal"
    assert "'plan-report.html' has a proof that this run did not reach" in hasty.stderr
    assert plan.with_name("plan-results (kept).xlsx").exists()
    assert "kept" not in run("solve", "plan.xlsx").stderr


def test_an_old_plan_that_is_no_longer_possible_is_not_adopted(run, plan):
    solved(run)
    poorer = solved(run, "--set", "Leader budget=900")
    assert poorer["leader"]["sites"] == ["East"]
    assert "budget" in poorer["last_run"]["breaches"][0]
    problem = tiny.problem()
    renamed = replace(problem.sites[2], name="Far East")
    plan.write_bytes(template_bytes(replace(problem, sites=(*problem.sites[:2], renamed))))
    last = solved(run)["last_run"]
    assert (last["adopted"], last["changes"][0]["after"]) == (False, "No longer listed")


def test_saving_a_workbook_again_changes_no_sheet(plan):
    before = cfl_excel.read_workbook(plan)
    book = openpyxl.load_workbook(plan)
    book["Sites"]["B2"].number_format = "0.00"
    book.save(plan)
    after = cfl_excel.read_workbook(plan)
    assert after.fingerprint != before.fingerprint
    assert after.sheet_fingerprints == before.sheet_fingerprints != ()


def test_either_file_tells_of_the_last_run_and_unreadable_ones_are_passed_over(run, plan):
    workbook, report = plan.with_name("plan-results.xlsx"), plan.with_name("plan-report.html")
    solved(run)
    report.write_bytes(seals.sealed_page(b"", b'{"version": "9", "steps": 5}'))
    assert solved(run)["last_run"]["changes"] == []
    workbook.write_bytes(workbook.read_bytes()[:1000])
    assert solved(run)["last_run"]["sites"] == ["North"]
    workbook.write_bytes(b"")
    report.write_bytes(b"<html>")
    assert solved(run)["last_run"] is None


def test_libreoffice_opens_results_with_a_long_record(result, tmp_path, saved_by_libreoffice):
    record = random.Random(0).randbytes(100_000)
    path = tmp_path / "results.xlsx"
    path.write_bytes(seals.sealed_workbook(results_bytes(result), record))
    assert seals.read_seal(path) == (record, True)
    saved = saved_by_libreoffice([path], "csv", tmp_path) / "results.csv"
    assert b"Open North" in saved.read_bytes()


def test_a_record_comes_back_as_it_was_saved(result):
    settings = replace(result.problem.settings, follower_open_sites=("Süd", "East"), seed=4)
    record = replace(result.record, settings=settings, schedule=Schedule.of(["A"], ["B"]))
    assert RunRecord.from_json(record.to_json()) == record


def test_results_with_a_better_plan_are_not_replaced(result, tmp_path, caplog):
    worse = replace(cfl_excel.evaluate(tiny.problem(), ["East"]), method="aco")
    cfl_excel.write_outputs(result, tmp_path)
    cfl_excel.write_outputs(worse, tmp_path)
    assert "scores higher" in caplog.text
    assert "Open North" in text_of(tmp_path / "plan-results (kept).xlsx")


@pytest.mark.parametrize(
    ("fate", "said"),
    [
        ({"cost": Gain(100, None, True)}, "keeping that plan would earn EUR 100 less"),
        ({"cost": Gain(-5, None, False)}, "would earn an estimated EUR 5 more"),
        ({"cost": Gain(0, None, True)}, "would do just as well"),
        ({"breaches": ("It is over the budget.",)}, "no longer allowed. It is over the budget."),
        ({"adopted": True}, "last run's plan is kept"),
        ({}, "was not scored"),
    ],
)
def test_the_fate_of_the_old_plan_is_told(result, fate, said):
    old = Schedule.of(["South"])
    given = replace(GivenPlan(old, None, None, None, (), False), **fate)
    later = replace(result, given_plan=given, last_run=replace(result.record, schedule=old))
    section = SinceLastRun(later)
    assert said in section.sentences()[-1]
    assert said in section.terminal()[0]
