"""The rows of the workbook's lists. `None` stands for a blank cell."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Final, Literal

from cfl_excel.model.settings import Firm

# The owner of a third firm's DC.
OTHER: Final = "Other"
Owner = Firm | Literal["Other"]


@dataclass(frozen=True)
class Site:
    """A candidate site. A setup cost of `None` bars that firm from it."""

    name: str
    leader_cost: float | None
    follower_cost: float | None
    max_customers: int | None = None
    decision: Literal["open", "closed"] | None = None
    leader_running_cost: float | None = None
    # Where the whole column is blank, the reader has copied the leader's.
    follower_running_cost: float | None = None
    handling_cost: float | None = None
    capacity: float | None = None
    appeal: float | None = None
    # Sites with the same text here are alternatives at one place.
    group: str | None = None

    def cost(self, firm: Firm) -> float | None:
        """The firm's setup cost."""
        return self.leader_cost if firm is Firm.LEADER else self.follower_cost


@dataclass(frozen=True)
class ExistingDC:
    """A DC that is open today."""

    name: str
    owner: Owner
    max_customers: int | None = None
    decision: Literal["open", "closed", "may close"] | None = None
    running_cost: float | None = None
    closing_cost: float | None = None
    handling_cost: float | None = None
    capacity: float | None = None
    appeal: float | None = None


@dataclass(frozen=True)
class Customer:
    """A customer, or a town of them."""

    name: str
    loyal_to: Firm | None = None
    demand: float | None = None
    # Each of these three stands in for the setting of the same meaning.
    growth: float | None = None
    leader_margin: float | None = None
    follower_margin: float | None = None
    # The volume that the leader really sold here.
    sales_today: float | None = None
    # The column `Region` as typed. Sales are compared with the model region by region.
    region: str | None = None


@dataclass(frozen=True)
class Phase:
    """A later year in which more capital is released."""

    year: int
    leader_budget: float | None = None
    follower_budget: float | None = None

    def budget(self, firm: Firm) -> float:
        """What the phase adds to the firm's budget."""
        return (self.leader_budget if firm is Firm.LEADER else self.follower_budget) or 0.0


@dataclass(frozen=True)
class Scenario:
    """Changes to the base problem. `settings` is keyed by the field names of `Settings`."""

    name: str
    settings: Mapping[str, Any] = field(default_factory=dict)
    # Sites, or existing DCs of the leader's.
    open_sites: tuple[str, ...] = ()
    closed_sites: tuple[str, ...] = ()
    likelihood: float | None = None


@dataclass(frozen=True)
class MatchedTown:
    """The town that the gazetteer found for a row without coordinates."""

    sheet: str
    name: str
    town: str
    region: str
    country: str
    latitude: float
    longitude: float
