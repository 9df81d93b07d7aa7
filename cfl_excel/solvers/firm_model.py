"""One firm's links over some years, and its location problem against a given rival."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from cfl_excel.model.arrays import PRECISION, Bools, Floats, Ints
from cfl_excel.model.problem import Problem
from cfl_excel.model.rules.base import ContestedRule
from cfl_excel.model.settings import Firm
from cfl_excel.solvers.choices import Choices, Plan
from cfl_excel.solvers.clock import Clock
from cfl_excel.solvers.columns import Columns, Stage
from cfl_excel.solvers.resolution import Resolution, common_step
from cfl_excel.solvers.single_level.capture import CaptureProblem
from cfl_excel.solvers.single_level.claim import ClaimProblem
from cfl_excel.solvers.single_level.links import best_total
from cfl_excel.solvers.single_level.location import LocationProblem
from cfl_excel.solvers.single_level.network import NO_LOAD, Network, Period
from cfl_excel.solvers.single_level.plain import PlainProblem
from cfl_excel.solvers.single_level.uncapacitated import UncapacitatedProblem


class FirmModel:
    """A firm's choices, links and capacities as arrays. Matrices end in an empty row for NO_SITE.

    The columns are those of `columns.py`: the customers, once for each block of years.
    """

    def __init__(
        self,
        problem: Problem,
        firm: Firm,
        choices: Choices,
        fixed: Sequence[int],
        stages: Sequence[Stage],
        dcs: Ints | None = None,
    ) -> None:
        """`fixed` rows are open under every plan. Row i is DC `dcs[i]`, or by default DC i."""
        self._problem, self._firm = problem, firm
        self._dcs = slice(None) if dcs is None else dcs
        self._fixed = np.array(fixed, dtype=np.intp)
        self.choices = choices
        self.columns = Columns(problem, stages)
        # What each link earns at a share of 1; NaN where there is none.
        self.links = self.columns.weighted(problem.links[firm][self._dcs])
        profit = np.zeros((len(self.links) + 1, self.links.shape[1]))
        np.fmax(self.links, 0.0, out=profit[:-1])
        self._claims = self._affordable_claims(profit)
        charges = [choices.overhead, *choices.cost[[*choices.required, *choices.optional]]]
        amounts = np.concatenate(
            [profit[profit > 0], self._claims[np.isfinite(self._claims)], charges]
        )
        # The largest amount that the solvers have to reckon with.
        self.scale = float(np.abs(amounts).max())
        self.network = self._network(profit, amounts)

    def _affordable_claims(self, profit: Floats) -> Floats:
        """The fixed DCs' links, less any loss on a claim that no new sites could make up for."""
        claims = self.links[self._fixed]
        if self._problem.choice.contested:
            return claims
        made_up = claims + profit[: len(self._problem.sites)].sum(axis=0) >= 0
        return np.where(made_up, claims, -np.inf)

    def _network(self, profit: Floats, amounts: Floats) -> Network:
        problem = self._problem
        periods = self.columns.periods(problem.has_capacity)
        capacity = self._binding_capacity(periods)
        capacitated = bool(np.isfinite(capacity).any())
        by_volume = capacitated and problem.has_capacity
        split = by_volume and problem.splits_deliveries
        pooled = capacitated and len(periods) > 1
        return Network(
            profit=profit,
            fixed=self._fixed,
            capacity=np.append(self.columns.pooled_capacity(capacity), np.inf),
            resolution=self._resolution(amounts, links_are_whole=not (split or pooled)),
            column_load=self.columns.pooled_load(by_volume),
            by_volume=by_volume,
            per_customer=problem.dcs_per_customer or len(profit),
            any_dc=problem.delivers_from_any_dc,
            unsplit=by_volume and not split,
            periods=tuple(periods) if pooled else (),
            yearly_capacity=capacity,
        )

    def _resolution(self, amounts: Floats, links_are_whole: bool) -> Resolution:
        tolerance = max(self._problem.tolerance, 1e-14 * self.scale) or PRECISION
        # Only whole links at a share of 1 earn sums of the amounts.
        if links_are_whole and not self._problem.choice.splits_demand:
            return Resolution(tolerance, common_step(amounts))
        return Resolution(tolerance)

    def _binding_capacity(self, periods: list[Period]) -> Floats:
        """Each row's yearly capacity; infinite where all its links together always fit."""
        problem, own = self._problem, self._problem.facilities[self._firm]
        capacity = np.full(len(problem.dcs), np.inf)
        capacity[list(own)] = [dc.capacity for dc in own.values()]
        capacity = capacity[self._dcs]
        if np.isinf(capacity).all():
            return capacity
        if problem.has_capacity:
            capacity = np.maximum(capacity, np.sqrt(NO_LOAD))  # room for any number of such loads
        linked = np.isfinite(self.links)
        most = np.max([linked[:, period.columns] @ period.load for period in periods], axis=0)
        return np.where(capacity >= most, np.inf, capacity)

    @cached_property
    def _rule(self) -> ContestedRule:
        assert isinstance(self._problem.choice, ContestedRule)
        return self._problem.choice

    @cached_property
    def strength(self) -> Floats:
        """How strongly each link draws its customer."""
        strengths = self.columns.repeated(self._rule.strengths[self._firm][self._dcs], -np.inf)
        no_site = np.full((1, strengths.shape[1]), -np.inf)
        return np.concatenate([strengths, no_site])

    def strongest(self, plan: Plan) -> Floats:
        """For each column, the strength of the best link that is open under the plan."""
        return np.asarray(self.strength[self.network.open_dcs(plan)].max(axis=0, initial=-np.inf))

    def shares(self, own: Floats, rival: Floats) -> Floats | Bools:
        """The shares of this firm's links of strength `own` against the rival's strongest."""
        return self._rule.shares(self._firm, own, rival, self.columns.customers)

    def link_shares(self, own: Floats, rival: Floats, columns: Ints) -> Floats | Bools:
        """As `shares`, for a list of links. `rival` still has an entry for every column."""
        customers = columns % len(self._problem.customers)
        return self._rule.shares(self._firm, own, rival[..., columns], customers)

    def open_shares(self, plan: Plan, rival: Floats) -> Floats | Bools:
        """The share of each open link: all that the rival decides of the plan's deliveries."""
        dcs = self.network.open_dcs(plan)
        own = self.strongest(plan)[None] if self.network.any_dc else self.strength[dcs]
        return self.shares(own, rival)

    def worth_against(self, plan: Plan, rivals: Floats, duals: Floats | None = None) -> Floats:
        """What the plan earns from each column against each row of `rivals`, at these duals."""
        network, dcs = self.network, self.network.open_dcs(plan)
        profit = network.profit[dcs]
        if duals is not None:
            profit = profit - duals[dcs, None] * network.load[dcs]
        if network.any_dc:
            shares_of_firm = self.shares(self.strongest(plan), rivals)
            return np.asarray(best_total(profit, network.per_customer) * shares_of_firm)
        shares = (self.shares(self.strength[dcs], rival) for rival in rivals)
        return np.array([best_total(profit * share, network.per_customer) for share in shares])

    @cached_property
    def _strongest_earns_most(self) -> bool:
        """Whether a customer's strongest link is its most profitable, and is the one used."""
        if self.network.per_customer > 1 or self.network.capacitated:
            return False
        order = np.argsort(np.ascontiguousarray(-self.strength.T))
        profit = np.take_along_axis(self.network.profit.T, order, 1)
        strength = np.take_along_axis(self.strength.T, order, 1)
        # Wherever the strength falls, no later link may beat an earlier one.
        least_before = np.minimum.accumulate(profit, axis=1)[:, :-1]
        most_after = np.maximum.accumulate(profit[:, ::-1], axis=1)[:, -2::-1]
        return not ((strength[:, 1:] < strength[:, :-1]) & (most_after > least_before)).any()

    @property
    def serves_what_it_wins(self) -> bool:
        """Whether a DC only ever serves customers that it would win by itself."""
        return not self.network.any_dc or self._strongest_earns_most

    def against(
        self,
        rival: Floats,
        clock: Clock,
        choices: Choices | None = None,
        network: Network | None = None,
    ) -> LocationProblem:
        """The firm's problem against a rival of that strength in each column.

        `choices` may narrow the firm's own, and `network` may relax its own.
        """
        network, choices = network or self.network, choices or self.choices

        def shares(rows: Ints | slice) -> Floats | Bools:
            return self.shares(self.strength[rows], rival)

        unopposed = self._rule.others is None and np.isinf(rival).all()
        if network.any_dc and not unopposed and not self._strongest_earns_most:
            captures = np.asarray(shares(slice(None)), dtype=bool)
            return CaptureProblem(network, choices, clock, captures)
        if network.per_customer == 1 and not network.capacitated:
            return UncapacitatedProblem(network, choices, clock, shares)
        return PlainProblem(network, choices, clock, shares)

    def claiming(self, free: Bools, clock: Clock, choices: Choices | None = None) -> ClaimProblem:
        """The firm's problem under `first claim`, among the `free` customers."""
        return ClaimProblem(self.network, choices or self.choices, clock, self._claims, free)
