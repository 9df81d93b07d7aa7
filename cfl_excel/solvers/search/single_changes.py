"""Showing that no single addition, drop or swap beats the best plan, where no proof finishes."""

import math

from cfl_excel.solvers.best_first import Proof
from cfl_excel.solvers.choices import Plan
from cfl_excel.solvers.clock import Clock
from cfl_excel.solvers.colonies.bilevel_evaluator import BilevelEvaluator
from cfl_excel.solvers.objective import Objective
from cfl_excel.solvers.single_level.local_search import single_changes

# The most promising changes are tried in any case. The others only if they will all fit in time.
_PROMISING = 30


class SingleChanges:
    """Each change is ruled out by a bound, or played on the whole objective."""

    def __init__(self, objective: Objective, evaluator: BilevelEvaluator) -> None:
        self._objective, self._evaluator = objective, evaluator
        self._settled: set[Plan] = set()
        # The last plan that was shown to beat all its changes.
        self.locally_best: Plan | None = None

    def try_all(self, proof: Proof, clock: Clock) -> None:
        """Try the best plan's changes, and start again from any that is better."""
        incumbent = self._objective.incumbent
        while incumbent.has_plan and not incumbent.proven and self.locally_best != incumbent.plan:
            plan = incumbent.plan
            if self._beats_its_changes(plan, proof, clock):
                self.locally_best = plan
            elif incumbent.plan == plan:
                return

    def _beats_its_changes(self, plan: Plan, proof: Proof, clock: Clock) -> bool:
        if clock.expired:
            return False
        changes, began = self._unsettled_changes(plan), clock.elapsed
        for done, other in enumerate(changes):
            needed = (clock.elapsed - began) / max(done, 1) * (len(changes) - done)
            if clock.expired or (done >= _PROMISING and needed > 2 * clock.left):
                return False
            if not self._settle(other, proof, clock) or self._objective.incumbent.plan != plan:
                return False
        return self._objective.incumbent.is_certain

    def _unsettled_changes(self, plan: Plan) -> list[Plan]:
        """The most promising come first."""
        changes = single_changes(self._objective.choices, plan)
        promising = self._evaluator.neighbours(plan, -math.inf, _PROMISING)
        rank = {other: at for at, other in enumerate(promising)}
        changes.sort(key=lambda other: rank.get(other, len(rank)))
        return [other for other in changes if other not in self._settled]

    def _settle(self, plan: Plan, proof: Proof, clock: Clock) -> bool:
        """False if the plan's value stays unknown."""
        objective = self._objective
        if objective.is_exact(plan):
            objective.offer(plan)
        elif objective.may_keep_promise(plan) and not proof.rules_out(plan, clock):
            objective.try_plan(plan, clock)
            if not objective.is_exact(plan):
                return False
        self._settled.add(plan)
        return True
