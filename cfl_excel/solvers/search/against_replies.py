"""The methods where a plan must be weighed against replies, futures or a promise."""

import math
from collections.abc import Sequence
from dataclasses import replace

from cfl_excel.model.promise import least_share
from cfl_excel.model.result import Method, StopReason
from cfl_excel.solvers import time_shares
from cfl_excel.solvers.best_first import Proof
from cfl_excel.solvers.choices import Plan
from cfl_excel.solvers.clock import Clock
from cfl_excel.solvers.colonies.ants import ColonyRun
from cfl_excel.solvers.colonies.bilevel_evaluator import BilevelEvaluator
from cfl_excel.solvers.colonies.tuned import Evaluator
from cfl_excel.solvers.objective import Objective
from cfl_excel.solvers.progress import ProgressLog
from cfl_excel.solvers.search.baselines import Baseline, both_baselines
from cfl_excel.solvers.search.common import (
    PATIENCE_BEFORE_PROOF,
    Finding,
    Search,
    start_proof,
    why_over,
)
from cfl_excel.solvers.search.single_changes import SingleChanges

# Rounds without a better plan before the colonies stop: at most before a proof, and without one.
_MOST_BEFORE_PROOF, _PATIENCE_ALONE = 30, 150
# With more plans than 10 to this power, no proof is likely to finish.
_PROVABLE_DIGITS = 9
# With a gap below this, the proof finds better plans sooner than the colonies would.
_NEARLY_PROVEN = 0.03


class BilevelSearch(Search):
    """Baselines, the colonies, the best plan's neighbours, and then the proof."""

    def __init__(
        self, objective: Objective, method: Method, progress: ProgressLog, with_runners_up: bool
    ) -> None:
        super().__init__(objective, method, progress)
        self._with_runners_up = with_runners_up
        self._digits = math.log10(objective.choices.plan_count)
        self._colony: ColonyRun | None = None
        self._proof: Proof | None = None

    def run(self, clock: Clock, starts: Sequence[Plan], whole_run: Clock | None) -> Finding:
        """Search within the clock, or within what `whole_run` can spare."""
        alone, passive = self._first_bounds(clock)
        seconds_a_plan = self._play_first_plans(self._first_plans(starts, passive), clock)
        if whole_run:
            kept = seconds_a_plan * time_shares.PLANS_AFTER_SEARCH
            kept = min(kept, whole_run.left * time_shares.AFTER_SEARCH)
            clock = whole_run.within(whole_run.left - kept)
        if self._incumbent.bound == -math.inf:  # no plan keeps the promise
            return Finding("proof", None, alone, passive)

        evaluator = BilevelEvaluator(self._objective, self._rng, clock)
        changes = SingleChanges(self._objective, evaluator)
        self._search_with_colonies(evaluator, clock)
        stopped_by = self._settle(evaluator, changes, clock)
        runners_up = self._runners_up(evaluator, clock.share(time_shares.LAST_RUNNERS_UP))
        self._prove_leading_replies(_for_last_reply(clock, whole_run))
        self._incumbent.prefer_certainty()
        return Finding(
            stopped_by, self._colony, alone, passive, runners_up, changes.locally_best, self._proof
        )

    def _first_bounds(self, clock: Clock) -> tuple[Baseline, Baseline]:
        """Bound each game by its baselines, and return those of the first."""
        self._progress.enter("Bound")
        games = self._objective.games
        share = time_shares.FIRST_BOUND / len(games)
        baselines = [both_baselines(game, clock, share) for game in games]
        bounds = [
            min(alone.bound, passive.bound) if game.monotone else alone.bound
            for game, (alone, passive) in zip(games, baselines, strict=True)
        ]
        self._incumbent.tighten_upper_bound(float(self._objective.combine(bounds)))
        return baselines[0]

    def _first_plans(self, starts: Sequence[Plan], passive: Baseline) -> list[Plan]:
        """With several games, the starts come from searches that have tried the naive plan."""
        naive = self._objective.plan_from_names(passive.schedule)
        if naive is None or (starts and not self._objective.is_profit):
            return list(starts)
        return [*starts, naive]

    def _play_first_plans(self, starts: Sequence[Plan], clock: Clock) -> float:
        """Play the starts and the plan that changes least. Returns the seconds that each took."""
        objective = self._objective
        objective.reply_seconds = clock.left * time_shares.ONE_REPLY / len(objective.games)
        plans = dict.fromkeys([*starts, objective.games[0].least_plan, *self._widest_plans(clock)])
        began = clock.elapsed
        for plan in plans:
            objective.evaluate(plan, clock.share(time_shares.ONE_REPLY))
        return (clock.elapsed - began) / len(plans)

    def _widest_plans(self, clock: Clock) -> list[Plan]:
        """Under a promise, the plan that comes nearest to keeping it in each game."""
        objective, plans = self._objective, []
        for game in objective.games if objective.problem.has_promise else ():
            plan, bound = game.widest_plan(objective.choices, clock.share(time_shares.FIRST_BOUND))
            plans.append(plan)
            if bound < least_share(objective.problem):
                self._incumbent.tighten_upper_bound(-math.inf)
        return plans

    def _search_with_colonies(self, evaluator: BilevelEvaluator, clock: Clock) -> None:
        patience = _PATIENCE_ALONE
        if self._method == "auto":
            # The fewer the plans, the sooner a proof would meet the best anyway.
            patience = round(self._digits**2 / 3)
            patience = min(_MOST_BEFORE_PROOF, max(PATIENCE_BEFORE_PROOF, patience))
        evaluator.proves_replies = False
        self._run_colonies(evaluator, clock.share(time_shares.COLONIES[self._method]), patience)
        if self._colony:
            self._runners_up(evaluator, clock.share(time_shares.RUNNERS_UP))
        evaluator.polish(clock.share(time_shares.POLISH))
        self._prove_leading_replies(clock.share(time_shares.BEST_REPLY))
        evaluator.proves_replies = True

    def _prove_leading_replies(self, clock: Clock) -> None:
        """Prove the best plan's reply, and then those of any estimates that are still ahead."""
        self._reply(clock)
        for plan in self._incumbent.ranked(self._incumbent.value):
            if not clock.expired and self._incumbent.seen[plan] > self._incumbent.value:
                self._objective.evaluate(plan, clock)

    def _run_colonies(self, evaluator: Evaluator, clock: Clock, patience: int) -> None:
        run = self._colonies(evaluator, clock, patience)
        game, plan = self._objective.games[0], self._incumbent.plan
        if run and not game.problem.horizon.trade_is_level:
            # The follower's colony sees only the years that its first choice affects.
            outcome = game.outcome(game.schedule_of(plan), clock.share(0))
            run = replace(
                run, figures=replace(run.figures, follower_profit=outcome.follower.profit)
            )
        self._colony = run or self._colony

    def _runners_up(self, evaluator: BilevelEvaluator, clock: Clock) -> list[Plan]:
        return evaluator.runners_up(clock if self._with_runners_up else clock.share(0))

    def _settle(
        self, evaluator: BilevelEvaluator, changes: SingleChanges, clock: Clock
    ) -> StopReason:
        """Prove the best plan, or at least that no single change improves it."""
        colonies_stop = self._colony.stopped_by if self._colony else "time limit"
        if self._incumbent.proven or clock.expired:
            return colonies_stop if self._method == "aco" else "time limit"
        clock = self._leaving_time_to_reply(clock)
        proof = self._proof = start_proof(self._objective, evaluator.local_search, clock)
        if self._method == "aco":
            changes.try_all(proof, clock.share(time_shares.SINGLE_CHANGES))
            return colonies_stop
        self._progress.enter("Proof")
        if not self._colonies_resume:
            _prove(proof, changes, clock)
            return why_over(clock)
        _prove(proof, changes, clock.share(time_shares.PROOF_BETWEEN_COLONIES))
        if self._is_nearly_proven:
            _prove(proof, changes, clock)
        if not self._incumbent.proven:
            self._run_colonies(evaluator, clock, _PATIENCE_ALONE)
        return why_over(clock)

    @property
    def _is_nearly_proven(self) -> bool:
        best = self._incumbent
        return best.bound - best.value < _NEARLY_PROVEN * self._objective.profit_scale(best.plan)

    def _leaving_time_to_reply(self, clock: Clock) -> Clock:
        """The best plan may still change, and then its reply has to be proven."""
        objective = self._objective
        wanted = time_shares.LAST_REPLY_OF_SLOWEST * objective.slowest_reply * len(objective.games)
        kept = min(wanted, time_shares.LAST_REPLY * clock.left)
        return clock.share(time_shares.PROOF).within(clock.left - kept)

    @property
    def _colonies_resume(self) -> bool:
        """Colonies that were still finding better plans get back part of a long proof's time."""
        cut_short = self._colony is not None and self._colony.stopped_by == "time limit"
        return cut_short and self._digits > _PROVABLE_DIGITS


def _for_last_reply(clock: Clock, whole_run: Clock | None) -> Clock:
    """The best plan's reply matters more than the analysis, and may take some of its time."""
    if whole_run is None:
        return clock
    return whole_run.within(max(clock.left, whole_run.left * time_shares.REPLY_BEFORE_ANALYSIS))


def _prove(proof: Proof, changes: SingleChanges, clock: Clock) -> None:
    """Run the proof, with pauses in which the best plan's single changes are settled."""
    if proof.bounds_in_batches:
        changes.try_all(proof, clock.share(time_shares.FIRST_SINGLE_CHANGES))
    proof.run(clock.share(time_shares.PROOF_BEFORE_SINGLE_CHANGES))
    changes.try_all(proof, clock.share(time_shares.SINGLE_CHANGES))
    proof.run(clock.share(time_shares.PROOF_AFTER_SINGLE_CHANGES))
    changes.try_all(proof, clock)
    proof.run(clock)
