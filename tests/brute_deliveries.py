"""The most that one firm's deliveries can earn, for the brute force. A limit of None is none."""

import math
import operator

import numpy as np


def by_count(options, limits):
    """Each customer takes one of its (DCs, profit); a DC serves at most its limit of customers.

    Customer by customer, keeping the best total for each state of the limited DCs' loads.
    """
    limits = {dc: limit for dc, limit in limits.items() if limit is not None}
    best = {tuple(limits.values()): 0.0}
    for choices in options:
        # Of the choices that use the same limited DCs, only the most profitable matters.
        by_use = {}
        for suppliers, earned in choices:
            use = tuple(dc in suppliers for dc in limits)
            by_use[use] = max(earned, by_use.get(use, earned))
        after = {}
        for use, earned in by_use.items():
            for room, total in best.items():
                left = tuple(map(operator.sub, room, use))
                if min(left, default=0) >= 0 and total + earned > after.get(left, -math.inf):
                    after[left] = total + earned
        best = after
    return max(best.values())


def by_volume(options, capacities, split):
    """Each customer has links (DC, profit, load); a DC carries at most its capacity."""
    options = [sorted(links, key=lambda link: -link[1]) for links in options if links]
    room = {dc: math.inf if limit is None else limit for dc, limit in capacities.items()}
    favourites = [links[0] for links in options]
    if all(sum(load for at, _, load in favourites if at == dc) <= room[dc] for dc in room):
        return sum(profit for _, profit, _ in favourites)
    return _split(options, room) if split else _whole(options, room)


def _whole(options, room):
    """Depth first, leaving a branch that cannot win even if everything else were to fit."""
    room = {dc: limit * (1 + 1e-9) for dc, limit in room.items()}
    options = sorted(options, key=lambda links: -links[0][1])
    hope = [sum(links[0][1] for links in options[at:]) for at in range(len(options) + 1)]

    def search(at, total, room, best):
        if at == len(options) or total + hope[at] <= best:
            return max(best, total)
        for dc, profit, load in options[at]:
            if load <= room[dc]:
                best = search(at + 1, total + profit, {**room, dc: room[dc] - load}, best)
        return search(at + 1, total, room, best)

    return search(0, 0.0, room, 0.0)


def _split(options, room):
    """The linear programme over the links' extents: a row a customer, and one a limited DC."""
    limited = [dc for dc in room if room[dc] < math.inf]
    links = [(customer, *link) for customer, links in enumerate(options) for link in links]
    matrix = np.zeros((len(options) + len(limited), len(links)))
    for column, (customer, dc, _, load) in enumerate(links):
        matrix[customer, column] = 1
        if dc in limited:
            matrix[len(options) + limited.index(dc), column] = load
    limits = [1] * len(options) + [room[dc] for dc in limited]
    return simplex(np.array([profit for _, _, profit, _ in links]), matrix, limits)


def simplex(gains, matrix, limits):
    """Max gains @ x with matrix @ x <= limits and x >= 0, for limits >= 0, by Bland's rule."""
    rows, columns = matrix.shape
    tableau = np.zeros((rows + 1, columns + rows + 1))
    tableau[:rows] = np.column_stack([matrix, np.eye(rows), limits])
    tableau[-1, :columns] = gains
    basis, negligible = list(range(columns, columns + rows)), 1e-13 * gains.max()
    while (improving := np.flatnonzero(tableau[-1, :-1] > negligible)).size:
        entering = improving[0]
        column, values = tableau[:, entering].copy(), tableau[:, -1].tolist()
        blocking = [(row, size) for row, size in enumerate(column[:-1].tolist()) if size > 1e-12]
        row, size = min(blocking, key=lambda b: (max(values[b[0]], 0) / b[1], basis[b[0]]))
        pivot = tableau[row] / size
        tableau -= np.outer(column, pivot)
        tableau[row], basis[row] = pivot, entering
    return -float(tableau[-1, -1])
