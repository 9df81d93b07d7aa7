"""The sets of facilities that a firm may have open."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from enum import Enum, auto
from functools import cached_property
from typing import Self

import numpy as np

from cfl_excel.model.arrays import Bools, Floats, Ints

# The rows of a firm's new sites, and of the DCs that it could close but keeps, in rising order.
# The solvers call both kinds sites.
Plan = tuple[int, ...]
# Pads the rows of a table of plans. Arrays indexed by site end in an entry that stands for it.
NO_SITE = -1
# The most plans that are ever listed at once.
_CATALOGUE_LIMIT = 200_000
# Plans are counted up to 2 to this power.
_MOST_COUNTED = 64


class Ties(Enum):
    """Which plans that are as good as the best a search must bring too."""

    NONE = auto()
    # Those that may leave the other firm less.
    HARMFUL = auto()
    ALL = auto()


def as_plan(sites: Iterable[int]) -> Plan:
    """The sites in order, without padding."""
    return tuple(sorted(int(site) for site in sites if site != NO_SITE))


@dataclass(frozen=True, eq=False)
class Choices:
    """Every required site, and any optional ones, within a budget, a maximum and one a group."""

    # By row: what having it open takes from the profit (less than nothing where closing costs
    # more), what it takes from the budget, 1 if it counts against the maximum, and its group.
    cost: Floats
    setup: Floats
    new: Ints
    group: Ints
    required: Plan
    optional: Ints  # those that are not new, then the cheapest first
    budget: float
    most: int
    # What the empty plan takes from the profit.
    overhead: float = 0.0
    # The choices that these were cut from by `without`, whose catalogue can be reused.
    wider: "Choices | None" = field(default=None, repr=False)

    @classmethod
    def of_nothing(cls, rows: int) -> "Choices":
        """Only the empty plan, at no cost."""
        zeros, every = np.zeros(rows + 1), np.arange(rows + 1)
        return cls(zeros, zeros, 0 * every, every, (), every[:0], budget=0.0, most=0)

    def charge(self, plan: Plan) -> float:
        """What the plan takes from the profit."""
        return self.overhead + float(self.cost[list(plan)].sum())

    def spend(self, plan: Plan) -> float:
        """What the plan takes from the budget."""
        return float(self.setup[list(plan)].sum())

    def new_sites_left(self, plan: Plan) -> int:
        """How many more new sites the maximum allows."""
        return self.most - int(self.new[list(plan)].sum())

    def fits(self, plan: Plan) -> bool:
        """Whether the plan keeps to the budget, the maximum and the groups."""
        apart = len(set(self.group[list(plan)].tolist())) == len(plan)
        return apart and self.new_sites_left(plan) >= 0 and self.spend(plan) <= self.budget

    def allows(self, plan: Plan) -> bool:
        """Whether the plan is one of these choices."""
        return set(self.required) <= set(plan) <= self._possible and self.fits(plan)

    @property
    def ties(self) -> Ties:
        """The ties that a search for the leader's best plan must bring for `prefers` to choose."""
        return Ties.NONE

    def prefers(self, plan: Plan, other: Plan) -> bool:
        """Whether `plan` is to be chosen over `other` if both earn the same."""
        return False

    @cached_property
    def _possible(self) -> frozenset[int]:
        return frozenset((*self.required, *self.optional.tolist()))

    def taken_by(self, plan: Plan) -> Bools:
        """For each row, whether it is in the group of one of the plan's sites."""
        taken = np.zeros(len(self.group), dtype=bool)
        taken[self.group[list(plan)]] = True
        return taken[self.group]

    def left_out_of(self, plan: Plan) -> Ints:
        """The optional sites that the plan leaves out."""
        held = np.zeros(len(self.cost), dtype=bool)
        held[list(plan)] = True
        return self.optional[~held[self.optional]]

    def addable(self, plan: Plan, sites: Ints, overspend: bool = False) -> Ints:
        """Those of `sites` that could each be added to the plan."""
        money = np.inf if overspend else self.budget - self.spend(plan)
        fit = (self.setup <= money) & (self.new <= self.new_sites_left(plan)) & ~self.taken_by(plan)
        return sites[fit[sites]]

    def without(self, plan: Plan) -> "Choices":
        """These choices less the sites and groups that another firm's plan has taken."""
        return replace(
            self, optional=self.optional[~self.taken_by(plan)[self.optional]], wider=self
        )

    def narrowed(self, required: Plan, optional: Ints) -> Self:
        """These choices with other sites; `optional` keeps its order and loses what cannot fit."""
        optional = self.addable(required, optional)
        return replace(self, required=required, optional=optional, wider=None)

    def among(self, optional: Ints) -> Self:
        """These choices with other optional sites, given in any order."""
        order = np.lexsort((self.setup[optional], self.new[optional]))
        return self.narrowed(self.required, optional[order])

    def after(self, taken: Plan, optional: Ints) -> "Choices":
        """The choices among `optional` that are left once some sites have been paid for.

        Those sites may exceed the limits. Then nothing can be added.
        """
        left = replace(
            self,
            budget=max(self.budget - self.spend(taken), 0.0),
            most=max(self.new_sites_left(taken), 0),
        )
        return left.among(self.addable(taken, optional))

    def rounded(self, opened: Floats) -> Plan:
        """An allowed plan of about as many sites as a fractional one, the most open first."""
        shares = opened[self.optional]
        count = min(int((shares > 0.05).sum()), math.ceil(shares.sum() + 0.5))
        return self.filled(self.required, self.optional[np.argsort(-shares, kind="stable")[:count]])

    def filled(self, plan: Plan, sites: Ints) -> Plan:
        """The plan with each of `sites` added in turn, if it fits."""
        while len(sites := self.addable(plan, sites)):
            plan = (*plan, int(sites[0]))
        return as_plan(plan)

    @cached_property
    def money_left(self) -> float:
        """What is left for optional sites."""
        return self.budget - self.spend(self.required)

    @cached_property
    def most_added(self) -> int:
        """The most optional sites that a plan can hold, groups aside."""
        fit = np.cumsum(self.setup[self.optional]) <= self.money_left
        return int(
            (fit & (np.cumsum(self.new[self.optional]) <= self.new_sites_left(self.required))).sum()
        )

    @cached_property
    def count_limit(self) -> tuple[Floats, int]:
        """1 for each optional site that is new, and the most of those that a plan can hold."""
        new = self.new[self.optional]
        return new.astype(float), self.most_added - int((new == 0).sum())

    @property
    def most_new(self) -> int:
        """The most new sites that a plan can hold, with the required ones."""
        return int(self.new[list(self.required)].sum()) + self.count_limit[1]

    @cached_property
    def plan_count(self) -> float:
        """About how many plans there are, groups aside, counted no further than matters."""
        new = self.optional[self.new[self.optional] > 0]
        ways = np.zeros((min(self.count_limit[1], _MOST_COUNTED) + 1, 1001))
        ways[0, 0] = 2.0 ** min(len(self.optional) - len(new), _MOST_COUNTED)
        for cost in self.setup[new]:
            spent = round(1000 * cost / self.money_left) if cost else 0
            ways[1:, spent:] += ways[:-1, : 1001 - spent]
            if ways.sum() > 2.0**_MOST_COUNTED:
                break
        return float(ways.sum())

    def plans_adding(self, count: int, limit: int) -> Ints | None:
        """Every plan with exactly `count` optional sites, a row each; None if over `limit`."""
        costs, new, group = (a[self.optional] for a in (self.setup, self.new, self.group))
        running = np.concatenate([[0.0], np.cumsum(costs)])
        picks = np.empty((1, 0), dtype=np.intp)
        first, money = np.zeros(1, dtype=np.intp), np.array([self.money_left])
        plain = new.all() and len(set(group.tolist())) == len(group)
        for missing in range(count, 0, -1):
            # Only picks that the cheapest sites after them can complete.
            cheapest = running[missing:] - running[:-missing]
            branches = np.maximum(np.searchsorted(cheapest, money, side="right") - first, 0)
            if branches.sum() > limit:
                return None
            parent = np.repeat(np.arange(len(first)), branches)
            pick = np.arange(len(parent)) + (first + branches - np.cumsum(branches))[parent]
            picks, money = picks[parent], money[parent] - costs[pick]
            if not plain:
                # After a new site, all are new.
                fit = new[picks].sum(axis=1) + new[pick] * missing <= self.new_sites_left(
                    self.required
                )
                fit &= (group[picks] != group[pick, None]).all(axis=1)
                picks, pick, money = picks[fit], pick[fit], money[fit]
            picks, first = np.column_stack([picks, pick]), pick + 1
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
            tables.append(plans)
        paddings = (((0, 0), (0, self.most_added - count)) for count in range(len(tables)))
        padded = [
            np.pad(*each, constant_values=NO_SITE) for each in zip(tables, paddings, strict=True)
        ]
        return np.asfortranarray(np.vstack(padded))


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
    """The plans as padded rows."""
    width = max(map(len, plans))
    return np.array([[*plan, *[NO_SITE] * (width - len(plan))] for plan in plans], dtype=np.intp)
