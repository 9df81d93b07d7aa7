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
_FOR_FLOWS = {"presolve": "off", "simplex_dual_edge_weight_strategy": 1}  # Devex
_THREAD_NAME = "cfl-excel HiGHS"
# A linear programme with fewer columns is over before anyone could wait for it.
_INSTANT_COLUMNS = 3_000
# No machine solves them faster than this, so there is no use in starting a larger one.
_COLUMNS_A_SECOND = 500_000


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


class ArraySolver:
    """Solves 0-1 programmes given as arrays. It skips PuLP because it runs thousands of times."""

    def __init__(self, clock: Clock) -> None:
        self._clock = clock
        # A plan's claims are much like the last plan's, so its basis saves most of the pivots.
        self._basis: highspy.HighsBasis | None = None
        self._shape = (0, 0)

    def has_time_for(self, columns: int) -> bool:
        if columns < _INSTANT_COLUMNS:
            return True
        return not self._clock.expired and self._clock.left > columns / _COLUMNS_A_SECOND

    def maximise(self, profit: Floats, families: list[Rows]) -> tuple[Ints, Floats] | None:
        """The columns to set to 1, and the first family's prices. None if time ran out."""
        if not self.has_time_for(len(profit)):
            return None
        scale = PROFIT_SCALE / float(np.abs(profit).max() or 1.0)
        highs = _load(-profit * scale, families)
        shape = (highs.getNumRow(), highs.getNumCol())
        if self._basis is not None and shape == self._shape:
            highs.setBasis(self._basis)
        if not self._solved(highs, instant=len(profit) < _INSTANT_COLUMNS):
            return None
        self._basis, self._shape = highs.getBasis(), shape
        solution = highs.getSolution()
        duals = np.maximum(-np.array(solution.row_dual[: len(families[0].limit)]) / scale, 0.0)
        values = np.array(solution.col_value)
        if np.abs(values - values.round()).max() > 1e-7:
            columns = np.arange(len(profit), dtype=np.int32)
            highs.changeColsIntegrality(len(profit), columns, np.ones(len(profit), dtype=np.uint8))
            highs.setOptionValue("presolve", "choose")
            if not self._solved(highs, instant=False):
                return None
            values = np.array(highs.getSolution().col_value)
        return np.flatnonzero(values > 0.5), duals

    def _solved(self, highs: highspy.Highs, instant: bool) -> bool:
        if instant:
            highs.run()
        elif not run(highs, self._clock):
            return False
        return highs.getModelStatus() == highspy.HighsModelStatus.kOptimal


def _load(objective: Floats, families: list[Rows]) -> highspy.Highs:
    highs: highspy.Highs = cast(Any, highspy).Highs()
    for name, value in {**EXACT, **_FOR_FLOWS}.items():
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
