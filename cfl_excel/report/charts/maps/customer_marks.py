"""Customers on the map: a circle each, cut into slices where several firms deliver."""

import numpy as np

from cfl_excel.model.arrays import Bools, Floats
from cfl_excel.model.problem import Problem
from cfl_excel.model.result import Result
from cfl_excel.model.settings import Firm
from cfl_excel.presentation import market
from cfl_excel.presentation.terms import Terms
from cfl_excel.report.charts import paths
from cfl_excel.report.charts.canvas import Canvas, Paint
from cfl_excel.report.charts.symbols import customer_symbol

# Circles come in this many sizes, so that the slices of one size can share one path.
SIZE_STEPS = 8
# A smaller share is too thin to see.
THINNEST_SLICE = 0.01
# If the smallest customer has this share of the largest one's size, all are drawn alike.
NEARLY_EQUAL = 0.6


class CustomerMarks:
    """The size and the slices of each customer that has a place."""

    def __init__(self, result: Result, placed: Bools) -> None:
        self._terms = Terms(result)
        delivered = market.delivered_shares(result.problem, result.outcome)
        # The last owner is nobody.
        self._owners = [*delivered, None]
        shares = np.array([*delivered.values(), 1 - sum(delivered.values())])
        shares[shares < THINNEST_SLICE] = 0
        # Owners by customers.
        self._shares = shares / shares.sum(axis=0) * placed
        self.is_split: Bools = (self._shares > 0).sum(axis=0) > 1
        self.sized_by, self._sizes = _relative_sizes(result.problem, result.outcome.year)
        self.symbols = [
            customer_symbol(self._terms, owner, split=bool(self.is_split.any()))
            for owner, owned in zip(self._owners, self._shares, strict=True)
            if owned.any()
        ]

    def diameters(self, canvas: Canvas, zoom: float) -> Floats:
        """In pixels. A circle's area follows the customer's size, down to a least diameter."""
        # Slices need more room than one colour does.
        many_are_split = self.is_split.mean() > 0.25
        typical, least = (16 * zoom, 10 * zoom) if many_are_split else (11 * zoom, 5)
        most = zoom * (canvas.width / 34 + (6 if many_are_split else 0))
        # How far apart the customers would be if they were spread evenly.
        spacing = np.sqrt(canvas.width * canvas.height / len(self._sizes))
        share_of_spacing = 0.45 if self.sized_by or many_are_split else 0.2

        relative = np.maximum(np.ceil(np.sqrt(self._sizes) * SIZE_STEPS), 2) / SIZE_STEPS
        largest = np.clip(spacing * share_of_spacing * zoom, 4, most)
        largest = min(largest, typical / relative.mean())
        return np.asarray(np.maximum(relative * largest, min(largest / 2, least)))

    def draw(self, canvas: Canvas, points: Floats, diameters: Floats) -> None:
        """Large customers first, so that they do not hide the small ones."""
        slice_ends = self._shares.cumsum(axis=0)
        for diameter in np.unique(diameters)[::-1]:
            for owner, shares, ends in zip(self._owners, self._shares, slice_ends, strict=True):
                symbol = customer_symbol(self._terms, owner)
                present = (diameters == diameter) & (shares > 0)
                symbol.draw(canvas, points[present & ~self.is_split], diameter / symbol.size)
                slices = [
                    paths.pie_slice(points[c], diameter / 2, ends[c] - shares[c], ends[c])
                    for c in np.flatnonzero(present & self.is_split)
                ]
                edge_width = min(diameter / 25, 0.6)
                canvas.path("".join(slices), Paint(symbol.fill, symbol.edge, edge_width))


def _relative_sizes(problem: Problem, year: int) -> tuple[str, Floats]:
    """What the circles are sized by, if anything, and each customer's share of the largest."""
    measure, sizes = "demand", problem.demand_in(year)
    if np.isnan(sizes).mean() > 0.5:
        best_profits = [np.fmax.reduce(problem.profits(firm), axis=0) for firm in Firm]
        measure, sizes = "profit at stake", np.fmax(*best_profits)
    sizes = np.fmax(sizes, 0.0)
    if sizes.min() >= NEARLY_EQUAL * sizes.max():
        return "", np.ones(len(sizes))
    return measure, sizes / sizes.max()
