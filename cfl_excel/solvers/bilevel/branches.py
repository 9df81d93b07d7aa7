"""Bounds on the branches of a node, from its planes.

The node's sites are put in order. Branch i adds site i, and may add only the sites after it.
"""

from typing import NamedTuple

import numpy as np

from cfl_excel.model.arrays import Floats, Ints
from cfl_excel.solvers.bilevel.cuts import Planes
from cfl_excel.solvers.choices import Choices, Plan

# Rounds of fictitious play (Brown, 1951) in which planes are mixed, and how often one is kept.
_MIXING_ROUNDS, _ROUNDS_A_MIX = 15, 5
# The prices of money that are tried, as multiples of the critical gain per unit of setup cost.
# Later branches lack the best sites, so lower prices suit them.
_MONEY_PRICES = (1.1, 0.95, 0.8, 0.6)


class Room(NamedTuple):
    """What a plan has left for some sites: its money, and the most of them that it can add."""

    money: float
    most: int

    @classmethod
    def after(cls, plan: Plan, sites: Ints, choices: Choices) -> "Room":
        """The room that the plan leaves for these sites."""
        money = choices.budget - choices.spend(plan)
        affordable = int((np.sort(choices.setup[sites]).cumsum() <= money).sum())
        not_new = int((choices.new[sites] == 0).sum())
        return cls(money, min(affordable, choices.new_sites_left(plan) + not_new))


def branching_order(by_game: list[Planes], new: Ints, room: Room) -> Ints:
    """DCs that may close come first, and then the sites that do most against the tightest plane.

    The later branches then lack those sites, and so have low bounds.
    """
    tightest = [planes.rises[_highest(planes, room.most).argmin()] for planes in by_game]
    return np.lexsort((-np.sum(tightest, axis=0), new))


def branch_bounds(heights: Floats, rises: Floats, setup: Floats, room: Room) -> Floats:
    """For each branch, how high the lowest plane can get. The sites are in the branches' order."""
    gains = np.maximum(rises, 0.0)
    later = _best_of_later(gains, setup, room.money - setup, room.most - 1)
    if room.most > 1 and room.money < np.sort(setup)[-room.most :].sum():
        later = np.minimum(later, _later_within_budget(gains, setup, room.money))
    return np.asarray((heights[:, None] + rises + later).min(axis=0))


def _highest(planes: Planes, most: int) -> Floats:
    """How high each plane gets with up to `most` sites."""
    return np.asarray(
        planes.heights + np.sort(np.maximum(planes.rises, 0.0))[:, -most:].sum(axis=1)
    )


def with_mixtures(planes: Planes, most: int) -> Planes:
    """Add mixtures of the planes. They are as valid, and lower where no sites beat all replies."""
    if most < 2 or len(planes.heights) < 3:
        return planes
    gains = np.maximum(planes.rises, 0.0)
    weights, opened = np.zeros(len(gains)), np.zeros(gains.shape[1])
    weights[_highest(planes, most).argmin()] = 1.0
    mixtures = []
    for done in range(1, _MIXING_ROUNDS + 1):
        opened[np.argpartition(-(weights @ gains), most - 1)[:most]] += 1
        weights[(planes.heights + gains @ opened / done).argmin()] += 1
        if done % _ROUNDS_A_MIX == 0:
            mixtures.append(weights / (done + 1))
    mix = np.array(mixtures)
    heights = np.append(planes.heights, mix @ planes.heights)
    return Planes(heights, np.vstack([planes.rises, mix @ planes.rises]))


def _later_within_budget(gains: Floats, setup: Floats, money: float) -> Floats:
    """For each plane and site, a bound on what the sites after it can add for the money left.

    Put any price on money. The sites add at most the money left at that price, plus whatever each
    of them gains beyond its priced setup cost.
    """
    ratios = gains / np.maximum(setup, 1e-100)
    order = np.argsort(-ratios, axis=1)
    # The critical site is the first that the whole money would not buy.
    last = (setup[order].cumsum(axis=1) > money).argmax(axis=1)
    planes = np.arange(len(gains))
    prices = np.multiply.outer(_MONEY_PRICES, ratios[planes, order[planes, last]])[..., None]
    above = np.maximum(gains - prices * setup, 0.0)
    later = above.sum(axis=2, keepdims=True) - above.cumsum(axis=2)
    return np.asarray((later + prices * (money - setup)).min(axis=0))


def _best_of_later(gains: Floats, setup: Floats, money: Floats, most: int) -> Floats:
    """For each plane and site, a bound on what up to `most` of the sites after it can add."""

    def after(values: Floats) -> Floats:
        best = np.zeros_like(values)
        best[:, :-1] = np.maximum.accumulate(values[:, :0:-1], axis=1)[:, ::-1]
        return best

    # The best k sites after i are some later site j and the best k - 1 after that.
    total = np.zeros_like(gains)
    affordable = np.sort(setup).cumsum()
    result = total
    for count in range(most):
        total = after(gains + total)
        result = np.where(affordable[count] <= money, total, result)
    return result
