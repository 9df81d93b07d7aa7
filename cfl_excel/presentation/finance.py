"""The plan as an investment, against doing nothing."""

from dataclasses import dataclass

import numpy as np

from cfl_excel.model.problem import Problem
from cfl_excel.model.result import FirmPlan, Result
from cfl_excel.model.settings import Firm
from cfl_excel.presentation.market import link_distances
from cfl_excel.presentation.terms import Terms


@dataclass(frozen=True)
class Finance:
    """Cash at the start, and what it brings."""

    # Setup and closing costs. Below zero where a sale brings in more than that.
    investment: float
    # The rise in deliveries less running costs.
    yearly_gain: float
    npv: float
    # Undiscounted; None where nothing is paid back.
    payback_years: float | None
    proven: bool


def investment(plan: FirmPlan) -> float:
    """The cash that the plan takes at the start."""
    return float(plan.setup_cost + plan.closing_cost)


def finance(result: Result) -> Finance | None:
    """None without `Years`, or where the run ended before doing nothing was worked out."""
    terms, settings = Terms(result), result.problem.settings
    if settings.years is None or (idle := terms.do_nothing) is None:
        return None
    cash = investment(result.leader)
    gain = terms.difference(_operating_profit(result.leader), _operating_profit(idle.leader))
    payback = None
    if cash > 0 and gain > 0:
        payback = cash / gain
    elif cash <= 0 <= gain:
        payback = 0.0
    proven = bool(result.outcome.proven and idle.proven)
    return Finance(cash, gain, settings.annuity * gain - cash, payback, proven)


def _operating_profit(plan: FirmPlan) -> float:
    return float(plan.link_profits.sum() - plan.running_cost)


def profit_parts(problem: Problem, plan: FirmPlan) -> dict[str, float]:
    """The items that add up to the leader's profit, as far as the input tells them apart."""
    parts = {"deliveries": float(plan.link_profits.sum())}
    if problem.profits_derived:
        margin, transport = (rate or 0.0 for rate in problem.settings.rates(Firm.LEADER))
        loads = plan.link_loads(problem)
        handling = np.array([dc.handling_cost or 0.0 for dc in problem.dcs])[plan.link_dcs]
        parts = {
            "margin": margin * float(loads.sum()),
            "transport": -transport * float(loads @ link_distances(problem, plan)),
            "handling": -float(loads @ handling),
        }
    parts["running"] = -plan.running_cost
    parts["setup"] = -plan.setup_cost / problem.settings.annuity
    parts["closing"] = -plan.closing_cost / problem.settings.annuity
    return parts
