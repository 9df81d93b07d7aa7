"""Tables of what the run took from the workbook: the settings in force and the matched towns."""

from cfl_excel.model.problem import Problem
from cfl_excel.model.result import Result
from cfl_excel.model.settings import Firm, Settings
from cfl_excel.model.wording import figure
from cfl_excel.places import CREDIT
from cfl_excel.presentation.tables import columns as col
from cfl_excel.presentation.tables.table import ResultTable
from cfl_excel.presentation.terms import Terms

COLONY_SETTINGS = (
    "leader_ants",
    "follower_ants",
    "leader_q0",
    "follower_q0",
    "leader_rho",
    "follower_rho",
    "beta",
    "colony_iterations",
)
# These steer the search and leave the market as it is.
SEARCH_SETTINGS = ("time_limit", "seed", *COLONY_SETTINGS)
# Where one of these is blank, there is none.
_LIMITS = ("budget", "max_new_sites", "existing_dc", "per_customer", "profit", "delivery_distance")
_PERCENTAGES = ("discount_rate", "leader_share_today")
_WORDS = {
    "dc": "DC",
    "dcs": "DCs",
    "margin": "margin per unit",
    "cost": "cost per unit distance",
    "builds": "may build",
    "beside": "beside you",
}


def setting_label(field: str, settings: Settings) -> str:
    """A field of `Settings` in words, with the firm's own name."""
    first, *rest = (_WORDS.get(word, word) for word in field.split("_"))
    firms = {firm.lower(): settings.name(firm) for firm in Firm}
    return " ".join([firms.get(first, first[0].upper() + first[1:]), *rest])


def setting_value(field: str, value: float | str | None) -> float | str:
    """A setting as a reader would have it: a number, a percentage or words."""
    if value is None:
        return "no limit" if field.endswith(_LIMITS) else "default"
    return f"{figure(round(100 * float(value), 8))}%" if field in _PERCENTAGES else value


def settings_table(result: Result) -> ResultTable:
    """A row for each setting that shapes the market."""
    problem, settings = result.problem, result.problem.settings
    values: dict[str, float | str | None] = {"customer_choice": problem.rule.value}
    for firm in Terms(result).firms:
        values[f"{firm.lower()}_budget"] = settings.budget(firm)
        values[f"{firm.lower()}_max_new_sites"] = settings.max_new_sites(firm)
        if problem.profits_derived:
            margin, transport = settings.rates(firm)
            values |= {f"{firm.lower()}_margin": margin}
            values |= {f"{firm.lower()}_transport_cost": transport}
    values |= {
        "customers_per_existing_dc": settings.customers_per_existing_dc,
        "dcs_per_customer": problem.dcs_per_customer,
        "minimum_link_profit": problem.profit_threshold,
        "max_delivery_distance": settings.max_delivery_distance,
        **_study_settings(problem),
    }
    columns = [
        col.text("key", "", list(values)),
        col.text("setting", "Setting", [setting_label(field, settings) for field in values]),
        col.mixed("value", "Value", [setting_value(*item) for item in values.items()]),
    ]
    note = "The settings in force, with blank ones replaced by what they mean."
    return ResultTable("Settings", note, columns)


def _study_settings(problem: Problem) -> dict[str, float | str]:
    """Those that are given, or whose default shapes this problem."""
    settings, splits = problem.settings, problem.choice.splits_demand
    fields = ["years", "discount_rate", "follower_builds_beside", "distance_unit", "road_factor"]
    fields += ["halving_distance", "distance_exponent", "leader_share_today"] * splits
    fields += ["demand_factor", "plan_for", "currency"]
    values = {field: getattr(settings, field) for field in fields}
    if not splits and (problem.has_capacity or settings.deliver_from):
        values["deliver_from"] = "any DC" if problem.delivers_from_any_dc else "winning DCs"
    if problem.has_capacity:
        values["split_deliveries"] = settings.split_deliveries or "yes"
    return {field: value for field, value in values.items() if value not in (None, "")}


def towns_table(result: Result) -> ResultTable:
    """A row for each place that was found by its town's name."""
    towns = result.problem.matched_towns
    columns = [
        col.text("sheet", "Sheet", [match.sheet for match in towns]),
        col.text("name", "Name", [match.name for match in towns]),
        col.text("town", "Placed at", [match.town for match in towns]),
        col.text("region", "Region", [match.region or None for match in towns]),
        col.text("country", "Country", [match.country for match in towns]),
        col.number("latitude", "Latitude", [match.latitude for match in towns]),
        col.number("longitude", "Longitude", [match.longitude for match in towns]),
    ]
    note = f"Where each row without coordinates was placed. {CREDIT}"
    return ResultTable("Matched towns", note, columns)
