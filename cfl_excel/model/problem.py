"""A market as the planner described it.

Every matrix is DCs by customers. Its rows are the sites and then the existing DCs, in the order
of `Problem.dc_names`, and NaN is a blank cell.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from cfl_excel.model.arrays import PRECISION, Bools, Floats
from cfl_excel.model.facility import Facility, facility_of
from cfl_excel.model.geography import Geography
from cfl_excel.model.records import Customer, ExistingDC, Scenario, Site
from cfl_excel.model.rules import RULES, ChoiceRule
from cfl_excel.model.settings import Firm, Rule, Settings


@dataclass(frozen=True, eq=False, repr=False)
class Problem:
    """A checked, unchangeable market. `read_workbook` and `read_frames` make one."""

    settings: Settings
    sites: tuple[Site, ...]
    existing: tuple[ExistingDC, ...]
    customers: tuple[Customer, ...]
    # The profit sheets with borrowed columns filled in; None where profits come from rates.
    profit_sheets: Mapping[Firm, Floats] | None
    distance_sheet: Floats | None = None
    geography: Geography | None = None
    scenarios: tuple[Scenario, ...] = ()
    # Defaults applied while reading that change the problem, such as a borrowed column.
    reading_assumptions: tuple[str, ...] = ()
    # How the layout was understood, such as a skipped Total row.
    notes: tuple[str, ...] = ()
    # What is allowed but looks like a mistake.
    warnings: tuple[str, ...] = ()
    # The workbook's file name, without its folder.
    source: str = ""

    def __post_init__(self) -> None:
        for matrix in (*(self.profit_sheets or {}).values(), self.distance_sheet):
            if matrix is not None:
                matrix.flags.writeable = False

    def __repr__(self) -> str:
        return f"<Problem: {len(self.sites)} sites, {len(self.customers)} customers, {self.rule}>"

    @cached_property
    def dc_names(self) -> tuple[str, ...]:
        return (*(site.name for site in self.sites), *(dc.name for dc in self.existing))

    @property
    def profits_derived(self) -> bool:
        return self.profit_sheets is None

    @property
    def rule(self) -> Rule:
        default = Rule.NEAREST if self.profits_derived else Rule.FIRST_CLAIM
        return self.settings.customer_choice or default

    @cached_property
    def choice(self) -> ChoiceRule:
        """The rule in force. One without a module is a KeyError."""
        return RULES[self.rule](self)

    @property
    def dcs_per_customer(self) -> int | None:
        """The cap in force; None where there is none."""
        cap = self.settings.dcs_per_customer
        if cap is None:
            return 1 if self.choice.contested else None
        return None if cap == "all" else cap

    @cached_property
    def distances(self) -> Floats | None:
        if self.distance_sheet is not None:
            return self.distance_sheet
        return self.geography.distances() if self.geography else None

    @cached_property
    def max_customers(self) -> Floats:
        """The most customers that each DC may serve; infinite where there is no limit."""
        shared = self.settings.customers_per_existing_dc
        limits = [site.max_customers for site in self.sites]
        limits += [shared if dc.max_customers is None else dc.max_customers for dc in self.existing]
        return np.array([np.inf if limit is None else limit for limit in limits], dtype=float)

    @cached_property
    def facilities(self) -> Mapping[Firm, Mapping[int, Facility]]:
        """What each firm owns or may build, by row of the matrices."""
        dcs: tuple[Site | ExistingDC, ...] = (*self.sites, *self.existing)
        views = {firm: [facility_of(dc, firm, self.settings) for dc in dcs] for firm in Firm}
        return {firm: {row: f for row, f in enumerate(views[firm]) if f} for firm in Firm}

    def usable(self, firm: Firm) -> Bools:
        """For each DC, whether the firm owns it or has a setup cost for it."""
        return np.isin(np.arange(len(self.dc_names)), list(self.facilities[firm]))

    def owns(self, firm: Firm) -> Bools:
        """For each DC, whether it is one of the firm's existing ones."""
        owned = [False] * len(self.sites) + [dc.owner is firm for dc in self.existing]
        return np.array(owned, dtype=bool)

    def may_build(self, firm: Firm) -> bool:
        """Whether any site is open to the firm, budget aside."""
        priced = any(site.cost(firm) is not None for site in self.sites)
        return priced and self.settings.max_new_sites(firm) != 0

    @property
    def has_competitor(self) -> bool:
        return bool(self.owns(Firm.FOLLOWER).any()) or self.may_build(Firm.FOLLOWER)

    def profits(self, firm: Firm) -> Floats:
        """The firm's profit matrix, as given or as derived, before any filter."""
        if self.profit_sheets is not None:
            return self.profit_sheets[firm]
        margin, transport = self.settings.rates(firm)
        if margin is None or transport is None or self.distances is None:
            raise ValueError("derived profits need both rates and distances")
        demand = np.array([customer.demand for customer in self.customers], dtype=float)
        profits: Floats = demand * (margin - transport * self.distances)
        profits[~self.owns(firm) & (np.arange(len(profits)) >= len(self.sites))] = np.nan
        return profits

    @cached_property
    def profit_threshold(self) -> float | None:
        """`Minimum link profit` as a number. `auto` is the largest of the columns' minima."""
        threshold = self.settings.minimum_link_profit
        if threshold != "auto":
            return threshold
        minima = np.concatenate([np.fmin.reduce(self.profits(firm), axis=1) for firm in Firm])
        return None if np.isnan(minima).all() else float(np.nanmax(minima))

    @cached_property
    def links(self) -> Mapping[Firm, Floats]:
        """Each firm's profits once the filters have removed links. All solving starts here."""
        return {firm: self._filtered(firm) for firm in Firm}

    def _filtered(self, firm: Firm) -> Floats:
        links = self.profits(firm).copy()
        links[~self.usable(firm)] = np.nan
        links[:, [customer.loyal_to not in (None, firm) for customer in self.customers]] = np.nan
        longest = self.settings.max_delivery_distance
        if longest is not None and self.distances is not None:
            links[self.distances > longest * (1 + PRECISION)] = np.nan
        slack = PRECISION * np.fmax.reduce(links, axis=None, initial=0.0)
        if self.profit_threshold is not None:
            links[links < self.profit_threshold - slack] = np.nan
        if self.choice.contested:
            links[links <= slack] = np.nan
        links.flags.writeable = False
        return links

    @cached_property
    def tolerance(self) -> float:
        """Profits that differ by no more than this are equal."""
        gains = np.fmax(np.fmax(*self.links.values()), 0.0)
        # The second term keeps the tolerance above the rounding error of very long sums.
        return max(PRECISION * float(gains.max(initial=0.0)), 1e-15 * float(gains.sum()))

    def with_settings(self, **changes: Any) -> "Problem":
        return replace(self, settings=replace(self.settings, **changes))

    def in_scenario(self, scenario: Scenario) -> "Problem":
        """The problem under a scenario. Sites that it does not name keep their `Decision`."""
        opened, closed = set(scenario.open_sites), set(scenario.closed_sites)

        def decided(site: Site) -> Site:
            if site.name in opened:
                return replace(site, decision="open")
            return replace(site, decision="closed") if site.name in closed else site

        changed = replace(self, sites=tuple(map(decided, self.sites)), scenarios=())
        return changed.with_settings(**scenario.settings)
