"""Branch and bound on `relaxation`, for one DC a customer and no capacities."""

import math
from dataclasses import dataclass

import numpy as np

from cfl_excel.model.arrays import Floats
from cfl_excel.solvers.choices import Choices, Plan, as_plan
from cfl_excel.solvers.clock import Clock
from cfl_excel.solvers.incumbent import Incumbent
from cfl_excel.solvers.single_level.capture import CaptureProblem, Links
from cfl_excel.solvers.single_level.lagrangian import relax
from cfl_excel.solvers.single_level.local_search import improve

_ROOT_STEPS = 200
_NODE_STEPS = 25


@dataclass(frozen=True)
class _Node:
    choices: Choices
    links: Links
    multipliers: Floats
    bound: float


def branch_and_bound(location: CaptureProblem, incumbent: Incumbent, clock: Clock) -> None:
    links = Links.of(
        location.usable_profit[: location.choices.site_count] > 0, location.network.profit
    )
    start = 0.2 * _in_hand(location, ()) + 0.8 * _in_hand(location, incumbent.plan)
    stack = [_Node(location.choices, links, start, math.inf)]
    while stack and not clock.expired:
        node = stack.pop()
        if node.bound >= incumbent.cutoff:
            stack += _branch(location, node, incumbent, clock)
        incumbent.limit_rest(max((node.bound for node in stack), default=-math.inf))


def _in_hand(location: CaptureProblem, plan: Plan) -> Floats:
    """Two rows: what the plan earns from each customer, and what it would once that is won."""
    best = location.network.profit[location.network.open_dcs(plan)].max(axis=0, initial=0.0)
    return np.array([best * location.won(plan), best])


def _branch(
    location: CaptureProblem, node: _Node, incumbent: Incumbent, clock: Clock
) -> list[_Node]:
    chosen, cost = node.choices.required, node.choices.cost
    incumbent.offer(chosen, location.value(chosen))
    earned, offered = in_hand = _in_hand(location, chosen)

    links = node.links
    wins = location.captures[links.site, links.customer] | (earned > 0)[links.customer]
    free = np.zeros(len(cost), dtype=bool)
    free[node.choices.optional] = True
    useful = free[links.site] & (links.profit > in_hand[1 - wins, links.customer])
    links, wins = links.where(useful), wins[useful]

    # A site that cannot pay in the best of company is in no best plan.
    serving, at_best = links.where(~wins), offered.copy()
    np.maximum.at(at_best, serving.customer, serving.profit)
    most = np.where(
        earned[links.customer] > 0,
        links.profit,
        np.maximum(links.profit, at_best[links.customer] * wins),
    )
    gains = links.per_site(most - earned[links.customer], len(cost))
    pays = (gains > 0) & (gains >= cost - location.network.tolerance)
    choices = node.choices.narrowed(chosen, node.choices.optional[pays[node.choices.optional]])
    sites = choices.optional
    if not len(sites):
        return []

    steps = _ROOT_STEPS if node.bound == math.inf else _NODE_STEPS
    spent, winning = choices.charge(chosen), links.where(wins)
    target = incumbent.cutoff + spent
    relaxed = relax(choices, winning, serving, node.multipliers, in_hand, target, steps, clock)
    bound = min(node.bound, relaxed.bound - spent)
    if bound < incumbent.cutoff:
        return []
    _round(location, choices, relaxed.taken, incumbent, clock)

    spare = relaxed.bound - spent - incumbent.cutoff
    must, may = relaxed.net_worth > max(spare, 0.0), relaxed.net_worth >= -spare
    if must.any():
        options = [(sites[must], sites[may & ~must])]
    elif may.any():
        doubt = relaxed.taken * (1.2 - relaxed.taken) * gains[sites]
        pick = np.arange(len(sites)) == np.where(may, doubt, -1.0).argmax()
        options = [(sites[:0], sites[may & ~pick]), (sites[pick], sites[may & ~pick])]
    else:
        return []
    children = [choices.narrowed(as_plan((*chosen, *added)), rest) for added, rest in options]
    return [_Node(c, links, relaxed.multipliers, bound) for c in children if c.fits(c.required)]


def _round(
    location: CaptureProblem, choices: Choices, taken: Floats, incumbent: Incumbent, clock: Clock
) -> None:
    """Make a plan of the sites that the relaxation favours, and polish it if it comes close."""
    sites, money = list(choices.required), choices.money
    for place in np.argsort(-taken, kind="stable")[: int((taken > 0.05).sum())]:
        site = choices.optional[place]
        if choices.setup[site] <= money and len(sites) < choices.most:
            sites.append(site)
            money -= choices.setup[site]
    plan = as_plan(sites)
    if plan not in incumbent.seen:
        incumbent.offer(plan, value := location.value(plan))
        if value > incumbent.value - 0.02 * abs(incumbent.value):
            plan = improve(location, plan, clock)
            incumbent.offer(plan, location.value(plan))
