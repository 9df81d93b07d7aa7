import os
import signal
import subprocess
import sys
from functools import cache
from pathlib import Path
from types import SimpleNamespace

import pytest

from cfl_excel.cli import main
from cfl_excel.samples import tiny
from cfl_excel.workbook.template import template_bytes


@cache
def tiny_workbook():
    return template_bytes(tiny.problem())


@pytest.fixture
def plan(tmp_path):
    path = tmp_path / "plan.xlsx"
    path.write_bytes(tiny_workbook())
    return path


@pytest.fixture
def run(tmp_path, monkeypatch, capfd):
    """Run the command in this process, which saves loading its libraries every time."""

    def run(*arguments, code=0):
        monkeypatch.setattr(sys, "argv", ["cfl-excel", *arguments])
        with pytest.raises(SystemExit) as ending:
            main()
        stdout, stderr = capfd.readouterr()
        assert ending.value.code == code, stderr
        return SimpleNamespace(stdout=stdout, stderr=stderr)

    monkeypatch.chdir(tmp_path)
    return run


@pytest.fixture
def start(tmp_path):
    """Start Python in a process of its own, on this checkout."""
    started = []

    def heed_signals():  # background jobs inherit an order to ignore these
        signal.signal(signal.SIGINT, signal.SIG_DFL)
        signal.signal(signal.SIGHUP, signal.SIG_DFL)

    def start(*arguments):
        process = subprocess.Popen(
            [sys.executable, *arguments],
            cwd=tmp_path,
            env=os.environ | {"PYTHONPATH": str(Path(__file__).parents[2])},
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            text=True,
            preexec_fn=None if sys.platform == "win32" else heed_signals,
            start_new_session=True,
        )
        started.append(process)
        return process

    yield start
    for process in started:
        with process:
            process.kill()
