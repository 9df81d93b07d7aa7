"""Choosing the exchange rate and the follower's cases that make the cuts lowest."""

from collections.abc import Sequence
from typing import NamedTuple, cast

from cfl_excel.solvers.bilevel.cuts import ValueFunctionCuts
from cfl_excel.solvers.bilevel.game import OnePhaseGame
from cfl_excel.solvers.bilevel.joint import JointMarket, Spending
from cfl_excel.solvers.choices import Plan
from cfl_excel.solvers.clock import Clock
from cfl_excel.solvers.objective import Objective

# The exchange rates that are tried, as shares of the even one.
_RATES = (0.97, 0.85, 0.65, 1.1)
# With no more plans than this, only the first is tried. The others would cost more than they save.
_FEW_PLANS = 100
# Two cases take two searches, so their excess over the profit counts this many times.
_DEARER = 1.25
# But a case whose cuts lie this share below the profit ends quickly, and costs no extra.
_FAR_BELOW = 0.08
# Cuts are loose if they lie more than this share above the best plan's profit.
_LOOSE = 0.08


class ChosenCuts(NamedTuple):
    """For each of the follower's cases, the cuts of each game."""

    by_case: list[tuple[ValueFunctionCuts, ...]]
    are_loose: bool


class _Trial(NamedTuple):
    """A kind of cuts, and how far they lie above the profit at the best plan."""

    rate: float
    case: Spending
    excess: float


def choose_cuts(objective: Objective, clock: Clock) -> ChosenCuts:
    """The cuts that are lowest at the incumbent's plan. Only a single game is split into cases."""
    plan, by_game, excess = objective.incumbent.plan, [], 0.0
    for game in cast(Sequence[OnePhaseGame], objective.games):
        joint = JointMarket(game, plan, clock)
        trials = _Trials(joint, plan, clock).best(by_case=objective.is_profit)
        by_game.append([ValueFunctionCuts(joint, trial.rate, trial.case) for trial in trials])
        excess += max(trial.excess for trial in trials) / len(objective.games)
    are_loose = excess > _LOOSE * objective.profit_scale(plan)
    return ChosenCuts(list(zip(*by_game, strict=True)), are_loose)


class _Trials:
    """Makes small sets of cuts, and measures them at one plan."""

    def __init__(self, joint: JointMarket, plan: Plan, clock: Clock) -> None:
        self._joint, self._plan, self._clock = joint, plan, clock
        self._play = joint.game.play(plan, clock.share(0))

    def best(self, by_case: bool) -> list[_Trial]:
        """One kind of cuts for all replies, or one for each of the follower's cases."""
        market, options = self._joint.market, []
        capacitated = market.leader.network.capacitated or market.follower.network.capacitated
        if capacitated or not market.reply_matters:
            options.append([self._at_rate(0.0, Spending.ANY)])
        if market.reply_matters and not (options and self._clock.expired):
            options.append([self._at_best_rate(Spending.ANY)])
        if by_case and self._joint.least_charge and not self._clock.expired:
            options.append(
                [self._at_best_rate(Spending.SPENT), self._at_best_rate(Spending.UNSPENT)]
            )
        return min(options, key=self._weighted_excess)

    def _weighted_excess(self, trials: list[_Trial]) -> float:
        excess = [trial.excess for trial in trials]
        both_are_slow = len(trials) > 1 and min(excess) > -_FAR_BELOW * abs(self._play.profit)
        return max(excess) * (_DEARER if both_are_slow else 1.0)

    def _at_rate(self, rate: float, case: Spending) -> _Trial:
        cuts = ValueFunctionCuts(self._joint, rate, case, most_stored=2)
        if case is Spending.UNSPENT:
            cuts.find_reply(self._plan, self._clock)
        else:
            cuts.add(self._play.follower.plan, self._plan)
        return _Trial(rate, case, cuts.height(self._plan) - self._play.profit)

    def _at_best_rate(self, case: Spending) -> _Trial:
        joint = self._joint
        has_one_rate = joint.game.choices.plan_count <= _FEW_PLANS
        rates = [joint.even_rate * share for share in (_RATES[:1] if has_one_rate else _RATES)]
        first, *others = [1.0] if joint.market.zero_sum else rates
        trials = [self._at_rate(first, case)]
        trials += (self._at_rate(rate, case) for rate in others if not self._clock.expired)
        return min(trials, key=lambda trial: trial.excess)
