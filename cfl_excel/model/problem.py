"""A market as the planner described it.

Every matrix is DCs by customers. Its rows are the sites and then the existing DCs, in the order
of `Problem.dc_names`, and NaN is a blank cell.
"""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import Any, TypeVar

import numpy as np

from cfl_excel.model.arrays import PRECISION, Bools, Floats
from cfl_excel.model.errors import InputWarning
from cfl_excel.model.facility import Facility, facility_of
from cfl_excel.model.geography import KM_A_MILE, Geography
from cfl_excel.model.horizon import Horizon
from cfl_excel.model.records import Customer, ExistingDC, MatchedTown, Owner, Phase, Scenario, Site
from cfl_excel.model.rules import RULES, ChoiceRule
from cfl_excel.model.schedule import Schedule, Step
from cfl_excel.model.settings import Firm, PlanFor, Rule, Settings

_Dc = TypeVar("_Dc", Site, ExistingDC)
# A scenario that changes one of these is calibrated anew.
_CALIBRATION = ("halving_distance", "distance_exponent", "leader_share_today")


@dataclass(frozen=True, eq=False, repr=False)
class Problem:
    """A checked, unchangeable market. `read_workbook` and `read_frames` make one."""

    settings: Settings
    sites: tuple[Site, ...]
    existing: tuple[ExistingDC, ...]
    customers: tuple[Customer, ...]
    # The profit sheets with borrowed columns filled in; None where profits come from rates.
    profit_sheets: Mapping[Firm, Floats] | None
    # Infinity stands for `n/a`, which bars the route.
    distance_sheet: Floats | None = None
    geography: Geography | None = None
    scenarios: tuple[Scenario, ...] = ()
    # Defaults applied while reading that change the problem, such as a borrowed column.
    reading_assumptions: tuple[str, ...] = ()
    # How the layout was understood, such as a skipped Total row.
    notes: tuple[str, ...] = ()
    # What is allowed but looks like a mistake.
    warnings: tuple[str, ...] = ()
    # The workbook's file name, without its folder. For a folder of CSV files, its name and a slash.
    source: str = ""
    # Short hashes of the whole input, and of each input sheet by its name.
    fingerprint: str = ""
    sheet_fingerprints: tuple[tuple[str, str], ...] = ()
    matched_towns: tuple[MatchedTown, ...] = ()
    # The countries that the places lie in, each with its number of places; most first.
    countries: tuple[tuple[str, int], ...] = ()
    # For a scenario, the base case whose calibration it keeps.
    calibrated_by: "Problem | None" = None
    # Those of the warnings that suggest that figures were misread or left out.
    doubts: tuple[str, ...] = ()
    # The warnings before they were worded, each with its sheet, cells and remedy.
    warning_records: tuple[InputWarning, ...] = ()
    # The rows of the sheet 'Phases', in any order.
    phases: tuple[Phase, ...] = ()
    # The cell on the sheet 'Settings' of each field of `Settings` that was read from one.
    setting_cells: Mapping[str, str] = field(default_factory=dict)
    # The settings that were changed from outside the workbook: each name, and its value as typed.
    overrides: tuple[tuple[str, str], ...] = ()

    def __post_init__(self) -> None:
        for matrix in (*(self.profit_sheets or {}).values(), self.distance_sheet):
            if matrix is not None:
                matrix.flags.writeable = False

    def __repr__(self) -> str:
        return f"<Problem: {len(self.sites)} sites, {len(self.customers)} customers, {self.rule}>"

    def __getstate__(self) -> dict[str, Any]:
        # The cached matrices stay behind when a problem goes to another process.
        return {each.name: getattr(self, each.name) for each in fields(self)}

    @cached_property
    def dcs(self) -> tuple[Site | ExistingDC, ...]:
        """The rows of the matrices."""
        return (*self.sites, *self.existing)

    @cached_property
    def dc_names(self) -> tuple[str, ...]:
        """The name of each row of the matrices."""
        return tuple(dc.name for dc in self.dcs)

    @cached_property
    def dc_rows(self) -> Mapping[str, int]:
        """The row of each site and existing DC, by its name."""
        return {name: row for row, name in enumerate(self.dc_names)}

    @property
    def profits_derived(self) -> bool:
        """Whether profits come from rates rather than from the profit sheets."""
        return self.profit_sheets is None

    @property
    def rule(self) -> Rule:
        """The name of the rule in force."""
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
    def has_capacity(self) -> bool:
        """Whether limits are in units of demand rather than in customers."""
        return any(dc.capacity is not None for dc in self.dcs)

    @property
    def delivers_from_any_dc(self) -> bool:
        """Whether a firm's share of a customer is that of its strongest DC, whichever delivers."""
        given = self.settings.deliver_from
        chosen = given == "any DC" if given else not self.has_capacity
        return chosen and not self.choice.splits_demand

    @property
    def splits_deliveries(self) -> bool:
        """Whether a link can be used in part."""
        return self.has_capacity and self.settings.split_deliveries != "no"

    @cached_property
    def demand(self) -> Floats:
        """Each customer's demand times `Demand factor`; NaN where it is blank."""
        typed = np.array([customer.demand for customer in self.customers], dtype=float)
        return np.asarray(typed * self._demand_factor)

    @property
    def _demand_factor(self) -> float:
        return 1.0 if self.settings.demand_factor is None else self.settings.demand_factor

    def demand_in(self, year: int) -> Floats:
        """Each customer's demand in that year."""
        return self.demand * self.horizon.demand_index(year)

    @cached_property
    def horizon(self) -> Horizon:
        """The years that the plan is judged over."""
        return Horizon(self.settings, self.customers, self.phases)

    @cached_property
    def distances(self) -> Floats | None:
        """The `Distances` sheet, or else the map's. NaN is a distance that is unknown or barred."""
        sheet = self.distance_sheet
        if sheet is None:
            return self.map_distances()
        if self.settings.missing_distances == "from the map":
            on_map = self.map_distances()
            sheet = sheet if on_map is None else np.where(np.isnan(sheet), on_map, sheet)
        not_available = np.isinf(sheet)
        return np.where(not_available, np.nan, sheet) if not_available.any() else sheet

    def map_distances(self) -> Floats | None:
        """The distances between the coordinates, times `Road factor`."""
        if self.geography is None:
            return None
        in_miles = self.geography.on_globe and self.settings.distance_unit == "miles"
        unit = KM_A_MILE if in_miles else 1.0
        return self.geography.distances() * ((self.settings.road_factor or 1.0) / unit)

    @cached_property
    def barred_routes(self) -> Bools:
        """The pairs that the `Distances` sheet rules out, by `n/a` or by leaving them out."""
        sheet, missing = self.distance_sheet, self.settings.missing_distances
        if sheet is None or missing in (None, "error"):
            return np.broadcast_to(False, (len(self.dcs), len(self.customers)))
        return ~np.isfinite(sheet) if missing == "no link" else np.isinf(sheet)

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
        limits = self.max_customers.tolist()
        return {
            firm: {
                row: facility
                for row, dc in enumerate(self.dcs)
                if (facility := facility_of(dc, firm, limits[row], self.settings))
            }
            for firm in Firm
        }

    def usable(self, firm: Firm) -> Bools:
        """For each DC, whether the firm owns it or has a setup cost for it."""
        usable = np.zeros(len(self.dcs), dtype=bool)
        usable[list(self.facilities[firm])] = True
        return usable

    def owns(self, owner: Owner) -> Bools:
        """For each DC, whether it is one of the owner's existing ones."""
        owned = [False] * len(self.sites) + [dc.owner == owner for dc in self.existing]
        return np.array(owned, dtype=bool)

    def open_dcs(self, firm: Firm, sites: Collection[str], closed: Collection[str] = ()) -> Bools:
        """For each DC, whether the firm has it open once it has built and closed these."""
        built, shut = (np.array([n in names for n in self.dc_names]) for names in (sites, closed))
        return np.asarray((self.owns(firm) | built) & ~shut)

    def open_in(self, firm: Firm, steps: Iterable[Step], year: int) -> Bools:
        """For each DC, whether the firm has it open in that year if it takes these steps."""
        is_open = self.owns(firm)
        for step in steps:
            if self.horizon.takes_effect(firm, step.year) <= year:
                is_open[self.dc_rows[step.name]] = not step.closes
        return is_open

    def may_build(self, firm: Firm) -> bool:
        """Whether any site is open to the firm, budget aside."""
        priced = any(site.cost(firm) is not None for site in self.sites)
        return priced and self.settings.max_new_sites(firm) != 0

    @property
    def has_competitor(self) -> bool:
        """Whether the follower has a DC or may build one."""
        has_dcs = self.owns(Firm.FOLLOWER).any() or self.settings.follower_open_sites
        return bool(has_dcs) or self.may_build(Firm.FOLLOWER)

    def margins(self, firm: Firm) -> Floats:
        """The firm's margin per unit at each customer, times `Margin factor`; NaN where blank."""
        settings = self.settings
        # The first of these that is not blank applies.
        sources = [[c.leader_margin for c in self.customers], settings.leader_margin]
        if firm is Firm.FOLLOWER:
            own = [c.follower_margin for c in self.customers]
            sources = [own, settings.follower_margin, *sources]
        margins = np.full(len(self.customers), np.nan)
        for source in sources:
            margins = np.where(np.isnan(margins), np.array(source, dtype=float), margins)
        return np.asarray(margins * (settings.margin_factor or 1.0))

    def charged_distances(self, distances: Floats) -> Floats:
        """The distances that transport is paid for."""
        least = self.settings.minimum_charged_distance
        return np.asarray(np.maximum(distances, least)) if least else distances

    def profits(self, firm: Firm) -> Floats:
        """The firm's profit matrix, as given or as derived, before any filter."""
        if self.profit_sheets is not None:
            sheet, factor = self.profit_sheets[firm], self._demand_factor
            return sheet if factor == 1 else sheet * factor
        _, rate = self.settings.rates(firm)
        if rate is None or self.distances is None:
            raise ValueError("derived profits need a transport cost and distances")
        transport = rate * self.charged_distances(self.distances)
        handling = np.array([dc.handling_cost or 0.0 for dc in self.dcs])[:, None]
        profits: Floats = self.demand * (self.margins(firm) - handling - transport)
        profits[~self.owns(firm) & (np.arange(len(profits)) >= len(self.sites))] = np.nan
        return profits

    @cached_property
    def profit_threshold(self) -> float | None:
        """`Minimum link profit` as a number. `auto` is the largest of each DC's lowest profit."""
        threshold = self.settings.minimum_link_profit
        if threshold != "auto":
            return threshold
        minima = np.concatenate([np.fmin.reduce(self.profits(firm), axis=1) for firm in Firm])
        return None if np.isnan(minima).all() else float(np.nanmax(minima))

    def longest_delivery(self, owner: Owner) -> float | None:
        """The owner's longest allowed delivery. Third firms have the follower's."""
        rivals = self.settings.follower_max_delivery_distance
        if owner == Firm.LEADER or rivals is None:
            return self.settings.max_delivery_distance
        return None if rivals == "no limit" else rivals

    def in_reach(self, owner: Owner) -> Bools:
        """The links that `Loyal to`, barred routes and the longest delivery leave an owner."""
        free = np.array([customer.loyal_to in (None, owner) for customer in self.customers])
        reached: Bools = free & ~self.barred_routes
        longest = self.longest_delivery(owner)
        if longest is not None and self.distances is not None:
            reached &= ~(self.distances > longest * (1 + PRECISION))
        return reached

    @cached_property
    def links(self) -> Mapping[Firm, Floats]:
        """Each firm's profits in year 1, less the links that are filtered. Solving starts here."""
        return {firm: self._filtered(firm) for firm in Firm}

    def _filtered(self, firm: Firm) -> Floats:
        kept = self.in_reach(firm) & self.usable(firm)[:, None]
        links = np.where(kept, self.profits(firm), np.nan)
        # By customer, so that one huge customer does not make another's profits count as zero.
        slack = PRECISION * np.fmax.reduce(links, axis=0, initial=0.0)
        if self.profit_threshold is not None:
            links[links < self.profit_threshold - slack] = np.nan
        if self.choice.contested:
            # A link must earn more than the rounding error of a sum over all customers.
            rounding_error = 1e-6 * slack.max(initial=0.0)
            links[links <= np.maximum(slack, rounding_error)] = np.nan
        links.flags.writeable = False
        return links

    @cached_property
    def tolerance(self) -> float:
        """Profits that differ by no more than this are equal."""
        gains = np.fmax(np.fmax(*self.links.values()), 0.0)
        # The second term keeps the tolerance above the rounding error of very long sums.
        return max(PRECISION * float(gains.max(initial=0.0)), 1e-15 * float(gains.sum()))

    def difference(self, profit: float, other: float) -> float:
        """`profit - other`, and exactly zero where only rounding sets them apart."""
        change = float(profit - other)
        return 0.0 if abs(change) <= self.tolerance else change

    @cached_property
    def places(self) -> Mapping[str, str]:
        """For each site, the first site of its either-or group, or else the site itself."""
        first_of_group: dict[str, str] = {}
        return {
            site.name: first_of_group.setdefault(site.group, site.name) if site.group else site.name
            for site in self.sites
        }

    @property
    def sites_are_exclusive(self) -> bool:
        """Whether a place that one firm has taken is barred to the other."""
        return self.settings.follower_builds_beside != "yes"

    @property
    def has_promise(self) -> bool:
        """Whether a share of demand must lie within a distance of the leader's DCs."""
        return None not in (self.settings.service_level, self.settings.service_distance)

    @property
    def plan_for(self) -> PlanFor:
        """What the recommended plan is the best at."""
        return self.settings.plan_for or "base case"

    @cached_property
    def futures(self) -> tuple[tuple[Scenario | None, float], ...]:
        """The scenarios with a likelihood, after the base case (None) if they leave it some."""
        likely = [(s, s.likelihood) for s in self.scenarios if s.likelihood]
        rest = 1 - sum(likelihood for _, likelihood in likely)
        return (*([(None, rest)] if rest > PRECISION else []), *likely)

    def with_settings(self, **changes: Any) -> "Problem":
        """The problem as if the Settings sheet had these values."""
        return replace(self, settings=replace(self.settings, **changes))

    def without_promise(self) -> "Problem":
        """The problem with no service promise, in its scenarios either."""
        scenarios = tuple(
            replace(scenario, settings={**scenario.settings, "service_level": None})
            for scenario in self.scenarios
        )
        return replace(self, scenarios=scenarios).with_settings(service_level=None)

    def can_play(self, schedule: Schedule) -> bool:
        """Whether the leader has each step's site or DC, and a phase in its year."""
        own = {dc.name: dc for dc in self.facilities[Firm.LEADER].values()}
        return all(
            step.name in own
            and own[step.name].is_new != step.closes
            and step.year in self.horizon.phase_years
            for step in schedule
        )

    @property
    def distance_unit(self) -> str:
        """'km' or 'miles'; '' where the workbook does not tell."""
        uses_map = self.distance_sheet is None or self.settings.missing_distances == "from the map"
        on_globe = uses_map and self.geography and self.geography.on_globe
        return self.settings.distance_unit or ("km" if on_globe else "")

    def cells_of(self, setting: str) -> tuple[str, ...]:
        """The cell that a setting was read from, if that is known, for an error to point at."""
        return (self.setting_cells[setting],) if setting in self.setting_cells else ()

    def with_decisions(self, opened: Collection[str], closed: Collection[str]) -> "Problem":
        """The problem with these DCs marked open and closed. The others keep their `Decision`."""

        def decided(dc: _Dc) -> _Dc:
            if dc.name in opened:
                return replace(dc, decision="open")
            return replace(dc, decision="closed") if dc.name in closed else dc

        sites, existing = [decided(dc) for dc in self.sites], [decided(dc) for dc in self.existing]
        return replace(self, sites=tuple(sites), existing=tuple(existing))

    def in_scenario(self, scenario: Scenario) -> "Problem":
        """The problem under a scenario, to be solved for that scenario alone."""
        forms = _CALIBRATION[:2]
        gives_form = any(scenario.settings.get(form) is not None for form in forms)
        changes = {**dict.fromkeys(forms if gives_form else ()), **scenario.settings}
        changed = self.with_decisions(scenario.open_sites, scenario.closed_sites)
        changed = changed.with_settings(**changes | {"plan_for": None})
        same = changed.rule is self.rule and all(
            getattr(changed.settings, name) == getattr(self.settings, name) for name in _CALIBRATION
        )
        calibrated = same and self.settings.leader_share_today is not None
        return replace(changed, scenarios=(), calibrated_by=self if calibrated else None)
