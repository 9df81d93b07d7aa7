"""One firm's part of a market."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from cfl_excel.model.arrays import PRECISION, Bools, Floats, Ints
from cfl_excel.model.problem import Problem
from cfl_excel.model.rules.base import ContestedRule
from cfl_excel.model.settings import Firm
from cfl_excel.solvers.choices import Choices, Plan
from cfl_excel.solvers.clock import Clock
from cfl_excel.solvers.facilities import Facilities
from cfl_excel.solvers.resolution import Resolution, common_step
from cfl_excel.solvers.single_level.capture import CaptureProblem
from cfl_excel.solvers.single_level.claim import ClaimProblem
from cfl_excel.solvers.single_level.deliveries import best_total
from cfl_excel.solvers.single_level.location import LocationProblem
from cfl_excel.solvers.single_level.network import NO_LOAD, Network
from cfl_excel.solvers.single_level.plain import PlainProblem
from cfl_excel.solvers.single_level.uncapacitated import UncapacitatedProblem


class Side(Facilities):
    """A firm's facilities with their links. Matrices end in an empty row for NO_SITE."""

    def __init__(
        self, problem: Problem, firm: Firm, overtime: Clock, closable: Plan | None = None
    ) -> None:
        self.links = problem.links[firm]
        profit = np.zeros((len(self.links) + 1, len(problem.customers)))
        np.fmax(self.links, 0.0, out=profit[:-1])
        per_customer, contested = problem.dcs_per_customer or len(profit), problem.choice.contested
        most_earned = best_total(profit, per_customer if contested else len(profit)).sum()
        super().__init__(problem, firm, float(most_earned), closable)

        self._claims = self.links[self._fixed]
        if not contested:
            # A claim whose loss no new sites could make up for is prohibitive.
            made_up = self._claims + profit[: len(problem.sites)].sum(axis=0) >= 0
            self._claims = np.where(made_up, self._claims, -np.inf)
        choices, (capacity, demand) = self.choices, self._limits()
        charges = [choices.overhead, *choices.cost[[*choices.required, *choices.optional]]]
        amounts = np.concatenate(
            [profit[profit > 0], self._claims[np.isfinite(self._claims)], charges]
        )
        # The largest amount that the solvers have to reckon with.
        self.scale = float(np.abs(amounts).max())
        split = demand is not None and problem.splits_deliveries
        self.network = Network(
            profit=profit,
            fixed=np.array(self._fixed, dtype=np.intp),
            capacity=capacity,
            demand=demand,
            per_customer=per_customer,
            any_dc=problem.delivers_from_any_dc,
            unsplit=demand is not None and not split,
            resolution=Resolution(
                max(problem.tolerance, 1e-14 * self.scale) or PRECISION,
                0.0 if split or problem.choice.splits_demand else common_step(amounts),
            ),
            overtime=overtime,
        )

    def _limits(self) -> tuple[Floats, Floats | None]:
        """Each row's capacity, infinite where it cannot bind, and any demand that counts."""
        capacity, linked = self._column("capacity"), np.isfinite(self.links)
        demand = np.maximum(self._problem.demand, NO_LOAD) if self._problem.has_capacity else None
        if demand is not None:
            capacity = np.maximum(capacity, np.sqrt(NO_LOAD))  # room for any number of such loads
        most = linked.sum(axis=1) if demand is None else linked @ demand
        capacity[capacity >= np.append(most, 0)] = np.inf
        return capacity, demand if np.isfinite(capacity).any() else None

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

    def worth_against(self, plan: Plan, rivals: Floats, duals: Floats | None = None) -> Floats:
        """What the plan earns from each customer against each row of `rivals`, at these duals."""
        network, dcs = self.network, self.network.open_dcs(plan)
        profit = network.profit[dcs]
        if duals is not None:
            profit = profit - duals[dcs, None] * network.load[dcs]
        if network.any_dc:
            return np.asarray(
                best_total(profit, network.per_customer) * self.shares(self.strongest(plan), rivals)
            )
        shares = (self.shares(self.strength[dcs], rival) for rival in rivals)
        return np.array([best_total(profit * share, network.per_customer) for share in shares])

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
        network = self.network
        if split and network.unsplit:
            # Parts of deliveries earn no whole multiples of a step.
            resolution = Resolution(network.tolerance)
            network = replace(network, unsplit=False, resolution=resolution)

        def shares(rows: Ints | slice) -> Floats | Bools:
            return self.shares(self.strength[rows], rival)

        unopposed = self._rule.others is None and np.isinf(rival).all()
        if network.any_dc and not unopposed and not self.aligned:
            return CaptureProblem(network, choices, np.asarray(shares(slice(None)), dtype=bool))
        simple = network.per_customer == 1 and not network.capacitated
        return (UncapacitatedProblem if simple else PlainProblem)(network, choices, shares)

    def claiming(self, free: Bools, choices: Choices) -> ClaimProblem:
        """The firm's problem under `first claim`, among the `free` customers."""
        return ClaimProblem(self.network, choices, self._claims, free)
