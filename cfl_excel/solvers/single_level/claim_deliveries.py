"""Deliveries under `first claim`. Matrices have a row for each open DC, existing ones first."""

import numpy as np

from cfl_excel.model.arrays import Bools, Floats, Ints
from cfl_excel.solvers.highs import ArraySolver, Rows
from cfl_excel.solvers.single_level.deliveries import at_most
from cfl_excel.solvers.single_level.links import Assignment, OpenLinks, best_links, best_total


def assign_claims(
    links: OpenLinks, existing: int, per_customer: int, solver: ArraySolver
) -> Assignment:
    """The best links, if new DCs may serve only customers of the first `existing` rows.

    Capacity counts customers. A missing link is minus infinity, as a claim may make a loss.
    """
    claims = _Claims(links, existing, per_customer)
    used = claims.ignoring_capacity()
    if (used.sum(axis=1) <= links.capacity).all():
        return Assignment(used, np.zeros(len(used)))
    return claims.by_programme(solver) or claims.greedily()


class _Claims:
    """The ways to choose one plan's claims and deliveries."""

    def __init__(self, links: OpenLinks, existing: int, per_customer: int) -> None:
        self._profit, self._capacity = links.profit, links.capacity
        self._existing, self._per_customer = existing, per_customer
        self._old, self._new = links.profit[:existing], links.profit[existing:]
        # If the new DCs have room: the links by which they serve a claimed customer, and the total.
        self._best_new = best_links(self._new, per_customer)
        self._new_total = best_total(self._new, per_customer)

    def ignoring_capacity(self) -> Bools:
        claims = best_links(self._old, self._per_customer)
        if self._existing:
            # A claim at a loss is worth making if the new DCs make up for it.
            pays = self._old.max(axis=0) + self._new_total > 0
            claims[self._old.argmax(axis=0)[pays], pays] = True
        return np.vstack([claims, self._best_new & claims.any(axis=0)])

    def by_programme(self, solver: ArraySolver) -> Assignment | None:
        """The best links within the capacities; None if time ran out."""
        # If no new DC can fill up, what they earn is just a bonus for the claim. Their links then
        # need no columns, and what is left is a flow problem.
        new_have_room = (self._best_new.sum(axis=1) <= self._capacity[self._existing :]).all()
        if new_have_room:
            bonus, new_links = self._new_total, np.zeros(self._new.shape, dtype=bool)
        else:
            bonus, new_links = np.zeros(len(self._new_total)), self._new > 0
        links = np.vstack([np.isfinite(self._old), new_links])
        if not solver.has_time_for(int(links.sum())):
            return None

        dc, customer = np.nonzero(links)
        profit = np.append(self._profit[dc, customer], bonus)
        rows = [at_most(dc, self._capacity), *self._claim_rows(dc, customer)]
        solved = solver.maximise(profit, rows, whole_by=solver.clock)
        if solved is None:
            return None
        used = np.zeros(links.shape, dtype=bool)
        used[dc, customer] = solved.values[: len(dc)]
        if new_have_room:
            used[self._existing :] = self._best_new & used.any(axis=0)
        return Assignment(used, solved.duals, solved.optimal)

    def _claim_rows(self, dc: Ints, customer: Ints) -> list[Rows]:
        """Rows over a column for each of these links, followed by one for each customer's claim."""
        customers = np.arange(self._profit.shape[1])
        is_new = dc >= self._existing
        old_links, new_links = np.flatnonzero(~is_new), np.flatnonzero(is_new)
        claims = len(dc) + customers
        rows = [
            # A claim needs a link from an existing DC.
            _each_needs(claims, old_links, needed_by=customer[old_links]),
            # A link from a new DC needs the claim.
            _each_needs(new_links, claims[customer[new_links]], np.arange(len(new_links))),
        ]
        # The limit of DCs a customer holds for the existing DCs, and again for the new ones.
        group = customer + len(customers) * is_new
        if np.bincount(group).max() > self._per_customer:
            rows.append(at_most(group, np.full(2 * len(customers), self._per_customer)))
        return rows

    def greedily(self) -> Assignment:
        """Links that fit, for when time has run out."""
        claims = self._take_turns(self._old, self._capacity, bonus=self._new_total)
        servable = np.where(claims.any(axis=0), self._new, 0.0)
        served = self._take_turns(servable, self._capacity[self._existing :])
        return Assignment(np.vstack([claims, served]), np.zeros(len(self._profit)), exact=False)

    def _take_turns(self, profit: Floats, capacity: Floats, bonus: Floats | float = 0.0) -> Bools:
        """Each DC in turn takes its best customers. A customer's first link also earns `bonus`."""
        used = np.zeros(profit.shape, dtype=bool)
        suppliers = np.zeros(profit.shape[1], dtype=int)
        for dc, links in enumerate(profit):
            worth = np.where(suppliers < self._per_customer, links + bonus * (suppliers == 0), 0.0)
            count = int(min(capacity[dc], len(worth)))
            best = np.argpartition(-worth, count - 1)[:count]
            used[dc, best[worth[best] > 0]] = True
            suppliers += used[dc]
        return used


def _each_needs(columns: Ints, needed: Ints, needed_by: Ints) -> Rows:
    """Row i limits `columns[i]` to the sum of the `needed` columns whose `needed_by` is i."""
    return Rows(
        row=np.append(np.arange(len(columns)), needed_by),
        column=np.append(columns, needed),
        coefficient=np.repeat([1.0, -1.0], [len(columns), len(needed)]),
        limit=np.zeros(len(columns)),
    )
