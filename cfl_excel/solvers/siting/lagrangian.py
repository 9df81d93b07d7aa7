"""Branch and bound for `SimpleSiting`.

Charge each customer a price for being served. A site is then worth what its links earn above
those prices, whatever else is open, and the prices plus a knapsack over the sites bound every plan.
Subgradient steps lower that bound towards the one of the linear relaxation.
"""

import math
from dataclasses import dataclass

import numpy as np

from cfl_excel.model.arrays import Floats
from cfl_excel.solvers.clock import Clock
from cfl_excel.solvers.siting.choices import Choices, as_plan
from cfl_excel.solvers.siting.knapsack import fill
from cfl_excel.solvers.siting.local_search import improve
from cfl_excel.solvers.siting.podium import Podium
from cfl_excel.solvers.siting.simple import Links, SimpleSiting

_ROOT_STEPS = 200
_NODE_STEPS = 25


@dataclass(frozen=True)
class _Node:
    choices: Choices
    links: Links
    prices: Floats
    bound: float


@dataclass(frozen=True)
class _Relaxation:
    bound: float
    prices: Floats
    net_worth: Floats  # of each optional site, as from `fill`
    taken: Floats  # how much of each site the recent steps took


def branch_and_bound(siting: SimpleSiting, podium: Podium, clock: Clock) -> None:
    stack = [_Node(siting.choices, siting.links, siting.added(podium.plan) * 0.8, math.inf)]
    while stack and not clock.expired:
        node = stack.pop()
        if node.bound >= podium.needed:
            stack += _branch(siting, node, podium, clock)
        podium.limit_rest(max((node.bound for node in stack), default=-math.inf))


def _branch(siting: SimpleSiting, node: _Node, podium: Podium, clock: Clock) -> list[_Node]:
    chosen, cost = node.choices.required, node.choices.cost
    value, held = siting.value(chosen), siting.added(chosen)
    podium.offer(chosen, value)

    # Gains only fall as sites are added, so a site that does not pay now never will.
    links = node.links
    gains = siting.per_site(links, np.maximum(links.gain - held[links.customer], 0.0))
    pays = (gains > 0) & (gains >= cost - siting.network.tolerance)
    choices = node.choices.narrowed(chosen, node.choices.optional[pays[node.choices.optional]])
    sites = choices.optional
    if not len(sites):
        return []
    free = np.zeros(len(cost), dtype=bool)
    free[sites] = True
    links = links.where(free[links.site] & (links.gain > held[links.customer]))

    steps = _ROOT_STEPS if node.bound == math.inf else _NODE_STEPS
    fixed = value - float(held.sum())
    relaxed = _relax(siting, choices, links, node.prices, held, podium.needed - fixed, steps, clock)
    bound = min(node.bound, fixed + relaxed.bound)
    if bound < podium.needed:
        return []
    _round(siting, choices, relaxed.taken, podium, clock)

    spare = fixed + relaxed.bound - podium.needed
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
    return [_Node(c, links, relaxed.prices, bound) for c in children if c.fits(c.required)]


def _relax(
    siting: SimpleSiting,
    choices: Choices,
    links: Links,
    prices: Floats,
    lowest: Floats,
    target: float,
    steps: int,
    clock: Clock,
) -> _Relaxation:
    """Move the prices until the bound is below `target`, or for `steps` steps."""
    sites = choices.optional
    cost = choices.cost[sites]
    highest = lowest.copy()
    np.maximum.at(highest, links.customer, links.gain)
    # Large customers take large steps.
    reach = highest - lowest
    prices = np.clip(prices, lowest, highest)
    share, direction = np.zeros(len(choices.cost)), np.zeros(len(prices))
    best, average, pace = None, None, 1.0
    for _ in range(steps):
        surplus = np.maximum(links.gain - prices[links.customer], 0.0)
        worth = siting.per_site(links, surplus)[sites] - cost
        total, taken, net_worth = fill(worth, cost, choices.money, choices.room)
        bound = total + float(prices.sum())
        average = taken if average is None else 0.85 * average + 0.15 * taken
        if best is None or bound < best.bound:
            best, pace = _Relaxation(bound, prices, net_worth, average), min(pace * 1.1, 2.0)
        else:
            pace *= 0.85
        share[sites] = taken
        excess = np.bincount(links.customer, share[links.site] * (surplus > 0), len(prices)) - 1
        excess[(excess < 0) & (prices <= lowest)] = 0.0
        direction = excess + 0.6 * direction
        length = float(direction @ (direction * reach))
        if bound < target or length == 0 or clock.expired:
            break
        stride = pace * (bound - target + 1e-3 * abs(bound)) / length
        prices = np.minimum(np.maximum(prices + stride * direction * reach, lowest), highest)
    assert best is not None and average is not None
    return _Relaxation(best.bound, best.prices, best.net_worth, average)


def _round(
    siting: SimpleSiting, choices: Choices, taken: Floats, podium: Podium, clock: Clock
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
