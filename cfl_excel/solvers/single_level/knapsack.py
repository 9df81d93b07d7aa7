"""Continuous knapsacks (Dantzig, 1957): fractions are allowed, so each bounds the whole one."""

import numpy as np

from cfl_excel.model.arrays import Floats
from cfl_excel.solvers.choices import Choices
from cfl_excel.solvers.single_level.network import NO_LOAD


def fill_sites(worth: Floats, choices: Choices) -> tuple[float, Floats, Floats]:
    """Take fractions of the optional sites under the tighter of the budget and the maximum.

    Returns the total, the fractions, and each site's worth net of that limit's price: leaving out
    a site where it is positive, or taking one where it is negative, lowers the total by as much.
    """
    new, most = choices.count_limit
    if choices.money_left == np.inf:
        return _fill_one(worth, new, most)
    by_money = _fill_one(worth, choices.setup[choices.optional], choices.money_left)
    if by_money[1] @ new <= most:
        return by_money
    by_count = _fill_one(worth, new, most)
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


def fill_dcs(gain: Floats, load: Floats, capacity: Floats) -> tuple[Floats, Floats]:
    """Fill each row's DC with its links of most gain per unit of load.

    Returns each link's extent, and each DC's dual: the ratio of the first link that it turns away.
    """
    extents, duals = (gain > 0).astype(float), np.zeros(len(capacity))
    total = np.einsum("rc,rc->r", extents, load)
    if (full := total > capacity).any():
        # A link without demand takes no room, not even the rounding error of the sums below.
        cells = np.flatnonzero((gain > 0) & full[:, None] & (load > NO_LOAD))
        dc = cells // gain.shape[1]
        size = load[dc, cells - dc * gain.shape[1]]
        ratio = gain.take(cells) / size
        order = np.argsort(-ratio)
        order = order[dc[order].astype(np.int16).argsort(kind="stable")]
        size, ratio = size[order], ratio[order]
        before = size.cumsum() - size - (np.cumsum(total * full) - total)[dc]
        used = np.minimum(np.maximum((capacity[dc] - before) / size, 0.0), 1.0)
        extents.put(cells[order], used)
        refused = np.flatnonzero(used < 1)[::-1]
        duals[dc[refused]] = ratio[refused]
    return extents, duals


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
