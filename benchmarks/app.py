"""The app as a planner meets it: the command in a process of its own, and clicks in Chromium."""

import random
import re
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from statistics import median, quantiles
from typing import Any, NamedTuple

from benchmarks.browser import chromium, chromium_path
from benchmarks.instances import at_hand, workbook
from benchmarks.table import Cells, Table, Trial

_ORDINARY = """
    trials/bare-matrix trials/india-pharma trials/london-dark-stores trials/us-food-service
    studies/nearest-40x300 studies/shared-40x300 years/years-nearest-40x300
    years/years-shared-40x300 years/phases-nearest-40x300 years/phases-shared-40x300 samples/france
"""
_LARGE = """
    hard/3000-customers hard/unsplit generated/region-200x5000
"""
_CLICKS = 40
_MEMORY_AFTER = (100, 250, 500, 1000)
_SOLVE_SECONDS = 5
# Clicks a mark, and waits for the frame that shows its score. The score is busy until then.
_TIMED_CLICK = """async (mark) => {
  const score = document.querySelector(".score");
  const scored = new Promise((resolve) => {
    const observer = new MutationObserver(() => {
      if (score.ariaBusy === "false") resolve(observer.disconnect());
    });
    observer.observe(score, { attributeFilter: ["aria-busy"] });
  });
  const started = performance.now();
  mark.click();
  await scored;
  await new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
  return [(performance.now() - started) / 1000, Boolean(score.querySelector(".estimate"))];
}"""


class Click(NamedTuple):
    """From a click to the redrawn map and score."""

    seconds: float
    is_estimate: bool


def tables() -> dict[str, Table]:
    """The app's tables, by name. They have no cases without Chromium and playwright."""

    def cases(row: Any, names: str) -> dict[str, Any]:
        return {name: partial(row, name) for name in at_hand(*names.split()) if chromium_path()}

    return {
        "clicks": Table(
            f"Seconds from a click in the app to the redrawn map, over {_CLICKS} clicks.",
            ("Median", "Nine in ten", "Slowest", "First shown as estimates"),
            cases(_times, _ORDINARY + _LARGE),
        ),
        "app-memory": Table(
            "Megabytes of the app's server, and of the page's scripts, after so many clicks.",
            tuple(f"{count:,}" for count in _MEMORY_AFTER),
            cases(_memory, "trials/us-food-service"),
        ),
    }


def _times(name: str, trial: Trial) -> Cells:
    with _what_if(name, trial) as (page, _):
        clicks = list(_clicks(page, random.Random(trial.seed), _CLICKS))
    seconds = [click.seconds for click in clicks]
    figures = (median(seconds), quantiles(seconds, n=10)[-1], max(seconds))
    return *(f"{figure:.2f}" for figure in figures), str(sum(c.is_estimate for c in clicks))


def _memory(name: str, trial: Trial) -> Cells:
    cells = []
    with _what_if(name, trial) as (page, server):
        tools = page.context.new_cdp_session(page)
        for done, _ in enumerate(_clicks(page, random.Random(trial.seed), _MEMORY_AFTER[-1]), 1):
            if done in _MEMORY_AFTER:
                tools.send("HeapProfiler.collectGarbage")
                heap = tools.send("Runtime.getHeapUsage")["usedSize"] / 1e6
                cells.append(f"{_resident_megabytes(server)} and {heap:.1f}")
    return tuple(cells)


def _resident_megabytes(process: int) -> str:
    status = Path(f"/proc/{process}/status")
    found = re.search(r"VmRSS:\s*(\d+)", status.read_text()) if status.exists() else None
    return f"{int(found[1]) / 1000:.0f}" if found else "unknown"


@contextmanager
def _what_if(name: str, trial: Trial) -> Iterator[tuple[Any, int]]:
    """The what-if screen after a short solve, and the number of the server's process."""
    path = workbook(name, trial.folder, trial.seed)
    command = [sys.executable, "-m", "cfl_excel", "app", str(path), "--no-browser"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL, "text": True}
    with subprocess.Popen(command, **pipes) as server, chromium() as browser:
        try:
            page = browser.new_page(viewport={"width": 1440, "height": 800})
            page.set_default_timeout(120_000)
            page.goto(server.stdout.readline().strip())
            page.get_by_role("button", name="Find the best plan").click()
            page.wait_for_selector(".moves, iframe")
            page.wait_for_timeout(1000 * trial.limit(_SOLVE_SECONDS))
            page.evaluate("document.querySelector('[key=stop]')?.click()")
            page.wait_for_selector("iframe")
            page.get_by_role("button", name="What if").click()
            page.wait_for_selector(".score .badge")
            yield page, server.pid
        finally:
            server.terminate()


def _clicks(page: Any, dice: random.Random, count: int) -> Iterator[Click]:
    """Open a site and drop one by turns, so that plans stay of a likely size and seldom repeat."""
    kinds = (".candidate, .follower.new:not(.lost)", ".leader.new, .lost")
    sites = [page.locator(f".market button:is({kind}):not(.unusable)") for kind in kinds]
    for done in range(count):
        marks = sites[done % 2] if sites[done % 2].count() else sites[1 - done % 2]
        yield Click(*marks.nth(dice.randrange(marks.count())).evaluate(_TIMED_CLICK))
