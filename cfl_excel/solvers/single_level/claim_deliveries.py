"""Deliveries under `first claim`. Matrices have a row for each open DC, existing ones first."""

import numpy as np

from cfl_excel.model.arrays import Bools, Floats, Ints
from cfl_excel.solvers.highs import ArraySolver, Rows
from cfl_excel.solvers.single_level.deliveries import Assignment, at_most, best_links, best_total


def assign_claims(
    profit: Floats, capacity: Floats, existing: int, per_customer: int, solver: ArraySolver
) -> Assignment:
    """The best links, where the rows after the `existing` ones serve only customers of those.

    A missing link is minus infinity, since an existing DC may claim at a loss.
    """
    old, new = np.split(profit, [existing])
    new_used, new_total = best_links(new, per_customer), best_total(new, per_customer)
    claims = best_links(old, per_customer)
    if existing:
        pays = old.max(axis=0) + new_total > 0
        claims[old.argmax(axis=0)[pays], pays] = True
    used = np.vstack([claims, new_used & claims.any(axis=0)])
    if (used.sum(axis=1) <= capacity).all():
        return Assignment(used, np.zeros(len(profit)))

    # Unless a new DC can fill up, their profit is a bonus for the claim: a flow problem.
    as_bonus = (new_used.sum(axis=1) <= capacity[existing:]).all()
    bonus = new_total * as_bonus
    links = np.vstack([np.isfinite(old), (new > 0) & ~as_bonus])
    solved = None
    if solver.has_time_for(int(links.sum())):
        dc, customer = np.nonzero(links)
        rows = _claim_rows(dc >= existing, customer, len(bonus), per_customer)
        solved = solver.maximise(
            np.append(profit[dc, customer], bonus), [at_most(dc, capacity), *rows], solver.clock
        )
    if solved is None:
        claims = _greedy(old, capacity, per_customer, new_total)
        served = _greedy(np.where(claims.any(axis=0), new, 0.0), capacity[existing:], per_customer)
        return Assignment(np.vstack([claims, served]), np.zeros(len(profit)), False)
    used = np.zeros(profit.shape, dtype=bool)
    used[dc, customer] = solved.values[: len(dc)]
    if as_bonus:
        used[existing:] = new_used & used.any(axis=0)
    return Assignment(used, solved.duals, solved.optimal)


def _claim_rows(is_new: Bools, customer: Ints, customers: int, per_customer: int) -> list[Rows]:
    """Rows over one column for each link, followed by one for each customer's claim."""
    old, new = np.flatnonzero(~is_new), np.flatnonzero(is_new)
    claim = len(customer) + np.arange(customers)

    def difference(plus_row: Ints, plus: Ints, minus_row: Ints, minus: Ints, count: int) -> Rows:
        signs = np.repeat([1.0, -1.0], [len(plus), len(minus)])
        return Rows(np.append(plus_row, minus_row), np.append(plus, minus), signs, np.zeros(count))

    each = np.arange(len(new))
    rows = [
        difference(
            np.arange(customers), claim, customer[old], old, customers
        ),  # a claim needs a link
        difference(each, new, each, claim[customer[new]], len(new)),  # [6]
    ]
    group = customer + customers * is_new
    if np.bincount(group).max() > per_customer:
        rows.append(at_most(group, np.full(2 * customers, per_customer)))
    return rows


def _greedy(
    profit: Floats, capacity: Floats, per_customer: int, bonus: Floats | float = 0.0
) -> Bools:
    """Each DC in turn takes its best customers; `bonus` is earned by a customer's first link."""
    used = np.zeros(profit.shape, dtype=bool)
    suppliers = np.zeros(profit.shape[1], dtype=int)
    for dc, links in enumerate(profit):
        worth = np.where(suppliers < per_customer, links + bonus * (suppliers == 0), 0.0)
        count = int(min(capacity[dc], len(worth)))
        best = np.argpartition(-worth, count - 1)[:count]
        used[dc, best[worth[best] > 0]] = True
        suppliers += used[dc]
    return used
