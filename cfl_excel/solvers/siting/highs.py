"""Running HiGHS so that the clock and Ctrl-C are obeyed."""

import threading
from dataclasses import dataclass
from typing import Any, cast

import highspy
import numpy as np

from cfl_excel.model.arrays import Floats, Ints
from cfl_excel.solvers.clock import Clock

# HiGHS's tolerances are absolute, so profits are scaled to make the largest this big.
PROFIT_SCALE = 1e3
EXACT: dict[str, Any] = {
    "output_flag": False,
    "threads": 1,
    "mip_rel_gap": 0.0,  # the default of 0.01% is no proof
    "mip_abs_gap": 1e-7,
    "mip_feasibility_tolerance": 1e-8,
    "dual_feasibility_tolerance": 1e-8,
}
_THREAD_NAME = "cfl-excel HiGHS"
# A linear programme with fewer columns is over before anyone could wait for it.
_INSTANT_COLUMNS = 3_000


def run(highs: highspy.Highs, clock: Clock) -> bool:
    """Solve until done or out of time. False if HiGHS had to be left running: do not read it.

    In some long steps HiGHS heeds neither its time limit nor its callbacks, hence the thread.
    """
    highs.setOptionValue("time_limit", max(clock.left, 1e-3))
    highs.cbMipInterrupt.subscribe(lambda event: event.interrupt(clock.expired))
    worker = threading.Thread(target=highs.run, name=_THREAD_NAME, daemon=True)
    worker.start()
    while worker.is_alive() and not clock.expired:
        worker.join(0.05)
    worker.join(0.25)
    return not worker.is_alive()


def still_running() -> bool:
    """Whether a solve was left behind. Python cannot shut down cleanly around one."""
    return any(thread.name == _THREAD_NAME for thread in threading.enumerate())


@dataclass(frozen=True)
class Rows:
    """Constraints `sum(coefficient * column) <= limit`, given entry by entry."""

    row: Ints
    column: Ints
    coefficient: Floats
    limit: Floats


def maximise(profit: Floats, families: list[Rows], clock: Clock) -> tuple[Ints, Floats] | None:
    """The best columns to set to 1, and the first family's prices in the linear relaxation.

    This skips PuLP because it is called thousands of times on ready arrays. None if time ran out.
    """
    scale = PROFIT_SCALE / float(np.abs(profit).max() or 1.0)
    highs = _load(-profit * scale, families)
    if len(profit) < _INSTANT_COLUMNS:
        highs.run()
    elif clock.expired or not run(highs, clock):
        return None
    if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
        return None
    solution = highs.getSolution()
    prices = np.maximum(-np.array(solution.row_dual[: len(families[0].limit)]) / scale, 0.0)
    values = np.array(solution.col_value)
    if np.abs(values - values.round()).max() > 1e-7:
        columns = np.arange(len(profit), dtype=np.int32)
        highs.changeColsIntegrality(len(profit), columns, np.ones(len(profit), dtype=np.uint8))
        highs.setOptionValue("presolve", "choose")
        if not run(highs, clock) or highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            return None
        values = np.array(highs.getSolution().col_value)
    return np.flatnonzero(values > 0.5), prices


def _load(objective: Floats, families: list[Rows]) -> highspy.Highs:
    highs: highspy.Highs = cast(Any, highspy).Highs()
    for name, value in {**EXACT, "presolve": "off"}.items():
        highs.setOptionValue(name, value)
    size = len(objective)
    highs.addVars(size, np.zeros(size), np.ones(size))
    highs.changeColsCost(size, np.arange(size, dtype=np.int32), objective)
    for rows in families:
        count, order = len(rows.limit), np.argsort(rows.row, kind="stable")
        starts = np.searchsorted(rows.row[order], np.arange(count)).astype(np.int32)
        columns, entries = rows.column[order].astype(np.int32), rows.coefficient[order]
        highs.addRows(
            count, np.full(count, -np.inf), rows.limit, len(order), starts, columns, entries
        )
    return highs
