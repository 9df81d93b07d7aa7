"""Who has won each customer, before capacities."""

import numpy as np

from cfl_excel.model.arrays import Floats
from cfl_excel.model.outcome import Outcome
from cfl_excel.model.problem import Problem
from cfl_excel.model.records import OTHER, Owner
from cfl_excel.model.rules.base import ContestedRule
from cfl_excel.model.settings import Firm


def won_shares(problem: Problem, outcome: Outcome) -> dict[Owner, Floats]:
    """Each owner's share of each customer, judged by its strongest open DC.

    Under `first claim` a firm has won the customers that it serves.
    """
    rule, customers = problem.choice, np.arange(len(problem.customers))
    shares: dict[Owner, Floats] = {OTHER: np.zeros(len(customers))}
    if not isinstance(rule, ContestedRule):
        for firm in Firm:
            shares[firm] = np.isin(customers, outcome.plan(firm).link_customers).astype(float)
        return shares
    strongest = {}
    for firm in Firm:
        opened = outcome.plan(firm).open_dcs(problem, firm)
        strongest[firm] = rule.strengths[firm][opened].max(axis=0, initial=-np.inf)
    for firm, rival in zip(Firm, reversed(Firm), strict=True):
        shares[firm] = rule.shares(firm, strongest[firm], strongest[rival]).astype(float)
    if rule.others is not None:
        rest = np.maximum(1 - shares[Firm.LEADER] - shares[Firm.FOLLOWER], 0.0)
        shares[OTHER] = rest * np.isfinite(rule.others)
    return shares
