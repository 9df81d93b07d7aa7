"""The common case: uncapacitated facility location with a budget."""

import numpy as np

from cfl_excel.model.arrays import Floats, Ints
from cfl_excel.solvers.choices import Choices, Plan, row_sums, rows_where
from cfl_excel.solvers.clock import Clock
from cfl_excel.solvers.resolution import Resolution
from cfl_excel.solvers.single_level.links import worth_above
from cfl_excel.solvers.single_level.network import Network
from cfl_excel.solvers.single_level.plain import PlainProblem

# The shortlist tries prices at these points between what a customer brings under the empty plan
# and under a good one.
_PRICE_POINTS = (0.5, 0.25, 0.75, 0.0)


class UncapacitatedProblem(PlainProblem):
    """With one DC a customer and no capacities, a customer is worth its best open link."""

    def _earned(self, plan: Plan) -> Floats:
        """What the plan earns from each customer."""
        profit, _ = self._open_links(self.network.open_dcs(plan))
        return np.asarray(profit.max(axis=0, initial=0.0))

    def value(self, plan: Plan) -> float:
        """What the plan earns."""
        return float(self._earned(plan).sum()) - self.choices.charge(plan)

    def gains(self, plan: Plan) -> Floats:
        """Exactly what each row would add to the plan, before its charge."""
        return worth_above(self.profit, self._earned(plan))

    def swap_gains(self, plan: Plan, leaving: Ints, entering: Ints) -> Floats:
        """Exact, by the sparse fast interchange of Resende and Werneck (2007)."""
        # The suppliers are all the fixed DCs as one, and then each of the plan's sites.
        offers = np.vstack([self._earned(()), self.profit[list(plan)]])
        supplier, best, second = _two_best_offers(offers)
        # Copying out the entering rows pays only if they are few.
        is_few = 2 * len(entering) < len(self.profit)
        rows = entering if is_few else slice(None)
        profit, cost = self.profit[rows], self.choices.cost[rows]

        # Only links that beat a customer's second best offer matter, and they are few.
        links = np.flatnonzero(profit > second)
        site = links // len(best)
        customer = links - site * len(best)
        offered = profit.take(links)
        matched = np.minimum(offered, best[customer])
        gain_on_entering = np.bincount(site, offered - matched, len(cost)) - cost
        loss_on_leaving = np.bincount(supplier, best - second, len(offers))
        # How much of each supplier's loss each entering site makes up for.
        pair = supplier[customer] * len(cost) + site
        made_up = np.bincount(pair, matched - second[customer], len(offers) * len(cost))

        change = made_up.reshape(len(offers), -1) - loss_on_leaving[:, None] + gain_on_entering
        leaving_supplier = np.searchsorted(plan, leaving, side="right")  # 0 for NO_SITE
        change = change[leaving_supplier] + self.choices.cost[leaving, None]
        return np.asarray(change if is_few else change[:, entering])

    def shortlist(self, plans: Ints, good: Plan, cutoff: float) -> Ints:
        """The plans that may earn `cutoff`, by the Lagrangian bound at a few guessed prices."""
        today, under_good = self._earned(()), self._earned(good)
        for point in _PRICE_POINTS:
            prices = today + point * (under_good - today)
            needed = cutoff + self.choices.overhead - prices.sum() - self.network.tolerance
            worth = worth_above(self.profit, prices) - self.choices.cost
            plans = rows_where(plans, row_sums(worth, plans) >= needed)
        return plans


def _two_best_offers(offers: Floats) -> tuple[Ints, Floats, Floats]:
    """For each customer: the best row, its offer, and the offer that remains if that row leaves.

    Row 0 never leaves.
    """
    supplier = offers.argmax(axis=0)
    customers = np.arange(offers.shape[1])
    best = offers[supplier, customers]
    others = offers.copy()
    others[supplier, customers] = 0.0
    return supplier, best, np.where(supplier == 0, best, others.max(axis=0))


def uncapacitated(
    profit: Floats, choices: Choices, tolerance: float, clock: Clock, fixed: Ints | None = None
) -> UncapacitatedProblem:
    """The problem of a bare matrix of profits. By default no DC is fixed."""
    fixed = np.empty(0, dtype=np.intp) if fixed is None else fixed
    network = Network(profit, fixed, np.full(len(profit), np.inf), Resolution(tolerance))
    return UncapacitatedProblem(network, choices, clock, lambda rows: np.ones(1, dtype=bool))
