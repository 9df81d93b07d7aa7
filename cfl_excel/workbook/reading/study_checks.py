"""What must hold of a study's money, capacities, groups and rule, in each case."""

from cfl_excel.model.records import OTHER, ExistingDC
from cfl_excel.model.rules import RULES
from cfl_excel.model.settings import Firm
from cfl_excel.model.wording import listed
from cfl_excel.workbook.reading.sources import CheckedCase
from cfl_excel.workbook.reading.text import quoted
from cfl_excel.workbook.schema import sheets as schema


def rules_with(ability: str) -> str:
    """The names of the rules that have this flag, as a choice."""
    return listed([f"'{name}'" for name, r in RULES.items() if getattr(r, ability)], last=" or ")


def check_study(case: CheckedCase) -> None:
    """Log each fault of the base case or of one scenario."""
    _check_money(case)
    _check_groups(case)
    if case.scenario is None:
        _check_decisions(case)
    if not case.sources.settings_readable("customer_choice"):
        return
    choice = case.problem.choice
    if choice.contested:
        _check_capacity(case)
    else:
        _refuse_what_needs_a_contest(case)


def _existing(case: CheckedCase) -> "enumerate[ExistingDC]":
    return enumerate(case.problem.existing, start=len(case.problem.sites))


def _the_rule(case: CheckedCase) -> str:
    blank = " (the default)" if case.problem.settings.customer_choice is None else ""
    return f"The rule '{case.problem.rule}'{blank}"


def _check_money(case: CheckedCase) -> None:
    problem = case.problem
    if problem.settings.discount_rate and problem.settings.years is None:
        case.setting_fault(
            ("discount_rate", "years"),
            "There is a Discount rate, but no Years to discount over",
            "Fill in Years, or clear Discount rate.",
        )
    if not problem.profits_derived and case.sources.log.readable(*schema.PROFITS.values()):
        case.dc_fault(
            case.sources.lists.dcs_with(schema.HANDLING_COST, blank=0),
            schema.HANDLING_COST.name,
            "A handling cost is given, but profits come from the profit sheets",
            "Take it off the figures there and clear it, or work from rates.",
        )


def _check_groups(case: CheckedCase) -> None:
    sites, opened = case.problem.sites, dict[str, list[int]]()
    for at, site in enumerate(sites):
        if site.group is not None and site.decision == "open":
            opened.setdefault(site.group, []).append(at)
    for group, members in opened.items():
        if len(members) > 1 and case.is_news(f"group {members}"):
            names = listed([quoted(sites[at].name) for at in members])
            found = f"The open sites {names} are alternatives, in Either-or group {quoted(group)}"
            remedy = "Open one of them at most."
            if case.scenario is not None:
                remedy += " To replace one that is open on its list, name it under Closed sites."
            case.fault(*case.opening_cells(members), found, remedy)


def _check_decisions(case: CheckedCase) -> None:
    closing = [
        at
        for at, dc in _existing(case)
        if dc.owner in (Firm.FOLLOWER, OTHER) and dc.decision not in (None, "open")
    ]
    found = "This DC is another firm's, and only your own can be closed"
    case.dc_fault(
        closing, schema.DC_DECISION.name, found, "Clear its Decision, or correct its Owner."
    )


def _check_capacity(case: CheckedCase) -> None:
    settings, lists = case.problem.settings, case.sources.lists
    if not lists.dcs_with(schema.CAPACITY):
        return
    both = "Limits are given both as Capacity and in customers"
    case.dc_fault(
        lists.dcs_with(schema.SITE_MAX_CUSTOMERS),
        schema.SITE_MAX_CUSTOMERS.name,
        both,
        "Use one kind: clear either Max customers or Capacity, on both lists.",
    )
    if settings.customers_per_existing_dc is not None:
        remedy = "Use one kind: clear either Customers per existing DC or every Capacity."
        case.setting_fault(("customers_per_existing_dc",), both, remedy)


def _refuse_what_needs_a_contest(case: CheckedCase) -> None:
    settings, rule = case.problem.settings, _the_rule(case)

    def refusal(what: str, way_out: str) -> tuple[str, str]:
        remedy = f"Set Customer choice to {rules_with('contested')}, or {way_out}."
        return f"{rule} does not allow {what}", remedy

    case.dc_fault(
        [at for at, dc in _existing(case) if (dc.owner, dc.decision) == (Firm.LEADER, "may close")],
        schema.DC_DECISION.name,
        *refusal("'may close'", "decide between 'open' and 'closed'"),
    )
    for column in (schema.GROUP, schema.CAPACITY):
        filled = case.sources.lists.dcs_with(column)
        case.dc_fault(filled, column.name, *refusal(column.name, f"clear {column.name}"))
    if settings.deliver_from is not None:
        case.setting_fault(
            ("deliver_from", "customer_choice"), *refusal("Deliver from", "clear Deliver from")
        )
    # A scenario's own plan is the best for that scenario alone, whatever Plan for says.
    if case.scenario is None and settings.plan_for not in (None, "base case"):
        words = refusal(f"Plan for '{settings.plan_for}'", "clear Plan for")
        case.setting_fault(("plan_for", "customer_choice"), *words)
