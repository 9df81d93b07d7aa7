"""How ants choose sites. Numbers in brackets are equations of Yousefi Yegane et al. (2016)."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from cfl_excel.model.arrays import Floats, Ints
from cfl_excel.model.result import ColonyFigures, StopReason
from cfl_excel.model.settings import Firm, Settings
from cfl_excel.solvers.choices import Choices, Plan, as_plan

# Only ratios of pheromone matter, so its starting level is no parameter.
TAU0 = 1.0
# A reinforced site tends to this multiple of TAU0, and the others to TAU0: the limits of a MAX-MIN
# ant system (Stuetzle and Hoos, 2000).
_REINFORCED = 8.0
# Reinforcement moves the pheromone this many times as fast as it evaporates.
_REINFORCEMENT_RATE = 3
# Pheromone never falls below this, so that every choice keeps a chance.
LEAST_PHEROMONE = 1e-6 * TAU0


@dataclass(frozen=True)
class ColonyParameters:
    """A colony's parameters, by the paper's names."""

    ants: int
    # The chance that an ant takes the best choice, and does not draw one.
    q0: float
    # The rate of evaporation.
    rho: float
    # The power to which the heuristic value, eta, is raised.
    beta: float

    @classmethod
    def of(cls, settings: Settings, firm: Firm) -> "ColonyParameters":
        """The parameters that the settings give the firm's colony."""
        if firm is Firm.LEADER:
            return cls(settings.leader_ants, settings.leader_q0, settings.leader_rho, settings.beta)
        return cls(
            settings.follower_ants, settings.follower_q0, settings.follower_rho, settings.beta
        )


@dataclass(frozen=True)
class ColonyRun:
    """What the colonies found, and why they stopped."""

    figures: ColonyFigures
    stopped_by: StopReason


class Colony:
    """One firm's ants and their pheromone on each site."""

    def __init__(self, parameters: ColonyParameters, sites: int, rng: np.random.Generator) -> None:
        self.parameters = parameters
        self.pheromone = np.full(sites, TAU0)
        self._rng = rng

    def build(self, choices: Choices, eta: Callable[[Plan], Floats], benefit: Floats) -> Plan:
        """One ant's plan. It adds sites until it is over budget, and is then repaired.

        `eta` gives each site's heuristic value after a plan: 0 for one that is not worth adding.
        `benefit` is what each site would earn, which guides the repair.
        """
        plan = choices.required
        while choices.spend(plan) <= choices.budget:
            site = self._next_site(choices, plan, eta)
            if site is None:
                return plan
            plan = as_plan((*plan, site))
        return repair(plan, choices, benefit, eta(choices.required))

    def _next_site(self, choices: Choices, plan: Plan, eta: Callable[[Plan], Floats]) -> int | None:
        sites = choices.addable(plan, choices.optional, overspend=True)
        if not len(sites):
            return None
        values = eta(plan)
        sites = sites[values[sites] > 0]
        if not len(sites):
            return None
        weight = self.pheromone[sites] * values[sites] ** self.parameters.beta
        (position,) = pick(weight, 1, self.parameters.q0, self._rng)
        return int(sites[position])

    def update_locally(self, plan: Plan) -> None:
        """Move the pheromone on an ant's sites back towards TAU0 [26]."""
        sites, rho = list(plan), self.parameters.rho
        self.pheromone[sites] = (1 - rho) * self.pheromone[sites] + rho * TAU0

    def update_globally(self, profits: Mapping[Plan, float], best: float) -> None:
        """Move each site's pheromone towards the profit of the round's best plan with it [27]."""
        share = np.zeros(len(self.pheromone))
        for plan, profit in profits.items():
            share[list(plan)] = np.maximum(share[list(plan)], relative(profit, best))
        self.pheromone += self.parameters.rho * (TAU0 * share - self.pheromone)
        np.maximum(self.pheromone, LEAST_PHEROMONE, out=self.pheromone)

    def reinforce(self, plan: Plan) -> None:
        """Raise the plan's sites above TAU0, which [27] cannot. The others fade back to TAU0."""
        target = np.full(len(self.pheromone), TAU0)
        target[list(plan)] *= _REINFORCED
        rate = min(1.0, _REINFORCEMENT_RATE * self.parameters.rho)
        self.pheromone += rate * (target - self.pheromone)


def pick(weight: Floats, count: int, q0: float, rng: np.random.Generator) -> Ints:
    """`count` positions in turn: the heaviest with probability q0 [21], else by roulette [22]."""
    if count >= len(weight):
        return np.arange(len(weight))
    # Sorting by weight over an exponential draw orders the positions as repeated roulette would.
    draws = rng.exponential(size=len(weight))
    by_roulette = iter(np.argsort(-weight / draws)[:count].tolist())
    by_weight = iter(np.argsort(-weight, kind="stable")[:count].tolist())
    chosen: dict[int, None] = {}  # a set that keeps its order
    for takes_heaviest in rng.random(count) < q0:
        order = by_weight if takes_heaviest else by_roulette
        position = next(position for position in order if position not in chosen)
        chosen[position] = None
    return np.array(list(chosen), dtype=np.intp)


def repair(plan: Plan, choices: Choices, benefit: Floats, eta: Floats) -> Plan:
    """Algorithm 2: swap the dearest site for the best value for money, until the plan is in budget.

    Only cheaper sites come in, so it cannot cycle. If there is none, the dearest is just dropped.
    """
    setup = choices.setup
    while choices.spend(plan) > choices.budget and len(plan) > len(choices.required):
        optional = [site for site in plan if site not in choices.required]
        dearest = max(optional, key=lambda site: setup[site])
        plan = as_plan(set(plan) - {dearest})
        others = choices.addable(plan, choices.optional, overspend=True)
        others = others[(setup[others] < setup[dearest]) & (eta[others] > 0)]
        if len(others):
            value_for_money = benefit[others] / np.maximum(setup[others], 1e-12 * setup[dearest])
            plan = as_plan((*plan, others[value_for_money.argmax()]))
    return plan


def relative(profit: float, best: float) -> float:
    """The ratio of profit to best in [27], extended to losses: 1 at the best, and never below 0."""
    if profit >= best:
        return 1.0
    return max(0.0, 1 - (best - profit) / abs(best)) if best else 0.0


def heuristic(profit: Floats, distance: Floats | None) -> Floats:
    """Eta [23-25]: the larger of the shares of profit and of closeness, along the last axis."""
    profit_shares = _shares(np.maximum(profit, 0.0))
    if distance is None:
        return profit_shares
    return np.maximum(profit_shares, _shares(_closeness(distance)))


def _closeness(distance: Floats) -> Floats:
    """1 / distance, where a distance of 0 counts as half the shortest positive one."""
    shortest = distance[distance > 0].min(initial=np.inf)
    least = shortest / 2 if np.isfinite(shortest) else 1.0
    return np.asarray(np.nan_to_num(1 / np.maximum(distance, least)))


def _shares(amounts: Floats) -> Floats:
    total = amounts.sum(axis=-1, keepdims=True)
    return np.asarray(amounts / np.where(total > 0, total, 1.0))
