"""Good capacity duals, and deliveries that fit, for a batch of plans. One DC serves a customer."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cfl_excel.model.arrays import Ints

Singles = NDArray[np.float32]
# Single precision errs by far less than this share of the amounts that are added up.
ROUNDING = 2e-5
# A link that has paid for its load may be left with next to nothing. It still errs by less than
# this share of its whole profit.
PRICING_ERROR = 2e-6

# A dual's step grows while it keeps its direction, and shrinks when it turns.
_GROW, _SHRINK = np.float32(1.25), np.float32(0.5)
# Stands for a load of 0 in a division.
_TINY = 1e-20
# Whole items are offered to a knapsack this many times.
_FILLING_ROUNDS = 3


class OpenLinks(NamedTuple):
    """The links of each plan's open DCs (plans x DCs x columns), and those DCs' capacities."""

    profit: Singles
    load: Singles
    capacity: Singles

    def priced(self, duals: Singles) -> Singles:
        """What each link earns once it has paid for its load."""
        net = self.load * -duals[:, :, None]
        net += self.profit
        return net

    def of(self, plans: Ints, rows: Ints) -> "OpenLinks":
        """For each of these plans, the links of some of its rows."""
        return OpenLinks(*(array[plans[:, None], rows] for array in self))


class DualSteps:
    """Moves each dual by a step of its own: the Rprop rule of Riedmiller and Braun (1993)."""

    def __init__(self, duals: Singles, first_step: float) -> None:
        self.duals, self.moving = duals, first_step > 0
        self._step = np.full_like(duals, first_step)
        self._direction = np.zeros_like(duals)

    def move(self, overload: Singles) -> None:
        """Raise the duals of the DCs that are overloaded, and lower the others."""
        direction = np.sign(overload) * ((overload > 0) | (self.duals > 0))
        agreement = direction * self._direction
        self._step *= np.where(agreement > 0, _GROW, np.where(agreement < 0, _SHRINK, 1))
        self.duals = np.maximum(self.duals + direction * self._step, 0)
        self._direction = direction


def capacity_duals(links: OpenLinks, start: Singles, first_step: float, steps: int) -> Singles:
    """The duals that give the lowest bound on each plan's revenue, of those that the steps meet."""
    search = DualSteps(start, first_step)
    best, lowest = start.copy(), np.full(len(start), np.inf, dtype=np.float32)
    for _ in range(steps):
        net = links.priced(search.duals)
        earned = net.max(axis=1, initial=_TINY)
        bound = earned.sum(axis=1) + (search.duals * links.capacity).sum(axis=1)
        lower = bound < lowest
        best[lower], lowest[lower] = search.duals[lower], bound[lower]
        np.equal(net, earned[:, None], out=net, casting="unsafe")
        search.move(np.einsum("pdc,pdc->pd", net, links.load) - links.capacity)
    return best


def feasible_revenue(links: OpenLinks, duals: Singles, unsplit: bool) -> Singles:
    """The revenue of deliveries that fit. The better the duals, the nearer it is to the best.

    The DCs choose in turn, the fullest first. Each takes the customers for which it beats the later
    DCs by most per unit of load.
    """
    order = np.argsort(-duals, axis=1, kind="stable")
    profit, load, capacity = in_order = links.of(np.arange(len(duals)), order)
    net = in_order.priced(np.take_along_axis(duals, order, 1))
    unserved = np.ones_like(profit[:, 0])
    revenue = np.zeros(len(duals), dtype=np.float32)
    for dc in range(profit.shape[1]):
        lead = profit[:, dc] - net[:, dc + 1 :].max(axis=1, initial=0)
        extents = unserved * (lead > 0)
        full = np.flatnonzero(np.einsum("pc,pc->p", extents, load[:, dc]) > capacity[:, dc])
        if len(full):
            sizes = load[full, dc]
            ratio = lead[full] / np.maximum(sizes, _TINY)
            extents[full] *= _part_that_fits(
                ratio, sizes * extents[full], capacity[full, dc], unsplit
            )
        revenue += np.einsum("pc,pc->p", extents, profit[:, dc])
        unserved -= extents
    return revenue


def _part_that_fits(ratio: Singles, sizes: Singles, capacity: Singles, whole: bool) -> Singles:
    """The part of each item that a knapsack takes, by falling ratio. A row is a knapsack."""
    plans, order = np.arange(len(ratio))[:, None], np.argsort(-ratio, axis=1)
    sizes = sizes[plans, order]
    parts = np.empty_like(ratio)
    parts[plans, order] = _whole_items(sizes, capacity) if whole else _fractions(sizes, capacity)
    return parts


def _fractions(sizes: Singles, capacity: Singles) -> Singles:
    # Only the earlier items are added up. Taking a huge item off its own sum would lose the rest.
    earlier = np.zeros_like(sizes, dtype=float)
    sizes[:, :-1].cumsum(axis=1, dtype=float, out=earlier[:, 1:])
    room = (capacity[:, None] - earlier).astype(np.float32)
    return np.asarray(np.clip(room, 0, sizes) / np.maximum(sizes, _TINY))


def _whole_items(sizes: Singles, capacity: Singles) -> NDArray[np.bool_]:
    """Items are taken in order. After one that is too large, smaller ones fill the gap."""
    taken = np.zeros(sizes.shape, dtype=bool)
    # Rounding must not let in an item that is just too large.
    room = capacity[:, None].astype(float) * (1 - ROUNDING)
    for _ in range(_FILLING_ROUNDS):
        offered = ~taken & (sizes <= room)
        fits = offered & ((sizes * offered).cumsum(axis=1, dtype=float) <= room)
        room = room - (sizes * fits).sum(axis=1, keepdims=True, dtype=float)
        taken |= fits
    return taken
