"""A firm's deliveries in one year, checked against its open DCs and their limits."""

from collections.abc import Iterator

import numpy as np

from cfl_excel.model.audit.years import Year
from cfl_excel.model.outcome import YearDeliveries
from cfl_excel.model.problem import Problem
from cfl_excel.model.settings import Firm, Rule

# What a linear programme may overstep a limit by, as a share of it.
OVERSTEP = 1e-6


def delivery_faults(problem: Problem, firm: Firm, year: Year) -> Iterator[str]:
    """What is wrong with the firm's deliveries."""
    made = year.deliveries[firm]
    dc_count = len(problem.dcs)
    links = made.dcs.astype(np.int64) * len(problem.customers) + made.customers
    if len(np.unique(links)) != len(links):
        yield "a link is counted twice"
    if not year.open_dcs[firm][made.dcs].all():
        yield "a DC that is not open serves a customer"
    if (np.bincount(made.dcs, minlength=dc_count) > problem.max_customers).any():
        yield "a DC serves too many customers"
    demand = (problem.demand * year.demand_index)[made.customers]
    loads = np.bincount(made.dcs, demand * made.shares, dc_count)
    capacity = np.array([dc.capacity for dc in problem.dcs], dtype=float)
    if (loads > capacity * (1 + OVERSTEP)).any():
        yield "a DC delivers more than its capacity"
    yield from _supplier_faults(problem, made)


def _supplier_faults(problem: Problem, made: YearDeliveries) -> Iterator[str]:
    is_new = made.dcs < len(problem.sites)
    new = np.bincount(made.customers[is_new], minlength=len(problem.customers))
    old = np.bincount(made.customers[~is_new], minlength=len(problem.customers))
    first_claim = problem.rule is Rule.FIRST_CLAIM
    if first_claim and new[old == 0].any():
        yield "a new DC serves a customer that no existing DC has claimed"
    suppliers = np.maximum(new, old) if first_claim else new + old
    if not problem.splits_deliveries and (suppliers > (problem.dcs_per_customer or np.inf)).any():
        yield "a customer has too many DCs"
