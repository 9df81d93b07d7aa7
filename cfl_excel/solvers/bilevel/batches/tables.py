"""Both firms' links in single precision, and every share that a pair of DCs can give."""

from typing import NamedTuple

import numpy as np

from cfl_excel.model.arrays import Bools, Floats, Ints
from cfl_excel.solvers.bilevel.batches.deliveries import PRICING_ERROR, OpenLinks, Singles
from cfl_excel.solvers.choices import NO_SITE
from cfl_excel.solvers.market import Market
from cfl_excel.solvers.single_level.network import Network, Period


class Year(NamedTuple):
    """How a period's profits, loads and duals differ from those pooled over all years."""

    columns: slice
    profit: Singles
    load: Singles
    duals: float


def _year(period: Period, pooled_load: Floats) -> Year:
    load = period.load / pooled_load[period.columns]
    return Year(
        period.columns, singles(period.part), singles(load), float(np.median(period.part / load))
    )


class FirmLinks:
    """Some rows of a firm's network. Loads are in units of the mean load, money in `unit`."""

    def __init__(self, network: Network, rows: Ints, unit: float) -> None:
        self.capacitated, self.unsplit = network.capacitated, network.unsplit
        self._by_volume, self._rows, self._unit = network.by_volume, rows, unit
        load = network.load[0]
        self._load_unit = float(load.mean())
        self.profit = singles(network.profit[rows] / unit)
        self.load = singles(load / self._load_unit)
        self.capacity = self._finite(network.capacity[rows], load)
        # A typical profit for each unit of load, which is the scale of the duals.
        self.margin = float(self.profit.max(axis=0).mean())
        # The most by which rounding can change a revenue whose loads are priced.
        self.pricing_error = PRICING_ERROR * float(self.profit.max(axis=0).sum())
        # Empty unless capacities are pooled over the years.
        self.years = [_year(period, load) for period in network.periods]
        if network.periods:
            assert network.yearly_capacity is not None
            busiest: Floats = np.array([period.load for period in network.periods]).max(axis=0)
            yearly = np.append(network.yearly_capacity, np.inf)
            self._yearly_capacity = self._finite(yearly[rows], busiest)

    def _finite(self, capacity: Floats, load: Floats) -> Singles:
        """A capacity that can never bind stands in for an unlimited one."""
        return singles(np.minimum(capacity, 2 * load.sum()) / self._load_unit)

    def scaled(self, duals: Floats) -> Singles:
        """The network's capacity duals, in these rows and units."""
        return singles(duals[self._rows] * self._load_unit / self._unit)

    def at_shares(self, rows: Ints, shares: Singles) -> OpenLinks:
        """The links of these rows, which are the same for all plans or given for each."""
        load = self.load * shares if self._by_volume else np.broadcast_to(self.load, shares.shape)
        capacity = np.broadcast_to(self.capacity[rows], shares.shape[:2])
        return OpenLinks(self.profit[rows] * shares, load, capacity)

    def in_year(self, year: Year, rows: Ints, pooled: OpenLinks) -> OpenLinks:
        """The same links in one period."""
        profit, load = pooled.profit[..., year.columns], pooled.load[..., year.columns]
        return OpenLinks(profit * year.profit, load * year.load, self._yearly_capacity[rows])


class ShareTables:
    """Shares are looked up by a *cell*: a column, and the rank of a leader's DC in that column.

    The follower's rows are numbered anew: its optional sites, an empty row, and its fixed DCs. Its
    links cover only the `late` columns, which are those that a reply affects.
    """

    def __init__(self, market: Market) -> None:
        leader, follower = market.leader, market.replying
        self._market, self.sites = market, follower.choices.optional
        self.empty = len(self.sites)
        rows = np.concatenate([self.sites, [NO_SITE], follower.network.fixed])
        self.all_rows, self.fixed = np.arange(len(rows)), np.arange(self.empty + 1, len(rows))
        dcs, columns = leader.strength.shape
        self.late = slice(columns - follower.strength.shape[1], None)
        # The unit of money: about what a customer is worth.
        self.unit = float(leader.network.profit.max(axis=0).mean()) or 1.0
        self.leader = FirmLinks(leader.network, np.arange(dcs), self.unit)
        self.follower = FirmLinks(follower.network, rows, self.unit)
        self.charges = singles(follower.choices.cost[self.sites] / self.unit)
        self.cell_count, self.late_cells = dcs * columns, slice(dcs * self.late.start, None)
        self._cells = np.arange(columns) * dcs + _ranks(leader.strength)

        # The follower's strength if it opens just one site, or none.
        fixed = market.follower.strongest(())
        rivals = np.maximum(market.follower.strength[rows[: self.empty + 1]], fixed)
        # The highest of these keys in a column is the strongest rival's, and ends in its row.
        self._rival_keys = _ranks(rivals) * len(rivals) + self.all_rows[: len(rivals), None]
        # The leader's share against each rival, and the share of each of the follower's rows.
        self._ours = np.zeros((dcs * columns, len(rivals)), dtype=np.float32)
        self._theirs = np.zeros((dcs * columns, len(rows)), dtype=np.float32)
        theirs = follower.strength[rows]
        for cells, strength in zip(self._cells, leader.strength, strict=True):
            self._ours[cells] = leader.shares(strength, rivals).T
            self._theirs[cells[self.late]] = follower.shares(theirs, strength[self.late]).T

    def open_rows(self, plans: Ints) -> Ints:
        """The leader's open rows under each plan. The empty row is always among them."""
        fixed = np.append(self._market.leader.network.fixed, NO_SITE)
        return np.hstack([np.tile(fixed, (len(plans), 1)), plans])

    def reply_rows(self, replies: Bools) -> Ints:
        """The sites of each reply, padded with the empty row. There is at least one column."""
        width = max(int(replies.sum(axis=1).max()), 1)
        sites = np.argsort(~replies, axis=1, kind="stable")[:, :width]
        return np.where(np.take_along_axis(replies, sites, 1), sites, self.empty)

    def follower_rows(self, replies: Bools) -> Ints:
        """The follower's open rows under each reply: its sites, the empty row and its fixed DCs."""
        always = np.tile(self.all_rows[self.empty :], (len(replies), 1))
        return np.hstack([self.reply_rows(replies), always])

    def cells(self, rows: Ints) -> Ints:
        """The cells of the leader's open rows. The highest in a column is the strongest."""
        return np.asarray(self._cells[rows])

    def strongest_site(self, reply_rows: Ints) -> Ints:
        """For each reply and column, the site that draws the customer most."""
        return np.asarray(self._rival_keys[reply_rows].max(axis=1) % (self.empty + 1))

    def leader_shares(self, cells: Ints, sites: Ints | int) -> Singles:
        """The share of the link in each cell, if the follower opens just that site."""
        return np.asarray(self._ours.take(cells * (self.empty + 1) + sites))

    def leader_shares_by_site(self, cells: Ints) -> Singles:
        """The same against every site and the empty row: plans x sites x columns."""
        return np.ascontiguousarray(self._ours.take(cells, axis=0).transpose(0, 2, 1))

    def follower_links(self, cells: Ints) -> OpenLinks:
        """All the follower's links, against the leader's strongest."""
        shares = np.ascontiguousarray(self._theirs.take(cells, axis=0).transpose(0, 2, 1))
        return self.follower.at_shares(self.all_rows, shares)

    def where_won(self, by_link: Singles) -> Singles:
        """An amount for each link of the follower's sites, times its share: cells x sites."""
        table = self._theirs[:, : self.empty].reshape(self._cells.shape[1], -1, self.empty).copy()
        table[self.late] *= by_link.T[:, None]
        return table.reshape(-1, self.empty)

    def earned_by_cell(self, rows: Ints, duals: Singles) -> Singles:
        """What these DCs of the follower's earn in each late cell, with their loads priced."""
        by_rank = self._theirs[:, rows].reshape(self._cells.shape[1], -1, len(rows))
        links = self.follower.at_shares(rows, by_rank[self.late].transpose(1, 2, 0))
        return np.asarray(links.priced(duals[None]).max(axis=1, initial=0).T.ravel())


def table_size(market: Market) -> int:
    """About how many entries a table of shares has: one for each pair of DCs and each column."""
    return market.leader.strength.size * (len(market.replying.choices.optional) + 1)


def singles(array: Floats | Bools | Ints) -> Singles:
    """The array in single precision."""
    return array.astype(np.float32)


def _ranks(strength: Floats) -> Ints:
    """Each row's place in each column, from the weakest."""
    return np.asarray(strength.argsort(axis=0, kind="stable").argsort(axis=0))
