"""A DC or candidate site as one firm sees it."""

from dataclasses import dataclass
from typing import Literal

from cfl_excel.model.records import ExistingDC, Site
from cfl_excel.model.settings import Firm, Settings


@dataclass(frozen=True)
class Facility:
    """What a firm pays for having it open, and what it can deliver."""

    name: str
    # A candidate, which counts against the maximum of new sites; otherwise the firm owns it.
    is_new: bool
    # What it takes from the budget.
    setup_cost: float
    # What it takes from the profit.
    charge: float
    # None leaves it to the search.
    decision: Literal["open", "closed"] | None
    # The most load that it carries; infinite where there is no limit.
    capacity: float


def facility_of(dc: Site | ExistingDC, firm: Firm, settings: Settings) -> Facility | None:
    """The firm's view of a row of the lists; None if the firm cannot use it."""
    if isinstance(dc, Site):
        if (setup := dc.cost(firm)) is None:
            return None
        decision = dc.decision if firm is Firm.LEADER else None
        return Facility(dc.name, True, setup, setup, decision, _limit(dc.max_customers))
    if dc.owner is not firm:
        return None
    limit = _limit(dc.max_customers, settings.customers_per_existing_dc)
    return Facility(dc.name, False, 0.0, 0.0, "open", limit)


def _limit(*figures: float | None) -> float:
    return next((float(figure) for figure in figures if figure is not None), float("inf"))
