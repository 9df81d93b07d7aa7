"""The methods where no reply can change the leader's profit, so its problem is that of one firm."""

import math
from collections.abc import Sequence

import numpy as np

from cfl_excel.model.result import Method, StopReason
from cfl_excel.solvers import time_shares
from cfl_excel.solvers.bilevel.game import OnePhaseGame
from cfl_excel.solvers.choices import Plan, as_table
from cfl_excel.solvers.clock import Clock
from cfl_excel.solvers.colonies.ants import ColonyRun
from cfl_excel.solvers.colonies.paper import run_paper
from cfl_excel.solvers.colonies.single_level_evaluator import SingleLevelEvaluator
from cfl_excel.solvers.objective import Objective
from cfl_excel.solvers.progress import ProgressLog
from cfl_excel.solvers.search.baselines import Baseline, without_follower
from cfl_excel.solvers.search.common import PATIENCE_BEFORE_PROOF, Finding, Search, why_over
from cfl_excel.solvers.single_level.best_plan import best_plan
from cfl_excel.solvers.single_level.enumeration import enumerate_plans, settle
from cfl_excel.solvers.single_level.local_search import single_changes

# Rounds without a better plan before the colonies stop, where no proof will follow.
_PATIENCE_ALONE = 100


def search_as_published(
    objective: Objective, game: OnePhaseGame, clock: Clock, progress: ProgressLog
) -> Finding:
    """The method `paper`: its own plan and deliveries, then the exact reply and the bound."""
    progress.enter("Ant colonies")
    rng = np.random.default_rng(game.problem.settings.seed)
    leader, run = run_paper(game.market, rng, clock.share(time_shares.PAPER_COLONIES), progress)
    progress.enter("Competitor's reply")
    game.adopt(leader, clock.share(time_shares.PAPER_REPLY))
    objective.incumbent.offer(leader.plan, leader.profit)
    progress.enter("Bound")
    alone = without_follower(game, clock)
    objective.incumbent.tighten_upper_bound(alone.bound)
    return Finding(run.stopped_by, run, alone, alone)


class SingleLevelSearch(Search):
    """The colonies, then the exact solution of the leader's location problem, then the reply."""

    def __init__(
        self, objective: Objective, game: OnePhaseGame, method: Method, progress: ProgressLog
    ) -> None:
        super().__init__(objective, method, progress)
        self._game = game

    def run(self, clock: Clock, starts: Sequence[Plan]) -> Finding:
        """Search within the clock, with `starts` tried first."""
        game, method = self._game, self._method
        for plan in starts:
            settle(game.market.with_passive_follower(clock), plan, self._incumbent)
        evaluator = SingleLevelEvaluator(game, self._incumbent, clock)
        patience = _PATIENCE_ALONE if method == "aco" else PATIENCE_BEFORE_PROOF
        share = time_shares.UNOPPOSED_COLONIES[method]
        run = self._colonies(evaluator, clock.share(share), patience)
        if run and method == "auto":
            # The proof seldom changes the plan, and must not use up the time of its reply.
            self._reply(clock.share(time_shares.UNOPPOSED_FIRST_REPLY))

        proof_clock = clock.share(time_shares.UNOPPOSED_PROOF[method])
        bound = self._prove(proof_clock)
        if method == "auto" and not self._incumbent.proven:
            # If the problem is too large for any proof search, its time goes back to the colonies.
            run = self._colonies(evaluator, proof_clock, _PATIENCE_ALONE) or run
        stopped_by = self._stop_reason(run, proof_clock)

        locally_best = self._try_single_changes(clock.share(time_shares.UNOPPOSED_SINGLE_CHANGES))
        runners_up = evaluator.runners_up(clock.share(time_shares.UNOPPOSED_RUNNERS_UP))
        self._reply(clock.share(time_shares.UNOPPOSED_REPLY))
        alone = bound
        if not game.market.passive_is_absent:
            alone = without_follower(game, clock.share(time_shares.UNOPPOSED_NO_FOLLOWER))
        return Finding(stopped_by, run, alone, bound, runners_up, locally_best)

    def _prove(self, clock: Clock) -> Baseline:
        """Under `aco` this gives just the bound, since its plans are not the colonies'."""
        self._progress.enter("Proof")
        incumbent, location = self._incumbent, self._game.market.with_passive_follower(clock)
        shared = None if self._method == "aco" else incumbent
        best = best_plan(location, clock, [incumbent.plan], shared)
        incumbent.tighten_upper_bound(best.bound)
        return Baseline.of(self._game, best)

    def _stop_reason(self, run: ColonyRun | None, proof_clock: Clock) -> StopReason:
        return run.stopped_by if run and self._method == "aco" else why_over(proof_clock)

    def _try_single_changes(self, clock: Clock) -> Plan | None:
        """Take the best single change until none pays. None if time ran out before that."""
        incumbent, location = self._incumbent, self._game.market.with_passive_follower(clock)
        plan = None
        while plan != incumbent.plan and not incumbent.proven:
            plan = incumbent.plan
            if clock.expired:
                return None
            changed = as_table([plan, *single_changes(location.choices, plan)])
            if enumerate_plans(location, changed, incumbent, clock) > -math.inf:
                return None
        return incumbent.plan
