"""The common case of `CaptureSiting`: uncapacitated facility location with a budget."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from cfl_excel.model.arrays import Bools, Floats, Ints
from cfl_excel.solvers.siting.capture import CaptureSiting
from cfl_excel.solvers.siting.choices import Plan


@dataclass(frozen=True)
class Links:
    """Parallel arrays: what a site would add at a customer."""

    site: Ints
    customer: Ints
    gain: Floats

    def where(self, keep: Bools) -> "Links":
        kept = np.flatnonzero(keep)
        return Links(self.site[kept], self.customer[kept], self.gain[kept])


class SimpleSiting(CaptureSiting):
    """One DC a customer, no capacities, and no link more profitable than one that captures.

    A customer is then worth its best capturing link. Few links capture, so they are kept as a list.
    """

    @cached_property
    def earned_today(self) -> Floats:
        return np.asarray(self._rows(self.network.existing).max(axis=0, initial=0.0))

    @cached_property
    def links(self) -> Links:
        """The links of sites that would improve on the existing DCs."""
        cells = np.flatnonzero(self.captures[: self.choices.site_count])
        site = cells // self.captures.shape[1]
        customer = cells - site * self.captures.shape[1]
        gain = self.network.profit.ravel()[cells] - self.earned_today[customer]
        return Links(site, customer, gain).where(gain > 0)

    def _rows(self, dcs: Ints | list[int]) -> Floats:
        return self.network.profit[dcs] * self.captures[dcs]

    def added(self, plan: Plan) -> Floats:
        """What the plan earns from each customer beyond today."""
        best = self._rows(list(plan)).max(axis=0, initial=0.0)
        return np.asarray(np.maximum(best - self.earned_today, 0.0))

    def value(self, plan: Plan) -> float:
        best = np.maximum(self._rows(list(plan)).max(axis=0, initial=0.0), self.earned_today)
        return float(best.sum()) - self.choices.spend(plan)

    def gains(self, plan: Plan) -> Floats:
        links = self.links
        return self.per_site(links, np.maximum(links.gain - self.added(plan)[links.customer], 0.0))

    def per_site(self, links: Links, amounts: Floats) -> Floats:
        return np.bincount(links.site, amounts, len(self.choices.cost)).astype(float, copy=False)

    def swap_gains(self, plan: Plan, leaving: Ints, entering: Ints) -> Floats:
        """Exact, in one pass over the links (the fast interchange of Whitaker)."""
        links, cost, size = self.links, self.choices.cost, len(plan) + 1
        rows = np.zeros((size, self.captures.shape[1]))
        np.maximum(self._rows(list(plan)) - self.earned_today, 0.0, out=rows[1:])
        supplier, every = rows.argmax(axis=0), np.arange(rows.shape[1])
        best = rows[supplier, every]
        rows[supplier, every] = 0.0
        second = rows.max(axis=0)

        matched = np.minimum(links.gain, best[links.customer])
        gained = self.per_site(links, links.gain - matched)
        lost = np.bincount(supplier, best - second, size)
        regained = np.bincount(
            links.site * size + supplier[links.customer],
            np.maximum(matched - second[links.customer], 0.0),
            len(cost) * size,
        ).reshape(len(cost), size)
        row = np.searchsorted(plan, leaving, side="right")  # 0 for NO_SITE
        change = regained[entering][:, row].T + (gained - cost)[entering]
        return np.asarray(change + (cost[leaving] - lost[row])[:, None])

    def _priced_revenues(self, plans: Ints, priced: Floats, prices: Floats) -> Floats:
        best = np.tile(self.earned_today, (len(plans), 1))
        for column in plans.T:
            np.maximum(best, self._capturing_profit[column], out=best)
        return np.asarray(best.sum(axis=1))

    @cached_property
    def _capturing_profit(self) -> Floats:
        return self.network.profit * self.captures
