"""The settings that were in force, with blanks replaced by what they meant."""

from cfl_excel.model.result import Result
from cfl_excel.model.settings import Firm, Settings
from cfl_excel.presentation.tables import columns as col
from cfl_excel.presentation.tables.table import ResultTable
from cfl_excel.presentation.terms import Terms

NO_LIMIT = "no limit"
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


def setting_label(field: str, settings: Settings) -> str:
    """A field of `Settings` in words, with the firm's own name."""
    words = field.replace("dcs", "DCs").replace("_dc", "_DC").replace("_", " ")
    words = words.replace("margin", "margin per unit").replace("cost", "cost per unit distance")
    for firm in Firm:
        if words.startswith(firm.lower()):
            return settings.name(firm) + words.removeprefix(firm.lower())
    return words[0].upper() + words[1:]


def settings_table(result: Result) -> ResultTable:
    """A row for each setting that shapes the market."""
    problem, settings = result.problem, result.problem.settings
    values: dict[str, object] = {"customer_choice": problem.rule.value}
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
    }
    if settings.currency:
        values["currency"] = settings.currency
    columns = [
        col.text("key", "", list(values)),
        col.text("setting", "Setting", [setting_label(f, settings) for f in values]),
        col.mixed(
            "value", "Value", [NO_LIMIT if value is None else value for value in values.values()]
        ),
    ]
    note = "The settings in force, with blank ones replaced by what they mean."
    return ResultTable("Settings", note, columns)
