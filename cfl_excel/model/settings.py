"""The values of the Settings sheet. `None` stands for a blank cell."""

from dataclasses import dataclass
from enum import StrEnum
from typing import Literal


class Firm(StrEnum):
    """The planner's firm, which builds first, and the competitor that replies."""

    LEADER = "Leader"
    FOLLOWER = "Follower"


class Rule(StrEnum):
    """How a customer ends up with one firm or the other."""

    FIRST_CLAIM = "first claim"
    NEAREST = "nearest"
    BEST_OFFER = "best offer"
    SHARED = "shared"


PlanFor = Literal["base case", "average", "worst case", "least regret"]


@dataclass(frozen=True)
class Settings:
    """One field for each row of the sheet."""

    leader_name: str = "Leader"
    follower_name: str = "Follower"
    currency: str = ""
    leader_budget: float | None = None
    follower_budget: float | None = None
    leader_max_new_sites: int | None = None
    follower_max_new_sites: int | None = None
    customer_choice: Rule | None = None
    customers_per_existing_dc: int | None = None
    dcs_per_customer: int | Literal["all"] | None = None
    minimum_link_profit: float | Literal["auto"] | None = None
    max_delivery_distance: float | None = None
    leader_margin: float | None = None
    leader_transport_cost: float | None = None
    follower_margin: float | None = None
    follower_transport_cost: float | None = None
    years: int | None = None
    discount_rate: float | None = None
    follower_builds_beside: Literal["yes", "no"] | None = None
    distance_unit: Literal["km", "miles"] | None = None
    road_factor: float | None = None
    demand_factor: float | None = None
    deliver_from: Literal["any DC", "winning DCs"] | None = None
    split_deliveries: Literal["yes", "no"] | None = None
    halving_distance: float | None = None
    distance_exponent: float | None = None
    leader_share_today: float | None = None
    plan_for: PlanFor | None = None
    demand_growth: float | None = None
    leader_build_years: int | None = None
    follower_build_years: int | None = None
    tax_rate: float | None = None
    asset_life: int | None = None
    # Names of sites, spelt as on the sheet 'Sites'.
    follower_open_sites: tuple[str, ...] | None = None
    follower_max_delivery_distance: float | Literal["no limit"] | None = None
    service_level: float | None = None
    service_distance: float | None = None
    margin_factor: float | None = None
    minimum_charged_distance: float | None = None
    setup_cost_factor: float | None = None
    running_cost_factor: float | None = None
    missing_distances: Literal["error", "from the map", "no link"] | None = None
    money_scale: Literal["thousands", "millions", "lakh", "crore"] | None = None
    country: str | None = None
    time_limit: float = 60.0
    seed: int = 0

    # The colonies. q0, rho and beta lie in [0, 1]; counts are at least 1.
    leader_ants: int = 10
    follower_ants: int = 10
    leader_q0: float = 0.5
    follower_q0: float = 0.5
    leader_rho: float = 0.1
    follower_rho: float = 0.1
    beta: float = 0.8
    colony_iterations: int | None = None  # blank: 50 under `paper`, else until progress stops

    def name(self, firm: Firm) -> str:
        """What the planner calls the firm."""
        return self.leader_name if firm is Firm.LEADER else self.follower_name

    def budget(self, firm: Firm) -> float | None:
        """The most that the firm may spend on setup."""
        return self.leader_budget if firm is Firm.LEADER else self.follower_budget

    def max_new_sites(self, firm: Firm) -> int | None:
        """The most sites that the firm may open."""
        return self.leader_max_new_sites if firm is Firm.LEADER else self.follower_max_new_sites

    def build_years(self, firm: Firm) -> int:
        """The years from a decision to its effect. The follower's blank is the leader's."""
        if firm is Firm.FOLLOWER and self.follower_build_years is not None:
            return self.follower_build_years
        return self.leader_build_years or 0

    def rates(self, firm: Firm) -> tuple[float | None, float | None]:
        """Margin and transport cost. The follower's blank rates are the leader's."""
        margin, transport = self.leader_margin, self.leader_transport_cost
        if firm is Firm.FOLLOWER and self.follower_margin is not None:
            margin = self.follower_margin
        if firm is Firm.FOLLOWER and self.follower_transport_cost is not None:
            transport = self.follower_transport_cost
        return margin, transport
