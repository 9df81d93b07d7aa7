"""What a firm may build and close in a single phase, and what each choice costs it."""

from collections.abc import Collection
from dataclasses import replace

import numpy as np

from cfl_excel.model.arrays import PRECISION, Floats, Ints
from cfl_excel.model.problem import Problem
from cfl_excel.model.promise import demand_within_service_distance
from cfl_excel.model.schedule import Schedule
from cfl_excel.model.settings import Firm
from cfl_excel.solvers.choices import Choices, Plan, as_plan
from cfl_excel.solvers.single_level.links import best_total

# A closing cost this many times all that the firm could earn is typed to mean "never".
_NEVER = 1e3


def site_groups(problem: Problem, rows: int) -> Ints:
    """For each of `rows` rows and NO_SITE, the first row of its either-or group."""
    group, row_of = np.arange(rows + 1), problem.dc_rows
    group[: len(problem.sites)] = [row_of[problem.places[site.name]] for site in problem.sites]
    return group


def announced_sites(problem: Problem) -> Plan:
    """The rows of the sites that the follower has taken before the leader moves."""
    return as_plan(problem.dc_rows[name] for name in problem.settings.follower_open_sites or ())


def sites_barred_by(problem: Problem, taken: Collection[int]) -> set[int]:
    """The rows of the sites that one firm cannot build on, once the other has taken these."""
    if not taken or not problem.sites_are_exclusive:
        return set()
    places = {problem.places[problem.dc_names[row]] for row in taken}
    return {row for row, site in enumerate(problem.sites) if problem.places[site.name] in places}


def without_announcements(problem: Problem) -> Problem:
    """The problem of a no-follower bound, in which the follower has taken no site.

    Losing a site that it is forced to open can help the leader. So that the bound still holds,
    such a site becomes optional.
    """
    lost = sites_barred_by(problem, announced_sites(problem))
    sites = [
        replace(site, decision=None) if row in lost and site.decision == "open" else site
        for row, site in enumerate(problem.sites)
    ]
    return replace(problem, sites=tuple(sites)).with_settings(follower_open_sites=None)


def most_earned(problem: Problem, firm: Firm) -> float:
    """More than the firm's deliveries can earn under any plan.

    A prohibitive cost would swamp the solvers' scaling. But a site or a closure that costs more
    than this is in no best plan, so it is left out from the start.
    """
    profit, horizon = np.fmax(problem.links[firm], 0.0), problem.horizon
    suppliers = problem.dcs_per_customer if problem.choice.contested else None
    highest_demand = np.maximum(horizon.demand_index(horizon.last_year), 1.0)
    return float(best_total(profit, suppliers or len(profit) + 1) @ highest_demand)


def is_too_dear_to_open(problem: Problem, firm: Firm, charge: float, most: float) -> bool:
    """Whether a DC with that charge is in no best plan. `most` is from `most_earned`."""
    if firm is Firm.LEADER and problem.has_promise:
        return False  # the promise may need it, whatever it costs
    return charge > most + problem.tolerance


def is_too_dear_to_close(extra_charge: float, most: float) -> bool:
    """Whether a closure at that charge is typed to mean "never". `most` is from `most_earned`."""
    return extra_charge > _NEVER * most


class Facilities:
    """A firm's DCs and sites, sorted into those that are fixed and those that a plan decides."""

    def __init__(
        self, problem: Problem, firm: Firm, rows: int, closable: Plan | None = None
    ) -> None:
        """Arrays get `rows` entries, which may be more than the problem has, and one for NO_SITE.

        `closable` overrides which existing DCs a plan decides on.
        """
        self._problem, self._firm, self._rows = problem, firm, rows
        self._dcs = problem.facilities[firm]
        self._most_earned = most_earned(problem, firm)
        existing = self._existing_rows()
        announced = announced_sites(problem)
        self._announced = announced if firm is Firm.FOLLOWER else ()
        # The leader's sites that the follower has announced. Listing one uses up budget, no more.
        self.lost = sites_barred_by(problem, announced) if firm is Firm.LEADER else set()
        # The existing DCs that a plan keeps by holding them, and closes otherwise.
        self.closable = tuple(filter(self._may_close, existing)) if closable is None else closable
        undecided = [row for row in existing if row not in self.closable]
        kept = [row for row in undecided if self._dcs[row].decision != "closed"]
        self._unless_kept = [row for row in existing if row not in kept]
        # The DCs that are open under every plan.
        self.fixed = [*kept, *self._announced]
        # Every plan that the rules allow, and those of them that can be the firm's best.
        self.allowed = self._allowed()
        self.choices = self.allowed.among(self._affordable(self.allowed))

    def _existing_rows(self) -> list[int]:
        return [row for row, dc in self._dcs.items() if not dc.is_new]

    def _may_close(self, row: int) -> bool:
        dc, problem = self._dcs[row], self._problem
        if dc.decision is not None or not problem.choice.contested:
            return False
        dearer = self._charge_if_closed(row) - self._charge(row)
        return not is_too_dear_to_close(dearer, self._most_earned)

    def _charge(self, row: int) -> float:
        """What the DC takes from the profit if it is open."""
        dc, horizon = self._dcs[row], self._problem.horizon
        if not dc.is_new:
            return horizon.charge_to_keep(self._firm, dc)
        return 0.0 if row in self.lost else horizon.charge_to_open(self._firm, dc)

    def _charge_if_closed(self, row: int) -> float:
        dc = self._dcs[row]
        return 0.0 if dc.is_new else self._problem.horizon.charge_to_close(self._firm, dc)

    def _by_row(self, figures: list[float]) -> Floats:
        """A figure for each of the firm's facilities as an array by row; 0 in the other rows."""
        column = np.zeros(self._rows + 1)
        column[list(self._dcs)] = figures
        return column

    def _allowed(self) -> Choices:
        problem, firm = self._problem, self._firm
        charge = self._by_row([self._charge(row) for row in self._dcs])
        if_closed = self._by_row([self._charge_if_closed(row) for row in self._dcs])
        group, most = site_groups(problem, self._rows), problem.settings.max_new_sites(firm)
        choices = Choices(
            cost=charge - if_closed,
            setup=self._by_row([dc.listed_cost for dc in self._dcs.values()]),
            new=self._by_row([dc.is_new for dc in self._dcs.values()]).astype(np.intp),
            group=group,
            required=tuple(self._sites_decided("open")),
            optional=group[:0],
            budget=problem.horizon.budget(firm, 1) * (1 + PRECISION),
            most=len(group) if most is None else most,
            overhead=float(charge[self.fixed].sum() + if_closed[self._unless_kept].sum()),
        )
        optional = np.array([*self.closable, *self._useful_sites(group)], dtype=np.intp)
        return choices.after(self._announced, optional)

    def _useful_sites(self, group: Ints) -> list[int]:
        """The undecided sites whose place has a link, or can otherwise change the profit."""
        problem, firm = self._problem, self._firm
        uses = (problem.links[firm] > 0).sum(axis=1)
        if firm is Firm.LEADER and problem.choice.contested:
            # A site that earns the leader nothing may be worth denying to the follower.
            uses += (problem.links[Firm.FOLLOWER] > 0).sum(axis=1)
        if firm is Firm.LEADER and problem.has_promise:
            uses += (demand_within_service_distance(problem) > 0).sum(axis=1)
        in_use = np.bincount(group[: len(uses)], uses)
        return [
            row for row in self._sites_decided(None) if in_use[group[row]] and row not in self.lost
        ]

    def _sites_decided(self, decision: str | None) -> list[int]:
        """The rows of the new sites that have this entry under `Decision`."""
        return [row for row, dc in self._dcs.items() if dc.is_new and dc.decision == decision]

    def _affordable(self, choices: Choices) -> Ints:
        too_dear = [
            is_too_dear_to_open(self._problem, self._firm, charge, self._most_earned)
            for charge in choices.cost[choices.optional].tolist()
        ]
        return np.compress(np.logical_not(too_dear), choices.optional)

    def schedule_of(self, plan: Plan) -> Schedule:
        """The plan by name: its sites with any that are announced, and the DCs that it closes."""
        names = self._problem.dc_names
        sites = sorted(row for row in (*plan, *self._announced) if row not in self.closable)
        closed = [row for row in self._unless_kept if row not in plan]
        return Schedule.of([names[row] for row in sites], [names[row] for row in closed])

    def plan_from_names(self, schedule: Schedule) -> Plan | None:
        """The schedule as rows; None if it keeps or closes a DC that no plan here decides on."""
        names, rows = self._problem.dc_names, self._problem.dc_rows
        sites = {rows[name] for name in schedule.sites} - set(self._announced)
        kept = [row for row in self.closable if names[row] not in schedule.closed]
        plan = as_plan([*sites, *kept])
        return plan if set(self.schedule_of(plan).closed) == set(schedule.closed) else None
