"""The search for the plan that `Plan for` asks for."""

import math
from collections.abc import Sequence
from dataclasses import replace

from cfl_excel.analysis.markets import Markets, Optimum
from cfl_excel.model.breaches import promise_shortfall
from cfl_excel.model.errors import Fault, InputError
from cfl_excel.model.result import Method
from cfl_excel.model.schedule import Schedule
from cfl_excel.solvers import time_shares
from cfl_excel.solvers.choices import Plan
from cfl_excel.solvers.clock import Clock
from cfl_excel.solvers.objective import Criterion, Objective
from cfl_excel.solvers.progress import ProgressLog
from cfl_excel.solvers.search import Finding, search


class FutureOptima:
    """Under `least regret`, each future's own search. Otherwise there are none."""

    def __init__(self, markets: Markets, base: Objective | None) -> None:
        """`base` is the base case's own objective, if that has been searched already."""
        self._base = base
        futures = markets.futures if markets.problem.plan_for == "least regret" else []
        self.objectives = [
            base if base and future.game is markets.base else Objective([future.game])
            for future in futures
        ]

    def search(self, method: Method, clock: Clock, progress: ProgressLog) -> None:
        """Solve each future alone. In a solve, one share of time is kept for the least regret."""
        starts = [self._base.incumbent.plan] if self._base else []
        for done, own in enumerate(self.objectives):
            if own is not self._base:
                turns = len(self.objectives) - done + (self._base is not None)
                search(own, method, clock.share(1 / turns), progress, starts, with_runners_up=False)
                starts.append(own.incumbent.plan)
            require_a_plan(own)

    def current(self) -> list[Optimum]:
        """The optima, with every plan counted in that has been played in their games."""
        optima = []
        for own in self.objectives:
            best = own.incumbent
            if not best.proven:
                own.offer_all_played()
            schedule = own.schedule_of(best.plan)
            optima.append(Optimum(schedule, best.value, best.is_certain, best.proven))
        return optima


def criterion_of(markets: Markets, optima: Sequence[Optimum]) -> Criterion:
    """How the futures' profits are combined."""
    if markets.problem.plan_for == "average":
        return Criterion(weights=tuple(future.likelihood for future in markets.futures))
    return Criterion(optima=tuple(optimum.value for optimum in optima) or None)


def require_a_plan(objective: Objective) -> None:
    """Raise InputError if the search has found no plan that keeps the promise."""
    if objective.incumbent.has_plan:
        return
    problem = objective.problem
    best = promise_shortfall(problem, objective.highest_service_share)
    remedy = "Lower Service level, or raise Service distance or the budget."
    opening = "No plan can keep the service promise."
    if objective.incumbent.bound > -math.inf:
        opening = "No plan that keeps the service promise was found in time."
        remedy += " A longer Time limit may also find one."
    found = f"{opening} Under the plan that comes nearest, {best}."
    raise InputError([Fault(found, remedy, "Settings", problem.cells_of("service_level"))])


class Recommendation:
    """The best plan so far. It may still give way to a better one that the analysis meets."""

    def __init__(self, markets: Markets, method: Method, progress: ProgressLog) -> None:
        self._markets, self.method, self._progress = markets, method, progress
        # The base case's profit, and what `Plan for` names. They differ if the futures decide.
        self.base_objective = Objective(
            [markets.base], None if markets.futures_decide else progress
        )
        self.objective = self.base_objective
        self.own_searches = FutureOptima(markets, self.base_objective)
        # The optima that the objective's regrets are counted from.
        self.optima: list[Optimum] = []
        # A bound on the objective that is known before the search.
        self.known_bound = math.inf

    def search(
        self, clock: Clock, starts: Sequence[Schedule] = (), whole_run: Clock | None = None
    ) -> None:
        """Search the base case, and then the futures together if they decide."""
        markets, method, progress = self._markets, self.method, self._progress
        plans = self._allowed_plans(starts)
        if not markets.futures_decide:
            self.base_objective.incumbent.tighten_upper_bound(self.known_bound)
            self.finding = search(
                self.base_objective, method, clock, progress, plans, whole_run=whole_run
            )
            self.base_finding: Finding = self.finding
        else:
            self._search_futures(clock, plans)
        require_a_plan(self.objective)

    def _search_futures(self, clock: Clock, starts: list[Plan]) -> None:
        markets, method, progress = self._markets, self.method, self._progress
        base, own_searches = self.base_objective, self.own_searches
        share = clock.share(time_shares.BASE_BEFORE_FUTURES)
        if own_searches.objectives:
            share = markets.base_share(clock)
        self.base_finding = search(base, method, share, progress, with_runners_up=False)
        own_searches.search(method, clock, progress)
        self.optima = own_searches.current()
        games = [future.game for future in markets.futures]
        self.objective = Objective(games, progress, criterion_of(markets, self.optima))
        self.objective.incumbent.tighten_upper_bound(self.known_bound)
        plans = [*starts, *(own.incumbent.plan for own in (base, *own_searches.objectives))]
        self.finding = search(self.objective, method, clock, progress, plans)
        if method != "aco" and not self.optima and (proof := self.base_finding.proof):
            base.offer_all_played()
            proof.run(clock.share(time_shares.BASE_AFTER_FUTURES))

    def _allowed_plans(self, schedules: Sequence[Schedule]) -> list[Plan]:
        plans = map(self.objective.plan_from_names, schedules)
        return [plan for plan in plans if plan is not None and self.objective.choices.allows(plan)]

    @property
    def schedule(self) -> Schedule:
        """The best plan so far."""
        return self.objective.schedule_of(self.objective.incumbent.plan)

    @property
    def upper_bound(self) -> float:
        """No allowed plan has a higher value."""
        bound = self.objective.incumbent.bound
        if not self.optima:
            return bound
        # A bound on regrets does not hold if an optimum behind it may be too high.
        return min(bound, 0.0) if all(optimum.certain for optimum in self.optima) else 0.0

    @property
    def single_changes_tried(self) -> bool:
        """Whether it is settled that no single addition, drop or swap improves the plan."""
        if self.method == "paper":  # its plan stays its own, so there is nothing to settle
            return True
        best = self.objective.incumbent
        return best.proven or self.finding.locally_best == best.plan

    def consider(self, schedule: Schedule, clock: Clock) -> None:
        """Play the schedule if it is allowed, and recommend it if it is better."""
        if self.method != "paper":  # the paper's plan stays its own
            for plan in self._allowed_plans([schedule]):
                self.objective.evaluate(plan, clock)

    def update_optima(self) -> None:
        """Count regrets from any better plan that has since been met in a future."""
        before, self.optima = self.optima, self.own_searches.current()
        if [o.value for o in before] == [o.value for o in self.optima]:
            return
        bound = self.objective.incumbent.bound
        self.objective = self.objective.with_optima([optimum.value for optimum in self.optima])
        # Higher optima make every regret larger, so the old bound still holds.
        if all(new.value >= old.value for old, new in zip(before, self.optima, strict=True)):
            self.objective.incumbent.tighten_upper_bound(bound)
        # The single changes were settled against the old optima.
        self.finding = replace(self.finding, locally_best=None)
