"""A firm's links and capacities, and how a plan uses them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from cfl_excel.model.arrays import Floats, Ints
from cfl_excel.solvers.choices import Plan
from cfl_excel.solvers.clock import Clock
from cfl_excel.solvers.resolution import Resolution

# Stands for a demand of 0, which would be divided by.
NO_LOAD = 1e-100


@dataclass(frozen=True, eq=False)
class Network:
    """A firm's DCs. Rows are those of the problem, and a last, empty one for NO_SITE."""

    profit: Floats  # 0 where there is no link or it makes a loss
    # The DCs that are open under every plan.
    fixed: Ints
    capacity: Floats  # infinite where it cannot bind
    # What each customer's whole demand takes of it; None where capacity counts customers.
    demand: Floats | None
    per_customer: int
    # Whether a customer that the firm has won can be served from any of its DCs.
    any_dc: bool
    # Whether demand counts and yet a link cannot be used in part: a generalised assignment.
    unsplit: bool
    resolution: Resolution
    # A first plan and its deliveries may outlast the time limit: nothing can be reported without.
    overtime: Clock

    @property
    def tolerance(self) -> float:
        """Profits that differ by no more than this are equal."""
        return self.resolution.tolerance

    @cached_property
    def capacitated(self) -> bool:
        """Whether any DC can fill up."""
        return bool(np.isfinite(self.capacity).any())

    @cached_property
    def load(self) -> Floats:
        """What each link takes of its DC's capacity at a share of 1."""
        return np.broadcast_to(1.0 if self.demand is None else self.demand, self.profit.shape)

    def open_dcs(self, plan: Plan) -> Ints:
        """The rows that are open under the plan."""
        return np.concatenate([self.fixed, np.array(plan, dtype=np.intp)])

    def capacity_value(self, duals: Floats) -> Floats:
        """What each DC's whole capacity is worth at the given duals."""
        return np.asarray(np.where(duals > 0, self.capacity, 0.0) * duals)


@dataclass(frozen=True, eq=False)
class Deliveries:
    """The links that a plan uses and what each earns, and the profit after its charges."""

    plan: Plan
    profit: float
    dcs: Ints
    customers: Ints
    earned: Floats
    duals: Floats  # of capacity, for every row of the network
    # False if time ran out before they were proven the best.
    exact: bool
