"""One firm's problem as a PuLP model on HiGHS.

For the leader alone it is equations 28 to 36 of Yousefi Yegane et al. (2016). Numbers in brackets
are those equations.
"""

import math
from collections import defaultdict
from collections.abc import Iterable
from contextlib import suppress
from typing import Any, NamedTuple

import highspy
import numpy as np
import pulp

from cfl_excel.solvers import highs
from cfl_excel.solvers.choices import Plan, Ties, as_plan
from cfl_excel.solvers.clock import Clock
from cfl_excel.solvers.incumbent import Incumbent
from cfl_excel.solvers.single_level.capture import CaptureProblem
from cfl_excel.solvers.single_level.claim import ClaimProblem
from cfl_excel.solvers.single_level.location import LocationProblem

# PuLP 3 has no type information.
_Variable = Any


class _OutOfTimeError(Exception):
    pass


class _ClockedHiGHS(pulp.HiGHS):  # type: ignore[misc]
    """PuLP's solver, run so that it obeys our clock."""

    def __init__(self, clock: Clock) -> None:
        super().__init__(msg=False, **highs.EXACT)
        self._clock = clock

    def callSolver(self, lp: Any, **_: Any) -> None:
        if not highs.run(lp.solverModel, self._clock):
            raise _OutOfTimeError


class _Answer(NamedTuple):
    """The best plan that HiGHS found, its bound on all the model's plans, and whether it ended."""

    plan: Plan | None
    bound: float
    finished: bool


def solve_milp(location: LocationProblem, incumbent: Incumbent, clock: Clock) -> None:
    """Find the best plan, and the ties that the incumbent wants. Capacity must count customers."""
    with suppress(_OutOfTimeError):
        model = _Model(location, clock)
        while not incumbent.proven and not clock.expired:
            if not _solve_once(model, location, incumbent):
                return


def _solve_once(model: "_Model", location: LocationProblem, incumbent: Incumbent) -> bool:
    """Offer the model's best plan, and cut it off if others may still matter.

    Returns False if solving the model again would be of no use.
    """
    plan, bound, finished = model.solve()
    if plan is None:
        incumbent.tighten_upper_bound(-math.inf if finished else bound)
        return False
    if not location.choices.fits(plan):
        model.forbid_supersets(plan)  # within HiGHS's tolerance on the budget, but not ours
        return True
    incumbent.offer(plan, location.value(plan))
    if not finished or not location.is_exact(plan):
        incumbent.tighten_upper_bound(bound)
        return False
    if location.estimate(plan) < incumbent.cutoff:
        incumbent.tighten_upper_bound(-math.inf)
    elif incumbent.ties is Ties.HARMFUL and location.network.is_linear:
        model.ask_for_a_tie(plan, incumbent.cutoff)
    else:
        # The model pools capacity over the years, or every tie counts: try the next best plan.
        incumbent.tighten_upper_bound(max(bound, location.estimate(plan)))
        model.forbid(plan)
    return True


class _Model:
    """The MILP. It minimises the loss, as PuLP 3 and 4 sign the bound of a maximum differently."""

    def __init__(self, location: LocationProblem, clock: Clock) -> None:
        self._location, self._clock = location, clock
        self._lp: Any = pulp.LpProblem("location", pulp.LpMinimize)
        self._scale = highs.PROFIT_SCALE / float(location.usable_profit.max() or 1.0)
        # The objective's terms, and for each DC those of its load, as variables and their weights.
        self._loss: list[tuple[_Variable, float]] = []
        self._loads: dict[int, list[tuple[_Variable, float]]] = defaultdict(list)
        self._opens: dict[int, _Variable] = {}

        self._add_sites()
        self._add_customers()
        self._add_capacities()
        self._lp.setObjective(_weighted(self._loss))

    def _add_sites(self) -> None:
        choices = self._location.choices
        groups: dict[int, list[_Variable]] = defaultdict(list)
        for site in (*choices.required, *choices.optional.tolist()):
            least = int(site in choices.required)
            opens = self._lp.add_variable(f"open_{site}", least, 1, "Integer")
            self._opens[site] = opens
            self._loss.append((opens, choices.cost[site] * self._scale))
            groups[choices.group[site]].append(opens)
        self._limit_sites(self._opens, 1)  # [29]
        for group in groups.values():
            if len(group) > 1:
                self._lp += pulp.lpSum(group) <= 1

    def _limit_sites(self, used: dict[int, _Variable], factor: _Variable | int) -> None:
        """Keep these sites' variables to `factor` times the budget and the maximum."""
        choices = self._location.choices
        if choices.spend(tuple(used)) > choices.budget:
            shares = [(used[site], choices.setup[site] / choices.budget) for site in used]
            self._lp += _weighted(shares) <= factor
        new = [used[site] for site in used if choices.new[site]]
        if len(new) > choices.most_new:
            self._lp += pulp.lpSum(new) <= choices.most_new * factor

    def _add_customers(self) -> None:
        location, network = self._location, self._location.network
        profit = np.where(location.usable_profit > 0, location.usable_profit, -np.inf)
        add_customer = self._add_contested_customer
        if isinstance(location, ClaimProblem):
            profit[network.fixed] = location.claims
            add_customer = self._add_claimed_customer
        dcs = network.open_dcs(tuple(self._opens))
        linked = np.isfinite(profit[dcs])
        for customer in np.flatnonzero(linked.any(axis=0)).tolist():
            if self._clock.expired:
                raise _OutOfTimeError
            links = {dc: profit[dc, customer] for dc in dcs[linked[:, customer]].tolist()}
            add_customer(customer, links)

    def _add_claimed_customer(self, customer: int, profits: dict[int, float]) -> None:
        claimed = self._lp.add_variable(f"has_{customer}", 0, 1, "Integer")
        serves = self._add_links(customer, profits)
        old = [link for dc, link in serves.items() if dc not in self._opens]
        new = {dc: link for dc, link in serves.items() if dc in self._opens}
        self._limit_suppliers(old, claimed)
        self._limit_suppliers(list(new.values()), claimed)
        self._lp += claimed <= pulp.lpSum(old)  # [33]
        self._limit_sites(new, claimed)  # [29] times the claim: implied, but far tighter

    def _add_contested_customer(self, customer: int, profits: dict[int, float]) -> None:
        location = self._location
        won = self._lp.add_variable(f"has_{customer}", 0, 1)
        serves = self._add_links(customer, profits)
        self._limit_suppliers(list(serves.values()), won)
        if not isinstance(location, CaptureProblem):
            return
        captures = location.captures[:, customer]
        if not captures[location.network.fixed].any():
            winners = [self._opens[dc] for dc in serves if dc in self._opens and captures[dc]]
            self._lp += won <= pulp.lpSum(winners)

    def _add_links(self, customer: int, profits: dict[int, float]) -> dict[int, _Variable]:
        """A variable for the customer's link from each of these DCs."""
        serves = {}
        for dc, profit in profits.items():
            serves[dc] = link = self._lp.add_variable(f"serve_{dc}_{customer}", 0, 1)
            self._loss.append((link, -profit * self._scale))
            self._loads[dc].append((link, self._location.network.load[dc, customer]))
            if dc in self._opens:
                self._lp += link <= self._opens[dc]  # [30]
        return serves

    def _limit_suppliers(self, links: list[_Variable], has_customer: _Variable) -> None:
        """Allow only so many of these links, and none unless the firm has the customer."""
        limit = self._location.network.per_customer
        if limit < len(links):
            self._lp += pulp.lpSum(links) <= limit * has_customer  # [31]
        if limit > 1 or len(links) == 1:
            for link in links:
                self._lp += link <= has_customer

    def _add_capacities(self) -> None:
        for dc, loads in self._loads.items():
            capacity = float(self._location.network.capacity[dc])
            if math.isfinite(capacity):
                self._lp += _weighted(loads) <= capacity * self._opens.get(dc, 1)  # [32]

    def forbid(self, plan: Plan) -> None:
        """Cut off this plan, and no other."""
        signed = [(opens, 1 if site in plan else -1) for site, opens in self._opens.items()]
        self._lp += _weighted(signed) <= len(plan) - 1

    def forbid_supersets(self, plan: Plan) -> None:
        """Cut off every plan that holds all the sites of this one."""
        self._lp += pulp.lpSum(self._opens[site] for site in plan) <= len(plan) - 1

    def ask_for_a_tie(self, plan: Plan, profit: float) -> None:
        """Keep the plans that earn `profit` and could be worse than `plan` for the other firm.

        Such a plan has a site that `plan` lacks. Under `any DC`, that site wins a further customer.
        """
        location = self._location
        may_harm = np.ones(len(location.profit), dtype=bool)
        if isinstance(location, CaptureProblem):
            may_harm = location.captures @ ~location.won(plan)
        further = [v for site, v in self._opens.items() if may_harm[site] and site not in plan]
        # PuLP needs a variable in each constraint, even if there is no such site.
        nothing = 0 * next(iter(self._opens.values()))
        self._lp += nothing + pulp.lpSum(further) >= 1
        most_loss = -(profit + location.choices.overhead) * self._scale
        self._lp += _weighted(self._loss) <= most_loss + 1e-4

    def solve(self) -> _Answer:
        """The answer is read from HiGHS itself, as PuLP 3 calls a run that timed out optimal."""
        self._lp.solve(_ClockedHiGHS(self._clock))
        solver, choices = self._lp.solverModel, self._location.choices
        status, info = solver.getModelStatus(), solver.getInfo()
        if status == highspy.HighsModelStatus.kInfeasible:
            return _Answer(None, -math.inf, finished=True)
        plan = None
        if info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible:
            # A site that appears in no row has no value.
            opened = {site for site, opens in self._opens.items() if (opens.varValue or 0) > 0.5}
            plan = as_plan(opened.union(choices.required))
        bound = -info.mip_dual_bound / self._scale - choices.overhead
        return _Answer(plan, bound, finished=status == highspy.HighsModelStatus.kOptimal)


def _weighted(terms: Iterable[tuple[_Variable, float]]) -> Any:
    return pulp.lpSum(variable * float(weight) for variable, weight in terms)
