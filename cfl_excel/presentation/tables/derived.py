"""The profit matrices that were worked out from demand, margin and transport cost."""

from dataclasses import dataclass

import numpy as np

from cfl_excel.model.arrays import Floats
from cfl_excel.model.problem import Problem
from cfl_excel.model.settings import Firm


@dataclass(frozen=True, eq=False)
class ProfitMatrix:
    """Customers by DCs, as on an input sheet, and before any filter."""

    firm: Firm
    customers: list[str]
    dcs: list[str]
    profits: Floats


def derived_matrices(problem: Problem) -> list[ProfitMatrix]:
    """None at all where the planner gave the profits."""
    if not problem.profits_derived:
        return []
    customers = [customer.name for customer in problem.customers]
    matrices = []
    for firm in Firm if problem.has_competitor else [Firm.LEADER]:
        dcs = [*range(len(problem.sites)), *np.flatnonzero(problem.owns(firm)).tolist()]
        names = [problem.dc_names[dc] for dc in dcs]
        matrices.append(ProfitMatrix(firm, customers, names, problem.profits(firm)[dcs].T))
    return matrices
