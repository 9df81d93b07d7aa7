"""What must hold of a study's money, capacities, groups and rule, in each case."""

import numpy as np

from cfl_excel.model.arrays import PRECISION
from cfl_excel.model.records import OTHER, ExistingDC
from cfl_excel.model.rules import RULES
from cfl_excel.model.rules.shared import Shared
from cfl_excel.model.settings import Firm
from cfl_excel.model.wording import listed
from cfl_excel.workbook.reading.sources import CheckedCase
from cfl_excel.workbook.reading.text import quoted
from cfl_excel.workbook.schema import sheets as schema
from cfl_excel.workbook.schema.kinds import Field

_PULL = ("halving_distance", "distance_exponent")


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
    if not choice.allows_other_firms:
        case.dc_fault(
            np.flatnonzero(case.problem.owns(OTHER)).tolist(),
            schema.OWNER.name,
            f"{_the_rule(case)} has no third firms, but a DC's Owner is {OTHER}",
            f"Set Customer choice to {rules_with('allows_other_firms')}, or remove the DC.",
        )
    if choice.contested:
        _check_capacity(case)
    else:
        _refuse_what_needs_a_contest(case)
    if choice.splits_demand:
        _check_pull(case)


def _existing(case: CheckedCase) -> "enumerate[ExistingDC]":
    return enumerate(case.problem.existing, start=len(case.problem.sites))


def _dcs_with(case: CheckedCase, column: Field) -> list[int]:
    dcs = enumerate(case.problem.dcs)
    return [at for at, dc in dcs if getattr(dc, column.attribute, None) is not None]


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
            [at for at, dc in enumerate(problem.dcs) if dc.handling_cost],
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
    settings = case.problem.settings
    if not case.problem.has_capacity:
        return
    both = "Limits are given both as Capacity and in customers"
    case.dc_fault(
        _dcs_with(case, schema.SITE_MAX_CUSTOMERS),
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
        case.dc_fault(
            _dcs_with(case, column), column.name, *refusal(column.name, f"clear {column.name}")
        )
    if settings.deliver_from is not None:
        case.setting_fault(
            ("deliver_from", "customer_choice"), *refusal("Deliver from", "clear Deliver from")
        )
    # A scenario's own plan is the best for that scenario alone, whatever Plan for says.
    if case.scenario is None and settings.plan_for not in (None, "base case"):
        words = refusal(f"Plan for '{settings.plan_for}'", "clear Plan for")
        case.setting_fault(("plan_for", "customer_choice"), *words)


def _check_pull(case: CheckedCase) -> None:
    given = [s for s in _PULL if getattr(case.problem.settings, s) is not None]
    if not given:
        case.setting_fault(
            (*_PULL, "customer_choice"),
            f"{_the_rule(case)} needs a Halving distance or a Distance exponent",
            "Fill in one. Halving distance 100 means: a DC 100 km farther away wins half as much.",
        )
    elif len(given) > 1:
        found = "Halving distance and Distance exponent are both given"
        case.setting_fault(_PULL, found, "Clear one: each says how much distance matters.")


def check_calibration(case: CheckedCase) -> None:
    """Log a `Leader share today` that no brand would give. All else must be free of faults."""
    problem, choice = case.problem, case.problem.choice
    target, name = problem.settings.leader_share_today, problem.settings.leader_name
    if target is None or not isinstance(choice, Shared) or problem.calibrated_by is not None:
        return
    settings = ("leader_share_today", *(_PULL if case.scenario else ()))
    if not problem.demand.sum():
        found = "Leader share today is a share of Demand, but every Demand is 0"
        case.setting_fault(settings, found, "Fill in the demands, or clear this setting.")
        return
    low, high = choice.share_range
    if high - low > PRECISION:
        reached = low + PRECISION < target < high - PRECISION
        reach = f"above {_percent(low)} and below {_percent(high)}"
        remedy = "Type a share in that range, or clear it."
    else:
        reached, reach, remedy = abs(target - low) <= PRECISION, _percent(low), "Clear it."
    if not reached:
        case.setting_fault(
            settings,
            f"Leader share today is {_percent(target)}, but with today's DCs the share of {name} "
            f"is {reach}, however strong its brand",
            f"{remedy} The range is narrowed by customers that only one firm can serve today: "
            "check the existing DCs, Loyal to and Max delivery distance.",
        )


def _percent(share: float) -> str:
    return f"{round(100 * share, 4):g}%"
