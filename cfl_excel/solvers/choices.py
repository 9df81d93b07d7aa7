"""The sets of sites that a firm may open."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from cfl_excel.model.arrays import Bools, Floats, Ints

# A firm's new sites, in rising order.
Plan = tuple[int, ...]
# Pads the rows of a table of plans. Arrays indexed by site end in an entry that stands for it.
NO_SITE = -1
# The most plans that are ever listed at once.
_CATALOGUE_LIMIT = 200_000


def as_plan(sites: Iterable[int]) -> Plan:
    return tuple(sorted(int(site) for site in sites if site != NO_SITE))


@dataclass(frozen=True, eq=False)
class Choices:
    """Every required site, and any optional ones, within a budget [2, 12] and a maximum."""

    # What each site takes from the profit, and what from the budget.
    cost: Floats
    setup: Floats
    required: Plan
    optional: Ints  # cheapest first
    budget: float
    most: int
    # The choices that these were cut from by `without`, whose catalogue can be reused.
    wider: "Choices | None" = field(default=None, repr=False)

    @property
    def site_count(self) -> int:
        return len(self.cost) - 1

    def charge(self, plan: Plan) -> float:
        """What the plan takes from the profit."""
        return float(self.cost[list(plan)].sum())

    def spend(self, plan: Plan) -> float:
        """What the plan takes from the budget."""
        return float(self.setup[list(plan)].sum())

    def fits(self, plan: Plan) -> bool:
        return len(plan) <= self.most and self.spend(plan) <= self.budget

    def allows(self, plan: Plan) -> bool:
        """Whether the plan is one of these choices."""
        return set(self.required) <= set(plan) <= self._possible and self.fits(plan)

    @cached_property
    def _possible(self) -> frozenset[int]:
        return frozenset((*self.required, *self.optional.tolist()))

    def others(self, plan: Plan) -> Ints:
        """The optional sites that the plan leaves out."""
        taken = np.zeros(len(self.cost), dtype=bool)
        taken[list(plan)] = True
        return self.optional[~taken[self.optional]]

    def without(self, sites: Plan) -> "Choices":
        return replace(self, optional=self.others(sites), wider=self)

    def narrowed(self, required: Plan, optional: Ints) -> "Choices":
        """These choices with other sites; `optional` keeps its order and loses the unaffordable."""
        money = self.budget - self.spend(required) if len(required) < self.most else -1.0
        affordable = optional[self.setup[optional] <= money]
        return replace(self, required=required, optional=affordable, wider=None)

    @cached_property
    def money(self) -> float:
        """What is left for optional sites."""
        return self.budget - self.spend(self.required)

    @cached_property
    def most_added(self) -> int:
        """The most optional sites that a plan can hold."""
        affordable = int((np.cumsum(self.setup[self.optional]) <= self.money).sum())
        return max(0, min(affordable, self.most - len(self.required)))

    @cached_property
    def plan_count(self) -> float:
        """About how many plans there are, with costs rounded to a thousandth of the money."""
        ways = np.zeros((self.most_added + 1, 1001))
        ways[0, 0] = 1.0
        for cost in self.setup[self.optional]:
            spent = round(1000 * cost / self.money) if cost else 0
            ways[1:, spent:] = np.minimum(ways[1:, spent:] + ways[:-1, : 1001 - spent], 1e100)
        return float(ways.sum())

    def plans_adding(self, count: int, limit: int) -> Ints | None:
        """Every plan with exactly `count` optional sites, a row each; None if over `limit`."""
        costs = self.setup[self.optional]
        running = np.concatenate([[0.0], np.cumsum(costs)])
        picks = np.empty((1, 0), dtype=np.intp)
        first, money = np.zeros(1, dtype=np.intp), np.array([self.money])
        for missing in range(count, 0, -1):
            # Only picks that the cheapest sites after them can complete: the table never shrinks.
            cheapest = running[missing:] - running[:-missing]
            branches = np.maximum(np.searchsorted(cheapest, money, side="right") - first, 0)
            if branches.sum() > limit:
                return None
            parent = np.repeat(np.arange(len(first)), branches)
            pick = np.arange(len(parent)) + (first + branches - np.cumsum(branches))[parent]
            picks = np.column_stack([picks[parent], pick])
            first, money = pick + 1, money[parent] - costs[pick]
        required = np.tile(np.array(self.required, dtype=np.intp), (len(picks), 1))
        return np.hstack([required, self.optional[picks]])

    @cached_property
    def catalogue(self) -> Ints | None:
        """Every plan, a padded row each; None if there are too many to list."""
        if self.wider is not None:
            plans = self.wider.catalogue
            if plans is None:
                return None
            gone = np.zeros(len(self.cost))
            gone[self.wider.optional] = 1.0
            gone[self.optional] = 0.0
            return rows_where(plans, row_sums(gone, plans) == 0)
        tables: list[Ints] = []
        for count in range(self.most_added + 1):
            plans = self.plans_adding(count, _CATALOGUE_LIMIT - sum(map(len, tables)))
            if plans is None:
                return None
            tables.append(
                np.pad(plans, ((0, 0), (0, self.most_added - count)), constant_values=NO_SITE)
            )
        return np.asfortranarray(np.vstack(tables))


def row_sums(per_site: Floats, plans: Ints) -> Floats:
    """The sum of a per-site figure over each plan of a table."""
    total = np.zeros(len(plans))
    for column in plans.T:
        total += per_site.take(column)
    return total


def rows_where(plans: Ints, keep: Bools) -> Ints:
    """Some rows of a table, stored by column since that is how tables are read."""
    return plans.T.take(np.flatnonzero(keep), axis=1).T


def as_table(plans: Sequence[Plan]) -> Ints:
    width = max(map(len, plans))
    return np.array([[*plan, *[NO_SITE] * (width - len(plan))] for plan in plans], dtype=np.intp)
