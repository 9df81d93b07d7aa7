"""The model of today's market, set against what the leader really sold."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from cfl_excel.model.arrays import Floats
from cfl_excel.model.problem import Problem
from cfl_excel.model.rules.base import ContestedRule
from cfl_excel.model.sales_fit import best_fit
from cfl_excel.model.settings import Firm, Rule


@dataclass(frozen=True)
class Sales:
    """The leader's volume today at one customer, or summed over several."""

    name: str
    demand: float
    model: float
    actual: float
    # The sum of each customer's absolute difference between the two.
    mismatch: float
    customers: int = 1

    @property
    def difference(self) -> float:
        """How much more the model sells than the leader did."""
        return self.model - self.actual

    @property
    def error(self) -> float | None:
        """The mismatch as a share of the actual sales; None where nothing was sold."""
        return self.mismatch / self.actual if self.actual else None


@dataclass(frozen=True)
class BestFit:
    """The two settings of the rule `shared` with which the model comes nearest to the sales."""

    # A `Halving distance` or a `Distance exponent`, whichever the workbook uses.
    distance_setting: float
    leader_share_today: float
    # The error that remains with them.
    error: float


@dataclass(frozen=True)
class Actuals:
    """The comparison, over the customers that have a `Sales today`."""

    total: Sales
    # Both have the largest difference first. The region with no name holds the customers without
    # one, and there are no regions unless they divide the customers.
    customers: tuple[Sales, ...]
    regions: tuple[Sales, ...]
    # None under the other rules, and where the sales do not settle the two settings.
    best_fit: BestFit | None


def compare_with_sales(problem: Problem) -> Actuals | None:
    """The model against `Sales today`; None where no customer has that figure."""
    rule = problem.choice
    has_sales = any(customer.sales_today is not None for customer in problem.customers)
    if not has_sales or not isinstance(rule, ContestedRule):
        return None
    customers = _sales_by_customer(problem, _shares_today(problem, rule))
    return Actuals(
        total=_summed("", customers),
        customers=_largest_difference_first(customers),
        regions=_largest_difference_first(_sales_by_region(problem, customers)),
        best_fit=_best_fit(problem) if problem.rule is Rule.SHARED else None,
    )


def _shares_today(problem: Problem, rule: ContestedRule) -> Floats:
    """The share of the leader's strongest link to each customer, before capacities."""
    ours, theirs = (
        rule.strengths[firm][problem.owns(firm)].max(axis=0, initial=-np.inf) for firm in Firm
    )
    return rule.shares(Firm.LEADER, ours, theirs).astype(float)


def _sales_by_customer(problem: Problem, shares: Floats) -> list[Sales]:
    rows = []
    for customer, share in zip(problem.customers, shares.tolist(), strict=True):
        if customer.sales_today is not None:
            # As typed: `Demand factor` describes the future, and the sales are today's.
            demand = customer.demand or 0.0
            model, actual = demand * share, customer.sales_today
            rows.append(Sales(customer.name, demand, model, actual, abs(model - actual)))
    return rows


def _sales_by_region(problem: Problem, customers: Sequence[Sales]) -> list[Sales]:
    region_of = {customer.name: customer.region or "" for customer in problem.customers}
    spellings: dict[str, str] = {}
    members = defaultdict(list)
    for sales in customers:
        region = region_of[sales.name]
        members[spellings.setdefault(region.casefold(), region)].append(sales)
    return [_summed(region, rows) for region, rows in members.items()] if len(members) > 1 else []


def _summed(name: str, rows: Sequence[Sales]) -> Sales:
    return Sales(
        name,
        demand=sum(row.demand for row in rows),
        model=sum(row.model for row in rows),
        actual=sum(row.actual for row in rows),
        mismatch=sum(row.mismatch for row in rows),
        customers=len(rows),
    )


def _largest_difference_first(rows: Sequence[Sales]) -> tuple[Sales, ...]:
    return tuple(sorted(rows, key=lambda row: -abs(row.difference)))


def _best_fit(problem: Problem) -> BestFit | None:
    fit = best_fit(problem)
    if fit is None:
        return None
    error = _summed("", _sales_by_customer(problem, fit.shares)).error
    if error is None:
        return None
    # The setting is a share of all demand, also of the customers whose sales are not known.
    demand = np.nan_to_num(problem.demand)
    return BestFit(fit.distance_setting, float(fit.shares @ demand / demand.sum()), error)
