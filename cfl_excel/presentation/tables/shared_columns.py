"""Groups of columns that several tables have."""

from collections.abc import Sequence

from cfl_excel.model.finance import Gain
from cfl_excel.model.outcome import FirmPlan, Outcome
from cfl_excel.model.problem import Problem
from cfl_excel.presentation import market
from cfl_excel.presentation.numbers import finite
from cfl_excel.presentation.tables import columns as col
from cfl_excel.presentation.terms import Terms


def distance_columns(problem: Problem, plans: Sequence[FirmPlan]) -> list[col.Column]:
    """How far each of these plans delivers."""
    found = [market.delivery_distances(problem, plan) for plan in plans]
    return [
        col.distance("average_distance", "Average delivery", [d.average for d in found]),
        col.distance("longest_distance", "Longest delivery", [d.longest for d in found]),
        col.distance("weighted_distance", "Average by demand", [d.weighted for d in found]),
    ]


def delivery_profit_column(plans: Sequence[FirmPlan]) -> col.Column:
    """What each plan's deliveries earn, before the costs of its DCs."""
    earned = [float(plan.link_profits.sum()) for plan in plans]
    return col.yearly("delivery_profit", "Delivery profit", earned)


def outcome_columns(terms: Terms, outcomes: Sequence[Outcome]) -> list[col.Column]:
    """What both firms build and earn in each of these outcomes."""
    ours = [outcome.leader for outcome in outcomes]
    theirs = [outcome.follower for outcome in outcomes]
    their_profits = [finite(plan.profit) for plan in theirs]
    return [
        *_leader_money_columns(terms, ours),
        *_leader_market_columns(terms.result.problem, ours),
        col.names("follower_sites", terms.about_competitor("{} opens"), [p.sites for p in theirs]),
        col.yearly("follower_profit", terms.about_competitor("{} earns"), their_profits),
    ]


def _leader_money_columns(terms: Terms, plans: Sequence[FirmPlan]) -> list[col.Column]:
    against = [terms.difference(plan.profit, terms.result.leader.profit) for plan in plans]
    return [
        col.yearly("leader_profit", "Profit", [finite(plan.profit) for plan in plans]),
        col.yearly("against_plan", "Against the plan", against),
        col.names("leader_sites", "New sites", [plan.sites for plan in plans]),
        col.names("closed", "Closes", [plan.closed for plan in plans]).if_any(),
        col.money("setup_cost", "Setup cost", [finite(plan.setup_cost) for plan in plans]),
        col.money("closing_cost", "Closing cost", [finite(p.closing_cost) for p in plans]).if_any(),
    ]


def _leader_market_columns(problem: Problem, plans: Sequence[FirmPlan]) -> list[col.Column]:
    customers = [market.customer_count(plan) for plan in plans]
    shares = [market.market_share(problem, plan) for plan in plans]
    by_share = problem.choice.splits_demand and None not in shares
    return [
        col.count("customers", "Customers", customers).shown_if(not by_share),
        col.share("market_share", "Market share", shares).shown_if(by_share),
    ]


def proven_column(outcomes: Sequence[Outcome]) -> col.Column:
    """Whether each outcome's figures are exact."""
    return col.proven("proven", "Figures", [bool(outcome.proven) for outcome in outcomes])


def gain_columns(
    terms: Terms, gains: Sequence[Gain | None], header: str = "{}", prefix: str = ""
) -> list[col.Column]:
    """The columns `gain` and `npv`, after `prefix`. People see `npv`, or without `Years` `gain`.

    In the header, {} stands for the name of the one that they see.
    """
    header = header.format(terms.worth_label)
    values = [gain and gain.value for gain in gains]
    npvs = [gain and gain.npv for gain in gains]
    return [
        col.yearly(f"{prefix}gain", header, values).shown_if(not terms.has_years),
        col.money(f"{prefix}npv", header, npvs).shown_if(terms.has_years),
    ]


def all_proven(*gains: Gain | None) -> bool:
    """Whether none of the gains that are known is an estimate."""
    return all(gain.proven for gain in gains if gain)
