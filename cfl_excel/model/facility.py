"""A DC or candidate site as one firm sees it."""

from dataclasses import dataclass
from typing import Literal

from cfl_excel.model.records import ExistingDC, Site
from cfl_excel.model.settings import Firm


@dataclass(frozen=True)
class Facility:
    """What a firm pays for it, and what it can deliver."""

    name: str
    # A candidate, which counts against the maximum of new sites; otherwise the firm owns it.
    is_new: bool
    # Cash at the start. Only the setup cost counts against the budget.
    setup_cost: float
    closing_cost: float
    # Paid each period while it is open.
    running_cost: float
    # What it takes from a period's profit if it is open, and if it is not.
    charge: float
    charge_if_closed: float
    # None leaves it to the search.
    decision: Literal["open", "closed"] | None
    # In units of demand, or else in customers; infinite where there is no limit.
    capacity: float


def facility_of(
    dc: Site | ExistingDC, firm: Firm, max_customers: float, annuity: float
) -> Facility | None:
    """The firm's view of a row of the lists; None if the firm cannot use it."""
    leads, is_new = firm is Firm.LEADER, isinstance(dc, Site)
    decision: Literal["open", "closed"] | None
    if isinstance(dc, Site):
        setup, closing, decision = dc.cost(firm), 0.0, dc.decision if leads else None
        running = (dc.leader_running_cost if leads else dc.follower_running_cost) or 0.0
    else:
        setup, closing = 0.0 if dc.owner == firm else None, dc.closing_cost or 0.0
        running, typed = dc.running_cost or 0.0, dc.decision if leads else None
        decision = None if typed == "may close" else typed or "open"
    if setup is None:
        return None
    charges = (running + setup / annuity, closing / annuity)
    capacity = max_customers if dc.capacity is None else dc.capacity
    return Facility(dc.name, is_new, setup, closing, running, *charges, decision, capacity)
