"""A firm's links and capacities, and how a plan uses them."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from cfl_excel.model.arrays import Floats, Ints
from cfl_excel.solvers.choices import Plan
from cfl_excel.solvers.resolution import Resolution
from cfl_excel.solvers.single_level.known_assignments import KnownAssignments
from cfl_excel.solvers.single_level.links import OpenLinks

# Stands for a demand of 0, because loads are used as divisors.
NO_LOAD = 1e-100


@dataclass(frozen=True, eq=False)
class Period:
    """Years in which a plan's best deliveries are the same."""

    years: range
    # The network's columns for these years, and the part of each column's profit that they earn.
    columns: slice
    part: Floats
    # The capacity that each customer takes in one of these years, at a share of 1.
    load: Floats


@dataclass(frozen=True, eq=False)
class Network:
    """A firm's links. Rows are DCs, with a last, empty one for NO_SITE.

    A column is a customer over some years. Where there are several `periods`, `capacity` and the
    loads are averages over them, weighted by present value. Deliveries that fit in every year also
    fit on average, so these pooled capacities are a (surrogate) relaxation: they give bounds, and
    only deliveries that are made period by period give a plan's true profit.
    """

    # 0 where there is no link, or where it makes a loss.
    profit: Floats
    # The DCs that are open under every plan.
    fixed: Ints
    # Infinite for a DC that cannot fill up.
    capacity: Floats
    resolution: Resolution
    # The capacity that each column takes, at a share of 1.
    column_load: Floats | float = 1.0
    # Whether capacity is in units of demand. Otherwise it counts customers, whatever their share.
    by_volume: bool = False
    # The most DCs that may serve one customer.
    per_customer: int = 1
    # Whether a customer that the firm has won can be served from any of its DCs.
    any_dc: bool = False
    # Whether capacity is in units of demand, and yet a link cannot be used in part.
    unsplit: bool = False
    # Empty unless capacities are pooled. Then `yearly_capacity` is each DC's in any one year.
    periods: tuple[Period, ...] = ()
    yearly_capacity: Floats | None = None
    # The deliveries found so far against any rival: where links may be split, and where not.
    known_split: KnownAssignments = field(default_factory=KnownAssignments, repr=False)
    known_unsplit: KnownAssignments = field(default_factory=KnownAssignments, repr=False)

    @property
    def is_linear(self) -> bool:
        """Whether one linear programme gives a plan's best deliveries, and not just a bound."""
        return not self.unsplit and not self.periods

    def with_split_deliveries(self) -> "Network":
        """The network in which any link may be used in part."""
        if not self.unsplit:
            return self
        # Split deliveries can earn any amount, so profits no longer come in steps.
        return replace(self, unsplit=False, resolution=Resolution(self.tolerance))

    def relaxation(self) -> "Network":
        """The linear network whose profits are at least this one's."""
        if self.is_linear:
            return self
        return replace(self.with_split_deliveries(), periods=())

    def in_period(self, period: Period, dcs: Ints, profit: Floats, load: Floats) -> OpenLinks:
        """These DCs' links in one period, given their pooled profits and loads."""
        assert self.yearly_capacity is not None
        shares = load[:, period.columns] / self.load[0, period.columns]
        earned = profit[:, period.columns] * period.part
        return OpenLinks(earned, shares * period.load, self.yearly_capacity[dcs])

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
        """The capacity used by each link, at a share of 1."""
        return np.broadcast_to(self.column_load, self.profit.shape)

    def open_dcs(self, plan: Plan) -> Ints:
        """The rows that are open under the plan."""
        return np.array([*self.fixed.tolist(), *plan], dtype=np.intp)

    def capacity_value(self, duals: Floats) -> Floats:
        """What each DC's whole capacity is worth at the given duals."""
        return np.asarray(np.where(duals > 0, self.capacity, 0.0) * duals)


@dataclass(frozen=True, eq=False)
class Deliveries:
    """How a plan serves the customers."""

    plan: Plan
    # After the plan's charges.
    profit: float
    # For each link that is used: its row, its column and what it earns.
    dcs: Ints
    customers: Ints
    earned: Floats
    # The dual of capacity, for every row of the network.
    duals: Floats
    # False if time ran out before they were proven the best.
    exact: bool
