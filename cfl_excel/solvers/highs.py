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
# The options that solve transportation problems fastest: no presolve, and Devex pricing.
_FOR_FLOWS = {"presolve": "off", "simplex_dual_edge_weight_strategy": 1}
# Any other status is a failure.
_ANSWERS = (Status.kOptimal, Status.kInfeasible, Status.kTimeLimit, Status.kInterrupt)
_THREAD_NAME = "cfl-excel HiGHS"
# Seconds between looks at the clock, and how long HiGHS then gets to stop.
_POLL_SECONDS = 0.05
_SECONDS_TO_STOP = 0.25
# A linear programme with fewer columns ends at once, so it needs no clock.
_INSTANT_COLUMNS = 3_000
# With no more columns, HiGHS's search for a first whole solution takes longer than all the rest.
_FEW_COLUMNS = 200
# No machine solves more columns a second, so a programme that needs more is not started.
_COLUMNS_A_SECOND = 500_000
# Making a model takes longer than solving a small one, so each thread keeps one to reuse.
_per_thread = threading.local()


class SolverError(RuntimeError):
    """HiGHS failed: it gave no answer, and not for lack of time."""


def new_model(**options: Any) -> highspy.Highs:
    """An empty model with exact tolerances."""
    model: highspy.Highs = cast(Any, highspy).Highs()
    for name, value in (EXACT | options).items():
        model.setOptionValue(name, value)
    return model


def run(model: highspy.Highs, clock: Clock | None) -> bool:
    """Solve until done or out of time. A model that is solved at once needs no clock.

    Returns False if HiGHS had to be left running. The model must then not be read.
    """
    if clock is None:
        _solve(model)
    elif not _solve_in_thread(model, clock):
        return False
    status = model.getModelStatus()
    if status == Status.kMemoryLimit:
        raise MemoryError("HiGHS ran out of memory")
    if status not in _ANSWERS:
        raise SolverError(f"HiGHS ended with the status '{model.modelStatusToString(status)}'")
    return True


def still_running() -> bool:
    """Whether a solve was left running. Python would wait for it before it exits."""
    return any(thread.name == _THREAD_NAME for thread in threading.enumerate())


class _SolveThread(threading.Thread):
    """One solve. It keeps any error for the thread that waits for it."""

    def __init__(self, model: highspy.Highs) -> None:
        super().__init__(name=_THREAD_NAME, daemon=False)
        self._model = model
        self.error: Exception | None = None

    def run(self) -> None:
        try:
            _solve(self._model)
        except Exception as error:
            self.error = error


def _solve_in_thread(model: highspy.Highs, clock: Clock) -> bool:
    """Whether the solve ended. In some long steps HiGHS ignores its time limit and callbacks."""
    abandoned = threading.Event()
    model.setOptionValue("time_limit", max(clock.left, 1e-3))
    # A linear programme asks through the simplex callback, and an integer one through its own.
    callbacks = (model.cbSimplexInterrupt, model.cbMipInterrupt)
    for callback in callbacks:
        callback.subscribe(lambda event: event.interrupt(abandoned.is_set() or clock.expired))

    thread = _SolveThread(model)
    thread.start()
    try:
        while thread.is_alive() and not clock.expired:
            thread.join(_POLL_SECONDS)
    finally:
        abandoned.set()
    thread.join(_SECONDS_TO_STOP)
    if thread.is_alive():
        return False

    for callback in callbacks:
        cast(Any, callback).clear()
    if thread.error is not None:
        raise thread.error
    return True


def _solve(model: highspy.Highs) -> None:
    # A thread's first solve fixes how many workers HiGHS has there, and a later solve that asks
    # for another number fails. The resets keep our number and a calling program's apart.
    highspy.Highs.resetGlobalScheduler(True)
    model.run()
    if model.getModelStatus() not in _ANSWERS:
        # A basis from an earlier solve can be to blame, so try once more without it.
        model.clearSolver()
        model.run()
    highspy.Highs.resetGlobalScheduler(True)


@dataclass(frozen=True)
class Rows:
    """A family of constraints `sum(coefficient * column) <= limit`.

    `row`, `column` and `coefficient` have an entry for each term, and `limit` one for each row.
    """

    row: Ints
    column: Ints
    coefficient: Floats
    limit: Floats


@dataclass(frozen=True)
class Solution:
    """The columns' values, and the linear programme's duals for the first family of rows."""

    values: Floats
    duals: Floats
    optimal: bool = True


class ArraySolver:
    """Maximises over columns from 0 to 1. It bypasses PuLP because it runs thousands of times."""

    def __init__(self, clock: Clock) -> None:
        self.clock = clock
        # One plan's programme is much like the last one's, so its basis saves most of the pivots.
        self._last_basis: highspy.HighsBasis | None = None
        self._last_shape = (0, 0)

    def has_time_for(self, columns: int) -> bool:
        """Whether a programme of this size is worth starting."""
        if columns < _INSTANT_COLUMNS:
            return True
        return not self.clock.expired and self.clock.left > columns / _COLUMNS_A_SECOND

    def maximise(
        self, profit: Floats, families: list[Rows], whole_by: Clock | None = None
    ) -> Solution | None:
        """The most profitable values of the columns, or None if time ran out.

        With `whole_by`, each value is 0 or 1, and they are the best found before that clock ends.
        """
        if not self.has_time_for(len(profit)):
            return None
        scale = PROFIT_SCALE / float(np.abs(profit).max() or 1.0)
        loss = -profit * scale
        solved = self._solve_linear(loss, families)
        if solved is None:
            return None

        row_duals = np.array(solved.row_dual[: len(families[0].limit)])
        duals = np.maximum(-row_duals / scale, 0.0)
        values = without_rounding_errors(np.array(solved.col_value))
        if whole_by is None or (values == values.round()).all():
            return Solution(values, duals)
        return _solve_whole(loss, families, duals, whole_by)

    def _solve_linear(self, loss: Floats, families: list[Rows]) -> highspy.HighsSolution | None:
        instant = len(loss) < _INSTANT_COLUMNS
        model = _reused_model() if instant else new_model(**_FOR_FLOWS)
        _load(model, loss, families)
        shape = (model.getNumRow(), len(loss))
        if self._last_basis is not None and shape == self._last_shape:
            model.setBasis(self._last_basis)
        ended = run(model, None if instant else self.clock)
        if not ended or not _is_optimal(model):
            return None
        self._last_basis = model.getBasis()
        self._last_shape = shape
        return model.getSolution()


def without_rounding_errors(values: Floats) -> Floats:
    """The values, with those that are all but whole made whole."""
    rounded = values.round()
    return np.where(np.abs(values - rounded) > 1e-9, values, rounded)


def _solve_whole(
    loss: Floats, families: list[Rows], duals: Floats, clock: Clock
) -> Solution | None:
    """The best values of 0 or 1 that are found in time. The linear `duals` are passed on."""
    if clock.expired:
        return None
    model = new_model(mip_heuristic_run_feasibility_jump=len(loss) > _FEW_COLUMNS)
    _load(model, loss, families, whole=True)
    if not run(model, clock) or not model.getSolution().value_valid:
        return None
    values = np.array(model.getSolution().col_value).round()
    return Solution(values, duals, _is_optimal(model))


def _reused_model() -> highspy.Highs:
    if not hasattr(_per_thread, "model"):
        _per_thread.model = new_model(**_FOR_FLOWS)
    model: highspy.Highs = _per_thread.model
    return model


def _is_optimal(model: highspy.Highs) -> bool:
    status = model.getModelStatus()
    if status == Status.kInfeasible:
        raise SolverError("HiGHS found no deliveries, although making none is allowed")
    return status == Status.kOptimal


def _load(model: highspy.Highs, loss: Floats, families: list[Rows], whole: bool = False) -> None:
    """Replace the model's programme by that of minimising the loss under these rows."""
    rows = _stacked(families)
    column_count, row_count = len(loss), len(rows.limit)
    by_column = rows.column.argsort(kind="stable")
    column_starts = rows.column[by_column].searchsorted(np.arange(column_count))
    cast(Any, model).passModel(
        column_count,
        row_count,
        len(by_column),
        1,  # the terms come column by column
        1,  # minimise
        0.0,  # the objective's constant
        loss,
        np.zeros(column_count),  # the columns' limits
        np.ones(column_count),
        np.full(row_count, -np.inf),  # the rows' limits
        rows.limit,
        column_starts.astype(np.int32),
        rows.row[by_column].astype(np.int32),
        rows.coefficient[by_column],
        np.full(column_count, whole, dtype=np.int32),
    )


def _stacked(families: list[Rows]) -> Rows:
    """The families as one, each numbered on from the one before."""
    numbers = []
    first_row = 0
    for family in families:
        numbers.append(family.row + first_row)
        first_row += len(family.limit)
    return Rows(
        row=np.concatenate(numbers),
        column=np.concatenate([family.column for family in families]),
        coefficient=np.concatenate([family.coefficient for family in families]),
        limit=np.concatenate([family.limit for family in families]),
    )
