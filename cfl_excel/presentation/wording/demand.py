"""Market share, loads and distances, in sentences."""

from cfl_excel.model.market_shares import won_shares
from cfl_excel.model.result import Result
from cfl_excel.model.settings import Firm
from cfl_excel.model.wording import listed
from cfl_excel.presentation import market
from cfl_excel.presentation.numbers import in_short, percent, significant
from cfl_excel.presentation.tables.demand import loads_table, market_shares_table
from cfl_excel.presentation.terms import Terms, length, possessive

# A DC counts as full from this share of its capacity.
FULL = 0.995
# A smaller share would read as 0.0%.
NEGLIGIBLE = 0.0005


def share_finding(result: Result) -> str:
    """The leader's share of demand under the plan, today and after doing nothing."""
    terms, rows = Terms(result), market_shares_table(result).records()
    if not rows:
        return ""
    ours, moments = rows[0], {"share_today": "today", "share_do_nothing": "if it does nothing"}
    others = [
        f"{percent(ours[key])} {when}" for key, when in moments.items() if ours[key] is not None
    ]
    against = f", against {listed(others)}" * bool(others)
    said = (
        f"Under the plan {terms.leader} delivers {percent(ours['share'])} of all demand{against}."
    )
    typed, today = result.problem.settings.leader_share_today, ours["share_today"]
    calibrated = result.problem.choice.splits_demand and typed is not None and today is not None
    if calibrated and (typed or 0) - today >= 0.005:
        said += (
            f" The workbook's share today, {percent(typed or 0)}, is what customers would buy; "
            "its DCs cannot deliver all of that."
        )
    return said


def load_findings(result: Result) -> list[str]:
    """Which of the leader's DCs are full, and what it wins but does not deliver."""
    terms, problem, said = Terms(result), result.problem, []
    loads = [r for r in loads_table(result).where("role", Firm.LEADER).records() if r["capacity"]]
    if full := [row["dc"] for row in loads if row["utilisation"] >= FULL]:
        said.append(f"{listed(full, 8)} {'is' if len(full) == 1 else 'are'} full.")
    elif loads:
        top = max(loads, key=lambda row: row["utilisation"])
        said.append(
            f"None of {possessive(terms.leader)} DCs is full. The fullest is {top['dc']}, at "
            f"{percent(top['utilisation'])}."
        )
    short = market.demand_of(problem, market.undelivered(problem, result.outcome, Firm.LEADER))
    won = market.demand_of(problem, won_shares(problem, result.outcome)[Firm.LEADER])
    if short and won and short > NEGLIGIBLE * won:
        why = ", for lack of room" * bool(full)
        if problem.has_capacity and not problem.splits_deliveries:
            why = ", as those customers do not fit whole into any DC that can serve them"
        said.append(
            f"{terms.leader} wins but does not deliver {in_short(short)} units of demand"
            f"{terms.a_year}, {percent(short / won)} of what it wins{why}."
        )
    return said


def distance_finding(result: Result) -> str:
    """How far the leader's demand travels, under the plan and today."""
    problem, today = result.problem, Terms(result).today
    after = market.delivery_distances(problem, result.leader).weighted
    before = market.delivery_distances(problem, today.leader).weighted if today else None
    if after is None:
        return ""
    now, then = (length(problem, significant(d or 0, 3)) for d in (after, before))
    ours = possessive(problem.settings.leader_name)
    against = "" if before is None else f", against {then} today"
    return f"Weighted by demand, {ours} average delivery is {now}{against}."
