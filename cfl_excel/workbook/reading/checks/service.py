"""Checks of the service promise, and of today's actual sales."""

from cfl_excel.model.arrays import PRECISION
from cfl_excel.model.breaches import promise_shortfall
from cfl_excel.model.problem import Problem
from cfl_excel.model.promise import least_share, share_within
from cfl_excel.model.settings import Firm
from cfl_excel.workbook.reading.checks.case import Case
from cfl_excel.workbook.reading.checks.sources import Sources
from cfl_excel.workbook.schema import sheets as schema

PROMISE = ("service_level", "service_distance")


def half_a_promise(case: Case) -> None:
    """Error: only one of Service level and Service distance is given."""
    settings = case.problem.settings
    if (settings.service_level is None) != (settings.service_distance is None):
        blank = "Service level" if settings.service_level is None else "Service distance"
        found = f"Service level and Service distance go together, but {blank} is blank"
        remedy = "Fill in both, such as 90% and 200, or clear both."
        case.setting_fault(PROMISE, found, remedy)


def promise_without_demand(case: Case) -> None:
    """Error: the promise is a share of demand, and there is no demand."""
    problem = case.problem
    if problem.has_promise and all(customer.demand == 0 for customer in problem.customers):
        found = "Service level is a share of Demand, but every Demand is 0"
        case.setting_fault(PROMISE, found, "Fill in the demands, or clear the promise.")


def promise_out_of_reach(problem: Problem, sources: Sources) -> None:
    """Warning: not even all sites together keep the promise. A plan can still be evaluated."""
    if not problem.has_promise:
        return
    share = share_within(
        problem, problem.open_dcs(Firm.LEADER, [s.name for s in problem.sites], ())
    )
    if share < least_share(problem):
        shortfall = promise_shortfall(problem, share)
        found = f"No plan can keep the service promise. Even with every site open, {shortfall}"
        remedy = "Lower Service level, raise Service distance, or add sites."
        cells = sources.setting_cells(*PROMISE)
        sources.log.warnings.add(sources.settings.title, cells, found, remedy)


def sales_above_demand(case: Case) -> None:
    """Error: the leader sold a customer more than that customer buys from all firms."""
    if not case.is_base or not case.log.readable(schema.DEMAND):
        return
    without_demand, above_demand = [], []
    for at, customer in enumerate(case.problem.customers):
        if customer.sales_today is None:
            continue
        if customer.demand is None:
            without_demand.append(at)
        elif customer.sales_today > customer.demand * (1 + PRECISION):
            above_demand.append(at)
    found = "A customer has Sales today, but no Demand"
    remedy = "Type what it buys from all firms together, or clear its Sales today."
    case.customer_fault(without_demand, schema.DEMAND, found, remedy)
    remedy = (
        "Demand is what the customer buys from all firms together. Raise it, or give Sales today "
        "in the same unit, and not in money."
    )
    case.customer_fault(above_demand, schema.SALES_TODAY, "Sales today is above Demand", remedy)
