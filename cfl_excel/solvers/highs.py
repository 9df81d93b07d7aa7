"""Running HiGHS so that the clock and Ctrl-C are obeyed, and no failure goes unnoticed."""

import threading
from dataclasses import dataclass
from typing import Any, cast

import highspy
import numpy as np

from cfl_excel.model.arrays import Floats, Ints
from cfl_excel.solvers.clock import Clock

Status = highspy.HighsModelStatus
# HiGHS's tolerances are absolute, so profits are scaled to make the largest this big.
PROFIT_SCALE = 1e3
EXACT: dict[str, Any] = {
    "output_flag": False,
    "threads": 1,
    "mip_rel_gap": 0.0,  # the default of 0.01% is no proof
    "mip_abs_gap": 1e-7,
    "mip_feasibility_tolerance": 1e-9,
    "primal_feasibility_tolerance": 1e-9,
    "dual_feasibility_tolerance": 1e-8,
}
_FOR_FLOWS = {"presolve": "off", "simplex_dual_edge_weight_strategy": 1}  # Devex
_ANSWERS = (Status.kOptimal, Status.kInfeasible, Status.kTimeLimit, Status.kInterrupt)
_THREAD_NAME = "cfl-excel HiGHS"
# A linear programme with fewer columns is over before anyone could wait for it.
_INSTANT_COLUMNS = 3_000
# No machine solves them faster than this, so there is no use in starting a larger one.
_COLUMNS_A_SECOND = 500_000
_spare = threading.local()


class SolverError(RuntimeError):
    """HiGHS failed, which is neither an answer nor a lack of time."""


def new_model(**options: Any) -> highspy.Highs:
    """An empty model with exact tolerances."""
    model: highspy.Highs = cast(Any, highspy).Highs()
    for name, value in (EXACT | options).items():
        model.setOptionValue(name, value)
    return model


def run(model: highspy.Highs, clock: Clock | None) -> bool:
    """Solve until done or out of time. False if HiGHS had to be left running: do not read it.

    In some long steps HiGHS heeds neither its time limit nor its callbacks, hence the thread.
    Python waits for it before it exits. A model that takes an instant needs no clock.
    """
    if clock is None:
        _solve(model)
    else:
        abandoned = threading.Event()
        model.setOptionValue("time_limit", max(clock.left, 1e-3))
        # A linear programme asks through the simplex callback, and an integer one through its own.
        callbacks = (model.cbSimplexInterrupt, model.cbMipInterrupt)
        for callback in callbacks:
            callback.subscribe(lambda event: event.interrupt(abandoned.is_set() or clock.expired))
        worker = threading.Thread(target=_solve, args=(model,), name=_THREAD_NAME, daemon=False)
        worker.start()
        try:
            while worker.is_alive() and not clock.expired:
                worker.join(0.05)
        finally:
            abandoned.set()
        worker.join(0.25)
        if worker.is_alive():
            return False
        for callback in callbacks:
            cast(Any, callback).clear()
    status = model.getModelStatus()
    if status == Status.kMemoryLimit:
        raise MemoryError("HiGHS ran out of memory")
    if status not in _ANSWERS:
        raise SolverError(f"HiGHS ended with the status '{model.modelStatusToString(status)}'")
    return True


def _solve(model: highspy.Highs) -> None:
    # A thread's first solve fixes how many workers HiGHS has there, and a solve that asks for
    # another number fails. So neither may the caller's number bind us, nor ours the caller.
    highspy.Highs.resetGlobalScheduler(True)
    model.run()
    if model.getModelStatus() not in _ANSWERS:
        model.clearSolver()  # a basis from an earlier solve can be to blame
        model.run()
    highspy.Highs.resetGlobalScheduler(True)


def still_running() -> bool:
    """Whether a solve was left behind, which Python would wait for at exit."""
    return any(thread.name == _THREAD_NAME for thread in threading.enumerate())


@dataclass(frozen=True)
class Rows:
    """Constraints `sum(coefficient * column) <= limit`, given entry by entry."""

    row: Ints
    column: Ints
    coefficient: Floats
    limit: Floats


@dataclass(frozen=True)
class Solution:
    """The columns' values, and the duals of the first family of rows in the linear programme."""

    values: Floats
    duals: Floats
    optimal: bool = True


class ArraySolver:
    """Maximises over columns from 0 to 1. It skips PuLP because it runs thousands of times."""

    def __init__(self, clock: Clock) -> None:
        self.clock = clock
        # A plan's claims are much like the last plan's, so its basis saves most of the pivots.
        self._basis: highspy.HighsBasis | None = None
        self._shape = (0, 0)

    def has_time_for(self, columns: int) -> bool:
        """Whether a programme of this size is worth starting."""
        if columns < _INSTANT_COLUMNS:
            return True
        return not self.clock.expired and self.clock.left > columns / _COLUMNS_A_SECOND

    def maximise(
        self, profit: Floats, families: list[Rows], whole_by: Clock | None = None
    ) -> Solution | None:
        """None if time ran out. With `whole_by`, the best whole columns found by that clock."""
        if not self.has_time_for(len(profit)):
            return None
        scale = PROFIT_SCALE / float(np.abs(profit).max() or 1.0)
        instant = len(profit) < _INSTANT_COLUMNS
        if instant and not hasattr(_spare, "model"):
            _spare.model = new_model(**_FOR_FLOWS)
        model = _load(
            _spare.model if instant else new_model(**_FOR_FLOWS), -profit * scale, families
        )
        shape = (model.getNumRow(), len(profit))
        if self._basis is not None and shape == self._shape:
            model.setBasis(self._basis)
        if not run(model, None if instant else self.clock) or not _is_optimal(model):
            return None
        self._basis, self._shape = model.getBasis(), shape
        solution = model.getSolution()
        duals = np.maximum(-np.array(solution.row_dual[: len(families[0].limit)]) / scale, 0.0)
        values = np.array(solution.col_value)
        fractional = np.abs(values - values.round()) > 1e-9
        if whole_by is None or not fractional.any():
            return Solution(np.where(fractional, values, values.round()), duals)
        model = _load(new_model(), -profit * scale, families, whole=True)
        if whole_by.expired or not run(model, whole_by) or not model.getSolution().value_valid:
            return None
        return Solution(np.array(model.getSolution().col_value).round(), duals, _is_optimal(model))


def _is_optimal(model: highspy.Highs) -> bool:
    if model.getModelStatus() == Status.kInfeasible:
        raise SolverError("HiGHS found no deliveries, although making none is allowed")
    return model.getModelStatus() == Status.kOptimal


def _load(
    model: highspy.Highs, objective: Floats, families: list[Rows], whole: bool = False
) -> highspy.Highs:
    size, limit = len(objective), np.concatenate([rows.limit for rows in families])
    offsets = np.cumsum([0, *(len(rows.limit) for rows in families)])
    row = np.concatenate([rows.row + at for rows, at in zip(families, offsets, strict=False)])
    column = np.concatenate([rows.column for rows in families])
    order = column.argsort(kind="stable")
    cast(Any, model).passModel(
        *(size, len(limit), len(row), 1, 1, 0.0),  # by column, minimising, with no offset
        *(objective, np.zeros(size), np.ones(size), np.full(len(limit), -np.inf), limit),
        column[order].searchsorted(np.arange(size)).astype(np.int32),
        row[order].astype(np.int32),
        np.concatenate([rows.coefficient for rows in families])[order],
        np.full(size, whole, dtype=np.int32),
    )
    return model
