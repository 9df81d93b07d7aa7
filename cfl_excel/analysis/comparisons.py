"""The outcomes that a plan is compared with."""

from collections.abc import Sequence
from dataclasses import replace

from cfl_excel.model.findings import Analysis, SiteValue
from cfl_excel.model.outcome import Outcome
from cfl_excel.solvers import schedule
from cfl_excel.solvers.bilevel.game import Game
from cfl_excel.solvers.bilevel.objective import Objective
from cfl_excel.solvers.choices import Plan
from cfl_excel.solvers.clock import Clock
from cfl_excel.solvers.incumbent import Incumbent

# A plan, and the game that it is played in.
Located = tuple[Game, Plan]

_ALTERNATIVES = 3
# Runners-up are ranked by estimates, so a few more are played than are shown.
_PLAYED = 6


def compare(
    base: Game,
    chosen: Located,
    naive: Incumbent,
    runners_up: Sequence[Plan],
    clock: Clock,
    objective: Objective | None,
) -> Analysis:
    """Compare a plan in the base case. `naive` is the best against a passive follower.

    Every plan shown is offered to the `objective`, so that none can beat the one recommended.
    """
    game, plan = chosen
    game.play(plan, clock.share(schedule.COMPARISON_AGAIN))
    if objective:
        objective.evaluate(plan, clock.share(0))
    sites, closed = game.market.leader.names(plan)
    by_choice = {base.market.problem.dc_names[row] for row in base.market.leader.closable}
    nothing = base.locate((), ())
    new = [at for at, row in enumerate(plan) if row not in game.market.leader.closable]
    without = {
        site: (game, plan[:at] + plan[at + 1 :]) for site, at in zip(sites, new, strict=True)
    }
    keeping = {dc: base.locate(sites, set(closed) - {dc}) for dc in closed if dc in by_choice}
    others = [(base, other) for other in runners_up if other != plan][:_PLAYED]
    wanted = [nothing, (base, naive.plan), *without.values(), *keeping.values(), *others]
    outcomes = _play(list(dict.fromkeys(wanted)), base, clock, objective)

    # Under `paper`, sites are valued by their best deliveries and not by those of the ants.
    served = (
        game.plays[plan].leader
        if game.market.contested
        else game.market.leader_unopposed.deliver(plan)
    )
    profit, sure = served.profit, served.exact and _is_sure(*chosen)

    def values(lesser: dict[str, Located]) -> tuple[SiteValue, ...]:
        shown = {name: other for name, other in lesser.items() if other in outcomes}
        return tuple(
            SiteValue(
                name,
                profit - outcomes[other].leader.profit,
                sure and _is_sure(*other),
                outcomes[other],
            )
            for name, other in shown.items()
        )

    promised = real = outcomes.get((base, naive.plan))
    if real:
        promised = base.outcome(replace(base.without_reply(naive.plan), replied=naive.proven))
        real = replace(real, proven=real.proven and naive.proven)
    others = [o for o in others if o in outcomes and not _padded(o[1], plan, outcomes[o])]
    scores = {other: objective.value(other[1]) for other in others} if objective else {}
    best = sorted(scores, key=scores.__getitem__, reverse=True)[:_ALTERNATIVES]
    in_futures = objective is not None and not objective.is_profit
    idle = objective if in_futures and nothing in outcomes and nothing[0] is base else None
    return Analysis(
        today=nothing[0].outcome(nothing[0].without_reply(nothing[1])),
        do_nothing=outcomes.get(nothing),
        naive_promised=promised,
        naive_real=real,
        site_values=values(without),
        alternatives=tuple(outcomes[other] for other in best),
        alternative_values=tuple(scores[other] for other in best if in_futures),
        closure_values=values(keeping),
        do_nothing_value=idle.incumbent.seen.get(nothing[1]) if idle else None,
    )


def _play(
    wanted: list[Located], base: Game, clock: Clock, objective: Objective | None
) -> dict[Located, Outcome]:
    """The outcomes that there is time for, and in any case the first."""
    for done, (game, plan) in enumerate(wanted):
        if not (done and clock.expired):
            share = clock.share(schedule.TURNS / (len(wanted) - done))
            if objective and game is base:
                objective.evaluate(plan, share)
            game.outcome(game.play(plan, share))  # its audit takes time too
    outcomes = {}
    for game, plan in wanted:
        contends = objective if game is base else None
        if all(plan in other.plays for other in (game, *(contends.games if contends else ()))):
            # What the quick replies left over goes to those that needed more than their share.
            play = game.play(plan, clock.share(schedule.COMPARISON_AGAIN))
            if contends is None or contends.offer(plan):
                outcomes[game, plan] = game.outcome(play)
    return outcomes


def _is_sure(game: Game, plan: Plan) -> bool:
    """Unless a reply can take customers, the leader's profit does not wait on its proof."""
    market, play = game.market, game.plays[plan]
    return (play.proven if market.contested else play.leader.exact) and not market.beyond_precision


def _padded(other: Plan, plan: Plan, outcome: Outcome) -> bool:
    """Whether `other` is just the plan with sites added that serve nobody."""
    added = set(other) - set(plan)
    return set(plan) < set(other) and added.isdisjoint(outcome.leader.link_dcs.tolist())
