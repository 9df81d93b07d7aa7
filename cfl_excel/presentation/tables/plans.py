"""Tables that weigh the plan: against other courses, site by site, and against its runners-up."""

from collections.abc import Sequence

from cfl_excel.model.result import FirmPlan, Outcome, Result
from cfl_excel.model.settings import Firm
from cfl_excel.model.wording import listed
from cfl_excel.presentation.cases import comparison_cases
from cfl_excel.presentation.market import customer_count
from cfl_excel.presentation.numbers import finite
from cfl_excel.presentation.tables import columns as col
from cfl_excel.presentation.tables.columns import Column
from cfl_excel.presentation.tables.network import dcs_table
from cfl_excel.presentation.tables.table import ResultTable
from cfl_excel.presentation.terms import Terms


def _outcome_columns(terms: Terms, outcomes: Sequence[Outcome]) -> tuple[Column, ...]:
    ours, theirs = [o.leader for o in outcomes], [o.follower for o in outcomes]
    behind = [terms.difference(plan.profit, terms.result.leader.profit) for plan in ours]
    return (
        col.money("leader_profit", "Profit", [finite(plan.profit) for plan in ours]),
        col.money("against_plan", "Against the plan", behind),
        col.names("leader_sites", "New sites", [plan.sites for plan in ours]),
        col.money("setup_cost", "Setup cost", [finite(plan.setup_cost) for plan in ours]),
        col.count("customers", "Customers", [customer_count(plan) for plan in ours]),
        col.names(
            "follower_sites",
            terms.about_competitor(f"{terms.follower} opens"),
            [plan.sites for plan in theirs],
        ),
        col.money(
            "follower_profit",
            terms.about_competitor(f"{terms.follower} earns"),
            [finite(plan.profit) for plan in theirs],
        ),
        col.proven("proven", "Figures", [bool(o.proven) for o in outcomes]),
    )


def comparison_table(result: Result) -> ResultTable:
    """The plan beside today, doing nothing and ignoring the competitor."""
    terms, cases = Terms(result), list(comparison_cases(result).values())
    columns = [
        col.text("case", "", [case.key for case in cases]),
        col.text("label", "Case", [case.label for case in cases]),
        col.text("covered_by", "", [case.covered_by for case in cases]),
        *_outcome_columns(terms, [case.outcome for case in cases]),
    ]
    note = f"What {terms.leader} earns in each case, after setup costs."
    return ResultTable("Comparison", note, columns)


def alternatives_table(result: Result) -> ResultTable:
    """The runners-up, best first."""
    terms = Terms(result)
    outcomes = result.analysis.alternatives if result.analysis else ()
    changes = [_swap(result.leader, other.leader) for other in outcomes]
    replies = [_swap(result.follower, other.follower) for other in outcomes]
    reply_header = terms.about_competitor(f"Change to the reply of {terms.follower}")
    *figures, proven = _outcome_columns(terms, outcomes)
    columns = [
        col.text("change", "Change to the plan", changes),
        *figures,
        col.text("reply_change", reply_header, replies),
        proven,
    ]
    note = "The search may not have met every plan that lies between these."
    return ResultTable("Next best plans", note, columns)


def _swap(plan: FirmPlan, other: FirmPlan) -> str:
    """How the other's sites differ from the plan's."""
    added = listed([site for site in other.sites if site not in plan.sites])
    dropped = listed([site for site in plan.sites if site not in other.sites])
    if added and dropped:
        return f"{added} instead of {dropped}"
    if added or dropped:
        return f"Also {added}" if added else f"Without {dropped}"
    return "Same sites"


def new_sites_table(result: Result) -> ResultTable:
    """What each of the plan's sites costs and brings."""
    terms = Terms(result)
    dcs = dcs_table(result).where("role", Firm.LEADER).where("type", "New")
    found = {value.site: value for value in result.analysis.site_values} if result.analysis else {}
    values = [found.get(site) for site in dcs["dc"]]
    replied = f", once {terms.follower} has replied anew" if result.problem.has_competitor else ""
    note = "Delivery profit is before setup cost."
    if found:
        note += (
            " Profit lost without it is the fall in total profit if that site alone is left out"
            f" and its setup cost saved{replied}."
        )
    if any(value.profit_lost < -result.problem.tolerance for value in found.values()):
        note += " A figure below zero means that the plan earns more without the site."
    if 0 < len(found) < len(dcs):
        note += " It is blank where the run ended before it was worked out."
    columns = [
        col.text("site", "Site", dcs["dc"]),
        col.money("setup_cost", "Setup cost", dcs["setup_cost"]),
        col.count("customers", "Customers", dcs["customers"]),
        col.money("delivery_profit", "Delivery profit", dcs["delivery_profit"]),
        col.money(
            "profit_lost",
            "Profit lost without it",
            [value and finite(value.profit_lost) for value in values],
        ),
        col.names(
            "follower_sites_without",
            "",
            [value and value.without.follower.sites for value in values],
        ),
        col.text(
            "reply_change",
            terms.about_competitor(f"Reply of {terms.follower} without it"),
            [v and _swap(result.follower, v.without.follower) for v in values],
        ),
        col.proven(
            "proven",
            "Figures",
            [bool(result.outcome.proven and (not v or v.proven)) for v in values],
        ),
    ]
    return ResultTable("New sites", note, columns)
