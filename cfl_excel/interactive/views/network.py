"""What a plan changes on the map: who has which DC, and who delivers to each customer."""

from cfl_excel.interactive.views.data import OWNER_KEYS, Data
from cfl_excel.model.outcome import FirmPlan
from cfl_excel.model.result import Result
from cfl_excel.model.settings import Firm
from cfl_excel.presentation import market


def of_outcome(result: Result, year: int) -> Data:
    """Both firms' steps, each owner's share of each customer, and each customer's main link."""
    problem = result.problem
    outcome = result.outcome.in_year(problem, year)
    shares = market.delivered_shares(problem, outcome)
    return {
        "years": {step.name: step.year for step in outcome.leader.schedule},
        "lost": [step.name for step in outcome.leader.lost],
        "reply": {step.name: step.year for step in outcome.follower.steps},
        "has_phases": bool(problem.phases),
        "shares": {OWNER_KEYS[owner]: share.round(3).tolist() for owner, share in shares.items()},
        "links": {OWNER_KEYS[firm]: _main_links(outcome.plan(firm)) for firm in Firm},
    }


def _main_links(plan: FirmPlan) -> Data:
    main = market.main_links(plan)
    return {"dcs": plan.link_dcs[main].tolist(), "customers": plan.link_customers[main].tolist()}
