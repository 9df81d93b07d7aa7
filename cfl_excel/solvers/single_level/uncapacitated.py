"""The common case: uncapacitated facility location with a budget."""

from functools import cached_property

import numpy as np

from cfl_excel.model.arrays import Floats, Ints
from cfl_excel.solvers.choices import Choices, Plan, row_sums, rows_where
from cfl_excel.solvers.resolution import Resolution
from cfl_excel.solvers.single_level.network import Links, Network
from cfl_excel.solvers.single_level.plain import PlainProblem


class UncapacitatedProblem(PlainProblem):
    """With one DC a customer and no capacities, a customer is worth its best open link."""

    @cached_property
    def _today(self) -> Floats:
        return self._earned(())

    @cached_property
    def _improvements(self) -> Links:
        """The links of sites that improve on the fixed DCs, and by how much."""
        links = Links.of(self.profit > self._today, self.profit)
        return Links(links.site, links.customer, links.profit - self._today[links.customer])

    def _earned(self, plan: Plan) -> Floats:
        return np.asarray(self._open_links(self.network.open_dcs(plan))[0].max(axis=0, initial=0.0))

    def value(self, plan: Plan) -> float:
        """What the plan earns."""
        return float(self._earned(plan).sum()) - self.choices.charge(plan)

    def gains(self, plan: Plan) -> Floats:
        """Exactly what each row would add to the plan, before its charge."""
        links, added = self._improvements, self._earned(plan) - self._today
        gain = np.maximum(links.profit - added[links.customer], 0.0)
        return links.per_site(gain, len(self.choices.cost))

    def swap_gains(self, plan: Plan, leaving: Ints, entering: Ints) -> Floats:
        """Exact, in one pass over the links (the fast interchange of Whitaker, 1983)."""
        links, cost, size = self._improvements, self.choices.cost, len(plan) + 1
        rows = np.zeros((size, len(self._today)))
        np.maximum(self.profit[list(plan)] - self._today, 0.0, out=rows[1:])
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
        """The plans that may earn `cutoff`, by the Lagrangian bound at a few guessed prices."""
        links, cost = self._improvements, self.choices.cost
        added = self._earned(good) - self._today
        for share in (0.5, 0.25, 0.75, 0.0):
            prices = share * added
            worth = links.per_site(
                np.maximum(links.profit - prices[links.customer], 0.0), len(cost)
            )
            rest = cutoff - self.value(()) - prices.sum() - self.network.tolerance
            plans = rows_where(plans, row_sums(worth - cost, plans) >= rest)
        return plans


def uncapacitated(profit: Floats, choices: Choices, like: Network) -> UncapacitatedProblem:
    """The problem of a bare matrix, with no fixed DCs and the tolerance of another network."""
    no_limit, resolution = np.full(len(profit), np.inf), Resolution(like.tolerance)
    fixed = like.fixed[:0]
    network = Network(profit, fixed, no_limit, None, 1, False, False, resolution, like.overtime)
    return UncapacitatedProblem(network, choices, lambda rows: np.ones(1, dtype=bool))
