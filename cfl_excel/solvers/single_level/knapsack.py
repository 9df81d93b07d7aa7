"""Upper bounds on what sites of given worth can add up to within a budget and a count."""

import numpy as np

from cfl_excel.model.arrays import Floats


def fill(
    worth: Floats, cost: Floats, money: float, most_added: int
) -> tuple[float, Floats, Floats]:
    """Take fractions of sites under the tighter of the two limits.

    Returns the total, the fractions, and each site's worth net of that limit's price: leaving out
    a site where it is positive, or taking one where it is negative, lowers the total by as much.
    """
    by_count = _fill_one(worth, np.ones(len(worth)), most_added)
    if by_count[1] @ cost <= money:
        return by_count
    by_money = _fill_one(worth, cost, money)
    return by_money if by_money[0] < by_count[0] else by_count


def _fill_one(worth: Floats, weight: Floats, limit: float) -> tuple[float, Floats, Floats]:
    ratio = np.maximum(worth, 0.0) / np.maximum(weight, 1e-100)
    order = (-ratio).argsort(kind="stable")
    whole = int(weight[order].cumsum().searchsorted(limit, side="right"))
    taken = np.zeros(len(worth))
    taken[order[:whole]] = 1.0
    price = 0.0
    if whole < len(order):
        last = order[whole]
        price = ratio[last]
        taken[last] = (limit - taken @ weight) / weight[last]
    taken[worth <= 0] = 0.0
    return float(taken @ worth), taken, worth - price * weight


def best_of_exactly(worth: Floats, cost: Floats, money: float, count: int) -> float:
    """A bound on the worth of exactly `count` sites within the budget, by pricing money."""

    def totals(prices: Floats) -> Floats:
        net = worth - prices[:, None] * cost
        return np.asarray(np.partition(net, -count)[:, -count:].sum(axis=1) + prices * money)

    spread = np.ptp(cost)
    if not np.isfinite(money) or spread == 0:
        return float(np.partition(worth, -count)[-count:].sum())
    # The total is convex in the price, and every price gives a valid bound.
    prices = np.append(0.0, np.ptp(worth) / spread * np.logspace(-3, 4, 22))
    best = int(totals(prices).argmin())
    nearby = np.linspace(prices[max(best - 1, 0)], prices[min(best + 1, len(prices) - 1)], 24)
    return float(totals(np.append(nearby, prices[best])).min())
