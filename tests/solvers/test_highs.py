"""Living with HiGHS: its threads, its failures, and other users of it in the same process."""

import subprocess
import sys

import highspy
import pytest

from cfl_excel import solve
from cfl_excel.generators import paper_market
from cfl_excel.solvers.highs import SolverError

PROBLEM = paper_market(6, 20)


def callers_own_solve(threads):
    model = highspy.Highs()
    model.setOptionValue("output_flag", False)
    model.setOptionValue("threads", threads)
    model.maximize(model.addIntegral(0, 3))
    return model.getModelStatus()


def test_a_script_with_its_own_threads_in_highs_neither_harms_us_nor_is_harmed():
    expected = solve(PROBLEM, method="exact").leader.profit
    assert callers_own_solve(3) == highspy.HighsModelStatus.kOptimal
    result = solve(PROBLEM, method="exact")
    assert (result.status, result.leader.profit) == ("optimal", expected)
    assert callers_own_solve(2) == highspy.HighsModelStatus.kOptimal
    highspy.Highs.resetGlobalScheduler(True)


def test_a_failure_of_highs_is_an_error_and_not_a_time_out(monkeypatch):
    monkeypatch.setattr(highspy.Highs, "run", lambda model: highspy.HighsStatus.kError)
    with pytest.raises(SolverError, match="Not Set"):
        solve(PROBLEM)


def test_python_waits_at_exit_for_a_solve_that_was_left_running():
    script = """
import time, highspy
from cfl_excel.solvers import highs
from cfl_excel.solvers.clock import Clock
highspy.Highs.run = lambda model: time.sleep(0.3) or print("ended", flush=True)
print(highs.run(highs.new_model(), Clock.start(0)), highs.still_running(), flush=True)
"""
    ran = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert (ran.returncode, ran.stdout.split()[:3]) == (0, ["False", "True", "ended"])
