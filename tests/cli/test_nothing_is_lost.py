"""Neither a planner's file nor a finished result is lost, whatever goes wrong around a run."""

import errno
import gc
import json
import os
import signal
import subprocess
import sys
import tempfile
from dataclasses import replace

import openpyxl
import pytest

import cfl_excel
from cfl_excel.analysis import interrupts
from cfl_excel.cli import writing
from cfl_excel.generators import region_market
from cfl_excel.model.records import Scenario
from cfl_excel.workbook import streaming
from cfl_excel.workbook.template import template_bytes

posix_only = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals or devices")
USUAL_FILES = ["plan-report.html", "plan-results.xlsx", "plan.xlsx"]


def files(folder):
    return sorted(path.name for path in folder.iterdir())


def leftovers(folder):
    """Temporary files, but for those in which pytest captures output."""
    return [name for name in files(folder) if not name.startswith("tmp")]


def sheet_names(path):
    book = openpyxl.load_workbook(path, read_only=True)
    book.close()
    return book.sheetnames


@pytest.fixture
def temporary(tmp_path_factory, monkeypatch):
    """An empty folder for temporary files, in this process and in those that it starts."""
    folder = tmp_path_factory.mktemp("temporary")
    monkeypatch.setenv("TMPDIR", str(folder))
    monkeypatch.setattr(tempfile, "tempdir", str(folder))
    return folder


@pytest.fixture
def plan_with_rates(plan):
    market = replace(region_market(3, 8), profit_sheets=None)
    rates = {"leader_margin": 1.0, "leader_transport_cost": 0.001}
    plan.write_bytes(template_bytes(market.with_settings(**rates), layout="profits"))
    return plan


@pytest.fixture
def press_ctrl_c(monkeypatch):
    monkeypatch.setattr(interrupts, "_ECHO_SECONDS", 0)
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield lambda: signal.raise_signal(signal.SIGINT)
    signal.signal(signal.SIGINT, previous)


def before_rows_of(monkeypatch, title, action):
    """Call `action` before each row of that sheet is written."""
    real = streaming._SheetWriter.add_row

    def add_row(writer, *arguments):
        if writer.ws.title == title:
            action()
        real(writer, *arguments)

    monkeypatch.setattr(streaming._SheetWriter, "add_row", add_row)


def test_untouched_results_are_replaced_and_edited_ones_are_kept(run, plan):
    run("solve", "plan.xlsx")
    assert "kept" not in run("solve", "plan.xlsx").stderr
    assert files(plan.parent) == USUAL_FILES

    book = openpyxl.load_workbook("plan-results.xlsx")
    book.create_sheet("My notes")
    book.save("plan-results.xlsx")
    report = plan.with_name("plan-report.html")
    edited = report.read_bytes().replace(b"North", b"Norse")
    report.write_bytes(edited)
    said = run("solve", "plan.xlsx").stderr

    assert "kept as 'plan-results (kept).xlsx'" in said
    assert "My notes" in sheet_names("plan-results (kept).xlsx")
    assert "My notes" not in sheet_names("plan-results.xlsx")
    assert plan.with_name("plan-report (kept).html").read_bytes() == edited
    assert b"North" in report.read_bytes()


def test_an_input_with_the_name_of_the_results_is_kept_each_time(plan, caplog):
    result = cfl_excel.evaluate(cfl_excel.read_workbook(plan), [])
    target = plan.with_name("plan-evaluation-results.xlsx")
    for _ in range(2):
        target.write_bytes(plan.read_bytes())
        assert cfl_excel.write_outputs(result, plan.parent)[0] == target
    kept = list(plan.parent.glob("*kept*"))
    assert [path.read_bytes() for path in kept] == [plan.read_bytes()] * 2
    assert all(path.name in caplog.text for path in kept)


@posix_only
@pytest.mark.parametrize("redirection", [">/dev/full 2>&-", ">&- 2>/dev/full", "2>&1"])
@pytest.mark.slow
def test_messages_that_cannot_be_shown_cost_nothing(plan, redirection):
    unread, broken = os.pipe()
    os.close(unread)
    command = ["sh", "-c", f'"$0" -m cfl_excel solve "$1" --method exact {redirection}']
    code = subprocess.call([*command, sys.executable, plan], stdout=broken)
    os.close(broken)
    assert (code, files(plan.parent)) == (0, USUAL_FILES)


@posix_only
def test_json_that_a_full_disk_refuses_is_a_failure(run, plan, monkeypatch):
    with open("/dev/full", "w") as full, monkeypatch.context() as patch:  # noqa: PTH123
        patch.setattr(sys, "stdout", full)
        said = run("solve", "plan.xlsx", "--json", code=1).stderr
    assert "The JSON could not be printed" in said
    assert files(plan.parent) == USUAL_FILES


@posix_only
@pytest.mark.parametrize("name", ["SIGTERM", "SIGHUP"])
def test_a_request_to_end_writes_the_best_plan_so_far(plan, start, temporary, name):
    # The base case has nothing to decide, and the scenario would take long.
    market = region_market(50, 80).with_settings(leader_budget=0, follower_budget=0)
    scenario = Scenario("Rich", {"leader_budget": 30_000, "follower_budget": 30_000})
    plan.write_bytes(template_bytes(replace(market, scenarios=(scenario,))))
    script = """
import cfl_excel.cli.progress
cfl_excel.cli.progress._SECONDS_BETWEEN_LINES = 0
cfl_excel.cli.main()
"""
    process = start("-c", script, "solve", plan, "--json", "--time-limit", "3600")
    assert any("Scenarios" in line for line in process.stderr)
    os.killpg(process.pid, getattr(signal, name))
    process.send_signal(getattr(signal, name))  # as a shell that passes it on
    answer, said = process.communicate()
    assert (process.returncode, json.loads(answer)["stopped_by"]) == (130, "interrupt")
    assert "Traceback" not in said
    assert (files(plan.parent), leftovers(temporary)) == (USUAL_FILES, [])


@posix_only
def test_ctrl_c_that_also_ends_the_reader_of_the_messages_costs_nothing(plan, start):
    plan.write_bytes(template_bytes(region_market(50, 80)))
    process = start("-m", "cfl_excel", "solve", plan, "--time-limit", "3600")
    assert any("s left" in line for line in process.stderr)
    process.stdout.close()  # as `tee` does when the same Ctrl-C ends it
    process.stderr.close()
    process.send_signal(signal.SIGINT)
    assert (process.wait(), files(plan.parent)) == (130, USUAL_FILES)


def test_a_failed_write_names_the_new_file_and_the_stale_one(run, plan, monkeypatch, temporary):
    def full_disk():
        raise OSError(errno.ENOSPC, "No space left on device")

    stale = plan.with_name("plan-results.xlsx")
    stale.write_bytes(b"from an earlier run")
    ignored_errors = []
    monkeypatch.setattr(sys, "unraisablehook", ignored_errors.append)
    before_rows_of(monkeypatch, "Assignments", full_disk)
    done = run("solve", "plan.xlsx", "--json", code=1)
    gc.collect()

    assert json.loads(done.stdout)["leader"]["sites"] == ["North"]
    assert "'plan-results.xlsx' could not be written. No space left" in done.stderr
    assert "plan-results.xlsx is stale" in done.stderr
    assert "Report:  plan-report.html" in done.stderr
    assert stale.read_bytes() == b"from an earlier run"
    assert (files(plan.parent), leftovers(temporary), ignored_errors) == (USUAL_FILES, [], [])


def test_the_profit_sheets_are_written_unless_they_are_declined(run, plan_with_rates):
    assert "Writing the results" in run("evaluate", "plan.xlsx").stderr
    whole = sheet_names("plan-evaluation-results.xlsx")
    run("evaluate", "plan.xlsx", "--no-profit-sheets")
    lean = sheet_names("plan-evaluation-results.xlsx")
    assert set(whole) - set(lean) == {"Leader profit", "Follower profit"}


def test_ctrl_c_drops_large_profit_sheets_and_keeps_the_rest(
    run, plan_with_rates, monkeypatch, temporary, press_ctrl_c
):
    monkeypatch.setattr(writing, "_MANY_PROFITS", 0)
    before_rows_of(monkeypatch, "Follower profit", press_ctrl_c)
    assert "left out" in run("solve", "plan.xlsx", code=130).stderr
    written = sheet_names("plan-results.xlsx")
    assert "Assignments" in written
    assert "Leader profit" not in written
    assert (files(plan_with_rates.parent), leftovers(temporary)) == (USUAL_FILES, [])


def test_a_second_ctrl_c_ends_the_writing_and_still_gives_the_answer(
    run, plan, monkeypatch, temporary, press_ctrl_c
):
    before_rows_of(monkeypatch, "Assignments", press_ctrl_c)
    done = run("solve", "plan.xlsx", "--json", code=130)
    assert json.loads(done.stdout)["status"] == "optimal"
    assert "Results: not written" in done.stderr
    assert (files(plan.parent), leftovers(temporary)) == (["plan-report.html", "plan.xlsx"], [])
