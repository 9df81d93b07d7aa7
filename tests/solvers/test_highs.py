"""Living with HiGHS: its threads, its failures, and other users of it in the same process."""

import subprocess
import sys
import threading

import highspy
import numpy as np
import pytest

from cfl_excel import solve
from cfl_excel.cli.failures import reason_for
from cfl_excel.generators import paper_market
from cfl_excel.solvers import highs
from cfl_excel.solvers.clock import Clock
from cfl_excel.solvers.highs import SolverError
from cfl_excel.solvers.single_level.deliveries import at_most

pytestmark = pytest.mark.usefixtures("without_stress_tests")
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


def run_out_of_memory(model):
    raise MemoryError("std::bad_alloc")


# A small programme is solved in the caller's thread, and a large one in a thread of its own.
@pytest.mark.parametrize("problem", [PROBLEM, paper_market(4, 600)], ids=["small", "large"])
@pytest.mark.parametrize(
    ("method", "failing"),
    [("getModelStatus", lambda model: highs.Status.kMemoryLimit), ("run", run_out_of_memory)],
    ids=["as a status", "as an exception"],
)
def test_a_lack_of_memory_is_not_called_a_fault_in_the_program(
    monkeypatch, problem, method, failing
):
    monkeypatch.setattr(highspy.Highs, method, failing)
    with pytest.raises(MemoryError) as caught:
        solve(problem)
    assert reason_for(caught.value).startswith("The computer ran out of memory. Close other")


def test_a_request_to_stop_ends_a_long_linear_programme_in_the_middle():
    def pressed_at_the_second_ask():  # HiGHS asks at every hundredth pivot
        if threading.current_thread() is not threading.main_thread():
            asks.append(True)
        return len(asks) >= 2

    def assignment_problem():
        model = highs.new_model(presolve="off")
        dc, customer = np.divmod(np.arange(10 * 600), 600)
        loss = -np.random.default_rng(0).random(len(dc))
        highs._load(model, loss, [at_most(dc, np.full(10, 60)), at_most(customer, np.ones(600))])
        return model

    asks, stopped, left_alone = [], assignment_problem(), assignment_problem()
    assert highs.run(stopped, Clock.start(3600, pressed_at_the_second_ask))
    assert highs.run(left_alone, Clock.start(3600))
    assert stopped.getModelStatus() == highs.Status.kInterrupt
    assert left_alone.getModelStatus() == highs.Status.kOptimal
    pivots, all_pivots = (m.getInfo().simplex_iteration_count for m in (stopped, left_alone))
    assert 0 < pivots < all_pivots / 2


@pytest.mark.slow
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
