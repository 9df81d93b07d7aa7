"""A quick bound where nothing limits the follower: in its best reply, no further site pays.

Take a site that the follower could still add, and the customers that it would win from the leader.
Count only those that would pay for the site if it were full of their like. Together they cannot be
worth more than its charge, or else it would pay, whether they all fit or not. So with any price on
each of these constraints,

    leader's revenue  <=  the priced charges + each customer's profit beyond its priced worth.

The bound holds with announced sites and ties, and over years, where a load is that of the busiest
year. If deliveries cannot be split, a site is sure to fill only half its capacity. The bound does
not hold if a budget or a maximum limits the follower, nor where customers divide their demand.
"""

import numpy as np

from cfl_excel.model.arrays import Bools, Floats, Ints
from cfl_excel.solvers.bilevel.batches.deliveries import ROUNDING, Singles
from cfl_excel.solvers.bilevel.batches.tables import ShareTables, singles
from cfl_excel.solvers.market import Market
from cfl_excel.solvers.single_level.network import Network

# Each price starts at this share of the site's charge.
_FIRST_PRICE = 0.1
# Subgradient steps. The first moves a price by up to this share of the charge, later ones by less.
_STEPS, _FIRST_STEP, _SHORTER = 22, 0.35, 0.9
# A link counts as at most this many times its site's charge, which may be next to nothing.
_MOST_WORTH = 100.0
# A capacity that can be multiplied by 0.
_UNLIMITED = 1e100


class NoSitePays:
    """The bound for batches of plans in one game."""

    def __init__(self, market: Market, tables: ShareTables) -> None:
        self._tables = tables
        choices, network, sites = market.replying.choices, market.replying.network, tables.sites
        # A site that just breaks even may be left out, and one in a group may not be addable.
        charges = np.maximum(choices.cost[sites], 0.0) + 2 * network.tolerance
        alone = np.bincount(choices.group)[choices.group[sites]] == 1
        load, room = _load_and_room(network, sites)
        profit = network.profit[sites]
        counts = (profit * room > charges[:, None] * load) & alone[:, None]
        if network.unsplit:
            counts &= load <= room
        # What each link is worth as a share of its site's charge, in each cell where it wins.
        worth = np.minimum(profit * counts / charges[:, None], _MOST_WORTH)
        self._worth = tables.where_won(singles(worth))
        self._scale = singles(charges / tables.unit)

    @staticmethod
    def holds_in(market: Market) -> bool:
        """Whether the follower can afford every site, and each customer goes to one firm."""
        choices = market.replying.choices
        return (
            choices.most_added == len(choices.optional) and not market.problem.choice.splits_demand
        )

    def revenue(self, cells: Ints, earned: Singles, available: Bools) -> Floats:
        """A bound on what the leader keeps of `earned`, its most from each late column."""
        worth = self._worth.take(cells, axis=0)
        prices = _FIRST_PRICE * self._scale * available
        best, step = np.full(len(cells), np.inf, dtype=np.float32), _FIRST_STEP
        for _ in range(_STEPS):
            beyond = np.maximum(earned - (worth @ prices[..., None])[..., 0], 0)
            best = np.minimum(best, beyond.sum(axis=1) + prices.sum(axis=1))
            excess = (singles(beyond > 0)[:, None] @ worth)[:, 0] - 1
            prices = np.maximum(prices + step * self._scale * np.minimum(excess, 1), 0) * available
            step *= _SHORTER
        return np.asarray(best + ROUNDING * earned.sum(axis=1), dtype=float)


def _load_and_room(network: Network, sites: Ints) -> tuple[Floats, Floats]:
    """Each column's load in its busiest year, and the capacity that each site is sure to fill."""
    load, capacity = network.load[0], network.capacity
    if network.periods and network.yearly_capacity is not None:
        load, capacity = np.zeros(len(load)), network.yearly_capacity
        for period in network.periods:
            load[period.columns] = np.maximum(load[period.columns], period.load)
    return load, np.minimum(capacity[sites, None], _UNLIMITED) / (2 if network.unsplit else 1)
