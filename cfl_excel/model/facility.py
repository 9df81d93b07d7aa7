"""A DC or candidate site as one firm sees it."""

from dataclasses import dataclass
from typing import Literal

from cfl_excel.model.records import ExistingDC, Site
from cfl_excel.model.settings import Firm, Settings


@dataclass(frozen=True)
class Facility:
    """What a firm pays for it, and what it can deliver. `Horizon` says when it pays."""

    name: str
    # A candidate, which counts against the maximum of new sites; otherwise the firm owns it.
    is_new: bool
    # The setup cost as typed, which is what counts against the budget.
    listed_cost: float
    # What the firm pays, once `Setup cost factor` is applied.
    setup_cost: float
    closing_cost: float
    # Paid each year while it is open.
    running_cost: float
    # None leaves it to the search.
    decision: Literal["open", "closed"] | None
    # In units of demand, or else in customers; infinite where there is no limit.
    capacity: float


def facility_of(
    dc: Site | ExistingDC, firm: Firm, max_customers: float, settings: Settings
) -> Facility | None:
    """The firm's view of a row of the lists; None if the firm cannot use it."""
    capacity = max_customers if dc.capacity is None else dc.capacity
    if isinstance(dc, Site):
        return _candidate(dc, firm, capacity, settings)
    return _existing(dc, firm, capacity, settings) if dc.owner == firm else None


def _candidate(site: Site, firm: Firm, capacity: float, settings: Settings) -> Facility | None:
    cost = site.cost(firm)
    if cost is None:
        return None
    leads = firm is Firm.LEADER
    running = site.leader_running_cost if leads else site.follower_running_cost
    return Facility(
        name=site.name,
        is_new=True,
        listed_cost=cost,
        setup_cost=_with_overrun(cost, firm, settings.setup_cost_factor),
        closing_cost=0.0,
        running_cost=_with_overrun(running, firm, settings.running_cost_factor),
        decision=site.decision if leads else None,
        capacity=capacity,
    )


def _existing(dc: ExistingDC, firm: Firm, capacity: float, settings: Settings) -> Facility:
    typed = dc.decision if firm is Firm.LEADER else None
    return Facility(
        name=dc.name,
        is_new=False,
        listed_cost=0.0,
        setup_cost=0.0,
        closing_cost=dc.closing_cost or 0.0,
        running_cost=_with_overrun(dc.running_cost, firm, settings.running_cost_factor),
        decision=None if typed == "may close" else typed or "open",
        capacity=capacity,
    )


def _with_overrun(cost: float | None, firm: Firm, factor: float | None) -> float:
    """The cost times its factor, which applies to the leader alone."""
    if firm is Firm.LEADER and factor is not None:
        return (cost or 0.0) * factor
    return cost or 0.0
