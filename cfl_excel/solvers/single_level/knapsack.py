"""Continuous knapsacks (Dantzig, 1957). They allow fractions, so each bounds the whole knapsack."""

from typing import NamedTuple

import numpy as np

from cfl_excel.model.arrays import Bools, Floats, Ints
from cfl_excel.solvers.choices import Choices
from cfl_excel.solvers.single_level.network import NO_LOAD

# The prices of money that `best_of_exactly` tries first, as multiples of a typical one.
_COARSE_PRICES = np.logspace(-3, 4, 22)
# How many it then tries around the best of those.
_FINE_PRICES = 24


class Filling(NamedTuple):
    """The best fractions of the optional sites under one limit."""

    total: float
    taken: Floats
    # Each site's worth less the price of what it takes of the limit. Leaving out a site where this
    # is positive, or taking one where it is negative, lowers the total by at least as much.
    net_worth: Floats


def fill_sites(worth: Floats, choices: Choices) -> Filling:
    """Take fractions of the optional sites under the tighter of the budget and the maximum."""
    is_new, most_new = choices.count_limit
    if choices.money_left == np.inf:
        return _fill(worth, is_new, most_new)
    by_money = _fill(worth, choices.setup[choices.optional], choices.money_left)
    if by_money.taken @ is_new <= most_new:
        return by_money
    by_count = _fill(worth, is_new, most_new)
    return by_money if by_money.total < by_count.total else by_count


def _fill(worth: Floats, weight: Floats, limit: float) -> Filling:
    ratio = np.maximum(worth, 0.0) / np.maximum(weight, 1e-100)
    best_first = (-ratio).argsort(kind="stable")
    whole = int(weight[best_first].cumsum().searchsorted(limit, side="right"))
    taken = np.zeros(len(worth))
    taken[best_first[:whole]] = 1.0
    price = 0.0
    if whole < len(best_first):
        critical = best_first[whole]
        price = ratio[critical]
        taken[critical] = (limit - taken @ weight) / weight[critical]
    taken[worth <= 0] = 0.0
    return Filling(float(taken @ worth), taken, worth - price * weight)


def fill_dcs(gain: Floats, load: Floats, capacity: Floats) -> tuple[Floats, Floats]:
    """Fill each row's DC with its links of most gain per unit of load.

    Returns each link's extent, and each DC's dual: the ratio of the first link that it turns away.
    """
    wanted = gain > 0
    extents = wanted.astype(float)
    duals = np.zeros(len(capacity))
    wanted_load = np.einsum("rc,rc->r", extents, load)
    full = wanted_load > capacity
    if not full.any():
        return extents, duals

    # A link without demand takes no room, not even the rounding error of the sums below.
    cells, dc, size, ratio = _queue(gain, load, wanted & full[:, None] & (load > NO_LOAD))
    load_of_earlier_dcs = (wanted_load * full).cumsum() - wanted_load
    load_ahead = size.cumsum() - size - load_of_earlier_dcs[dc]
    used = np.minimum(np.maximum((capacity[dc] - load_ahead) / size, 0.0), 1.0)
    extents.put(cells, used)
    # In reverse, so that each DC's first refused link is the last one to be written.
    refused = (used < 1).nonzero()[0][::-1]
    duals[dc[refused]] = ratio[refused]
    return extents, duals


class _Queue(NamedTuple):
    """Links in one list: DC by DC, and within a DC by falling gain per unit of load."""

    # Each link's position in the flattened matrix.
    cells: Ints
    dc: Ints
    load: Floats
    ratio: Floats


def _queue(gain: Floats, load: Floats, links: Bools) -> _Queue:
    cells = links.ravel().nonzero()[0]
    dc = cells // gain.shape[1]
    size = load[dc, cells - dc * gain.shape[1]]
    ratio = gain.take(cells) / size
    order = (-ratio).argsort()
    # NumPy sorts 16-bit integers in linear time.
    order = order[dc[order].astype(np.int16).argsort(kind="stable")]
    # `dc` was in order already.
    return _Queue(cells[order], dc, size[order], ratio[order])


def best_of_exactly(worth: Floats, cost: Floats, money: float, count: int) -> float:
    """A bound on the worth of exactly `count` sites within the budget, by pricing money."""

    def totals(prices: Floats) -> Floats:
        net = worth - prices[:, None] * cost
        return np.asarray(np.partition(net, -count)[:, -count:].sum(axis=1) + prices * money)

    spread = np.ptp(cost)
    if not np.isfinite(money) or spread == 0:
        return float(np.partition(worth, -count)[-count:].sum())
    # The total is convex in the price, and every price gives a valid bound.
    coarse = np.append(0.0, np.ptp(worth) / spread * _COARSE_PRICES)
    best = int(totals(coarse).argmin())
    below, above = coarse[max(best - 1, 0)], coarse[min(best + 1, len(coarse) - 1)]
    fine = np.linspace(below, above, _FINE_PRICES)
    return float(totals(np.append(fine, coarse[best])).min())
