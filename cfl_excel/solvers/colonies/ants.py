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


@dataclass(frozen=True)
class ColonyParameters:
    """A colony's size, its chance of exploiting, its evaporation, and the weight of eta."""

    ants: int
    q0: float
    rho: float
    beta: float

    @classmethod
    def of(cls, settings: Settings, firm: Firm) -> "ColonyParameters":
        """Those of the firm's colony."""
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
        """One ant's plan. `eta` is 0 for a site that is not worth adding to the plan so far."""
        plan = choices.required
        while choices.spend(plan) <= choices.budget:
            if len(sites := choices.addable(plan, choices.optional, overspend=True)):
                appeal = eta(plan)
                sites = sites[appeal[sites] > 0]
            if not len(sites):
                break
            weight = self.pheromone[sites] * appeal[sites] ** self.parameters.beta
            plan = as_plan((*plan, sites[pick(weight, 1, self.parameters.q0, self._rng)[0]]))
        return repair(plan, choices, benefit, eta(choices.required))

    def update_locally(self, plan: Plan) -> None:
        """[26]"""
        sites, rho = list(plan), self.parameters.rho
        self.pheromone[sites] = (1 - rho) * self.pheromone[sites] + rho * TAU0

    def update_globally(self, profits: Mapping[Plan, float], best: float) -> None:
        """[27], where a site's profit is that of the best plan of the round that holds it."""
        share = np.zeros(len(self.pheromone))
        for plan, profit in profits.items():
            share[list(plan)] = np.maximum(share[list(plan)], relative(profit, best))
        self.pheromone += self.parameters.rho * (TAU0 * share - self.pheromone)
        np.maximum(self.pheromone, 1e-6 * TAU0, out=self.pheromone)

    def reinforce(self, plan: Plan) -> None:
        """Draw the plan's sites above TAU0, which [27] cannot, and let the rest fade back to it."""
        target = np.full(len(self.pheromone), TAU0)
        target[list(plan)] *= _REINFORCED
        self.pheromone += min(1.0, 3 * self.parameters.rho) * (target - self.pheromone)


def pick(weight: Floats, count: int, q0: float, rng: np.random.Generator) -> Ints:
    """`count` positions in turn: the heaviest with probability q0 [21], else by roulette [22]."""
    if count >= len(weight):
        return np.arange(len(weight))
    # Sorting by weight over an exponential draw orders the positions as repeated roulette would.
    orders = (
        np.argsort(-weight, kind="stable"),
        np.argsort(-weight / rng.exponential(size=len(weight))),
    )
    heaviest, drawn = (iter(order[:count].tolist()) for order in orders)
    chosen: dict[int, None] = {}
    for exploit in rng.random(count) < q0:
        chosen[next(i for i in (heaviest if exploit else drawn) if i not in chosen)] = None
    return np.array(list(chosen), dtype=np.intp)


def repair(plan: Plan, choices: Choices, benefit: Floats, appeal: Floats) -> Plan:
    """Algorithm 2. Only cheaper sites come in, so that it cannot cycle."""
    cost = choices.setup
    while choices.spend(plan) > choices.budget and len(plan) > len(choices.required):
        dearest = max((site for site in plan if site not in choices.required), key=cost.__getitem__)
        others = choices.addable(as_plan(set(plan) - {dearest}), choices.optional, overspend=True)
        others = others[(cost[others] < cost[dearest]) & (appeal[others] > 0)]
        ratio = benefit[others] / np.maximum(cost[others], 1e-12 * cost[dearest])
        newcomer = others[np.argsort(-ratio, kind="stable")[:1]]
        plan = as_plan({*plan, *newcomer.tolist()} - {dearest})
    return plan


def relative(profit: float, best: float) -> float:
    """The ratio in [27], carried on smoothly to losses: 1 at the best, and never below 0."""
    if profit >= best:
        return 1.0
    return max(0.0, 1 - (best - profit) / abs(best)) if best else 0.0


def heuristic(profit: Floats, distance: Floats | None) -> Floats:
    """eta [23-25]: the larger of the shares of profit and of closeness, along the last axis."""
    eta = _shares(np.maximum(profit, 0.0))
    return eta if distance is None else np.maximum(eta, _shares(closeness(distance)))


def closeness(distance: Floats) -> Floats:
    """1 / distance, where no distance counts as less than half the shortest positive one."""
    shortest = distance[distance > 0].min(initial=np.inf)
    floor = shortest / 2 if np.isfinite(shortest) else 1.0
    return np.asarray(np.nan_to_num(1 / np.maximum(distance, floor)))


def _shares(amounts: Floats) -> Floats:
    total = amounts.sum(axis=-1, keepdims=True)
    return np.asarray(amounts / np.where(total > 0, total, 1.0))
