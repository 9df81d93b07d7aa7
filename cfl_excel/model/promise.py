"""The service promise: how much demand lies within a distance of the leader's DCs."""

import numpy as np

from cfl_excel.model.arrays import PRECISION, Bools, Floats
from cfl_excel.model.outcome import FirmPlan
from cfl_excel.model.problem import Problem
from cfl_excel.model.settings import Firm


def demand_within_service_distance(problem: Problem) -> Floats:
    """DCs by customers: the customer's share of all demand if it is within `Service distance`."""
    distance = problem.settings.service_distance
    assert distance is not None and problem.distances is not None
    within = problem.distances <= distance * (1 + PRECISION)
    return np.asarray(within * (problem.demand / problem.demand.sum()))


def share_within(problem: Problem, dcs: Bools) -> float:
    """The share of year 1's demand that lies within `Service distance` of one of these DCs."""
    return float(demand_within_service_distance(problem)[dcs].max(axis=0, initial=0.0).sum())


def final_share(problem: Problem, plan: FirmPlan) -> float:
    """The share within the distance once all the leader's decisions have taken effect."""
    return share_within(problem, problem.open_dcs(Firm.LEADER, plan.sites, plan.closed))


def least_share(problem: Problem) -> float:
    """The lowest share that counts as keeping the promise, rounding allowed for."""
    return (problem.settings.service_level or 0.0) - PRECISION


def shown_share(problem: Problem, share: float) -> float:
    """The share to a tenth of a percent. A near miss is rounded down, so that it reads as one."""
    rounded = round(share, 3)
    return rounded - 0.001 if share < least_share(problem) <= rounded else rounded


def keeps_promise(problem: Problem, plan: FirmPlan) -> bool:
    """Whether the leader's plan keeps the promise. With no promise, every plan does."""
    return not problem.has_promise or final_share(problem, plan) >= least_share(problem)
