"""The links of some DCs, and what their best ones earn. Matrices have a row for each DC."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from cfl_excel.model.arrays import Bools, Floats, Ints


class OpenLinks(NamedTuple):
    """A transportation problem: the links of the open DCs (DCs x customers), and their limits."""

    # What each link earns, and the capacity that it takes, if it is used in full.
    profit: Floats
    load: Floats
    capacity: Floats

    def priced(self, duals: Floats) -> Floats:
        """The links' profits once each DC's capacity is paid for at its dual."""
        return self.profit - duals[:, None] * self.load

    def capacity_left(self, extents: Floats | Bools) -> Floats:
        """The room that each DC has left; negative where it is overloaded."""
        return np.asarray(self.capacity - (self.load * extents).sum(axis=1))

    def earned(self, extents: Floats | Bools) -> float:
        """The total profit of these deliveries."""
        return float((extents * self.profit).sum())


@dataclass(frozen=True)
class Assignment:
    """The extent to which each link is used, from 0 to 1."""

    extents: Floats | Bools
    # What one more unit of capacity would be worth at each DC.
    duals: Floats
    # False if time ran out before the extents were proven the best.
    exact: bool = True


def best_links(profit: Floats, per_customer: int) -> Bools:
    """Each customer's most profitable links, as many as allowed, with no regard to capacity."""
    used = profit > 0
    if per_customer >= len(profit):
        return used
    if per_customer == 1:
        return np.asarray(used & (np.arange(len(profit))[:, None] == profit.argmax(axis=0)))
    best_first = np.argsort(-profit, axis=0, kind="stable")
    np.put_along_axis(used, best_first[per_customer:], False, axis=0)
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
    if per_customer == 1:
        return best_total(profit, 1)
    if per_customer > len(profit):
        return np.zeros(profit.shape[1])
    last_used = np.partition(profit, -per_customer, axis=0)[-per_customer]
    return np.asarray(np.maximum(last_used, 0.0))


def worth_above(profit: Floats, prices: Floats) -> Floats:
    """What each row earns above a price on each customer."""
    # A product with ones adds up several times as fast as `sum`.
    return np.asarray(np.maximum(profit, prices) @ np.ones(len(prices)) - prices.sum())


def best_totals(profit: Floats, plans: Ints, given: Floats, per_customer: int) -> Floats:
    """`best_total` for each plan, over its sites' rows of `profit` and the `given` rows."""
    if per_customer >= plans.shape[1] + len(given):
        # Every link may be used, so the rows just add up.
        is_open = np.zeros((len(plans), len(profit)))
        is_open[np.arange(len(plans))[:, None], plans] = 1.0
        return np.asarray(is_open @ profit + given.sum(axis=0))

    # top[0] holds each plan's best link to each customer so far, top[1] its second best, and so on.
    top = []
    for place in range(1, per_customer + 1):
        top.append(weakest_used(given, place)[None].repeat(len(plans), axis=0))
    for sites in plans.T:
        # An insertion sort: each place keeps the better link, and passes the other one down.
        passed = profit[sites]
        for place in range(per_customer - 1):
            top[place], passed = np.maximum(top[place], passed), np.minimum(top[place], passed)
        np.maximum(top[-1], passed, out=top[-1])
    return sum(top[1:], top[0])


def with_one_more(held: Floats, offered: Floats, per_customer: int) -> Floats:
    """`best_total` of the `held` rows with each of the `offered` rows added in turn."""
    weakest = weakest_used(held, per_customer)
    totals: Floats = np.maximum(offered, weakest)
    if per_customer > 1:
        totals += best_total(held, per_customer) - weakest
    return totals
