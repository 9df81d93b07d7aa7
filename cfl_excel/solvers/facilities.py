"""A firm's facilities as arrays: which are fixed, which a plan decides, and what plans cost."""

import math

import numpy as np

from cfl_excel.model.arrays import PRECISION, Floats
from cfl_excel.model.outcome import FirmPlan
from cfl_excel.model.problem import Problem
from cfl_excel.model.settings import Firm
from cfl_excel.solvers.choices import Choices, Plan
from cfl_excel.solvers.single_level.network import Deliveries

# A closing cost this many times all that the firm could earn is typed to mean "never".
_NEVER = 1e3


class Facilities:
    """Arrays have an entry for each row of the problem, and a last one for NO_SITE.

    A prohibitive cost would swamp the solvers' scaling. But a site or a closure that costs more
    than the firm could earn in all is in no best plan, so it is left out from the start.
    """

    def __init__(
        self, problem: Problem, firm: Firm, most_earned: float, closable: Plan | None
    ) -> None:
        self._problem, self._firm, self._facilities = problem, firm, problem.facilities[firm]
        owned = {row: f for row, f in self._facilities.items() if not f.is_new}
        if closable is None:
            free = (r for r, f in owned.items() if f.decision is None and problem.choice.contested)
            dearer = self._column("charge_if_closed") - self._column("charge")
            closable = tuple(row for row in free if dearer[row] <= _NEVER * most_earned)
        # The existing DCs that a plan keeps by holding them, and closes otherwise.
        self.closable = closable
        self._fixed = [r for r, f in owned.items() if r not in closable and f.decision != "closed"]
        self._unless_kept = sorted(owned.keys() - self._fixed)
        # Every plan that the rules allow, and those of them that can be the firm's best.
        self.allowed = self._allowed()
        affordable = self.allowed.cost <= most_earned + problem.tolerance
        self.choices = self.allowed.among(self.allowed.optional[affordable[self.allowed.optional]])

    def _column(self, figure: str) -> Floats:
        """A figure of each of the firm's facilities, by row; 0 in the other rows."""
        column = np.zeros(len(self._problem.dcs) + 1)
        h, firm = self._problem.horizon, self._firm
        if figure.startswith("charge"):
            for row, f in self._facilities.items():
                if figure != "charge":
                    column[row] = h.charge_to_close(firm, f)
                else:
                    column[row] = (
                        h.charge_to_open(firm, f) if f.is_new else h.charge_to_keep(firm, f)
                    )
            return column * (1 if figure == "charge" else 1 - self._column("is_new"))
        column[list(self._facilities)] = [getattr(f, figure) for f in self._facilities.values()]
        return column

    def _allowed(self) -> Choices:
        problem, firm = self._problem, self._firm
        useful = (problem.links[firm] > 0).sum(axis=1)
        if firm is Firm.LEADER and problem.choice.contested:
            # A site that earns the leader nothing may be worth denying to the follower.
            useful += (problem.links[Firm.FOLLOWER] > 0).sum(axis=1)
        first: dict[str | int, int] = {}
        group = np.arange(len(problem.dcs) + 1)
        for row, site in enumerate(problem.sites):
            group[row] = first.setdefault(site.group or row, row)
        in_use = np.bincount(group[:-1], useful)
        sites = {row: f for row, f in self._facilities.items() if f.is_new}
        optional = [row for row, f in sites.items() if f.decision is None and in_use[group[row]]]
        charge, if_closed = self._column("charge"), self._column("charge_if_closed")
        budget, most = problem.settings.budget(firm), problem.settings.max_new_sites(firm)
        return Choices(
            cost=charge - if_closed,
            setup=self._column("setup_cost"),
            new=self._column("is_new").astype(np.intp),
            group=group,
            required=tuple(row for row, f in sites.items() if f.decision == "open"),
            optional=group[:0],
            budget=math.inf if budget is None else budget * (1 + PRECISION),
            most=len(group) if most is None else most,
            overhead=float(charge[self._fixed].sum() + if_closed[self._unless_kept].sum()),
        ).among(np.array([*self.closable, *optional], dtype=np.intp))

    def names(self, plan: Plan) -> tuple[tuple[str, ...], tuple[str, ...]]:
        """The plan's new sites, and the DCs that it closes."""
        names = self._problem.dc_names
        sites = tuple(names[row] for row in plan if row not in self.closable)
        return sites, tuple(names[row] for row in self._unless_kept if row not in plan)

    def describe(self, deliveries: Deliveries) -> FirmPlan:
        """The deliveries in the model's terms."""
        plan, earned = deliveries.plan, deliveries.earned
        links = self._problem.links[self._firm][deliveries.dcs, deliveries.customers]
        (sites, closed), facilities = self.names(plan), self._facilities
        shut = (facilities[row] for row in self._unless_kept if row not in plan)
        return FirmPlan(
            sites=sites,
            profit=deliveries.profit,
            setup_cost=self.choices.spend(plan),
            link_dcs=deliveries.dcs,
            link_customers=deliveries.customers,
            link_profits=earned,
            link_shares=np.divide(earned, links, out=np.ones(len(links)), where=links != 0),
            closed=closed,
            closing_cost=math.fsum(facility.closing_cost for facility in shut),
            running_cost=math.fsum(facilities[row].running_cost for row in (*self._fixed, *plan)),
        )
