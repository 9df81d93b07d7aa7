"""Settings in words, under the names that the workbook's schema gives them."""

from collections import defaultdict

from cfl_excel.model.problem import Problem
from cfl_excel.model.records import Scenario, Site
from cfl_excel.model.settings import Firm, Settings
from cfl_excel.model.wording import figure, joined
from cfl_excel.presentation.numbers import typed_percent
from cfl_excel.presentation.terms import named
from cfl_excel.workbook.schema import kinds
from cfl_excel.workbook.schema.setting_rows import ADVANCED_GROUP, FIELDS, GROUPS

COLONY_SETTINGS = tuple(field.attribute for field in GROUPS[ADVANCED_GROUP])
# These steer the search and leave the market as it is. They are among the solver's details.
SEARCH_SETTINGS = ("time_limit", "seed", *COLONY_SETTINGS)
# The names are in every label, and the towns have a table of their own.
_SHOWN_ELSEWHERE = ("leader_name", "follower_name", "country", *SEARCH_SETTINGS)
_ONLY_WHERE_DEMAND_IS_SHARED = ("halving_distance", "distance_exponent", "leader_share_today")
# A scenario is always planned for itself, and these others change no figure.
_NO_CHANGE_TO_A_MARKET = ("plan_for", "currency", "money_scale")
# By the decision, and whether it is on a site or on an existing DC.
_VERBS = {
    ("open", True): "open",
    ("open", False): "keep",
    ("closed", True): "not open",
    ("closed", False): "close",
}


def setting_label(attribute: str, settings: Settings) -> str:
    """A setting's name, with the firm's own name in place of Leader or Follower."""
    first_word, _, rest = FIELDS[attribute].name.partition(" ")
    if first_word in tuple(Firm):
        return f"{settings.name(Firm(first_word))} {rest}"
    return FIELDS[attribute].name


def setting_value(attribute: str, value: object) -> float | str:
    """A setting as a reader would have it: a number, a percentage or words."""
    kind = FIELDS[attribute].kind
    if value is None:
        is_limit = kinds.NO_LIMIT in (FIELDS[attribute].blank, *kind.synonyms)
        return kinds.NO_LIMIT if is_limit else "default"
    if isinstance(value, tuple):
        return joined(value)
    if not isinstance(value, int | float):
        return str(value)
    return typed_percent(value) if "percentage" in kind.expects else value


def _resolved(problem: Problem) -> dict[str, object]:
    """The settings that shape this problem even where they are blank, with what then holds."""
    settings = problem.settings
    values: dict[str, object] = {
        "customer_choice": problem.rule.value,
        "customers_per_existing_dc": settings.customers_per_existing_dc,
        "dcs_per_customer": problem.dcs_per_customer,
        "minimum_link_profit": problem.profit_threshold,
        "max_delivery_distance": settings.max_delivery_distance,
    }
    for firm in Firm:
        prefix = firm.lower()
        values[f"{prefix}_budget"] = settings.budget(firm)
        values[f"{prefix}_max_new_sites"] = settings.max_new_sites(firm)
        rates = zip(("margin", "transport_cost"), settings.rates(firm), strict=True)
        values |= {f"{prefix}_{name}": rate for name, rate in rates if rate is not None}
    if problem.has_capacity:
        values["deliver_from"] = "any DC" if problem.delivers_from_any_dc else "winning DCs"
        values["split_deliveries"] = settings.split_deliveries or "yes"
    return values


def _applies(problem: Problem, attribute: str) -> bool:
    """Whether a setting belongs in the table, as it has an effect in this market."""
    if attribute in _SHOWN_ELSEWHERE:
        return False
    if attribute in _ONLY_WHERE_DEMAND_IS_SHARED:
        return problem.choice.splits_demand
    if attribute == "deliver_from":
        return not problem.choice.splits_demand
    if attribute.startswith("follower_") and attribute != "follower_builds_beside":
        return problem.has_competitor
    return True


def settings_in_force(problem: Problem) -> dict[str, object]:
    """Each setting that is given, or whose default shapes the market, in the schema's order."""
    typed = {attribute: getattr(problem.settings, attribute) for attribute in FIELDS}
    known = {name: value for name, value in typed.items() if value not in (None, "", ())}
    known |= _resolved(problem)
    return {name: known[name] for name in FIELDS if name in known and _applies(problem, name)}


def setting_text(attribute: str, value: object) -> str:
    """A setting's value as text."""
    shown = setting_value(attribute, value)
    return shown if isinstance(shown, str) else figure(shown)


def differing_settings(one: Settings, other: Settings) -> list[str]:
    """The settings that are typed differently, in the schema's order."""
    return [name for name in FIELDS if getattr(one, name) != getattr(other, name)]


def changed_settings(base: Problem, what_if: Problem) -> list[str]:
    """The settings that a scenario gives another value, where that has an effect."""
    before, after = settings_in_force(base), settings_in_force(what_if)

    def meaning(name: str, values: dict[str, object]) -> str:
        value = values.get(name)
        return FIELDS[name].blank if value is None else setting_text(name, value)

    typed = differing_settings(base.settings, what_if.settings)
    changed = [name for name in typed if meaning(name, before) != meaning(name, after)]
    # One form of pull clears the other, which is no change of its own.
    cleared = [name for name in _ONLY_WHERE_DEMAND_IS_SHARED[:2] if name not in after]
    return [name for name in changed if name not in (*cleared, *_NO_CHANGE_TO_A_MARKET)]


def scenario_changes(base: Problem, what_if: Problem, scenario: Scenario) -> str:
    """What a scenario changes, in words; '' if it has the market and the choices of `base`."""
    settings = what_if.settings
    said = [
        f"{setting_label(name, settings)}: {setting_text(name, getattr(settings, name))}"
        for name in changed_settings(base, what_if)
    ]
    for verb, names in _new_choices(base, scenario).items():
        said.append(f"Must {verb} {named(names)}")
    is_calibrated = what_if.choice.splits_demand and settings.leader_share_today is not None
    if said and is_calibrated and what_if.calibrated_by is None:
        said.append("the brand is calibrated anew")
    return "; ".join(said)


def _new_choices(base: Problem, scenario: Scenario) -> dict[str, list[str]]:
    """The DCs that a scenario decides otherwise than the workbook does, by what it does to them."""
    dcs = {dc.name: dc for dc in base.dcs}
    choices = defaultdict(list)
    for decision, names in (("open", scenario.open_sites), ("closed", scenario.closed_sites)):
        for name in names:
            is_site = isinstance(dcs[name], Site)
            blank_means = None if is_site else "open"
            if decision != (dcs[name].decision or blank_means):
                choices[_VERBS[decision, is_site]].append(name)
    return choices
