import csv
import json
import os
import re
import signal
import sys
import webbrowser
from dataclasses import replace
from functools import partial
from types import SimpleNamespace
from typing import get_args

import openpyxl
import pytest
import typer.core

from cfl_excel import read_workbook
from cfl_excel.analysis.workers import Workers
from cfl_excel.generators import region_market
from cfl_excel.model.records import Scenario, Site
from cfl_excel.model.result import Method
from cfl_excel.model.settings import Rule
from cfl_excel.samples import SAMPLES, tiny
from cfl_excel.workbook.template import Layout, template_bytes


def files(folder):
    return sorted(path.name for path in folder.iterdir())


def test_solve_writes_two_files_and_leaves_the_input_alone(run, plan):
    before = plan.read_bytes()
    summary = run("solve", "plan.xlsx").stdout
    assert files(plan.parent) == ["plan-report.html", "plan-results.xlsx", "plan.xlsx"]
    assert plan.read_bytes() == before
    assert all(word in summary for word in ("North", "1,400", "plan-report.html"))
    assert "results" in run("solve", "plan-results.xlsx", code=2).stderr


def test_outputs_are_named_after_a_folder_of_csv_files(run, plan, monkeypatch):
    folder = plan.with_name("plan.v2")
    folder.mkdir()
    for sheet in openpyxl.load_workbook(plan):
        with (folder / f"{sheet.title}.csv").open("w", newline="", encoding="utf-8") as file:
            csv.writer(file).writerows(sheet.values)
    monkeypatch.chdir(folder)
    assert json.loads(run("solve", ".", "--json").stdout)["leader"]["profit"] == 1400
    assert {"plan.v2-report.html", "plan.v2-results.xlsx"} < set(files(plan.parent))


def test_json_is_the_only_thing_on_standard_output(run, plan):
    answer = json.loads(
        run("solve", "plan.xlsx", "--json", "--out", "a/b", "--method", "exact").stdout
    )
    assert files(plan.parent / "a" / "b") == ["plan-report.html", "plan-results.xlsx"]
    expected = {"status": "optimal", "stopped_by": "proof", "gap": 0, "colony": None}
    assert answer.items() >= (expected | {"upper_bound": 1400, "no_follower_bound": 1400}).items()
    links = {(a["dc"], a["customer"]): a["profit"] for a in answer["leader"]["assignments"]}
    assert links["North", "Cafe"] == 800
    assert (answer["follower"]["sites"], answer["follower"]["proven"]) == (["South"], True)


def test_evaluate_has_files_of_its_own_and_warns_of_the_budget(run, plan):
    done = run("evaluate", "plan.xlsx", "--open", "North", "--open", "East", "--json")
    assert json.loads(done.stdout)["leader"]["sites"] == ["North", "East"]
    assert "400 over the budget" in done.stderr
    assert files(plan.parent)[:2] == ["plan-evaluation-report.html", "plan-evaluation-results.xlsx"]


@pytest.mark.parametrize("command", ["solve", "evaluate"])
def test_show_opens_the_report_and_keeps_the_browser_out_of_the_json(
    run, plan, monkeypatch, command
):
    def browser(address):
        opened.append(address)
        return os.write(1, b"Opening in a new tab")

    opened = []
    monkeypatch.setattr(webbrowser, "open", browser)
    done = run(command, "plan.xlsx", "--show", "--json", "--out", "#1 é")
    (report,) = plan.parent.glob("*/*.html")
    assert opened in ([report.as_uri()], [str(report)])
    assert json.loads(done.stdout)["status"] == "optimal"


def test_show_without_a_browser_is_no_failure(run, plan, monkeypatch):
    monkeypatch.setattr(webbrowser, "open", lambda address: False)
    assert "No browser" in run("solve", "plan.xlsx", "--show").stderr


def test_evaluate_closes_exactly_the_named_dcs(run, plan):
    plan.write_bytes(template_bytes(tiny.problem().with_settings(customer_choice=Rule.BEST_OFFER)))
    leader = json.loads(run("evaluate", "plan.xlsx", "--close", "our depot", "--json").stdout)[
        "leader"
    ]
    assert (leader["closed"], leader["assignments"]) == (["Our depot"], [])


def test_solve_warns_of_figures_that_it_leaves_out(run, plan):
    book = openpyxl.load_workbook(plan)
    sheet = book.create_sheet("Freight")
    for row in (["Customer", "North"], ["Bakery", 12], ["Cafe", 31]):
        sheet.append(row)
    book.save(plan)
    assert re.search("Warning: .*Freight", run("solve", "plan.xlsx").stdout)


def test_a_terminal_gets_lines_broken_between_words(run, plan, monkeypatch):
    piped = run("solve", "missing.xlsx", code=2).stderr
    monkeypatch.setenv("COLUMNS", "50")
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    shown = run("solve", "missing.xlsx", code=2).stderr
    assert max(map(len, shown.splitlines())) < 50 < len(piped.splitlines()[0])
    assert shown.split() == piped.split()


def test_the_layout_costs_has_no_profit_sheets(run, tmp_path):
    run("template", "plan.xlsx", "--layout", "costs")
    assert "Leader profit" not in openpyxl.load_workbook(tmp_path / "plan.xlsx").sheetnames


def test_the_help_names_every_choice(run):
    said = run("template", "--help").stdout + run("solve", "--help").stdout
    assert all(name in said for name in (*SAMPLES, *get_args(Layout), *get_args(Method)))


def test_template_and_generate_replace_a_file_only_when_forced(run, plan):
    generate = ["generate", "plan.xlsx", "--family", "region", "--sites", "4", "--customers", "9"]
    before = plan.read_bytes()
    assert "--force" in run("template", "plan.xlsx", code=2).stderr
    assert "--force" in run(*generate, code=2).stderr
    assert plan.read_bytes() == before
    run(*generate, "--force")
    assert len(read_workbook(plan).customers) == 9
    run("template", "plan.xlsx", "--sample", "dairy", "--force")
    assert len(read_workbook(plan).customers) == 60


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [
        ("solve missing.xlsx", "missing.xlsx"),
        ("solve plan.xlsx --time-limit 0", "time limit"),
        ("solve plan.xlsx --method guess", "guess"),
        ("solve plan.xlsx --out plan.xlsx/inside", "cannot be written"),
        ("evaluate plan.xlsx --open Nord", "Did you mean 'North'?"),
        ("template new.xlsx --sample none", "Choose one of"),
        ("evaluate plan.xlsx --close North", "no existing DC 'North'"),
        ("template new.xlsx --sample tiny --layout costs", "profit sheets"),
        ("template new.csv", ".xlsx"),
        ("generate new.xlsx --family paper --sites 5000 --customers 5000", "at most"),
    ],
)
def test_bad_usage_exits_with_2_and_a_remedy(run, plan, arguments, complaint):
    assert complaint in run(*arguments.split(), code=2).stderr
    assert files(plan.parent) == ["plan.xlsx"]


def test_results_open_in_excel_are_left_alone(run, plan):
    (plan.parent / "plan-results.xlsx").write_text("open")
    (plan.parent / "~$plan-results.xlsx").touch()
    with (plan.parent / "plan-results.xlsx").open():
        done = run("solve", "plan.xlsx")
    assert (plan.parent / "plan-results.xlsx").read_text() == "open"
    assert "plan-results (2).xlsx" in done.stderr
    assert "plan-results (2).xlsx" in done.stdout


def test_a_file_that_fails_costs_neither_the_other_nor_the_answer(run, plan, monkeypatch):
    monkeypatch.setattr("cfl_excel.outputs.results_bytes", lambda result, **_: 1 / 0)
    done = run("solve", "plan.xlsx", code=1)
    assert "ZeroDivisionError" in done.stderr
    assert "North" in done.stdout
    assert files(plan.parent) == ["plan-report.html", "plan.xlsx"]


def test_on_windows_brackets_in_a_name_are_no_wildcard(run, plan, monkeypatch):
    monkeypatch.setattr(typer.core, "os", SimpleNamespace(**vars(os) | {"name": "nt"}))
    other = plan.rename("plan1.xlsx")
    before = other.read_bytes()
    assert "no file 'plan[1].xlsx'" in run("check", "plan[1].xlsx", code=2).stderr
    run("template", "plan[1].xlsx", "--sample", "tiny", "--force")
    assert files(plan.parent) == ["plan1.xlsx", "plan[1].xlsx"]
    assert other.read_bytes() == before


def test_a_tilde_is_the_home_folder_in_any_shell(run, plan, monkeypatch):
    for variable in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(variable, str(plan.parent))
    assert "plan.xlsx" in run("check", "~/plan.xlsx").stdout


def test_names_outside_a_legacy_code_page_do_not_break_the_output(plan, start, monkeypatch):
    problem = tiny.problem()
    plan.write_bytes(
        template_bytes(replace(problem, sites=(Site("تهران", 1000, 1000), *problem.sites[1:])))
    )
    monkeypatch.setenv("PYTHONIOENCODING", "cp437")
    answer, summary = start("-m", "cfl_excel", "solve", plan, "--json").communicate()
    assert "1,400" in summary
    assert json.loads(answer)["leader"]["sites"] == ["تهران"]


@pytest.mark.slow
def test_a_worker_that_dies_costs_one_scenario(run, plan, monkeypatch):
    def submit(workers, work):
        submitted.append(work)
        return real_submit(workers, partial(os._exit, 9) if len(submitted) == 1 else work)

    submitted, real_submit = [], Workers.submit
    monkeypatch.setattr(Workers, "submit", submit)
    scenarios = (
        Scenario("Doomed", {"leader_budget": 1000}),
        Scenario("None", {"leader_budget": 0}),
        Scenario("Shut", closed_sites=("North",)),
    )
    plan.write_bytes(template_bytes(replace(tiny.problem(), scenarios=scenarios)))
    done = run("solve", "plan.xlsx", "--json")
    profits = {s["name"]: s["leader"]["profit"] for s in json.loads(done.stdout)["scenarios"]}
    assert profits == {"None": 700, "Shut": 1300}
    assert "'Doomed' could not be solved: its process ended with code 9" in done.stderr


def test_the_command_does_not_wait_for_a_solve_that_was_left_running(start):
    script = """
import threading, time
from cfl_excel.cli import main
from cfl_excel.solvers import highs
threading.Thread(target=time.sleep, args=[600], name=highs._THREAD_NAME).start()
main()
"""
    process = start("-c", script, "--help")
    assert "Usage" in process.communicate(timeout=60)[0]
    assert process.returncode == 0


@pytest.mark.skipif(sys.platform == "win32", reason="a test cannot press Ctrl-C on Windows")
def test_ctrl_c_writes_the_best_plan_so_far(plan, start):
    plan.write_bytes(template_bytes(region_market(80, 200)))
    process = start("-m", "cfl_excel", "solve", plan, "--json", "--time-limit", "3600")
    assert "left" in process.stderr.readline()
    process.send_signal(signal.SIGINT)
    answer = json.loads(process.communicate()[0])
    assert (process.returncode, answer["stopped_by"]) == (130, "interrupt")
    assert answer["upper_bound"] >= answer["leader"]["profit"] > 0
    assert files(plan.parent) == ["plan-report.html", "plan-results.xlsx", "plan.xlsx"]


def test_help_loads_no_numerical_library(start):
    script = "import sys, cfl_excel.cli; print({'numpy', 'pandas', 'openpyxl'} & set(sys.modules))"
    assert start("-c", script).communicate()[0].strip() == "set()"
