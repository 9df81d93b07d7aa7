"""The four methods: what runs, in what order, and on what share of the time."""

from dataclasses import dataclass

import numpy as np

from cfl_excel.model.result import Method, Outcome, StopReason
from cfl_excel.solvers.clock import Clock
from cfl_excel.solvers.colonies.ants import ColonyRun
from cfl_excel.solvers.colonies.lone_judge import LoneJudge
from cfl_excel.solvers.colonies.paper import run_paper
from cfl_excel.solvers.colonies.tuned import Judge, run_colonies
from cfl_excel.solvers.contest.judge import ContestJudge
from cfl_excel.solvers.contest.proof import ProofSearch
from cfl_excel.solvers.contest.referee import Referee
from cfl_excel.solvers.contest.threats import Threats
from cfl_excel.solvers.game import Game
from cfl_excel.solvers.siting.best_plan import best_plan
from cfl_excel.solvers.siting.choices import Plan
from cfl_excel.solvers.siting.podium import Podium
from cfl_excel.solvers.standing import Standing

# Rounds without a better plan before the colonies stop: where a proof will follow, and where not.
_PATIENCE_BEFORE_PROOF = 4
_PATIENCE_ALONE = 100
_PATIENCE_IN_CONTEST = 150
# The share of its time that a search may spend on one reply before settling for an estimate.
_REPLY_SHARE = 0.1


@dataclass(frozen=True)
class Finding:
    """The plan that a method found. The bounds are in the `Standing`, and in the two podiums."""

    plan: Plan
    outcome: Outcome
    # Why the search ended, if not for a proof.
    stopped_by: StopReason
    colony: ColonyRun | None
    runners_up: list[Plan]
    alone: Podium
    unopposed: Podium


def search(game: Game, method: Method, clock: Clock, standing: Standing) -> Finding:
    rng = np.random.default_rng(game.market.problem.settings.seed)
    if method == "paper":
        return _as_published(game, rng, clock, standing)
    if game.market.contested:
        return _against_replies(game, method, rng, clock, standing)
    return _unopposed(game, method, rng, clock, standing)


def _as_published(
    game: Game, rng: np.random.Generator, clock: Clock, standing: Standing
) -> Finding:
    standing.enter("Ant colonies")
    leader, run = run_paper(game.market, rng, clock.share(0.7), standing)
    standing.enter("Competitor's reply")
    outcome = game.answer_claims(leader, clock.share(0.5))
    standing.enter("Bound")
    alone = best_plan(game.market.leader_alone, clock)
    standing.update(bound=alone.bound)
    return Finding(leader.plan, outcome, run.stopped_by, run, [], alone, alone)


def _unopposed(
    game: Game, method: Method, rng: np.random.Generator, clock: Clock, standing: Standing
) -> Finding:
    """No reply can change the leader's profit, so its problem is that of one firm."""
    market, siting = game.market, game.market.leader_unopposed
    podium = Podium(
        siting.network, on_change=lambda p: standing.update(profit=p.profit, bound=p.bound)
    )
    judge = LoneJudge(market, podium)
    patience, share = (_PATIENCE_ALONE, 0.6) if method == "aco" else (_PATIENCE_BEFORE_PROOF, 0.3)
    run = _colonies(game, method, judge, rng, clock.share(share), patience, standing)

    if run and method == "auto":
        # The proof seldom changes the plan, and must not use up the time of its reply.
        standing.enter("Competitor's reply")
        game.play(podium.plan, clock.share(0.4))

    # Under `aco` the proof search supplies the bound alone: its plans are not the colonies'.
    standing.enter("Proof")
    proof_clock = clock.share(0.5 if method == "aco" else 0.85)
    unopposed = best_plan(siting, proof_clock, [podium.plan], None if method == "aco" else podium)
    standing.update(bound=unopposed.bound)
    if method == "auto" and not podium.proven and not proof_clock.expired:
        # The problem is too large for any proof search, so its time goes back to the colonies.
        run = _colonies(game, method, judge, rng, proof_clock, _PATIENCE_ALONE, standing) or run
    stopped_by: StopReason = "time limit" if proof_clock.expired else "no progress"
    if run and method == "aco":
        stopped_by = run.stopped_by

    runners_up = judge.runners_up(clock.share(0.1))
    standing.enter("Competitor's reply")
    outcome = game.outcome(podium.plan, clock.share(0.9))
    alone = (
        unopposed
        if siting is market.leader_alone
        else best_plan(market.leader_alone, clock.share(0.3))
    )
    return Finding(podium.plan, outcome, stopped_by, run, runners_up, alone, unopposed)


def _against_replies(
    game: Game, method: Method, rng: np.random.Generator, clock: Clock, standing: Standing
) -> Finding:
    market = game.market
    standing.enter("Bound")
    alone = unopposed = best_plan(market.leader_alone, clock.share(0.05))
    if market.leader_unopposed is not market.leader_alone:
        unopposed = best_plan(market.leader_unopposed, clock.share(0.05))
    standing.update(bound=min(alone.bound, unopposed.bound))

    referee = Referee(game, standing, clock.left * _REPLY_SHARE)
    judge = ContestJudge(referee, rng)
    judge.learn(unopposed.plan, referee.play(unopposed.plan, clock).reply)
    provable = market.leader.choices.catalogue is not None and method == "auto"
    patience = 5 * _PATIENCE_BEFORE_PROOF if provable else _PATIENCE_IN_CONTEST
    colony_clock = clock.share(0.75 if method == "aco" else 0.5)
    run = _colonies(game, method, judge, rng, colony_clock, patience, standing)
    runners_up = judge.runners_up(clock.share(0.05)) if run else []
    referee.confirm(clock.share(0.8))

    stopped_by: StopReason = run.stopped_by if run and method == "aco" else "time limit"
    if method != "aco" and not referee.solved and not clock.expired:
        standing.enter("Proof")
        threats = Threats(market, judge.best[0])
        for reply in [] if market.follower.network.capacitated else judge.pool.replies:
            if not clock.expired:
                threats.add(reply, judge.best[0])
        proof_clock = clock.share(0.97)
        ProofSearch(referee, threats, standing).run(proof_clock)
        stopped_by = "time limit" if proof_clock.expired else "no progress"
        runners_up = judge.runners_up(clock.share(0.3))
        referee.confirm(clock)
    plan = judge.best[0]
    outcome = game.outcome(plan, clock)
    return Finding(plan, outcome, stopped_by, run, runners_up, alone, unopposed)


def _colonies(
    game: Game,
    method: Method,
    judge: Judge,
    rng: np.random.Generator,
    clock: Clock,
    patience: int,
    standing: Standing,
) -> ColonyRun | None:
    if method == "exact" or clock.expired:
        return None
    standing.enter("Ant colonies")
    return run_colonies(game.market, judge, rng, clock, patience)
