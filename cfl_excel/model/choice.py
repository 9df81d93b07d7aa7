"""Which firm a customer chooses under `nearest` and `best offer`."""

from collections.abc import Mapping

import numpy as np

from cfl_excel.model.arrays import Floats, Ints
from cfl_excel.model.problem import PRECISION, Problem
from cfl_excel.model.settings import Firm, Rule

NO_LINK = np.iinfo(np.int16).max


def remoteness(problem: Problem) -> tuple[Mapping[Firm, Floats], float]:
    """What a customer wants least of in each link (infinite for none), and what counts as equal."""
    if problem.rule is Rule.NEAREST and problem.distances is not None:
        measure = dict.fromkeys(Firm, problem.distances)
    else:
        measure = {firm: -problem.links[firm] for firm in Firm}
    remote = {
        firm: np.where(np.isnan(problem.links[firm] + measure[firm]), np.inf, measure[firm])
        for firm in Firm
    }
    scale = max(np.abs(r[np.isfinite(r)]).max(initial=0.0) for r in remote.values())
    return remote, PRECISION * float(scale)


def preference_ranks(problem: Problem) -> Mapping[Firm, Ints]:
    """Each link's place in its customer's order of preference, over both firms; 0 is first.

    Equal links share a rank. The follower wins a customer only with a strictly lower one.
    """
    remote, slack = remoteness(problem)
    both = np.vstack([remote[firm] for firm in Firm])
    order = np.argsort(both, axis=0)
    ordered = np.take_along_axis(both, order, axis=0)
    places = np.zeros(both.shape, dtype=np.int16)
    places[1:] = np.cumsum(ordered[1:] > ordered[:-1] + slack, axis=0)
    ranks = np.empty_like(places)
    np.put_along_axis(ranks, order, places, axis=0)
    ranks[np.isinf(both)] = NO_LINK
    return dict(zip(Firm, np.split(ranks, 2), strict=True))
