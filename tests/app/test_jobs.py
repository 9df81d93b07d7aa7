"""Solves in a real worker process."""

import multiprocessing
import time

import pytest

from cfl_excel import InputError
from cfl_excel.interactive import downloads
from cfl_excel.model.schedule import Schedule
from tests.app import misbehaving


def until(workspace, condition):
    deadline = time.monotonic() + 120
    while not condition(status := workspace.status()):
        assert time.monotonic() < deadline, status
        time.sleep(0.02)
    return status


@pytest.mark.slow
def test_stop_keeps_the_best_plan_and_a_search_keeps_to_pins_and_bans(workspace, saved):
    workspace.open_path(saved("france"))
    workspace.solve()
    until(workspace, lambda status: status["job"]["plan"])
    workspace.stop()
    assert until(workspace, lambda status: not status["job"])["has_brief"]
    assert workspace.solved.stopped_by == "interrupt"
    assert workspace.explored().draft.plan == workspace.solved.leader.schedule

    workspace.open_path(saved("tiny"))
    workspace.act("set_decision", {"names": ["North"], "decision": "closed"})
    workspace.search()
    until(workspace, lambda status: not status["job"])
    assert workspace.explored().draft.plan == Schedule.of(["South"])

    workspace.act("set_figure", {"name": "South", "attribute": "leader_cost", "text": "1,150"})
    workspace.evaluate("draft", "")
    until(workspace, lambda status: not status["job"])
    assert workspace.evaluated.leader.profit == 1350
    assert b"Leader setup cost of South = 1,150" in downloads.report(workspace.evaluated).content


@pytest.mark.slow
def test_a_worker_that_hangs_or_dies_costs_neither_its_best_plan_nor_the_app(workspace, saved):
    workspace.open_path(saved("tiny"))
    others = set(multiprocessing.active_children())
    workspace._start("solve", misbehaving.hang)
    until(workspace, lambda status: status["job"]["plan"])
    with pytest.raises(InputError, match="Another run"):
        workspace.solve()
    workspace.stop()
    workspace.stop()
    assert workspace.status()["job"] is None
    assert workspace.explored().draft.plan == Schedule.of(["East"])
    assert set(multiprocessing.active_children()) <= others

    workspace._start("solve", misbehaving.die)
    failure = until(workspace, lambda status: not status["job"])["last_job"]
    assert "ended early" in failure["faults"][0]["found"]
