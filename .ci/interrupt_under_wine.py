"""Presses Ctrl-C on cfl-excel.exe just as its workers start, and checks what the run leaves.

    python3 .ci/interrupt_under_wine.py CFL-EXCEL.EXE WORKBOOK

It runs on Linux, in the environment that `windows-python` writes. The workbook needs scenarios.
Wine turns SIGINT into the console's Ctrl-C, which reaches every process of the run.
"""

import json
import os
import signal
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

INTERRUPTED = 130
PATIENCE_SECONDS = 120
# After its start, a worker needs this long before Wine passes a signal on to it. Python then
# takes several times as long to reach our code.
SECONDS_TO_HEAR_A_SIGNAL = 0.1


def commands_in(group):
    """The command line of each living process in the group."""
    commands = []
    for process in Path("/proc").glob("[0-9]*"):
        with suppress(OSError):
            if os.getpgid(int(process.name)) == group:
                commands.append((process / "cmdline").read_bytes())
    return [command for command in commands if command]


def wait_until(condition, complaint):
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not condition():
        if time.monotonic() > deadline:
            sys.exit(complaint)
        time.sleep(0.01)


def interrupt_as_workers_start(run):
    """Return what the run printed."""

    def worker_has_started():
        if run.poll() is not None:
            sys.exit("The run ended before it started a worker.")
        return any(b"multiprocessing" in command for command in commands_in(run.pid))

    wait_until(worker_has_started, "No worker was started.")
    time.sleep(SECONDS_TO_HEAR_A_SIGNAL)
    os.killpg(run.pid, signal.SIGINT)
    try:
        return run.communicate(timeout=PATIENCE_SECONDS)
    except subprocess.TimeoutExpired:
        sys.exit(f"The run still hangs {PATIENCE_SECONDS} seconds after Ctrl-C.")


def check(run, folder):
    answer, messages = interrupt_as_workers_start(run)
    if run.returncode != INTERRUPTED:
        sys.exit(f"The exit code is {run.returncode}.\n{messages.decode(errors='replace')}")
    if json.loads(answer)["stopped_by"] != "interrupt":
        sys.exit("The result does not say that it was interrupted.")
    written = sorted(path.suffix for path in folder.iterdir())
    if written != [".html", ".xlsx"]:
        sys.exit(f"The run left files of these kinds: {written}.")
    wait_until(lambda: not commands_in(run.pid), "A process has outlived the run.")


def main(program, workbook):
    with tempfile.TemporaryDirectory() as folder:
        options = ["--json", "--time-limit", "3", "--out", f"Z:{folder}"]
        run = subprocess.Popen(
            ["wine", program, "solve", workbook, *options],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            start_new_session=True,
        )
        try:
            check(run, Path(folder))
        finally:
            with suppress(ProcessLookupError):
                os.killpg(run.pid, signal.SIGKILL)
    print("Ctrl-C as the workers start: exit code 130, both files written, no process left.")


if __name__ == "__main__":
    main(*sys.argv[1:])
