"""Each customer's links in order of strength, and the shares of every pair of them.

Arrays here have a row for each *slot* and a column for each customer. A slot holds a DC that has a
link to the customer, or else the empty row. The first slot is always empty.
"""

import numpy as np

from cfl_excel.model.arrays import Bools, Floats, Ints
from cfl_excel.solvers.bilevel.batches.tables import singles
from cfl_excel.solvers.choices import Choices, Plan
from cfl_excel.solvers.firm_model import FirmModel
from cfl_excel.solvers.market import Market


class FirmSlots:
    """One firm's links, from the weakest to the strongest. Money is in `unit`."""

    def __init__(self, firm: FirmModel, unit: float) -> None:
        network, self.columns = firm.network, np.arange(firm.strength.shape[1])
        self._network, empty = network, len(firm.strength) - 1
        rows = np.argsort(firm.strength, axis=0, kind="stable")[-depth_of(firm) :]
        self.strength = firm.strength[rows, self.columns]
        self.rows = np.where(np.isfinite(self.strength), rows, empty)
        self.profit = network.profit[self.rows, self.columns] / unit
        # Only capacities in units of demand are priced. Leaving one out only raises the bound.
        self.load = network.load[0] / network.load[0].mean()
        self.limited = np.isfinite(network.capacity) & network.by_volume
        self.capacity = np.where(self.limited, network.capacity, 0.0) / network.load[0].mean()

    def priced(self, duals: Floats) -> Floats:
        """What each link earns at a share of 1, once it has paid for its load."""
        return np.asarray(np.maximum(self.profit - duals[self.rows] * self.load, 0.0))

    def states(self, choices: Choices) -> tuple[Bools, Bools]:
        """For each row, whether it is open in all of these plans, and whether in some."""
        is_open, is_free = np.zeros((2, len(self.capacity)), dtype=bool)
        is_open[[*self._network.open_dcs(choices.required), -1]] = True
        is_free[choices.optional] = True
        return is_open, is_free

    def strongest_slots(self, plan: Plan) -> Floats:
        """1 in the slot of each customer's strongest DC under the plan, and 0 elsewhere."""
        is_open = np.isin(self.rows, [*self._network.open_dcs(plan), len(self.capacity) - 1])
        return np.asarray((np.cumsum(is_open[::-1], axis=0)[::-1] == 1) * is_open * 1.0)

    def by_row(self, amounts: Floats, rows: Ints | None = None) -> Floats:
        """For each row, the total of its slots' amounts, or of those that `rows` gives it."""
        rows = self.rows if rows is None else rows
        return np.bincount(rows.ravel(), amounts.ravel(), len(self.capacity)).astype(float)


class Pairs:
    """Both firms' slots. The tables of pairs are follower's slot x leader's slot x customer."""

    def __init__(self, market: Market, even_rate: float) -> None:
        """At the `even_rate` of exchange, both firms value the whole market alike."""
        leader, follower, self.even_rate = market.leader, market.follower, even_rate
        # The unit of money: about what a customer is worth.
        self.unit = float(leader.network.profit.max(axis=0).mean()) or 1.0
        self.ours, self.theirs = FirmSlots(leader, self.unit), FirmSlots(follower, self.unit)
        fixed, strength = follower.strongest(()), self.ours.strength
        # The share of each of the leader's links if the follower builds nothing, and the part of
        # that share that it keeps against each of the follower's links.
        self.unopposed = np.asarray(leader.shares(strength, fixed), dtype=float)
        opposed = (leader.shares(strength, np.maximum(s, fixed)) for s in self.theirs.strength)
        self.kept = np.array([singles(s / np.maximum(self.unopposed, 1e-30)) for s in opposed])
        self.won = np.array([singles(follower.shares(s, strength)) for s in self.theirs.strength])


def depth_of(firm: FirmModel) -> int:
    """The number of slots: the most links that a customer has, and the empty one."""
    return int(np.isfinite(firm.strength).sum(axis=0).max()) + 1
