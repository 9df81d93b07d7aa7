"""Which open DC serves which customer. Matrices here have a row for each open DC."""

from dataclasses import dataclass

import numpy as np

from cfl_excel.model.arrays import Bools, Floats, Ints
from cfl_excel.solvers.single_level.highs import ArraySolver, Rows


@dataclass(frozen=True)
class Assignment:
    used: Bools
    # What room for one more customer would be worth at each DC.
    duals: Floats
    # False for the greedy stand-in that is used when time runs out.
    exact: bool = True


def best_links(profit: Floats, per_customer: int) -> Bools:
    """Each customer's most profitable links, as many as allowed, with no regard to capacity."""
    used = profit > 0
    if per_customer == 1 < len(profit):
        used &= np.arange(len(profit))[:, None] == profit.argmax(axis=0)
    elif per_customer < len(profit):
        np.put_along_axis(used, np.argsort(-profit, axis=0, kind="stable")[per_customer:], False, 0)
    return used


def best_total(profit: Floats, per_customer: int) -> Floats:
    """What `best_links` earns from each customer."""
    if per_customer == 1:
        return np.asarray(profit.max(axis=0, initial=0.0))
    if per_customer < len(profit):
        profit = np.partition(profit, -per_customer, axis=0)[-per_customer:]
    return np.asarray(np.maximum(profit, 0.0).sum(axis=0))


def weakest_used(profit: Floats, per_customer: int) -> Floats:
    """For each customer, the profit that a further link would have to beat."""
    if per_customer > len(profit):
        return np.zeros(profit.shape[1])
    return np.asarray(np.maximum(np.partition(profit, -per_customer, axis=0)[-per_customer], 0.0))


def assign(profit: Floats, capacity: Floats, per_customer: int, solver: ArraySolver) -> Assignment:
    """The most profitable links within both limits: a transportation problem."""
    used = best_links(profit, per_customer)
    if (used.sum(axis=1) <= capacity).all():
        return Assignment(used, np.zeros(len(profit)))
    # A DC without a limit is always on offer, so no link worse than those can be needed.
    unlimited = np.isinf(capacity)
    useful = profit > weakest_used(profit[unlimited], per_customer)
    useful[unlimited] = best_links(profit[unlimited], per_customer)
    dc, customer = np.nonzero(useful)
    rows = [_at_most(dc, capacity), _at_most(customer, np.full(profit.shape[1], per_customer))]
    solved = solver.maximise(profit[dc, customer], rows)
    if solved is None:
        return Assignment(_greedy(profit, capacity, per_customer), np.zeros(len(profit)), False)
    return Assignment(_marked(profit, dc, customer, solved[0]), solved[1])


def assign_claims(
    profit: Floats, capacity: Floats, existing: int, per_customer: int, solver: ArraySolver
) -> Assignment:
    """As `assign`, but the rows after the `existing` ones serve only customers that those serve.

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
            np.append(profit[dc, customer], bonus), [_at_most(dc, capacity), *rows]
        )
    if solved is None:
        claims = _greedy(old, capacity, per_customer, new_total)
        served = _greedy(np.where(claims.any(axis=0), new, 0.0), capacity[existing:], per_customer)
        return Assignment(np.vstack([claims, served]), np.zeros(len(profit)), False)
    used = _marked(profit, dc, customer, solved[0][solved[0] < len(dc)])
    if as_bonus:
        used[existing:] = new_used & used.any(axis=0)
    return Assignment(used, solved[1])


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
        rows.append(_at_most(group, np.full(2 * customers, per_customer)))
    return rows


def _at_most(group: Ints, limit: Floats) -> Rows:
    return Rows(group, np.arange(len(group)), np.ones(len(group)), limit.astype(float))


def _marked(profit: Floats, dc: Ints, customer: Ints, chosen: Ints) -> Bools:
    used = np.zeros(profit.shape, dtype=bool)
    used[dc[chosen], customer[chosen]] = True
    return used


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
