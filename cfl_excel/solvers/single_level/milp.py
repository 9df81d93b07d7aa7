"""One firm's problem as a PuLP model on HiGHS. For the leader alone it is equations 28 to 36."""

import math
from collections import defaultdict
from contextlib import suppress
from typing import Any

import highspy
import numpy as np
import pulp

from cfl_excel.model.arrays import Floats
from cfl_excel.solvers import highs
from cfl_excel.solvers.choices import Plan, Ties, as_plan
from cfl_excel.solvers.clock import Clock
from cfl_excel.solvers.incumbent import Incumbent
from cfl_excel.solvers.single_level.capture import CaptureProblem
from cfl_excel.solvers.single_level.claim import ClaimProblem
from cfl_excel.solvers.single_level.location import LocationProblem


class _OutOfTimeError(Exception):
    pass


class _ClockedHiGHS(pulp.HiGHS):  # type: ignore[misc]
    def __init__(self, clock: Clock) -> None:
        super().__init__(msg=False, **highs.EXACT)
        self._clock = clock

    def callSolver(self, lp: Any, **_: Any) -> None:
        if not highs.run(lp.solverModel, self._clock):
            raise _OutOfTimeError


def solve_milp(location: LocationProblem, incumbent: Incumbent, clock: Clock) -> None:
    """For capacities in customers. It also looks for the ties that the incumbent wants."""
    with suppress(_OutOfTimeError):
        model = _Model(location, clock)
        while not incumbent.proven and not clock.expired:
            if not _solve_once(model, location, incumbent):
                return


def _solve_once(model: "_Model", location: LocationProblem, incumbent: Incumbent) -> bool:
    """Offer the model's best plan, and cut it off if the search must go on. False if it cannot."""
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
    """Minimises the loss, because PuLP 3 and 4 sign the dual bound of a maximum differently."""

    def __init__(self, location: LocationProblem, clock: Clock) -> None:
        self._location, self._clock = location, clock
        self._lp: Any = pulp.LpProblem("location", pulp.LpMinimize)
        choices, network = location.choices, location.network
        self._opens = {
            site: self._lp.add_variable(f"open_{site}", int(site in choices.required), 1, "Integer")
            for site in (*choices.required, *choices.optional.tolist())
        }
        dcs = network.open_dcs(tuple(self._opens))
        profit = np.where(location.usable_profit > 0, location.usable_profit, -np.inf)
        if isinstance(location, ClaimProblem):
            profit[network.fixed] = location.claims
        self._scale = highs.PROFIT_SCALE / float(location.usable_profit.max() or 1.0)
        self._loss = [(v, choices.cost[site] * self._scale) for site, v in self._opens.items()]

        if isinstance(location, CaptureProblem):
            self._won = location.won(())
        self._limit_sites(self._opens, 1)  # [29]
        groups: dict[int, list[Any]] = defaultdict(list)
        for site, opens in self._opens.items():
            groups[choices.group[site]].append(opens)
        for group in (group for group in groups.values() if len(group) > 1):
            self._lp += pulp.lpSum(group) <= 1
        served: dict[int, list[Any]] = defaultdict(list)
        for customer in np.flatnonzero(np.isfinite(profit[dcs]).any(axis=0)).tolist():
            if clock.expired:
                raise _OutOfTimeError
            linked = dcs[np.isfinite(profit[dcs, customer])].tolist()
            for dc, serves in self._add_customer(customer, linked, profit[:, customer]).items():
                served[dc].append((serves, network.load[dc, customer]))
        for dc, links in served.items():
            if math.isfinite(network.capacity[dc]):
                room = float(network.capacity[dc]) * self._opens.get(dc, 1)
                self._lp += _weighted(links) <= room  # [32]
        self._lp.setObjective(_weighted(self._loss))

    def _add_customer(self, customer: int, dcs: list[int], profit: Floats) -> dict[int, Any]:
        location, lp, limit = self._location, self._lp, self._location.network.per_customer
        claims = isinstance(location, ClaimProblem)
        has = lp.add_variable(f"has_{customer}", 0, 1, "Integer" if claims else "Continuous")
        serves = {dc: lp.add_variable(f"serve_{dc}_{customer}", 0, 1) for dc in dcs}
        self._loss += [(v, -profit[dc] * self._scale) for dc, v in serves.items()]
        new = {dc: v for dc, v in serves.items() if dc in self._opens}
        old = [v for dc, v in serves.items() if dc not in new]
        for dc, link in new.items():
            lp += link <= self._opens[dc]  # [30]
        for group in [old, list(new.values())] if claims else [list(serves.values())]:
            if limit < len(group):
                lp += pulp.lpSum(group) <= limit * has  # [31]
            if limit > 1 or len(group) == 1:
                for link in group:
                    lp += link <= has
        if isinstance(location, ClaimProblem):
            lp += has <= pulp.lpSum(old)  # [33]
            self._limit_sites(new, has)  # [29] times the claim: implied, but far tighter
        elif isinstance(location, CaptureProblem) and not self._won[customer]:
            lp += has <= pulp.lpSum(
                self._opens[dc] for dc in new if location.captures[dc, customer]
            )
        return serves

    def _limit_sites(self, used: dict[int, Any], factor: Any) -> None:
        choices = self._location.choices
        if choices.spend(tuple(used)) > choices.budget:
            shares = [(v, choices.setup[site] / choices.budget) for site, v in used.items()]
            self._lp += _weighted(shares) <= factor
        new = [v for site, v in used.items() if choices.new[site]]
        if len(new) > choices.most_new:
            self._lp += pulp.lpSum(new) <= choices.most_new * factor

    def forbid(self, plan: Plan) -> None:
        signed = [(opens, 1 if site in plan else -1) for site, opens in self._opens.items()]
        self._lp += _weighted(signed) <= len(plan) - 1

    def forbid_supersets(self, plan: Plan) -> None:
        self._lp += pulp.lpSum(self._opens[site] for site in plan) <= len(plan) - 1

    def ask_for_a_tie(self, plan: Plan, profit: float) -> None:
        """Only a tie with a site that `plan` lacks can be worse for the other firm."""
        nothing = 0 * next(iter(self._opens.values()))
        location, harms = self._location, np.ones(len(self._location.profit), dtype=bool)
        if isinstance(location, CaptureProblem):
            harms = location.captures @ ~location.won(plan)
        further = (v for site, v in self._opens.items() if harms[site] and site not in plan)
        self._lp += nothing + pulp.lpSum(further) >= 1
        overhead = self._location.choices.overhead
        self._lp += _weighted(self._loss) <= -(profit + overhead) * self._scale + 1e-4

    def solve(self) -> tuple[Plan | None, float, bool]:
        """The best plan found, a bound on all, and whether HiGHS finished.

        All three are read from HiGHS itself: PuLP 3 calls a run that timed out optimal.
        """
        self._lp.solve(_ClockedHiGHS(self._clock))
        solver = self._lp.solverModel
        status, info = solver.getModelStatus(), solver.getInfo()
        if status == highspy.HighsModelStatus.kInfeasible:
            return None, -math.inf, True
        plan = None
        if info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible:
            # A site that appears in no row has no value.
            opened = {site for site, v in self._opens.items() if (v.varValue or 0) > 0.5}
            plan = as_plan(opened.union(self._location.choices.required))
        bound = -info.mip_dual_bound / self._scale - self._location.choices.overhead
        return plan, bound, status == highspy.HighsModelStatus.kOptimal


def _weighted(terms: list[tuple[Any, Any]]) -> Any:
    return pulp.lpSum(variable * float(weight) for variable, weight in terms)
