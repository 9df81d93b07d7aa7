"""A good reply to each plan of a batch, and the least that it earns the follower."""

import numpy as np

from cfl_excel.model.arrays import Bools, Ints
from cfl_excel.solvers.bilevel.batches.deliveries import (
    OpenLinks,
    Singles,
    capacity_duals,
    feasible_revenue,
)
from cfl_excel.solvers.bilevel.batches.reply_limits import ReplyLimits
from cfl_excel.solvers.bilevel.batches.tables import ShareTables, singles

# An exchange is tried if it seems to gain more than this, in customers' worth.
_LEAST_GAIN = 1e-3


class ReplySearch:
    """A local search. It changes `sites` and `duals` in place as it finds better replies."""

    def __init__(
        self,
        tables: ShareTables,
        links: OpenLinks,
        sites: Bools,
        duals: Singles,
        dual_steps: tuple[float, int],
    ) -> None:
        """`links` are all the follower's. `dual_steps` are the first step and their number."""
        self._tables, self._links, self._dual_steps = tables, links, dual_steps
        self.sites, self.duals = sites, duals
        self._every = np.arange(len(sites))
        # What each reply earns if deliveries may be split and capacities are pooled over the years.
        self._profit = np.full(len(sites), -np.inf, dtype=np.float32)
        self.consider(self._every, sites.copy())

    def consider(self, plans: Ints, sites: Bools) -> None:
        """Give each of these plans the reply beside it, if that earns the follower more."""
        if not len(plans):
            return
        tables, rows = self._tables, self._tables.follower_rows(sites)
        links, duals = self._links.of(plans, rows), self.duals[plans[:, None], rows]
        if tables.follower.capacitated:
            duals = capacity_duals(links, duals, *self._dual_steps)
            revenue = feasible_revenue(links, duals, unsplit=False)
        else:
            revenue = links.profit.max(axis=1).sum(axis=1)
        profit = revenue - sites @ tables.charges
        better = profit > self._profit[plans]
        # A site that was turned down keeps its dual too, so that it is not overrated again.
        is_new = np.pad(sites & ~self.sites[plans], ((0, 0), (0, 1 + len(tables.fixed))))
        learnt = better[:, None] | np.take_along_axis(is_new, rows, 1)
        self.duals[plans[:, None], rows] = np.where(learnt, duals, self.duals[plans[:, None], rows])
        self.sites[plans[better]], self._profit[plans[better]] = sites[better], profit[better]

    def exchange(self, limits: ReplyLimits, available: Bools, rounds: int) -> None:
        """In each round, try each reply's most promising addition, drop or swap."""
        plans, empty = self._every, self._tables.empty
        # The gains are optimistic, so each exchange is tried only once.
        tried = np.zeros((len(plans), empty + 1, empty + 1), dtype=bool)
        for _ in range(rounds):
            sites = self.sites[plans]
            leaving = np.hstack([self._tables.reply_rows(sites), np.full((len(plans), 1), empty)])
            gains = self._exchange_gains(plans, leaving) * ~tried[plans[:, None], leaving]
            allowed = limits.allows_exchanges(sites, leaving) & (available[plans] & ~sites)[:, None]
            gains[..., :empty] *= allowed
            place, into = np.divmod(gains.reshape(len(plans), -1).argmax(axis=1), empty + 1)
            out = leaving[np.arange(len(plans)), place]
            tried[plans, out, into] = True
            sites &= np.arange(empty) != out[:, None]
            sites |= np.arange(empty) == into[:, None]
            pays = gains.max(axis=(1, 2)) > _LEAST_GAIN
            plans = plans[pays]
            if not len(plans):
                return
            self.consider(plans, sites[pays])

    def _exchange_gains(self, plans: Ints, leaving: Ints) -> Singles:
        """About what each row gains in the place of each leaving one: plans x leaving x entering.

        This is the fast interchange of Whitaker (1983), on links whose loads are priced.
        """
        empty, duals = self._tables.empty, self.duals[plans]
        links = self._links
        if len(plans) < len(self._every):
            links = OpenLinks(*(array[plans] for array in links))
        priced = links.priced(duals)
        held = priced[np.arange(len(plans))[:, None], leaving]
        best = second = priced[:, empty:].max(axis=1)
        for site in held.transpose(1, 0, 2):
            second = np.maximum(second, np.minimum(best, site))
            best = np.maximum(best, site)
        # A newcomer must beat the best link, but only the second best where the supplier leaves.
        above_second = np.maximum(priced[:, : empty + 1], second[:, None])
        above_best = np.maximum(above_second, best[:, None])
        above_second -= above_best
        gains = singles(held > second[:, None]) @ above_second.transpose(0, 2, 1)
        net = (duals * links.capacity)[:, : empty + 1] - np.append(self._tables.charges, 0)
        gains += (above_best.sum(axis=2) - best.sum(axis=1, keepdims=True) + net)[:, None]
        return np.asarray(gains - np.take_along_axis(net, leaving, 1)[..., None])

    def assured_profit(self) -> Singles:
        """What each reply earns with deliveries that fit in every year, whole if need be."""
        tables, follower = self._tables, self._tables.follower
        if not (follower.years or follower.unsplit):
            return self._profit
        rows = tables.follower_rows(self.sites)
        links, duals = self._links.of(self._every, rows), np.take_along_axis(self.duals, rows, 1)
        profit = -(self.sites @ tables.charges)
        if not follower.years:
            return np.asarray(profit + feasible_revenue(links, duals, unsplit=True))
        first_step, steps = self._dual_steps
        for year in follower.years:
            yearly = follower.in_year(year, rows, links)
            near = capacity_duals(yearly, duals * year.duals, first_step * year.duals, steps)
            profit += feasible_revenue(yearly, near, follower.unsplit)
        return np.asarray(profit)
