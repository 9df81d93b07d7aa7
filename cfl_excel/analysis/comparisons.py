"""The outcomes that a plan is compared with."""

from collections.abc import Sequence
from dataclasses import replace

from cfl_excel.model.result import Analysis, Outcome, SiteValue
from cfl_excel.solvers.bilevel.game import Game
from cfl_excel.solvers.choices import Plan
from cfl_excel.solvers.clock import Clock

_ALTERNATIVES = 3
# Runners-up are ranked by estimates, so a few more are played than are shown.
_PLAYED = 6


def compare(
    game: Game, plan: Plan, naive: tuple[Plan, bool], runners_up: Sequence[Plan], clock: Clock
) -> Analysis:
    """`naive` is the best plan against a passive follower, and whether it is proven to be."""
    market = game.market
    others = [other for other in runners_up if other != plan][:_PLAYED]
    lesser = [tuple(site for site in plan if site != dropped) for dropped in plan]
    wanted = list(dict.fromkeys([(), naive[0], *lesser, *others]))
    outcomes: dict[Plan, Outcome] = {}
    for done, other in enumerate(wanted):
        known = game.plays.get(other)
        if not clock.expired or (known and known.proven and not market.leader.network.capacitated):
            outcomes[other] = game.outcome(other, clock.share(min(1, 2 / (len(wanted) - done))))
    # What the quick replies left over goes to those that needed more than their share.
    for other, outcome in outcomes.items():
        if not outcome.proven and not clock.expired:
            outcomes[other] = game.outcome(other, clock.share(0.5))

    whole = game.plays.get(plan)
    profit = whole.profit if whole else market.leader_alone.value(plan)
    site_values = tuple(
        SiteValue(
            site=market.problem.dc_names[site],
            profit_lost=profit - outcomes[rest].leader.profit,
            proven=_is_sure(game, plan) and _is_sure(game, rest),
            without=outcomes[rest],
        )
        for site, rest in zip(plan, lesser, strict=True)
        if rest in outcomes
    )

    promised = real = None
    if naive[0] in outcomes:
        promised = game.settle(naive[0], (), naive[1])
        real = replace(outcomes[naive[0]], proven=outcomes[naive[0]].proven and naive[1])
    alternatives = sorted(
        (
            outcomes[other]
            for other in others
            if other in outcomes and not _padded(other, plan, outcomes[other])
        ),
        key=lambda outcome: -outcome.leader.profit,
    )
    return Analysis(
        today=game.settle((), ()),
        do_nothing=outcomes.get(()),
        naive_promised=promised,
        naive_real=real,
        site_values=site_values,
        alternatives=tuple(alternatives[:_ALTERNATIVES]),
    )


def _is_sure(game: Game, plan: Plan) -> bool:
    """Unless a reply can take customers, the leader's profit does not wait on its proof."""
    if game.market.contested:
        return game.plays[plan].proven
    return game.market.leader_unopposed.is_exact(plan)


def _padded(other: Plan, plan: Plan, outcome: Outcome) -> bool:
    """Whether `other` is just the plan with sites added that serve nobody."""
    added = set(other) - set(plan)
    return set(plan) < set(other) and added.isdisjoint(outcome.leader.link_dcs.tolist())
