"""Checks that the rule of customer choice has what it needs, and allows what is given."""

import numpy as np

from cfl_excel.model.arrays import PRECISION
from cfl_excel.model.problem import Problem
from cfl_excel.model.records import OTHER
from cfl_excel.model.rules import RULES
from cfl_excel.model.rules.shared import Shared
from cfl_excel.model.settings import Firm
from cfl_excel.model.wording import listed
from cfl_excel.workbook.reading.cells.text import word_key
from cfl_excel.workbook.reading.checks.case import Case, with_scenarios
from cfl_excel.workbook.reading.checks.profits import customers_with
from cfl_excel.workbook.reading.checks.sources import Sources
from cfl_excel.workbook.reading.checks.years import growing_customers, yearly_settings
from cfl_excel.workbook.schema import sheets as schema
from cfl_excel.workbook.schema.kinds import Field
from cfl_excel.workbook.schema.setting_rows import FIELDS

WHOLE_DEMAND = "A profit from rates is the customer's whole demand, and must count once"
# The two ways to say how much distance matters under the rule 'shared'.
_SENSITIVITIES = ("halving_distance", "distance_exponent")
_NEED_A_CONTEST = (
    "deliver_from",
    "follower_open_sites",
    "follower_max_delivery_distance",
    "service_level",
    "service_distance",
)


def rules_with(ability: str) -> str:
    """The names of the rules that have this flag, as a list to choose from."""
    names = [f"'{name}'" for name, rule in RULES.items() if getattr(rule, ability)]
    return listed(names, last=" or ")


def dcs_with(problem: Problem, column: Field) -> list[int]:
    """The DCs that have a value in this column."""
    values = (getattr(dc, column.attribute, None) for dc in problem.dcs)
    return [at for at, value in enumerate(values) if value is not None]


def _rule_name(problem: Problem) -> str:
    if problem.settings.customer_choice is None:
        return f"'{problem.rule}' (the default)"
    return f"'{problem.rule}'"


def _is_first_claim(case: Case) -> bool:
    return case.sources.settings_readable("customer_choice") and not case.problem.choice.contested


def first_claim_without_a_dc(case: Case) -> None:
    """Error: only existing DCs win customers, and the leader has none."""
    problem = case.problem
    decisions = [dc.decision for dc in problem.existing if dc.owner is Firm.LEADER]
    if problem.profits_derived or not _is_first_claim(case) or set(decisions) - {"closed"}:
        return
    if case.log.readable(schema.EXISTING, schema.EXISTING.key, schema.OWNER):
        none = "none that stays open" if decisions else "none"
        case.setting_fault(
            ["customer_choice"],
            f"Under the rule {_rule_name(problem)}, only existing DCs win customers, "
            f"and {problem.settings.leader_name} has {none}",
            f"Set Customer choice to {rules_with('contested')}, or list an open DC of yours on "
            f"'{schema.EXISTING.name}'.",
        )


def first_claim_with_rates(case: Case) -> None:
    """Error: first claim would count a customer's demand twice."""
    if case.problem.profits_derived and _is_first_claim(case):
        case.setting_fault(
            ["customer_choice"],
            f"{WHOLE_DEMAND}; 'first claim' would count it from an existing DC and again from a "
            "new one",
            f"Set Customer choice to {rules_with('contested')}, or fill in the profit sheets.",
        )


def _refusal(problem: Problem, option: str, way_out: str = "") -> tuple[str, str]:
    """What was found, and the remedy, for an option that needs a contested rule."""
    found = f"The rule {_rule_name(problem)} does not allow {option}"
    way_out = way_out or f"clear {option}"
    return found, f"Set Customer choice to {rules_with('contested')}, or {way_out}."


def columns_that_first_claim_lacks(case: Case) -> None:
    """Error: a list has something that only the contested rules allow."""
    if not _is_first_claim(case):
        return
    problem = case.problem
    may_close = [
        at
        for at, dc in enumerate(problem.existing, start=len(problem.sites))
        if dc.owner == Firm.LEADER and dc.decision == "may close"
    ]
    words = _refusal(problem, "'may close'", "decide between 'open' and 'closed'")
    case.dc_fault(may_close, schema.DC_DECISION, *words)
    for column in (schema.GROUP, schema.CAPACITY):
        case.dc_fault(dcs_with(problem, column), column, *_refusal(problem, column.name))
    case.customer_fault(growing_customers(problem), schema.GROWTH, *_refusal(problem, "Growth"))
    case.phase_fault(range(len(problem.phases)), *_refusal(problem, "Phases"))
    # Sales are compared with the base case only.
    if case.is_base:
        sales = schema.SALES_TODAY
        case.customer_fault(customers_with(problem, sales), sales, *_refusal(problem, sales.name))


def settings_that_first_claim_lacks(case: Case) -> None:
    """Error: a setting is given that only the contested rules allow."""
    if not _is_first_claim(case):
        return
    problem = case.problem
    given = [name for name in _NEED_A_CONTEST if getattr(problem.settings, name) is not None]
    for attribute in (*given, *yearly_settings(problem.settings)):
        words = _refusal(problem, FIELDS[attribute].name)
        case.setting_fault([attribute, "customer_choice"], *words)
    if problem.plan_for != "base case":
        words = _refusal(problem, f"Plan for '{problem.plan_for}'", "clear Plan for")
        case.setting_fault(["plan_for", "customer_choice"], *words)


def third_firms_under_the_wrong_rule(case: Case) -> None:
    """Error: a DC belongs to a third firm, and the rule has none."""
    problem = case.problem
    if case.sources.settings_readable("customer_choice") and not problem.choice.allows_other_firms:
        case.dc_fault(
            np.flatnonzero(problem.owns(OTHER)).tolist(),
            schema.OWNER,
            f"The rule {_rule_name(problem)} has no third firms, but a DC's Owner is {OTHER}",
            f"Set Customer choice to {rules_with('allows_other_firms')}, or remove the DC.",
        )


def shared_without_one_sensitivity(case: Case) -> None:
    """Error: the rule 'shared' has both or neither of its two settings for distance."""
    problem = case.problem
    if not problem.choice.splits_demand or not case.sources.settings_readable("customer_choice"):
        return
    given = [name for name in _SENSITIVITIES if getattr(problem.settings, name) is not None]
    if not given:
        case.setting_fault(
            [*_SENSITIVITIES, "customer_choice"],
            f"The rule {_rule_name(problem)} needs a Halving distance or a Distance exponent",
            "Fill in one. Halving distance 100 means: a DC 100 km farther away wins half as much.",
        )
    elif len(given) > 1:
        found = "Halving distance and Distance exponent are both given"
        case.setting_fault(given, found, "Clear one: each says how much distance matters.")


def share_out_of_reach(case: Case) -> None:
    """Error: no strength of brand gives the `Leader share today`.

    This works out the shares, so it runs only if there is no other fault so far.
    """
    problem, choice = case.problem, case.problem.choice
    target = problem.settings.leader_share_today
    keeps_calibration = problem.calibrated_by is not None
    if target is None or not isinstance(choice, Shared) or keeps_calibration or case.log.faults:
        return
    settings = ["leader_share_today"] if case.is_base else ["leader_share_today", *_SENSITIVITIES]
    if not problem.demand.sum():
        found = "Leader share today is a share of Demand, but every Demand is 0"
        case.setting_fault(settings, found, "Fill in the demands, or clear this setting.")
    elif miss := _miss(target, *choice.share_range):
        possible, remedy = miss
        case.setting_fault(
            settings,
            f"Leader share today is {_percent(target)}, but with today's DCs the share of "
            f"{problem.settings.leader_name} is {possible}, however strong its brand",
            f"{remedy} The range is narrowed by customers that only one firm can serve today: "
            "check the existing DCs, Loyal to and Max delivery distance.",
        )


def _miss(target: float, low: float, high: float) -> tuple[str, str] | None:
    """The range of possible shares in words, and a remedy. None if the target is among them."""
    if high - low <= PRECISION:
        return None if abs(target - low) <= PRECISION else (_percent(low), "Clear it.")
    if low + PRECISION < target < high - PRECISION:
        return None
    possible = f"above {_percent(low)} and below {_percent(high)}"
    return possible, "Type a share in that range, or clear it."


def _percent(share: float) -> str:
    return f"{round(100 * share, 4):g}%"


def competitor_that_cannot_win(problem: Problem, sources: Sources) -> None:
    """Warning: only existing DCs win customers, and the follower has none."""
    has_dc = problem.owns(Firm.FOLLOWER).any()
    if not problem.choice.contested and problem.has_competitor and not has_dc:
        found = (
            f"{problem.settings.follower_name} has no existing DC, "
            f"so under the rule '{problem.rule}' it can win no customer"
        )
        sources.log.warnings.add("", (), found, f"Consider the rule {rules_with('contested')}.")


def unused_options_of_shared(problem: Problem, sources: Sources) -> None:
    """Warning: something that only the rule 'shared' uses is given, and no case has that rule."""
    cases = with_scenarios(problem)
    if any(case.choice.splits_demand for case in cases):
        return
    found = f"This has no effect under the rule '{problem.rule}'"
    remedy = f"To use it, set Customer choice to {rules_with('splits_demand')}."
    for name in (*_SENSITIVITIES, "leader_share_today"):
        if any(getattr(case.settings, name) is not None for case in cases):
            sources.warn_of_setting(name, found, remedy, FIELDS[name].name, minor=True)
    appeal = schema.APPEAL
    for table, _ in map(sources.lists.dc_entry, dcs_with(problem, appeal)):
        cell = table.heading_address(appeal)
        sources.log.warnings.add(table.title, cell, found, remedy, appeal.name, minor=True)


def firm_named_other(problem: Problem, sources: Sources) -> None:
    """Warning: a firm is named Other, which is also the Owner of a third firm's DC."""
    table, other = sources.lists.existing_table, word_key(OTHER)
    cells = [
        table.address(record, schema.OWNER)
        for record in table.records
        if word_key(table.cell(record, schema.OWNER)) == other
    ]
    # Format 1 has no third firms, so there the word can only be the name.
    if not cells or sources.stated_format < 2:
        return
    for firm in Firm:
        if word_key(problem.settings.name(firm)) == other:
            found = f"{firm} name is '{OTHER}', so these DCs are the {firm.lower()}'s"
            remedy = f"If they are a third firm's, change {firm} name."
            sources.log.warnings.add(table.title, cells, found, remedy)
