"""One firm's part of a market."""

import math
from dataclasses import replace
from functools import cached_property

import numpy as np

from cfl_excel.model.arrays import PRECISION, Bools, Floats, Ints
from cfl_excel.model.problem import Problem
from cfl_excel.model.result import FirmPlan
from cfl_excel.model.rules.base import ContestedRule
from cfl_excel.model.settings import Firm
from cfl_excel.solvers.choices import Choices, Plan
from cfl_excel.solvers.clock import Clock
from cfl_excel.solvers.resolution import Resolution, common_step
from cfl_excel.solvers.single_level.capture import CaptureProblem
from cfl_excel.solvers.single_level.claim import ClaimProblem
from cfl_excel.solvers.single_level.deliveries import best_total
from cfl_excel.solvers.single_level.location import LocationProblem
from cfl_excel.solvers.single_level.network import Deliveries, Network
from cfl_excel.solvers.single_level.plain import PlainProblem
from cfl_excel.solvers.single_level.uncapacitated import UncapacitatedProblem

# A closing cost this many times all that the firm could earn is typed to mean "never".
_NEVER = 1e3


class Side:
    """A firm's links, facilities and allowed plans. Matrices end in an empty row for NO_SITE.

    A prohibitive figure would swamp the solvers' scaling, so a link, a site or a closure that is
    in no best plan on account of one is left out from the start.
    """

    def __init__(
        self, problem: Problem, firm: Firm, overtime: Clock, closable: Plan | None = None
    ) -> None:
        self._problem, self._firm = problem, firm
        self._facilities = facilities = problem.facilities[firm]
        self.links = problem.links[firm]
        profit = np.zeros((len(self.links) + 1, len(problem.customers)))
        np.fmax(self.links, 0.0, out=profit[:-1])
        per_customer = problem.dcs_per_customer or len(profit)
        most_earned = float(
            best_total(profit, per_customer + (not problem.choice.contested) * len(profit)).sum()
        )

        owned = {row: f for row, f in facilities.items() if not f.is_new}
        if closable is None:
            closable = tuple(
                row
                for row, f in owned.items()
                if f.decision is None
                and problem.choice.contested
                and f.charge_if_closed - f.charge <= _NEVER * most_earned
            )
        # The existing DCs that a plan keeps by holding them, and closes otherwise.
        self.closable = closable
        fixed = [row for row, f in owned.items() if row not in closable and f.decision != "closed"]
        self._unless_kept = sorted(owned.keys() - fixed)
        # Every plan that the rules allow, and those of them that can be the firm's best.
        self.allowed = self._allowed(fixed)
        optional = self.allowed.optional
        self.choices = self.allowed.among(optional[self.allowed.cost[optional] <= most_earned])

        # A load of nothing would be divided by.
        demand = np.maximum(problem.demand, 1e-100) if problem.has_capacity else None
        capacity = np.maximum(self._column("capacity"), 1e-50 * problem.has_capacity)
        linked = np.isfinite(self.links)
        capacity[
            capacity >= np.append((linked if demand is None else linked * demand).sum(1), 0)
        ] = np.inf
        limited = demand is not None and bool(np.isfinite(capacity).any())
        self.claims = self.links[fixed]
        if not problem.choice.contested:
            pays = self.claims + profit[: len(problem.sites)].sum(axis=0) >= 0
            self.claims = np.where(pays, self.claims, -np.inf)

        charges = self.choices.cost[
            [*self.choices.required, *optional[self.allowed.cost[optional] <= most_earned]]
        ]
        amounts = np.concatenate(
            [
                profit[profit > 0],
                self.claims[np.isfinite(self.claims)],
                charges,
                [self.choices.overhead],
            ]
        )
        # The largest amount that the solvers have to reckon with.
        self.scale = float(np.abs(amounts).max())
        whole = not problem.choice.splits_demand and not (limited and problem.splits_deliveries)
        self.network = Network(
            profit=profit,
            fixed=np.array(fixed, dtype=np.intp),
            capacity=capacity,
            demand=demand if limited else None,
            per_customer=per_customer,
            any_dc=problem.delivers_from_any_dc,
            unsplit=limited and not problem.splits_deliveries,
            resolution=Resolution(
                max(problem.tolerance, 1e-14 * self.scale) or PRECISION,
                common_step(amounts) if whole else 0.0,
            ),
            overtime=overtime,
        )

    def _column(self, figure: str) -> Floats:
        """A figure of each of the firm's facilities, by row; 0 in the other rows."""
        column = np.zeros(len(self.links) + 1)
        column[list(self._facilities)] = [getattr(f, figure) for f in self._facilities.values()]
        return column

    def _allowed(self, fixed: list[int]) -> Choices:
        problem, firm = self._problem, self._firm
        useful = (self.links > 0).sum(axis=1)
        if firm is Firm.LEADER and problem.choice.contested:
            # A site that earns the leader nothing may be worth denying to the follower.
            useful += (problem.links[Firm.FOLLOWER] > 0).sum(axis=1)
        first: dict[str | int, int] = {}
        group = np.arange(len(self.links) + 1)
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
            overhead=float(charge[fixed].sum() + if_closed[self._unless_kept].sum()),
        ).among(np.array([*self.closable, *optional], dtype=np.intp))

    @cached_property
    def _rule(self) -> ContestedRule:
        assert isinstance(self._problem.choice, ContestedRule)
        return self._problem.choice

    @cached_property
    def strength(self) -> Floats:
        """How strongly each link draws its customer."""
        return np.pad(self._rule.strengths[self._firm], ((0, 1), (0, 0)), constant_values=-np.inf)

    def strongest(self, plan: Plan) -> Floats:
        """For each customer, the strength of the best link that is open under the plan."""
        return np.asarray(self.strength[self.network.open_dcs(plan)].max(axis=0, initial=-np.inf))

    def shares(self, own: Floats, rival: Floats) -> Floats | Bools:
        """The shares of this firm's links of strength `own` against the rival's strongest."""
        return self._rule.shares(self._firm, own, rival)

    def link_shares(self, own: Floats, rival: Floats, customers: Ints) -> Floats | Bools:
        """As `shares`, for a list of links. `rival` still has a column for every customer."""
        return self._rule.shares(self._firm, own, rival[..., customers], customers)

    def open_shares(self, plan: Plan, rival: Floats) -> Floats | Bools:
        """The share of each open link: all that the rival decides of the plan's deliveries."""
        dcs = self.network.open_dcs(plan)
        own = self.strongest(plan)[None] if self.network.any_dc else self.strength[dcs]
        return self.shares(own, rival)

    @cached_property
    def aligned(self) -> bool:
        """Whether a customer's strongest link is its most profitable, and is the one used."""
        if self.network.per_customer > 1 or self.network.capacitated:
            return False
        profit, strength = self.network.profit.T, self.strength.T
        order = np.argsort(np.ascontiguousarray(-strength))
        profit, strength = (np.take_along_axis(matrix, order, 1) for matrix in (profit, strength))
        # Wherever the strength falls, no later link may beat an earlier one.
        least_before = np.minimum.accumulate(profit, axis=1)[:, :-1]
        most_after = np.maximum.accumulate(profit[:, ::-1], axis=1)[:, -2::-1]
        return not ((strength[:, 1:] < strength[:, :-1]) & (most_after > least_before)).any()

    def against(self, rival: Floats, choices: Choices, split: bool = False) -> LocationProblem:
        """The firm's problem against a rival of that strength at each customer."""
        network = replace(self.network, unsplit=False) if split else self.network

        def shares(rows: Ints | slice) -> Floats | Bools:
            return self.shares(self.strength[rows], rival)

        unopposed = self._rule.others is None and np.isinf(rival).all()
        if network.any_dc and not unopposed and not self.aligned:
            return CaptureProblem(network, choices, np.asarray(shares(slice(None)), dtype=bool))
        simple = network.per_customer == 1 and not network.capacitated
        return (UncapacitatedProblem if simple else PlainProblem)(network, choices, shares)

    def claiming(self, free: Bools, choices: Choices) -> ClaimProblem:
        """The firm's problem under `first claim`, among the `free` customers."""
        return ClaimProblem(self.network, choices, self.claims, free)

    def names(self, plan: Plan) -> tuple[tuple[str, ...], tuple[str, ...]]:
        """The plan's new sites, and the DCs that it closes."""
        names = self._problem.dc_names
        sites = tuple(names[row] for row in plan if row not in self.closable)
        return sites, tuple(names[row] for row in self._unless_kept if row not in plan)

    def describe(self, deliveries: Deliveries) -> FirmPlan:
        """The deliveries in the model's terms."""
        plan, links = deliveries.plan, self.links[deliveries.dcs, deliveries.customers]
        (sites, closed), facilities = self.names(plan), self._facilities
        shut = (facilities[row] for row in self._unless_kept if row not in plan)
        opened = (facilities[row] for row in self.network.open_dcs(plan).tolist())
        return FirmPlan(
            sites=sites,
            profit=deliveries.profit,
            setup_cost=self.choices.spend(plan),
            link_dcs=deliveries.dcs,
            link_customers=deliveries.customers,
            link_profits=deliveries.earned,
            link_shares=np.divide(
                deliveries.earned, links, out=np.ones(len(links)), where=links != 0
            ),
            closed=closed,
            closing_cost=math.fsum(facility.closing_cost for facility in shut),
            running_cost=math.fsum(facility.running_cost for facility in opened),
        )
