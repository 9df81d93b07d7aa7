from functools import cache

import pytest

from cfl_excel.analysis.workers import Workers
from cfl_excel.interactive import workspace as workspace_module
from cfl_excel.interactive.workspace import Workspace
from cfl_excel.samples import sample_bytes

sample = cache(sample_bytes)


class IdleWorkers(Workers):
    """They start no process until there is a job, which saves most tests a second."""

    def submit(self, fn, /, *args):
        return super().submit(fn, *args) if args else None


@pytest.fixture(autouse=True)
def no_warm_up(monkeypatch):
    monkeypatch.setattr(workspace_module, "Workers", IdleWorkers)


@pytest.fixture
def saved(tmp_path):
    """Write a sample where a planner would have it."""

    def save(name):
        (tmp_path / f"{name}.xlsx").write_bytes(sample(name))
        return tmp_path / f"{name}.xlsx"

    return save


@pytest.fixture
def workspace(tmp_path_factory):
    workspace = Workspace(tmp_path_factory.mktemp("scratch"))
    yield workspace
    workspace.close()
