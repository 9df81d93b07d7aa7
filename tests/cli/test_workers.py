import os
import signal
import sys
import time
from concurrent.futures import wait
from multiprocessing.context import SpawnProcess

import pytest

from cfl_excel.analysis.workers import Workers

pytestmark = pytest.mark.slow

# The workers inherit standard output, which therefore ends only when all of them have.
PARENT_OF_A_BUSY_AND_AN_IDLE_WORKER = r"""
import os, time
from cfl_excel.analysis.workers import Workers
workers = Workers(2)
workers.submit(exec, "print('busy', flush=True)\nwhile True: pass")
workers.submit(print, "idle", flush=True)
time.sleep(600)
"""


def test_a_failing_or_dying_task_costs_no_other():
    with Workers(2) as workers:
        calls = [(pow, 2, 3), (os._exit, 9), (int, "x"), *[(pow, 2, n) for n in range(4)]]
        first, dying, failing, *later = [workers.submit(*call) for call in calls]
        assert [future.result() for future in (first, *later)] == [8, 1, 2, 4, 8]
        with pytest.raises(ChildProcessError, match="code 9"):
            dying.result()
        with pytest.raises(ValueError, match="'x'"):
            failing.result()


def test_a_worker_that_dies_as_it_starts_fails_its_task(monkeypatch):
    def start_and_kill(process):
        real_start(process)
        process.kill()

    real_start = SpawnProcess.start
    monkeypatch.setattr(SpawnProcess, "start", start_and_kill)
    with Workers(1) as workers, pytest.raises(ChildProcessError):
        workers.submit(len, bytes(1_000_000)).result(timeout=60)  # more than a pipe holds


def test_tasks_run_in_a_limited_number_of_other_processes():
    with Workers(2) as workers:
        futures = [workers.submit(os.getpid) for _ in range(6)]
        processes = {future.result() for future in futures}
    assert len(processes) <= 2
    assert os.getpid() not in processes


def test_leaving_ends_unfinished_tasks():
    with Workers(1) as workers:
        futures = [workers.submit(time.sleep, 600) for _ in range(2)]
        wait(futures, timeout=0.1)
    assert all(future.cancelled() or future.exception() for future in futures)


def test_no_worker_outlives_a_parent_that_is_killed(start):
    parent = start("-c", PARENT_OF_A_BUSY_AND_AN_IDLE_WORKER)
    assert parent.stdout.readline()
    assert parent.stdout.readline()
    parent.kill()
    assert parent.communicate(timeout=60)[1] == ""


@pytest.mark.skipif(sys.platform == "win32", reason="a test cannot press Ctrl-C on Windows")
def test_ctrl_c_does_not_reach_a_worker_that_is_starting():
    with Workers(1) as workers:
        future = workers.submit(pow, 2, 3)
        while wait([future], timeout=0.005).not_done:
            for process in workers._processes:
                os.kill(process.pid, signal.SIGINT)
        assert future.result() == 8
