"""Customers on the map: a circle each, cut into slices where several firms deliver."""

import numpy as np

from cfl_excel.model.arrays import Bools, Floats
from cfl_excel.model.problem import Problem
from cfl_excel.model.result import Result
from cfl_excel.model.settings import Firm
from cfl_excel.presentation import market
from cfl_excel.presentation.palette import MUTED
from cfl_excel.presentation.terms import Terms
from cfl_excel.report.charts import paths
from cfl_excel.report.charts.canvas import Canvas, Paint
from cfl_excel.report.charts.symbols import customer_symbol

SIZE_STEPS = 8
# A smaller share is too thin to see.
THINNEST_SLICE = 0.01


class CustomerMarks:
    """The size and the slices of each customer that has a place."""

    def __init__(self, result: Result, placed: Bools) -> None:
        self._terms = Terms(result)
        delivered = market.delivered_shares(result.problem, result.outcome)
        self._owners = [*delivered, None]
        shares = np.array([*delivered.values(), 1 - sum(delivered.values())])
        shares[shares < THINNEST_SLICE] = 0
        self._shares = shares / shares.sum(axis=0) * placed
        self.split: Bools = (self._shares > 0).sum(axis=0) > 1
        self.sized_by, self._sizes = _sizes(result.problem)
        self.legend = [
            customer_symbol(self._terms, owner, bool(self.split.any()))
            for owner, share in zip(self._owners, self._shares, strict=True)
            if share.any()
        ]

    def diameters(self, canvas: Canvas) -> Floats:
        """Sizes come in a few steps, since SVG can then reuse one circle for each."""
        pies = self.split.mean() > 0.25
        # In pixels. Slices need more room than one colour does.
        typical, smallest = (16, 10) if pies else (11, 5)
        spacing = np.sqrt(canvas.width * canvas.height / len(self._sizes))
        most = canvas.width / 34 + 6 * pies
        largest = np.clip(spacing * (0.45 if self.sized_by or pies else 0.2), 4, most)
        steps = np.maximum(np.ceil(np.sqrt(self._sizes) * SIZE_STEPS), 2)
        largest = min(largest, typical * SIZE_STEPS / steps.mean())
        return np.asarray(np.maximum(steps / SIZE_STEPS * largest, min(largest / 2.5, smallest)))

    def draw(self, canvas: Canvas, points: Floats, diameters: Floats) -> None:
        """Small customers lie over large ones."""
        ends = self._shares.cumsum(axis=0)
        for diameter in np.unique(diameters)[::-1]:
            for owner, share, end in zip(self._owners, self._shares, ends, strict=True):
                symbol = customer_symbol(self._terms, owner)
                present = (diameters == diameter) & (share > 0)
                symbol.draw(canvas, points[present & ~self.split], diameter / symbol.size)
                if (cut := present & self.split).any():
                    slices = _slices(points[cut], diameter / 2, (end - share)[cut], end[cut])
                    edge = symbol.edge if owner else MUTED
                    canvas.path(slices, Paint(symbol.fill, edge, min(diameter / 25, 0.6)))


def _slices(centres: Floats, radius: float, starts: Floats, ends: Floats) -> str:
    """One path for many slices, each given in turns clockwise from the top."""
    slices = zip(centres, starts, ends, strict=True)
    return "".join(paths.pie_slice(x, y, radius, start, end) for (x, y), start, end in slices)


def _sizes(problem: Problem) -> tuple[str, Floats]:
    """What circles are sized by, if anything, and each customer's share of the largest."""
    measure, sizes = "demand", problem.demand
    if np.isnan(sizes).mean() > 0.5:
        best = [np.fmax.reduce(problem.profits(firm), axis=0) for firm in Firm]
        measure, sizes = "profit at stake", np.fmax(*best)
    sizes = np.fmax(sizes, 0.0)
    if sizes.min() >= 0.6 * sizes.max():
        return "", np.ones(len(sizes))
    return measure, sizes / sizes.max()
