"""Tables that weigh the plan: against other courses, DC by DC, and against its runners-up."""

from collections.abc import Sequence

from cfl_excel.model.result import Outcome, Result, SiteValue
from cfl_excel.model.settings import Firm
from cfl_excel.presentation.cases import comparison_cases, swap
from cfl_excel.presentation.market import customer_count, market_share
from cfl_excel.presentation.numbers import finite
from cfl_excel.presentation.tables import columns as col
from cfl_excel.presentation.tables.network import dcs_table
from cfl_excel.presentation.tables.table import ResultTable
from cfl_excel.presentation.terms import Terms

# A DC delivers little if it earns less than this share of what the firm's DCs do on average.
LITTLE = 0.25


def _outcome_columns(terms: Terms, outcomes: Sequence[Outcome]) -> list[col.Column]:
    ours, theirs = [o.leader for o in outcomes], [o.follower for o in outcomes]
    behind = [terms.difference(plan.profit, terms.result.leader.profit) for plan in ours]
    shares = [market_share(terms.result.problem, plan) for plan in ours]
    by_share = terms.result.problem.choice.splits_demand and None not in shares
    opens, earns = terms.about_competitor("{} opens"), terms.about_competitor("{} earns")
    return [
        col.yearly("leader_profit", "Profit", [finite(plan.profit) for plan in ours]),
        col.yearly("against_plan", "Against the plan", behind),
        col.names("leader_sites", "New sites", [plan.sites for plan in ours]),
        col.names("closed", "Closes", [plan.closed for plan in ours]).if_any(),
        col.money("setup_cost", "Setup cost", [finite(plan.setup_cost) for plan in ours]),
        col.money("closing_cost", "Closing cost", [finite(p.closing_cost) for p in ours]).if_any(),
        col.count("customers", "Customers", [customer_count(plan) for plan in ours]).shown_if(
            not by_share
        ),
        col.share("market_share", "Market share", shares).shown_if(by_share),
        col.names("follower_sites", opens, [plan.sites for plan in theirs]),
        col.yearly("follower_profit", earns, [finite(plan.profit) for plan in theirs]),
        col.proven("proven", "Figures", [bool(o.proven) for o in outcomes]),
    ]


def comparison_table(result: Result) -> ResultTable:
    """The plan beside today, doing nothing and ignoring the competitor."""
    terms, cases = Terms(result), list(comparison_cases(result).values())
    columns = [
        col.text("case", "", [case.key for case in cases]),
        col.text("label", "Case", [case.label for case in cases]),
        col.text("covered_by", "", [case.covered_by for case in cases]),
        *_outcome_columns(terms, [case.outcome for case in cases]),
    ]
    note = f"What {terms.leader} earns{terms.in_base_case}, after {terms.costs}."
    return ResultTable("Comparison", note, columns)


def alternatives_table(result: Result) -> ResultTable:
    """The runners-up, best first."""
    terms, analysis = Terms(result), result.analysis
    outcomes = analysis.alternatives if analysis else ()
    values = (analysis and analysis.alternative_values) or [o.leader.profit for o in outcomes]
    replies = [swap(result.follower, other.follower) for other in outcomes]
    *figures, proven = _outcome_columns(terms, outcomes)
    aim = terms.objective.capitalize() if terms.for_futures else ""
    columns = [
        col.text("change", "Change to the plan", [swap(result.leader, o.leader) for o in outcomes]),
        col.yearly("objective", aim, [finite(terms.as_shown(value)) for value in values]),
        *figures,
        col.text("reply_change", terms.about_competitor("Change to the reply of {}"), replies),
        proven,
    ]
    note = "The search may not have met every plan that lies between these."
    if terms.for_futures:
        value = terms.yearly(terms.as_shown(result.objective))
        note += f" The plan's own {terms.objective} is {value}. Other figures are the base case's."
    return ResultTable("Next best plans", note, columns)


def _value_columns(terms: Terms, values: list[SiteValue | None], when: str) -> list[col.Column]:
    """What the leader loses, and how the reply changes, if one part of the plan is undone."""
    result, reply = terms.result, terms.about_competitor(f"Reply of {{}} {when}")
    lost = [value and finite(value.profit_lost) for value in values]
    replies = [value and value.without.follower for value in values]
    proven = [bool(result.outcome.proven and (not v or v.proven)) for v in values]
    return [
        col.yearly("profit_lost", f"Profit lost {when}", lost),
        col.names("follower_sites_without", "", [plan and plan.sites for plan in replies]),
        col.text("reply_change", reply, [plan and swap(result.follower, plan) for plan in replies]),
        col.proven("proven", "Figures", proven),
    ]


def _value_note(terms: Terms, values: list[SiteValue | None], undone: str) -> str:
    known, problem = list(filter(None, values)), terms.result.problem
    replied = f", once {terms.follower} has replied anew" * problem.has_competitor
    note = f" Profit lost is the fall in total profit if {undone}{replied}." * bool(known)
    if any(value.profit_lost < -problem.tolerance for value in known):
        note += f" A figure below zero means that the plan would earn more{terms.in_base_case}."
    if 0 < len(known) < len(values):
        note += " It is blank where it was not worked out."
    return note


def new_sites_table(result: Result) -> ResultTable:
    """What each of the plan's sites costs and brings."""
    terms, own = Terms(result), dcs_table(result).where("role", Firm.LEADER)
    dcs = own.where("type", "New")
    found = {value.site: value for value in result.analysis.site_values} if result.analysis else {}
    values = [found.get(site) for site in dcs["dc"]]
    usual = sum(own["delivery_profit"]) / max(len(own), 1)
    blocking = [
        value is not None and _blocks(terms, value, earned, usual)
        for value, earned in zip(values, dcs["delivery_profit"], strict=True)
    ]
    keeps_out = terms.about_competitor("Mainly keeps {} out")
    columns = [
        col.text("site", "Site", dcs["dc"]),
        *map(dcs.column, ("setup_cost", "running_cost", "customers")),
        dcs.column("demand").shown_if(result.problem.has_capacity),
        dcs.column("delivery_profit"),
        *_value_columns(terms, values, "without it"),
        col.yes_no("blocking", keeps_out, blocking).if_any(),
    ]
    note = "Delivery profit is before the site's own costs."
    note += _value_note(terms, values, "that site alone is left out and its costs are saved")
    return ResultTable("New sites", note, columns)


def _blocks(terms: Terms, value: SiteValue, earned: float, usual: float) -> bool:
    """Whether a site delivers little, and most of its worth is what the competitor is denied."""
    result, problem = terms.result, terms.result.problem
    site = problem.facilities[Firm.LEADER][problem.dc_names.index(value.site)]
    denied = terms.difference(value.without.follower.profit, result.follower.profit) > 0
    charge = problem.horizon.charge_to_open(Firm.LEADER, site)
    mainly = value.profit_lost > max(2 * (earned - charge), problem.tolerance)
    return terms.contested and denied and mainly and earned < max(charge, LITTLE * usual)


def closures_table(result: Result) -> ResultTable:
    """What closing each DC costs and saves."""
    terms, analysis = Terms(result), result.analysis
    owned = result.problem.facilities[Firm.LEADER].values()
    closed = [facility for facility in owned if facility.name in result.leader.closed]
    found = {value.site: value for value in analysis.closure_values} if analysis else {}
    values = [found.get(dc.name) for dc in closed]
    columns = [
        col.text("dc", "DC", [dc.name for dc in closed]),
        col.money("closing_cost", "Closing cost", [finite(dc.closing_cost) for dc in closed]),
        col.yearly(
            "running_cost", "Running cost saved", [finite(dc.running_cost) for dc in closed]
        ),
        *_value_columns(terms, values, "if kept"),
    ]
    note = "A closing cost below zero is the proceeds of a sale."
    note += _value_note(terms, values, "that DC alone stays open")
    return ResultTable("DCs that close", note, columns)
