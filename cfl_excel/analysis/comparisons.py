"""The outcomes that a plan is compared with."""

from collections.abc import Sequence
from dataclasses import replace

from cfl_excel.model.result import Analysis, Outcome, SiteValue
from cfl_excel.solvers import schedule
from cfl_excel.solvers.bilevel.game import Game
from cfl_excel.solvers.bilevel.objective import Objective
from cfl_excel.solvers.choices import Plan
from cfl_excel.solvers.clock import Clock
from cfl_excel.solvers.incumbent import Incumbent

_ALTERNATIVES = 3
# Runners-up are ranked by estimates, so a few more are played than are shown.
_PLAYED = 6


def compare(
    game: Game,
    plan: Plan,
    naive: Incumbent,
    runners_up: Sequence[Plan],
    clock: Clock,
    objective: Objective | None,
) -> Analysis:
    """Compare a plan that has been played. `naive` is the best against a passive follower.

    Every plan shown is offered to the `objective`, so that none can beat the one recommended.
    """
    others = [other for other in runners_up if other != plan][:_PLAYED]
    lesser = {site: tuple(other for other in plan if other != site) for site in plan}
    wanted = list(dict.fromkeys([(), naive.plan, *lesser.values(), *others]))
    for done, other in enumerate(wanted):
        if not clock.expired:
            game.play(other, clock.share(schedule.COMPARISON_TURNS / (len(wanted) - done)))
    # What the quick replies left over goes to those that needed more than their share.
    outcomes: dict[Plan, Outcome] = {}
    for other in filter(game.plays.__contains__, wanted):
        play = game.play(other, clock.share(schedule.COMPARISON_AGAIN))
        if objective is None or objective.offer(other):
            outcomes[other] = game.outcome(play)

    site_values = tuple(
        SiteValue(
            site=game.market.problem.dc_names[site],
            profit_lost=_profit(game, plan) - _profit(game, rest),
            proven=_is_sure(game, plan) and _is_sure(game, rest),
            without=outcomes[rest],
        )
        for site, rest in lesser.items()
        if rest in outcomes
    )
    promised = real = outcomes.get(naive.plan)
    if real:
        promised = game.outcome(replace(game.without_reply(naive.plan), replied=naive.proven))
        real = replace(real, proven=real.proven and naive.proven)
    shown = (o for o in others if o in outcomes and not _padded(o, plan, outcomes[o]))
    alternatives = sorted(map(outcomes.__getitem__, shown), key=lambda o: -o.leader.profit)
    return Analysis(
        today=game.outcome(game.without_reply(())),
        do_nothing=outcomes.get(()),
        naive_promised=promised,
        naive_real=real,
        site_values=site_values,
        alternatives=tuple(alternatives[:_ALTERNATIVES]),
    )


def _profit(game: Game, plan: Plan) -> float:
    """Under `paper`, what the plan's sites could earn rather than what its ants made of them."""
    if game.market.contested:
        return game.plays[plan].leader.profit
    return game.market.leader_unopposed.value(plan)


def _is_sure(game: Game, plan: Plan) -> bool:
    """Unless a reply can take customers, the leader's profit does not wait on its proof."""
    if game.market.contested:
        return game.plays[plan].proven
    return game.market.leader_unopposed.is_exact(plan)


def _padded(other: Plan, plan: Plan, outcome: Outcome) -> bool:
    """Whether `other` is just the plan with sites added that serve nobody."""
    added = set(other) - set(plan)
    return set(plan) < set(other) and added.isdisjoint(outcome.leader.link_dcs.tolist())
