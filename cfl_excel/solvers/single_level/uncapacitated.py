"""The common case: uncapacitated facility location with a budget."""

import numpy as np

from cfl_excel.model.arrays import Floats, Ints
from cfl_excel.solvers.choices import Choices, Plan, row_sums, rows_where
from cfl_excel.solvers.clock import Clock
from cfl_excel.solvers.resolution import Resolution
from cfl_excel.solvers.single_level.location import worth_above
from cfl_excel.solvers.single_level.network import Network
from cfl_excel.solvers.single_level.plain import PlainProblem


class UncapacitatedProblem(PlainProblem):
    """With one DC a customer and no capacities, a customer is worth its best open link."""

    def _earned(self, plan: Plan) -> Floats:
        return np.asarray(self._open_links(self.network.open_dcs(plan))[0].max(axis=0, initial=0.0))

    def value(self, plan: Plan) -> float:
        """What the plan earns."""
        return float(self._earned(plan).sum()) - self.choices.charge(plan)

    def gains(self, plan: Plan) -> Floats:
        """Exactly what each row would add to the plan, before its charge."""
        return worth_above(self.profit, self._earned(plan))

    def swap_gains(self, plan: Plan, leaving: Ints, entering: Ints) -> Floats:
        """Exact, by the sparse fast interchange of Resende and Werneck (2007)."""
        rows = np.vstack([self._earned(()), self.profit[list(plan)]])
        supplier, every = rows.argmax(axis=0), np.arange(rows.shape[1])
        best = rows[supplier, every]
        rows[supplier, every] = 0.0
        second = np.where(supplier == 0, best, rows.max(axis=0))
        # Only links that beat a customer's second best matter, and they are few.
        links = np.flatnonzero(self.profit > second)
        site, customer = np.divmod(links, len(best))
        offered, cost = self.profit.take(links), self.choices.cost
        kept = np.minimum(offered, best[customer])
        gained = np.bincount(site, offered - kept, len(cost)) - cost
        # What a supplier's customers lose when it leaves, and how much of that a newcomer saves.
        lost = np.bincount(supplier, best - second, len(rows))
        pair = supplier[customer] * len(cost) + site
        saved = np.bincount(pair, kept - second[customer], len(rows) * len(cost))
        change = saved.reshape(len(rows), -1) - lost[:, None] + gained
        row = np.searchsorted(plan, leaving, side="right")  # 0 for NO_SITE
        return np.asarray(change[row][:, entering] + cost[leaving, None])

    def shortlist(self, plans: Ints, good: Plan, cutoff: float) -> Ints:
        """The plans that may earn `cutoff`, by the Lagrangian bound at a few guessed prices."""
        today, earned = self._earned(()), self._earned(good)
        for share in (0.5, 0.25, 0.75, 0.0):
            prices = today + share * (earned - today)
            rest = cutoff + self.choices.overhead - prices.sum() - self.network.tolerance
            worth = worth_above(self.profit, prices) - self.choices.cost
            plans = rows_where(plans, row_sums(worth, plans) >= rest)
        return plans


def uncapacitated(
    profit: Floats, choices: Choices, tolerance: float, clock: Clock, fixed: Ints | None = None
) -> UncapacitatedProblem:
    """The problem of a bare matrix of profits. By default no DC is fixed."""
    fixed = np.empty(0, dtype=np.intp) if fixed is None else fixed
    network = Network(profit, fixed, np.full(len(profit), np.inf), Resolution(tolerance))
    return UncapacitatedProblem(network, choices, clock, lambda rows: np.ones(1, dtype=bool))
