"""One firm's part of a market."""

import math
from functools import cached_property

import numpy as np

from cfl_excel.model.arrays import PRECISION, Bools, Floats
from cfl_excel.model.problem import Problem
from cfl_excel.model.result import FirmPlan
from cfl_excel.model.rules.base import ContestedRule
from cfl_excel.model.settings import Firm
from cfl_excel.solvers.choices import Choices, Plan
from cfl_excel.solvers.clock import Clock
from cfl_excel.solvers.resolution import Resolution, common_step
from cfl_excel.solvers.single_level.capture import CaptureProblem
from cfl_excel.solvers.single_level.claim import ClaimProblem
from cfl_excel.solvers.single_level.location import Deliveries, Network
from cfl_excel.solvers.single_level.uncapacitated import UncapacitatedProblem


class Side:
    """A firm's links, facilities and allowed plans. Matrices end in an empty row for NO_SITE."""

    def __init__(self, problem: Problem, firm: Firm, overtime: Clock) -> None:
        self._problem, self._firm = problem, firm
        self.links = problem.links[firm]
        self.choices = _choices(problem, firm)
        profit = np.zeros((len(self.links) + 1, len(problem.customers)))
        np.fmax(self.links, 0.0, out=profit[:-1])
        capacity = _column(problem, firm, "capacity")
        capacity[capacity >= np.append(np.isfinite(self.links).sum(axis=1), 0)] = np.inf
        cost = self.choices.cost
        self.network = Network(
            profit=profit,
            existing=np.flatnonzero(problem.owns(firm)),
            capacity=capacity,
            per_customer=problem.dcs_per_customer or len(profit),
            resolution=Resolution(
                problem.tolerance or PRECISION * float(cost.max()) or PRECISION,
                common_step(np.append(self.links[np.isfinite(self.links)], cost)),
            ),
            overtime=overtime,
        )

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

    @cached_property
    def aligned(self) -> bool:
        """Whether one DC serves a customer, and the one it prefers is also the most profitable."""
        if self.network.per_customer > 1:
            return False
        profit, strength = self.network.profit.T, self.strength.T
        order = np.argsort(np.ascontiguousarray(-strength))
        profit, strength = (np.take_along_axis(matrix, order, 1) for matrix in (profit, strength))
        # Wherever the strength falls, no later link may beat an earlier one.
        least_before = np.minimum.accumulate(profit, axis=1)[:, :-1]
        most_after = np.maximum.accumulate(profit[:, ::-1], axis=1)[:, -2::-1]
        return not ((strength[:, 1:] < strength[:, :-1]) & (most_after > least_before)).any()

    def against(self, rival: Floats, choices: Choices) -> CaptureProblem:
        """The firm's problem against a rival of that strength at each customer."""
        captures = np.asarray(self.shares(self.strength, rival), dtype=bool)
        simple = self.network.uncapacitated_single_source and (
            np.isinf(rival).all() or self.aligned
        )
        return (UncapacitatedProblem if simple else CaptureProblem)(self.network, choices, captures)

    def claiming(self, free: Bools, choices: Choices) -> ClaimProblem:
        """The firm's problem under `first claim`, among the `free` customers."""
        claims = np.nan_to_num(self.links[self.network.existing], nan=-np.inf)
        return ClaimProblem(self.network, choices, claims, free)

    def describe(self, deliveries: Deliveries) -> FirmPlan:
        """The deliveries in the model's terms."""
        return FirmPlan(
            sites=tuple(self._problem.dc_names[site] for site in deliveries.plan),
            profit=deliveries.profit,
            setup_cost=self.choices.spend(deliveries.plan),
            link_dcs=deliveries.dcs,
            link_customers=deliveries.customers,
            link_profits=self.links[deliveries.dcs, deliveries.customers],
            link_shares=np.ones(len(deliveries.dcs)),
        )


def _column(problem: Problem, firm: Firm, figure: str) -> Floats:
    """A figure of each of the firm's facilities, by row; 0 in the other rows."""
    column, facilities = np.zeros(len(problem.dc_names) + 1), problem.facilities[firm]
    column[list(facilities)] = [getattr(facility, figure) for facility in facilities.values()]
    return column


def _choices(problem: Problem, firm: Firm) -> Choices:
    candidates = {row: f for row, f in problem.facilities[firm].items() if f.is_new}
    rows = [*range(len(problem.sites)), -1]
    cost, setup = (_column(problem, firm, figure)[rows] for figure in ("charge", "setup_cost"))
    useful = (problem.links[firm] > 0).sum(axis=1)
    if firm is Firm.LEADER and problem.choice.contested:
        # A site that earns the leader nothing may be worth denying to the follower.
        useful += (problem.links[Firm.FOLLOWER] > 0).sum(axis=1)
    optional = [row for row, f in candidates.items() if f.decision is None and useful[row]]
    required = tuple(row for row, f in candidates.items() if f.decision == "open")
    budget, most = problem.settings.budget(firm), problem.settings.max_new_sites(firm)
    cheapest_first = np.array(sorted(optional, key=lambda row: setup[row]), dtype=np.intp)
    limit = math.inf if budget is None else budget * (1 + PRECISION)
    choices = Choices(
        cost, setup, required, cheapest_first, limit, len(rows) if most is None else most
    )
    return choices.narrowed(required, cheapest_first)
