"""Tables that weigh the plan: against other courses, site by site, and against its runners-up."""

from collections.abc import Sequence

from cfl_excel.model.result import FirmPlan, Outcome, Result
from cfl_excel.model.settings import Firm
from cfl_excel.presentation.cases import comparison_cases
from cfl_excel.presentation.market import customer_count
from cfl_excel.presentation.numbers import finite
from cfl_excel.presentation.tables.network import dcs_table
from cfl_excel.presentation.tables.table import Column, Content, ResultTable
from cfl_excel.presentation.terms import Terms, listed


def _outcome_columns(terms: Terms, outcomes: Sequence[Outcome]) -> tuple[Column, ...]:
    ours, theirs = [o.leader for o in outcomes], [o.follower for o in outcomes]
    behind = [terms.difference(plan.profit, terms.result.leader.profit) for plan in ours]
    return (
        Column("leader_profit", "Profit", Content.MONEY, [finite(plan.profit) for plan in ours]),
        Column("against_plan", "Against the plan", Content.MONEY, behind),
        Column("leader_sites", "New sites", Content.NAMES, [plan.sites for plan in ours]),
        Column(
            "setup_cost", "Setup cost", Content.MONEY, [finite(plan.setup_cost) for plan in ours]
        ),
        Column("customers", "Customers", Content.COUNT, [customer_count(plan) for plan in ours]),
        Column(
            "follower_sites",
            terms.about_competitor(f"{terms.follower} opens"),
            Content.NAMES,
            [plan.sites for plan in theirs],
        ),
        Column(
            "follower_profit",
            terms.about_competitor(f"{terms.follower} earns"),
            Content.MONEY,
            [finite(plan.profit) for plan in theirs],
        ),
        Column("proven", "Figures", Content.PROVEN, [bool(o.proven) for o in outcomes]),
    )


def comparison_table(result: Result) -> ResultTable:
    terms, cases = Terms(result), list(comparison_cases(result).values())
    return ResultTable(
        "Comparison",
        f"What {terms.leader} earns in each case, after setup costs.",
        (
            Column("case", "", Content.TEXT, [case.key for case in cases]),
            Column("label", "Case", Content.TEXT, [case.label for case in cases]),
            Column("covered_by", "", Content.TEXT, [case.covered_by for case in cases]),
            *_outcome_columns(terms, [case.outcome for case in cases]),
        ),
    )


def alternatives_table(result: Result) -> ResultTable:
    terms = Terms(result)
    outcomes = result.analysis.alternatives if result.analysis else ()
    changes = [_swap(result.leader, other.leader) for other in outcomes]
    replies = [_swap(result.follower, other.follower) for other in outcomes]
    reply_header = terms.about_competitor(f"Change to the reply of {terms.follower}")
    *figures, proven = _outcome_columns(terms, outcomes)
    return ResultTable(
        "Next best plans",
        "The search may not have met every plan that lies between these.",
        (
            Column("change", "Change to the plan", Content.TEXT, changes),
            *figures,
            Column("reply_change", reply_header, Content.TEXT, replies),
            proven,
        ),
    )


def _swap(plan: FirmPlan, other: FirmPlan) -> str:
    """How the other's sites differ from the plan's."""
    added = listed([site for site in other.sites if site not in plan.sites], 5)
    dropped = listed([site for site in plan.sites if site not in other.sites], 5)
    if added and dropped:
        return f"{added} instead of {dropped}"
    if added or dropped:
        return f"Also {added}" if added else f"Without {dropped}"
    return "Same sites"


def new_sites_table(result: Result) -> ResultTable:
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
    return ResultTable(
        "New sites",
        note,
        (
            Column("site", "Site", Content.TEXT, dcs["dc"]),
            Column("setup_cost", "Setup cost", Content.MONEY, dcs["setup_cost"]),
            Column("customers", "Customers", Content.COUNT, dcs["customers"]),
            Column("delivery_profit", "Delivery profit", Content.MONEY, dcs["delivery_profit"]),
            Column(
                "profit_lost",
                "Profit lost without it",
                Content.MONEY,
                [value and finite(value.profit_lost) for value in values],
            ),
            Column(
                "follower_sites_without",
                "",
                Content.NAMES,
                [value and value.without.follower.sites for value in values],
            ),
            Column(
                "reply_change",
                terms.about_competitor(f"Reply of {terms.follower} without it"),
                Content.TEXT,
                [v and _swap(result.follower, v.without.follower) for v in values],
            ),
            Column(
                "proven",
                "Figures",
                Content.PROVEN,
                [bool(result.outcome.proven and (not v or v.proven)) for v in values],
            ),
        ),
    )
