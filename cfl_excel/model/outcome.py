"""The market once both firms have made their moves."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from cfl_excel.model.arrays import Bools, Floats, Ints
from cfl_excel.model.problem import Problem
from cfl_excel.model.schedule import Schedule, Step
from cfl_excel.model.settings import Firm


@dataclass(frozen=True, eq=False)
class YearDeliveries:
    """A firm's deliveries in one year, as parallel arrays. Years that are alike share one."""

    dcs: Ints  # positions in Problem.dc_names
    customers: Ints
    # The share of the customer's demand that each delivery carries.
    shares: Floats

    def profits(self, problem: Problem, firm: Firm, year: int) -> Floats:
        """What each delivery earns in that year, before tax."""
        index = problem.horizon.demand_index(year)[self.customers]
        return np.asarray(problem.links[firm][self.dcs, self.customers] * self.shares * index)


@dataclass(frozen=True, eq=False)
class FirmPlan:
    """What a firm builds and closes, what that costs, and its deliveries."""

    # The sites that are really built.
    sites: tuple[str, ...]
    # The level yearly amount after tax, as `horizon.py` defines it.
    profit: float
    # What is paid for the sites, undiscounted.
    setup_cost: float
    # The deliveries of `year`, as parallel arrays.
    link_dcs: Ints = field(repr=False)  # positions in Problem.dc_names
    link_customers: Ints = field(repr=False)
    # What each delivery earns, and the share of the customer's demand that it carries.
    link_profits: Floats = field(repr=False)
    link_shares: Floats = field(repr=False)
    # The existing DCs that close.
    closed: tuple[str, ...] = ()
    closing_cost: float = 0.0
    # For one year, once all its decisions have taken effect.
    running_cost: float = 0.0
    # For each of `sites` and `closed`, the year of its phase.
    decided: Mapping[str, int] = field(default_factory=dict)
    # Sites that the leader listed, but whose place the follower took first.
    lost: tuple[Step, ...] = ()
    year: int = 1
    # The deliveries of every year from year 1. Empty where all years have the same.
    yearly: tuple[YearDeliveries, ...] = field(default=(), repr=False)

    @property
    def steps(self) -> tuple[Step, ...]:
        """The steps that are carried out, earliest first."""
        steps = Schedule.of(self.sites, self.closed)
        dated = [step._replace(year=self.decided.get(step.name, 1)) for step in steps]
        return tuple(sorted(dated, key=lambda step: step.year))

    @property
    def schedule(self) -> Schedule:
        """The plan as it was listed, with any sites that are lost."""
        return Schedule((*self.steps, *self.lost))

    @property
    def investment(self) -> float:
        """All setup and closing costs, undiscounted. A sale can make it negative."""
        return float(self.setup_cost + self.closing_cost)

    def deliveries_in(self, year: int) -> YearDeliveries:
        """The deliveries of any year."""
        if self.yearly:
            return self.yearly[year - 1]
        return YearDeliveries(self.link_dcs, self.link_customers, self.link_shares)

    def open_dcs(self, problem: Problem, firm: Firm, year: int | None = None) -> Bools:
        """For each DC, whether the firm has it open in that year; by default in `self.year`."""
        return problem.open_in(firm, self.steps, self.year if year is None else year)

    def link_loads(self, problem: Problem) -> Floats:
        """The demand that each delivery of `year` carries; NaN where `Demand` is blank."""
        return problem.demand_in(self.year)[self.link_customers] * self.link_shares

    def in_year(self, problem: Problem, firm: Firm, year: int) -> "FirmPlan":
        """The same plan, showing the deliveries of another year."""
        deliveries = self.deliveries_in(year)
        return replace(
            self,
            year=year,
            link_dcs=deliveries.dcs,
            link_customers=deliveries.customers,
            link_profits=deliveries.profits(problem, firm, year),
            link_shares=deliveries.shares,
        )


@dataclass(frozen=True, eq=False)
class Outcome:
    """Both firms' plans. Its figures are estimates unless `proven`."""

    leader: FirmPlan
    follower: FirmPlan
    proven: bool

    @property
    def year(self) -> int:
        """The year that the deliveries show: the first with all decisions in effect."""
        return self.leader.year

    def plan(self, firm: Firm) -> FirmPlan:
        """The firm's part."""
        return self.leader if firm is Firm.LEADER else self.follower

    def in_year(self, problem: Problem, year: int) -> "Outcome":
        """The same outcome, showing the deliveries of another year."""
        leader = self.leader.in_year(problem, Firm.LEADER, year)
        follower = self.follower.in_year(problem, Firm.FOLLOWER, year)
        return Outcome(leader, follower, self.proven)
