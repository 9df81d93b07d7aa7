"""The common case of `CaptureSiting`: uncapacitated facility location with a budget."""

from functools import cached_property

import numpy as np

from cfl_excel.model.arrays import Floats, Ints
from cfl_excel.solvers.choices import Plan, row_sums, rows_where
from cfl_excel.solvers.single_level.capture import CaptureProblem, Links


class UncapacitatedProblem(CaptureProblem):
    """One DC a customer, no capacities, and no link more profitable than one that captures.

    A customer is then worth its best capturing link.
    """

    @cached_property
    def _today(self) -> Floats:
        return np.asarray(self._rows(self.network.existing).max(axis=0, initial=0.0))

    @cached_property
    def _improvements(self) -> Links:
        """The links of sites that improve on the existing DCs, and by how much."""
        links = Links.of(self.captures[: self.choices.site_count], self.network.profit)
        gain = links.profit - self._today[links.customer]
        return Links(links.site, links.customer, gain).where(gain > 0)

    def _rows(self, dcs: Ints | list[int]) -> Floats:
        return self.network.profit[dcs] * self.captures[dcs]

    def _earned(self, plan: Plan) -> Floats:
        best: Floats = self._rows(list(plan)).max(axis=0, initial=0.0)
        return np.maximum(best, self._today)

    def value(self, plan: Plan) -> float:
        return float(self._earned(plan).sum()) - self.choices.charge(plan)

    def gains(self, plan: Plan) -> Floats:
        links, added = self._improvements, self._earned(plan) - self._today
        gain = np.maximum(links.profit - added[links.customer], 0.0)
        return links.per_site(gain, len(self.choices.cost))

    def swap_gains(self, plan: Plan, leaving: Ints, entering: Ints) -> Floats:
        """Exact, in one pass over the links (the fast interchange of Whitaker)."""
        links, cost, size = self._improvements, self.choices.cost, len(plan) + 1
        rows = np.zeros((size, self.captures.shape[1]))
        np.maximum(self._rows(list(plan)) - self._today, 0.0, out=rows[1:])
        supplier, every = rows.argmax(axis=0), np.arange(rows.shape[1])
        best = rows[supplier, every]
        rows[supplier, every] = 0.0
        second = rows.max(axis=0)

        matched = np.minimum(links.profit, best[links.customer])
        gained = links.per_site(links.profit - matched, len(cost))
        lost = np.bincount(supplier, best - second, size)
        regained = np.bincount(
            links.site * size + supplier[links.customer],
            np.maximum(matched - second[links.customer], 0.0),
            len(cost) * size,
        ).reshape(len(cost), size)
        row = np.searchsorted(plan, leaving, side="right")  # 0 for NO_SITE
        change = regained[entering][:, row].T + (gained - cost)[entering]
        return np.asarray(change + (cost[leaving] - lost[row])[:, None])

    def shortlist(self, plans: Ints, good: Plan, cutoff: float) -> Ints:
        """The plans that may earn `needed`, by the Lagrangian bound at a few guessed prices."""
        links, cost = self._improvements, self.choices.cost
        added = self._earned(good) - self._today
        for share in (0.5, 0.25, 0.75, 0.0):
            duals = share * added
            worth = links.per_site(np.maximum(links.profit - duals[links.customer], 0.0), len(cost))
            rest = cutoff - self._today.sum() - duals.sum() - self.network.tolerance
            plans = rows_where(plans, row_sums(worth - cost, plans) >= rest)
        return plans

    def _priced_revenues(self, plans: Ints, priced: Floats, duals: Floats) -> Floats:
        best = np.tile(self._today, (len(plans), 1))
        for column in plans.T:
            np.maximum(best, self._capturing_profit[column], out=best)
        return np.asarray(best.sum(axis=1))

    @cached_property
    def _capturing_profit(self) -> Floats:
        return self.network.profit * self.captures
