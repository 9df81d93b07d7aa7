"""Showing that no single addition, drop or swap beats the best plan, where no proof finishes."""

import itertools
import math

from cfl_excel.solvers.best_first import Proof
from cfl_excel.solvers.choices import Plan, as_plan
from cfl_excel.solvers.clock import Clock
from cfl_excel.solvers.colonies.bilevel_evaluator import BilevelEvaluator
from cfl_excel.solvers.objective import Objective
from cfl_excel.solvers.single_level.local_search import single_changes

# Changes are bounded in batches of this size. The first has the most promising, and is tried in any
# case. The others are tried only while they may all fit in the time.
_BATCH = 40
# The later changes are ruled out about this many times as fast as the first.
_OPTIMISM = 4
# Pairs of further sites are tried if there are no more than this, in batches of this size.
_MOST_PAIRS, _PAIRS_A_BATCH = 1_500, 150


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
                self._try_two_more_sites(plan, proof, clock)
            elif incumbent.plan == plan:
                return

    def _try_two_more_sites(self, plan: Plan, proof: Proof, clock: Clock) -> None:
        """Two sites may keep the follower out where one does not. No local search sees that.

        The screen plays those of the plans that seem to be better.
        """
        choices = self._objective.choices
        sites = choices.addable(plan, choices.optional).tolist()
        if not proof.bounds_in_batches or math.comb(len(sites), 2) > _MOST_PAIRS:
            return
        larger = (as_plan((*plan, *pair)) for pair in itertools.combinations(sites, 2))
        plans = list(filter(self._objective.may_keep_promise, filter(choices.fits, larger)))
        for done in range(0, len(plans), _PAIRS_A_BATCH):
            if not clock.expired:
                proof.rules_out(plans[done : done + _PAIRS_A_BATCH], clock)

    def _beats_its_changes(self, plan: Plan, proof: Proof, clock: Clock) -> bool:
        if clock.expired:
            return False
        changes, began = self._unsettled_changes(plan), clock.elapsed
        for done in range(0, len(changes), _BATCH):
            needed = (clock.elapsed - began) / max(done, 1) * (len(changes) - done)
            if done and needed > _OPTIMISM * clock.left:
                return False
            if not self._beats(plan, changes[done : done + _BATCH], proof, clock):
                return False
        return self._objective.incumbent.is_certain

    def _unsettled_changes(self, plan: Plan) -> list[Plan]:
        """The most promising come first, then additions, drops and closures, and then swaps."""
        objective = self._objective
        changes = filter(objective.may_keep_promise, single_changes(objective.choices, plan))
        promising = self._evaluator.neighbours(plan, -math.inf, _BATCH // 2)
        rank = {other: at for at, other in enumerate(promising[: _BATCH // 2])}
        unsettled = (other for other in changes if other not in self._settled)
        return sorted(unsettled, key=lambda to: (rank.get(to, len(rank)), len(to) == len(plan)))

    def _beats(self, plan: Plan, changes: list[Plan], proof: Proof, clock: Clock) -> bool:
        """False if a change is better, or if one's value stays unknown."""
        objective = self._objective
        unplayed = [other for other in changes if not objective.is_exact(other)]
        self._settled.update(itertools.compress(unplayed, proof.rules_out(unplayed, clock)))
        for other in changes:
            if other not in self._settled and not self._settle(other, clock):
                return False
            if objective.incumbent.plan != plan:
                return False
        return True

    def _settle(self, plan: Plan, clock: Clock) -> bool:
        """Play the plan. False if its value stays unknown."""
        objective = self._objective
        if objective.is_exact(plan):
            objective.offer(plan)
        elif not clock.expired:
            objective.try_plan(plan, clock)
        if objective.is_exact(plan):
            self._settled.add(plan)
        return plan in self._settled
