"""Which firm a customer chooses under `nearest` and `best offer`."""

from collections.abc import Mapping

import numpy as np

from cfl_excel.model.arrays import Floats, Ints
from cfl_excel.model.problem import Problem
from cfl_excel.model.settings import Firm, Rule

NO_LINK = np.iinfo(np.int16).max


def _remoteness(problem: Problem, firm: Firm) -> Floats:
    """What a customer wants least of in each link; infinite where there is none."""
    links = problem.links[firm]
    by_distance = problem.rule is Rule.NEAREST and problem.distances is not None
    measure = np.asarray(problem.distances if by_distance else -links)
    return np.where(np.isnan(links + measure), np.inf, measure)


def preference_ranks(problem: Problem) -> Mapping[Firm, Ints]:
    """Each link's place in its customer's order of preference, over both firms; 0 is first.

    Equal links share a rank. The follower wins a customer only with a strictly lower one.
    """
    remote, slack = {firm: _remoteness(problem, firm) for firm in Firm}, problem.choice_tolerance
    # Under `nearest` a link has one length, whoever uses it, which halves the sorting.
    shared = problem.rule is Rule.NEAREST
    links = np.minimum(*remote.values()) if shared else np.vstack([remote[firm] for firm in Firm])
    by_customer = np.ascontiguousarray(links.T)
    order = by_customer.argsort(axis=1)
    by_customer.sort(axis=1)
    places = np.zeros(order.shape, dtype=np.int16)
    np.cumsum(by_customer[:, 1:] > by_customer[:, :-1] + slack, axis=1, out=places[:, 1:])
    ranks = np.empty_like(places)
    np.put_along_axis(ranks, order, places, axis=1)
    halves = [ranks.T] * 2 if shared else np.split(ranks.T, 2)
    return {
        firm: np.where(np.isinf(remote[firm]), np.int16(NO_LINK), half)
        for firm, half in zip(Firm, halves, strict=True)
    }
