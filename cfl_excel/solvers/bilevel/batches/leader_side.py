"""What the leader earns under each plan of a batch, against a reply or against single sites."""

from typing import NamedTuple

import numpy as np

from cfl_excel.model.arrays import Bools, Floats, Ints
from cfl_excel.solvers.bilevel.batches.deliveries import (
    ROUNDING,
    OpenLinks,
    Singles,
    capacity_duals,
)
from cfl_excel.solvers.bilevel.batches.tables import ShareTables
from cfl_excel.solvers.firm_model import FirmModel


class LeaderRevenue(NamedTuple):
    """What the leader earns from each late column, with its capacities priced."""

    # Against the known reply's strongest site, and which site that is.
    kept: Singles
    strongest: Ints
    # A bound against each site, and last against none: plans x sites x columns.
    by_site: Singles
    # The rest of its profit: the early columns and the worth of its capacity, less its charges.
    rest: Floats


class LeaderSide:
    """The leader's open DCs under each plan."""

    def __init__(self, leader: FirmModel, tables: ShareTables, plans: Ints) -> None:
        self._tables, self._rows = tables, tables.open_rows(plans)
        self._cells = tables.cells(self._rows)
        strongest = self._cells.max(axis=1, keepdims=True)
        if leader.network.any_dc:  # every open DC has the strongest one's share
            self._cells = np.broadcast_to(strongest, self._cells.shape)
        # The cell of the strongest open DC in each late column.
        self.strongest = strongest[:, 0, tables.late]
        charges = leader.choices.cost[plans].sum(axis=1) + leader.choices.overhead
        self._charges = charges / tables.unit

    def _against(self, sites: Ints | int) -> OpenLinks:
        tables = self._tables
        return tables.leader.at_shares(self._rows, tables.leader_shares(self._cells, sites))

    def _rest(self, earned: Singles, credit: Singles | float) -> Floats:
        early = earned[:, : self._tables.late.start].sum(axis=1)
        return np.asarray((early + credit) * (1 + ROUNDING) - self._charges)

    def unopposed(self) -> tuple[Singles, Floats]:
        """With no reply and no capacities: each late column's revenue, and the other profit."""
        earned = self._against(self._tables.empty).profit.max(axis=1)
        return earned[:, self._tables.late], self._rest(earned, 0.0)

    def revenue(self, reply: Bools, duals: Singles, first_step: float, steps: int) -> LeaderRevenue:
        """The revenue at duals that suit the reply. `duals` are improved in place.

        Against a stronger rival, no link keeps a larger part of its share than the strongest link.
        So that link's part, of all that the leader earns with no reply, is a bound.
        """
        tables, late = self._tables, self._tables.late
        rival = tables.strongest_site(tables.reply_rows(reply))
        opposed = self._against(rival[:, None])
        own = np.take_along_axis(duals, self._rows, 1)
        if tables.leader.capacitated:
            own = capacity_duals(opposed, own, first_step * tables.leader.margin, steps)
            np.put_along_axis(duals, self._rows, own, 1)
        kept = opposed.priced(own).max(axis=1)
        most = self._against(tables.empty).priced(own).max(axis=1)
        by_site = tables.leader_shares_by_site(self.strongest)
        by_site *= (most[:, late] / np.maximum(by_site[:, -1], 1e-20))[:, None]
        rest = self._rest(most, (own * opposed.capacity).sum(axis=1))
        return LeaderRevenue(kept[:, late], rival[:, late], by_site, rest)
