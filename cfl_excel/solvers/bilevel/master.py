"""The linear programme of the branch and cut."""

import math
from dataclasses import dataclass

import numpy as np

from cfl_excel.model.arrays import Floats
from cfl_excel.solvers import highs
from cfl_excel.solvers.bilevel.benders import Cut
from cfl_excel.solvers.bilevel.joint import JointMarket, Spending
from cfl_excel.solvers.choices import Choices

# A cut is dropped once it has been slack in this many solves, and counts if violated by this much.
_SLACK_SOLVES = 60
_VIOLATION = 2e-9


@dataclass(frozen=True)
class Point:
    """A solution: each row's share of being open for either firm, and the columns behind that."""

    ours: Floats
    theirs: Floats
    # What the follower earns, before its overhead.
    their_profit: float
    columns: Floats
    bound: float
    # What opening each of the leader's rows would add to the bound.
    reduced_costs: Floats


class Master:
    """Maximises the leader's revenue less its charges, over both firms' sites and revenues."""

    def __init__(self, joint: JointMarket, choices: Choices, case: Spending) -> None:
        theirs = joint.replies_in(case)
        self._overhead, self._rows = choices.overhead, len(choices.cost)
        self._our_sites = np.array([*choices.required, *choices.optional], dtype=np.intp)
        self._their_sites = theirs.optional[: 0 if joint.market.zero_sum else None]
        self._their_cost = theirs.cost * (case is not Spending.UNSPENT)
        self._unit = joint.market_worth / highs.PROFIT_SCALE or 1.0
        sites = len(self._our_sites) + len(self._their_sites)
        revenues = [float(p.max(axis=0).sum()) / self._unit for p in (joint.ours, joint.theirs)]
        # The columns are the leader's sites, the follower's sites, and the two firms' revenues.
        self._low, self._high = np.zeros(sites + 2), np.append(np.ones(sites), revenues)
        none = np.zeros(self._rows)
        self._profit = self._row(Cut(1.0, 0.0, 0.0, choices.cost, none))
        self._model = highs.new_model(
            presolve="off", simplex_scale_strategy=0, simplex_dual_edge_weight_strategy=1
        )
        self._all = np.arange(sites + 2, dtype=np.int32)
        self._model.addVars(sites + 2, self._low, self._high)
        self._model.changeColsCost(sites + 2, self._all, -self._profit)
        # A copy of the rows, and for each the number of solves in a row in which it was slack.
        self._matrix = np.zeros((0, sites + 2))
        self._limits, self._slack_for = np.zeros(0), np.zeros(0)

        limits = [(weight, none, most) for weight, most in _limits(choices)]
        limits += [(none, weight, most) for weight, most in _limits(theirs)]
        if case is Spending.SPENT:
            limits.append((none, -theirs.cost / joint.least_charge, -1.0))
        for our_weight, their_weight, most in limits:
            self.require(our_weight, most, their_weight)

    def _row(self, cut: Cut) -> Floats:
        sites = (cut.per_our_site[self._our_sites], cut.per_their_site[self._their_sites])
        return np.append(np.concatenate(sites) / -self._unit, (cut.ours, cut.theirs))

    def require(self, ours: Floats, most: float, theirs: Floats | float = 0.0) -> None:
        """Limit a weighted sum of open sites for good."""
        weights = (-self._unit * ours, -self._unit * (theirs + np.zeros(self._rows)))
        self._add(self._row(Cut(0.0, 0.0, 0.0, *weights))[None], np.array([most]), -math.inf)

    def add_violated(self, cuts: list[Cut], point: Point) -> bool:
        """Add the cuts that the point violates, and say whether there were any."""
        rows = np.array([self._row(cut) for cut in cuts])
        limits = np.array([cut.constant / self._unit for cut in cuts])
        violated = rows @ point.columns > limits + _VIOLATION
        if violated.any():
            self._add(rows[violated], limits[violated], 0.0)
        return bool(violated.any())

    def _add(self, rows: Floats, limits: Floats, age: float) -> None:
        """Rows of an age of minus infinity are never dropped."""
        row, column = np.nonzero(np.abs(rows) > 1e-9)
        starts, count = row.searchsorted(np.arange(len(rows))).astype(np.int32), len(rows)
        entries = (len(row), starts, column.astype(np.int32), rows[row, column])
        self._model.addRows(count, np.full(count, -np.inf), limits, *entries)
        self._matrix = np.vstack([self._matrix, rows])
        self._limits = np.append(self._limits, limits)
        self._slack_for = np.append(self._slack_for, np.full(count, age))

    def fix(self, low: Floats, high: Floats) -> None:
        """Keep each of the leader's rows between these."""
        count = len(self._our_sites)
        self._low[:count], self._high[:count] = low[self._our_sites], high[self._our_sites]
        self._model.changeColsBounds(len(self._all), self._all, self._low, self._high)
        self._drop_slack_cuts()

    def _drop_slack_cuts(self) -> None:
        """Dropping rows is slow, so it waits until there are several."""
        old = np.flatnonzero(self._slack_for > _SLACK_SOLVES)
        if len(old) > _SLACK_SOLVES / 3:
            self._model.deleteRows(len(old), old.astype(np.int32))
            kept = self._slack_for <= _SLACK_SOLVES
            self._matrix, self._limits = self._matrix[kept], self._limits[kept]
            self._slack_for = self._slack_for[kept]

    def solve(self) -> Point | None:
        """None if there is no solution.

        A bound is worked out from the duals (Neumaier and Shcherbina, 2004), so that it holds
        whatever HiGHS has rounded or left out.
        """
        highs.run(self._model, None)
        if self._model.getModelStatus() == highs.Status.kInfeasible:
            return None
        solution = self._model.getSolution()
        columns, duals = np.array(solution.col_value), np.maximum(-np.array(solution.row_dual), 0.0)
        reduced = self._profit - duals @ self._matrix
        bound = duals @ self._limits + np.maximum(reduced * self._low, reduced * self._high).sum()
        tight = self._limits - self._matrix @ columns < 1e-7
        self._slack_for = np.where(tight, np.minimum(self._slack_for, 0.0), self._slack_for + 1)

        ours, theirs, reduced_costs = np.zeros((3, self._rows))
        count = len(self._our_sites)
        ours[self._our_sites], theirs[self._their_sites] = columns[:count], columns[count:-2]
        reduced_costs[self._our_sites] = reduced[:count] * self._unit
        their_profit = float(columns[-1] * self._unit - self._their_cost @ theirs)
        bound = float(bound * self._unit - self._overhead)
        return Point(ours, theirs, their_profit, columns, bound, reduced_costs)


def _limits(choices: Choices) -> list[tuple[Floats, float]]:
    """The maximum, the budget and the groups, each as weights and a limit."""
    limits = [(choices.new.astype(float), float(choices.most_new))]
    if 0 < choices.budget < math.inf:
        limits.append((choices.setup / choices.budget, 1.0))
    groups = np.flatnonzero(np.bincount(choices.group) > 1)
    return limits + [((choices.group == group).astype(float), 1.0) for group in groups]
