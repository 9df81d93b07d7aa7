"""Good replies to earlier plans, from which the search for a reply to each new plan starts."""

import numpy as np

from cfl_excel.model.arrays import Bools, Ints
from cfl_excel.solvers.bilevel.batches.deliveries import Singles
from cfl_excel.solvers.bilevel.batches.tables import ShareTables, singles
from cfl_excel.solvers.bilevel.lru import LruSlots

_SLOTS = 64
# Puts a reply behind all others.
_NO_GUIDE = -1e20


class KnownReplies:
    """Each reply is kept with both firms' capacity duals. They steer, and prove nothing."""

    def __init__(self, tables: ShareTables, shares_customers: bool) -> None:
        """`shares_customers` says whether two firms at one place would both get customers."""
        self._shares_customers = shares_customers
        self._tables, self._slots = tables, LruSlots(_SLOTS)
        self.sites = np.zeros((_SLOTS, tables.empty), dtype=bool)
        self.their_duals = np.zeros((_SLOTS, len(tables.all_rows)), dtype=np.float32)
        self.our_duals = np.zeros((_SLOTS, len(tables.leader.profit)), dtype=np.float32)
        self._earned = np.zeros((tables.cell_count, _SLOTS), dtype=np.float32)
        # What each reply's profit changes by if one of its sites is barred.
        self._if_barred = np.zeros((_SLOTS, tables.empty), dtype=np.float32)
        self._constant = np.full(_SLOTS, -np.inf, dtype=np.float32)

    def add(self, sites: Bools, their_duals: Singles, our_duals: Singles) -> bool:
        """Keep the reply. False if it was known."""
        tables, opened = self._tables, np.flatnonzero(sites)
        slot = self._slots.place(tuple(opened.tolist()))
        if slot is None:
            return False
        rows = np.concatenate([opened, [tables.empty], tables.fixed])
        self.sites[slot], self.their_duals[slot], self.our_duals[slot] = (
            sites,
            their_duals,
            our_duals,
        )
        self._earned[tables.late_cells, slot] = tables.earned_by_cell(rows, their_duals[rows])
        credit = their_duals * tables.follower.capacity
        self._constant[slot] = credit[rows].sum() - sites @ tables.charges
        # A barred site wins nobody anyway, unless it would share them. Then the reply is no guide.
        saved = _NO_GUIDE if self._shares_customers else tables.charges - credit[: tables.empty]
        self._if_barred[slot] = sites * saved
        return True

    def best(self, cells: Ints, available: Bools) -> Ints:
        """For each plan, the slot of the reply that seems to earn most, less any barred sites."""
        ones = np.ones(cells.shape[1], dtype=np.float32)
        profit = ones @ self._earned.take(cells, axis=0) + self._constant
        profit += singles(~available) @ self._if_barred.T
        slots = np.asarray(profit.argmax(axis=1))
        self._slots.touch(slots)
        return slots
