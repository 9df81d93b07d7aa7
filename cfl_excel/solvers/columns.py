"""Years as columns: how a firm's links over several years become one matrix.

A column is one customer over a block of years. Its profit is the present value, after tax, of what
the link earns in those years, divided by the annuity. A single year, with one column for each
customer and a weight of 1, is the plain case.

The spans of years nest. A *stage* has the same open DCs throughout. It holds one or more *blocks*,
each with a column for every customer. A block holds one or more *periods*, each with the same best
deliveries. With phases, a *window* (see `phases/leader.py`) holds one or more stages.
"""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from cfl_excel.model.arrays import Bools, Floats, Ints
from cfl_excel.model.problem import Problem
from cfl_excel.model.rules.base import ALL
from cfl_excel.solvers.single_level.network import NO_LOAD, Period


class Stage(NamedTuple):
    """Consecutive years in which no DC opens or closes."""

    years: range
    # The rows that can deliver in these years, if they are open. None stands for all.
    trading: Bools | None = None


class Block(NamedTuple):
    """Years that share a column for each customer."""

    years: range
    trading: Bools | None
    columns: slice
    # What a profit of 1 a year is worth, and a link's profit of 1 in year 1 as its customer grows.
    weight: float
    customer_weights: Floats


def split_at(years: range, changes: Sequence[int]) -> list[range]:
    """The years in runs, with a new run from each year of change."""
    cuts = sorted({years.start, years.stop, *(year for year in changes if year in years)})
    return [range(start, stop) for start, stop in pairwise(cuts)]


class Columns:
    """The blocks of some stages, side by side."""

    def __init__(self, problem: Problem, stages: Sequence[Stage]) -> None:
        self._problem, self._horizon = problem, problem.horizon
        self.blocks = list(self._blocks(stages))
        self._total_weight = sum(block.weight for block in self.blocks)
        customers = len(problem.customers)
        # The customer of each column.
        self.customers: Ints | slice = ALL
        if len(self.blocks) > 1:
            self.customers = np.tile(np.arange(customers), len(self.blocks))

    def _blocks(self, stages: Sequence[Stage]) -> Iterator[Block]:
        # Under a limit in customers, uneven growth changes year by year who is worth serving, while
        # the loads stay the same. One column could not stand for such years.
        growth, count = self._horizon.growth, len(self._problem.customers)
        year_by_year = np.isfinite(self._problem.max_customers).any() and np.ptp(growth) > 0
        start = 0
        for stage in stages:
            for years in split_at(stage.years, stage.years if year_by_year else ()):
                columns, weight = slice(start, start + count), self._horizon.weight(years)
                yield Block(years, stage.trading, columns, weight, self._customer_weights(years))
                start += count

    def _customer_weights(self, years: range) -> Floats:
        horizon = self._horizon
        if not horizon.growth.any():
            return np.full(len(horizon.growth), horizon.weight(years))
        yearly = [horizon.weight(range(y, y + 1)) * horizon.demand_index(y) for y in years]
        return np.asarray(np.sum(yearly, axis=0))

    def repeated(self, matrix: Floats, blank: float) -> Floats:
        """A matrix by customer as one by column, with `blank` where a row cannot deliver."""
        parts = [
            matrix if block.trading is None else np.where(block.trading[:, None], matrix, blank)
            for block in self.blocks
        ]
        return parts[0] if len(parts) == 1 else np.hstack(parts)

    def weighted(self, links: Floats) -> Floats:
        """Year 1's link profits as what each column earns."""
        weights = np.concatenate([block.customer_weights for block in self.blocks])
        by_column = self.repeated(links, np.nan)
        return by_column if (weights == 1).all() else by_column * weights

    def pooled_load(self, by_volume: bool) -> Floats:
        """The capacity that each column takes, as a weighted average over all the years."""
        demand = self._problem.demand
        loads = [
            demand * block.customer_weights if by_volume else np.full(len(demand), block.weight)
            for block in self.blocks
        ]
        return np.maximum(np.concatenate(loads) / self._total_weight, NO_LOAD)

    def pooled_capacity(self, capacity: Floats) -> Floats:
        """Each row's capacity in the same average. It has none in the years when it is idle."""
        present = np.zeros(len(capacity))
        for block in self.blocks:
            present += block.weight if block.trading is None else block.weight * block.trading
        return np.asarray(capacity * np.where(present > 0, present / self._total_weight, 1.0))

    def periods(self, by_volume: bool) -> list[Period]:
        """The runs of years in which the best deliveries under capacities are the same."""
        horizon, demand = self._horizon, self._problem.demand
        grows = by_volume and horizon.growth.any()
        periods = []
        for block in self.blocks:
            for years in split_at(block.years, block.years if grows else ()):
                load = demand * horizon.demand_index(years.start) if by_volume else np.ones(1)
                part = self._customer_weights(years) / block.customer_weights
                load = np.broadcast_to(np.maximum(load, NO_LOAD), part.shape)
                periods.append(Period(years, block.columns, part, load))
        return periods
