import gc
import os
import shutil
import subprocess

# As the command does, before NumPy loads. Its threads would fight the other workers for the cores.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import pytest

from benchmarks.browser import chromium, chromium_path
from benchmarks.public import SHARED
from cfl_excel.analysis import plan_analysis
from cfl_excel.analysis.why_not import WhyNots
from cfl_excel.solvers.bilevel import proof
from cfl_excel.solvers.single_level import best_plan, claim_search

# These drive Chromium or LibreOffice, start a process, or read the reference cases.
SLOW_FIXTURES = {"browser", "saved_by_libreoffice", "start", "shared"}


def pytest_configure():
    # Where this is set, each process that a test starts would compile the whole package again.
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if SLOW_FIXTURES.intersection(item.fixturenames):
            item.add_marker("slow")


def pytest_collection_finish():
    # Otherwise a tenth of the time goes on searching modules and test cases for garbage.
    gc.freeze()
    gc.set_threshold(10_000)


@pytest.fixture
def shared():
    if not SHARED.is_dir():
        pytest.skip("the reference cases in ../shared are not present")
    return SHARED


@pytest.fixture(scope="module")
def browser():
    if chromium_path() is None:
        pytest.skip("Chromium is not on PATH, or playwright is not installed")
    with chromium() as running:
        yield running


@pytest.fixture(scope="session")
def saved_by_libreoffice():
    """Has LibreOffice save some files anew, and gives the folder that they are then in."""
    program = shutil.which("soffice") or shutil.which("libreoffice")
    if program is None:
        pytest.skip("LibreOffice is not installed")

    def save(paths, extension, folder, export_filter=""):
        profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
        target = f"{extension}:{export_filter}" if export_filter else extension
        options = ["--headless", "--convert-to", target, "--outdir", folder / extension]
        command = [program, profile, *options, *paths]
        subprocess.run(command, check=True, capture_output=True, timeout=300)
        return folder / extension

    return save


@pytest.fixture(params=["listing", "branching"])
def each_search(request, monkeypatch):
    """Small markets are listed whole; this also sends them to the searches meant for large ones."""
    if request.param == "branching":
        monkeypatch.setattr(best_plan, "_ENUMERATED_CELLS", -1)
        monkeypatch.setattr(best_plan, "_CLAIM_CELLS", -1)
        monkeypatch.setattr(claim_search, "_LEAF_PLANS", 1)
        monkeypatch.setattr(proof, "_FEW_PLANS", -1)


@pytest.fixture
def without_stress_tests(monkeypatch):
    """For tests of other things. These, and the break-evens, are most of a small solve's time."""
    monkeypatch.setattr(plan_analysis, "with_stress_tests", lambda plan, analysis, clock: analysis)


@pytest.fixture
def without_why_not_proofs(monkeypatch):
    """For tests of other things. Each site that is left out would get a search of its own."""
    monkeypatch.setattr(WhyNots, "improve", lambda self, clock: None)
