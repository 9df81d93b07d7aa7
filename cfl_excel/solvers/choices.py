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
# A table of plans has a row for each plan, and short rows are padded with NO_SITE. Every array that
# is indexed by site has one more entry at its end, which is the one that NO_SITE picks.
NO_SITE = -1
# The most plans that are ever listed at once.
_CATALOGUE_LIMIT = 200_000
# Plans are counted up to 2 to this power.
_MOST_COUNTED = 64
# To count plans, setup costs are rounded to this many parts of the budget.
_BUDGET_PARTS = 1000
# Rounding a fractional plan ignores the sites that are less open than this.
_BARELY_OPEN = 0.05


class Ties(Enum):
    """Which of the plans that tie with the best one a search must also find."""

    NONE = auto()
    # Those that may leave the other firm less.
    HARMFUL = auto()
    ALL = auto()


def as_plan(sites: Iterable[int]) -> Plan:
    """The sites in order, without padding."""
    return tuple(sorted([site for site in map(int, sites) if site != NO_SITE]))


@dataclass(frozen=True, eq=False)
class Choices:
    """The plans that a firm may choose from.

    A plan holds every required site and any of the optional ones. It keeps to the budget and to
    the maximum of new sites, and holds at most one site of each either-or group.
    """

    # What each row takes from the profit if it is open. Negative where closing would cost more.
    cost: Floats
    # What each row takes from the budget.
    setup: Floats
    # 1 for each row that counts against the maximum of new sites, and otherwise 0.
    new: Ints
    # Each row's either-or group.
    group: Ints
    required: Plan
    # Existing DCs come first, and then new sites by rising setup cost.
    optional: Ints
    budget: float
    # The maximum of new sites.
    most: int
    # What the empty plan takes from the profit.
    overhead: float = 0.0
    # If `without` made these choices, the ones that it started from. Their catalogue is reused.
    wider: "Choices | None" = field(default=None, repr=False)

    @classmethod
    def of_nothing(cls, rows: int) -> "Choices":
        """Only the empty plan, at no cost."""
        return cls(
            cost=np.zeros(rows + 1),
            setup=np.zeros(rows + 1),
            new=np.zeros(rows + 1, dtype=np.intp),
            group=np.arange(rows + 1),
            required=(),
            optional=np.empty(0, dtype=np.intp),
            budget=0.0,
            most=0,
        )

    def charge(self, plan: Plan) -> float:
        """What the plan takes from the profit."""
        return self.overhead + _total(self.cost, plan)

    def spend(self, plan: Plan) -> float:
        """What the plan takes from the budget."""
        return _total(self.setup, plan)

    def new_sites_left(self, plan: Plan) -> int:
        """How many more new sites the maximum allows."""
        return self.most - int(_total(self.new, plan))

    def fits(self, plan: Plan) -> bool:
        """Whether the plan keeps to the budget, the maximum and the groups."""
        groups = set(map(self.group.item, plan))
        if len(groups) < len(plan):
            return False
        return self.new_sites_left(plan) >= 0 and self.spend(plan) <= self.budget

    def allows(self, plan: Plan) -> bool:
        """Whether the plan is one of these choices."""
        return set(self.required) <= set(plan) <= self._possible and self.fits(plan)

    @property
    def ties(self) -> Ties:
        """The ties that a search for the leader's best plan must find, for `prefers` to judge."""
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
        """Those of `sites` that could each be added to the plan. `overspend` lifts the budget."""
        money = np.inf if overspend else self.budget - self.spend(plan)
        within_limits = (self.setup <= money) & (self.new <= self.new_sites_left(plan))
        fits = within_limits & ~self.taken_by(plan)
        return sites[fits[sites]]

    def without(self, plan: Plan) -> "Choices":
        """These choices less the sites and groups that another firm's plan has taken."""
        taken = self.taken_by(plan)[self.optional]
        return replace(self, optional=self.optional[~taken], wider=self)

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
        count = min(int((shares > _BARELY_OPEN).sum()), math.ceil(shares.sum() + 0.5))
        most_open = np.argsort(-shares, kind="stable")[:count]
        return self.filled(self.required, self.optional[most_open])

    def filled(self, plan: Plan, sites: Ints) -> Plan:
        """The plan with each of `sites` added in turn, if it fits."""
        while len(sites := self.addable(plan, sites)):
            plan = (*plan, int(sites[0]))
        return as_plan(plan)

    @cached_property
    def money_left(self) -> float:
        """The budget that the required sites leave for the optional ones."""
        return self.budget - self.spend(self.required)

    @cached_property
    def most_added(self) -> int:
        """The most optional sites that a plan can hold, if groups are ignored."""
        within_budget = self.setup[self.optional].cumsum() <= self.money_left
        within_maximum = self.new[self.optional].cumsum() <= self.new_sites_left(self.required)
        return int((within_budget & within_maximum).sum())

    @cached_property
    def count_limit(self) -> tuple[Floats, int]:
        """The limit on new sites as a knapsack: a weight for each optional site, and the most."""
        new = self.new[self.optional]
        existing_count = int((new == 0).sum())
        return new.astype(float), self.most_added - existing_count

    @property
    def most_new(self) -> int:
        """The most new sites that a plan can hold, with the required ones."""
        _, most_optional = self.count_limit
        return int(self.new[list(self.required)].sum()) + most_optional

    @cached_property
    def plan_count(self) -> float:
        """About how many plans there are, if groups are ignored. Huge counts are cut short."""
        new_sites = self.optional[self.new[self.optional] > 0]
        closable_count = len(self.optional) - len(new_sites)
        _, most_optional = self.count_limit
        # ways[n, m] counts the plans that have n new sites and spend m parts of the budget.
        ways = np.zeros((min(most_optional, _MOST_COUNTED) + 1, _BUDGET_PARTS + 1))
        ways[0, 0] = 2.0 ** min(closable_count, _MOST_COUNTED)
        for setup in self.setup[new_sites]:
            parts = round(_BUDGET_PARTS * setup / self.money_left) if setup else 0
            ways[1:, parts:] += ways[:-1, : _BUDGET_PARTS + 1 - parts]
            if ways.sum() > 2.0**_MOST_COUNTED:
                break
        return float(ways.sum())

    def plans_adding(self, count: int, limit: int) -> Ints | None:
        """A table of every plan with exactly `count` optional sites; None if over `limit` rows.

        All plans grow together, a site at a time, and take their sites in the order of `optional`.
        """
        setup = self.setup[self.optional]
        running_total = np.concatenate([[0.0], np.cumsum(setup)])
        # For each partial plan: its positions in `optional`, the first that may follow, its money.
        picks = np.empty((1, 0), dtype=np.intp)
        first = np.zeros(1, dtype=np.intp)
        money = np.array([self.money_left])
        for missing in range(count, 0, -1):
            # A site is worth picking only if the cheapest sites after it can complete the plan.
            cheapest_completion = running_total[missing:] - running_total[:-missing]
            end = np.searchsorted(cheapest_completion, money, side="right")
            branches = np.maximum(end - first, 0)
            if branches.sum() > limit:
                return None
            parent = np.repeat(np.arange(len(first)), branches)
            pick = np.arange(len(parent)) + (first + branches - np.cumsum(branches))[parent]
            picks, money = picks[parent], money[parent] - setup[pick]
            if not self._only_money_limits:
                fits = self._may_follow(picks, pick, missing)
                picks, pick, money = picks[fits], pick[fits], money[fits]
            picks = np.column_stack([picks, pick])
            first = pick + 1
        required = np.tile(np.array(self.required, dtype=np.intp), (len(picks), 1))
        return np.hstack([required, self.optional[picks]])

    @cached_property
    def _only_money_limits(self) -> bool:
        """Whether all optional sites are new and in different groups."""
        groups = set(self.group[self.optional].tolist())
        return bool(self.new[self.optional].all()) and len(groups) == len(self.optional)

    def _may_follow(self, picks: Ints, pick: Ints, missing: int) -> Bools:
        """Whether each partial plan keeps to the maximum and the groups with its next pick."""
        new, group = self.new[self.optional], self.group[self.optional]
        # New sites come last in `optional`, so after a new one all the missing ones are new.
        new_at_least = new[picks].sum(axis=1) + new[pick] * missing
        group_is_free = (group[picks] != group[pick, None]).all(axis=1)
        return np.asarray((new_at_least <= self.new_sites_left(self.required)) & group_is_free)

    @cached_property
    def catalogue(self) -> Ints | None:
        """A table of every plan; None if there are too many to list."""
        if self.wider is not None:
            return self._catalogue_within(self.wider)
        tables: list[Ints] = []
        room = _CATALOGUE_LIMIT
        for count in range(self.most_added + 1):
            plans = self.plans_adding(count, room)
            if plans is None:
                return None
            tables.append(plans)
            room -= len(plans)
        return joined_tables(tables)

    def _catalogue_within(self, wider: "Choices") -> Ints | None:
        """The plans of the wider catalogue that hold no site which these choices have lost."""
        plans = wider.catalogue
        if plans is None:
            return None
        lost = np.zeros(len(self.cost))
        lost[wider.optional] = 1.0
        lost[self.optional] = 0.0
        return rows_where(plans, row_sums(lost, plans) == 0)


def joined_tables(tables: Sequence[Ints]) -> Ints:
    """The tables one below the other, padded to the widest and stored by column."""
    shape = (sum(map(len, tables)), max(table.shape[1] for table in tables))
    joined = np.full(shape, NO_SITE, dtype=tables[0].dtype, order="F")
    start = 0
    for table in tables:
        rows, width = table.shape
        joined[start : start + rows, :width] = table
        start += rows
    return joined


def _total(per_site: Floats | Ints, plan: Plan) -> float:
    # Plans are short, so Python adds them up several times as fast as NumPy.
    return float(sum(map(per_site.item, plan)))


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
    """The plans as a table."""
    width = max(map(len, plans))
    rows = [list(plan) + [NO_SITE] * (width - len(plan)) for plan in plans]
    return np.array(rows, dtype=np.intp)
