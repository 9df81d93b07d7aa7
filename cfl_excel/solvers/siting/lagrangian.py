"""Branch and bound on `relaxation`, for one DC a customer and no capacities."""

import math
from dataclasses import dataclass

import numpy as np

from cfl_excel.model.arrays import Floats
from cfl_excel.solvers.clock import Clock
from cfl_excel.solvers.siting.capture import CaptureSiting, Links
from cfl_excel.solvers.siting.choices import Choices, Plan, as_plan
from cfl_excel.solvers.siting.local_search import improve
from cfl_excel.solvers.siting.podium import Podium
from cfl_excel.solvers.siting.relaxation import relax

_ROOT_STEPS = 200
_NODE_STEPS = 25


@dataclass(frozen=True)
class _Node:
    choices: Choices
    links: Links
    multipliers: Floats
    bound: float


def branch_and_bound(siting: CaptureSiting, podium: Podium, clock: Clock) -> None:
    links = Links.of(siting.usable_profit[: siting.choices.site_count] > 0, siting.network.profit)
    start = 0.2 * _in_hand(siting, ()) + 0.8 * _in_hand(siting, podium.plan)
    stack = [_Node(siting.choices, links, start, math.inf)]
    while stack and not clock.expired:
        node = stack.pop()
        if node.bound >= podium.needed:
            stack += _branch(siting, node, podium, clock)
        podium.limit_rest(max((node.bound for node in stack), default=-math.inf))


def _in_hand(siting: CaptureSiting, plan: Plan) -> Floats:
    """Two rows: what the plan earns from each customer, and what it would once that is won."""
    best = siting.network.profit[siting.network.open_dcs(plan)].max(axis=0, initial=0.0)
    return np.array([best * siting.won(plan), best])


def _branch(siting: CaptureSiting, node: _Node, podium: Podium, clock: Clock) -> list[_Node]:
    chosen, cost = node.choices.required, node.choices.cost
    podium.offer(chosen, siting.value(chosen))
    earned, offered = in_hand = _in_hand(siting, chosen)

    links = node.links
    wins = siting.captures[links.site, links.customer] | (earned > 0)[links.customer]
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
    pays = (gains > 0) & (gains >= cost - siting.network.tolerance)
    choices = node.choices.narrowed(chosen, node.choices.optional[pays[node.choices.optional]])
    sites = choices.optional
    if not len(sites):
        return []

    steps = _ROOT_STEPS if node.bound == math.inf else _NODE_STEPS
    spent, winning = choices.spend(chosen), links.where(wins)
    target = podium.needed + spent
    relaxed = relax(choices, winning, serving, node.multipliers, in_hand, target, steps, clock)
    bound = min(node.bound, relaxed.bound - spent)
    if bound < podium.needed:
        return []
    _round(siting, choices, relaxed.taken, podium, clock)

    spare = relaxed.bound - spent - podium.needed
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
    siting: CaptureSiting, choices: Choices, taken: Floats, podium: Podium, clock: Clock
) -> None:
    """Make a plan of the sites that the relaxation favours, and polish it if it comes close."""
    sites, money = list(choices.required), choices.money
    for place in np.argsort(-taken, kind="stable")[: int((taken > 0.05).sum())]:
        site = choices.optional[place]
        if choices.cost[site] <= money and len(sites) < choices.most:
            sites.append(site)
            money -= choices.cost[site]
    plan = as_plan(sites)
    if plan not in podium.seen:
        podium.offer(plan, value := siting.value(plan))
        if value > podium.profit - 0.02 * abs(podium.profit):
            plan = improve(siting, plan, clock)
            podium.offer(plan, siting.value(plan))
