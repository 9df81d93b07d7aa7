"""Checks of the settings that change a figure for all customers or DCs at once."""

import math
import re

from cfl_excel.model.names import name_key
from cfl_excel.model.problem import Problem
from cfl_excel.workbook.reading.checks.sources import Sources
from cfl_excel.workbook.schema import sheets as schema
from cfl_excel.workbook.schema.setting_rows import FIELDS

# What each factor multiplies.
_FACTORS = {
    "demand_factor": "the demand",
    "margin_factor": "the margins",
    "setup_cost_factor": "your setup costs",
    "running_cost_factor": "your running costs",
}
_SMALL_FACTOR = 0.3
_LARGE_FACTOR = 5
_PERCENTAGE = re.compile(r"(\d+(?:[.,]\d+)?) ?(?:%|percent|pct)")
_RISE = re.compile(
    r"\+ ?\d|\b(?:up|plus|more|higher|boom|grow\w*|rise|increase\w*|surge|upside|uplift|overrun"
    r"|optimistic|wachstum|mehr|hausse|croissance|crecimiento|aumento|crescita|groei)\b"
)
_FALL = re.compile(
    r"(?<!\S)[-\u2212]\d|\b(?:down|minus|less|lower|drops?|falls?|cut|decline|decrease\w*|loss|lose"
    r"|rückgang|weniger|baisse|caída|calo|daling)\b"
)
# With one of these, a name such as 'Slow growth' or 'Down to 70%' may well mean the factor.
_QUALIFIED = re.compile(
    r"\b(?:to|of|at|no|low|slow\w*|weak\w*|negative|zero|end\w*|after|rival\w*|compet\w*)\b"
)
# The settings that a column of Customers replaces, customer by customer.
_REPLACED_BY = {
    "demand_growth": schema.GROWTH,
    "leader_margin": schema.LEADER_MARGIN,
    "follower_margin": schema.FOLLOWER_MARGIN,
}


def doubtful_factors(problem: Problem, sources: Sources) -> None:
    """Warning: a factor looks like a change, or like a percentage without its sign."""
    for attribute, what in _FACTORS.items():
        name = FIELDS[attribute].name
        for sheet, cell, factor in sources.values_of(attribute, problem):
            if sources.log.warnings.concerns(sheet, cell) and cell:
                continue  # It was typed with a plus sign, and has had its warning.
            if factor <= _SMALL_FACTOR:
                found = f"{name} is {factor:g}, which leaves {100 * factor:g}% of {what}"
                remedy = f"For {100 * factor:g}% more, type {1 + factor:g}."
                sources.log.warnings.add(sheet, cell, found, remedy)
            # A large Demand factor is the way to turn a month's figures into a year's.
            elif factor >= _LARGE_FACTOR and attribute != "demand_factor":
                found = f"{name} is {factor:g}, which makes {what} {factor:g} times as large"
                sources.log.warnings.add(sheet, cell, found, "For 20% more, type 1.2.")


def factors_against_their_scenario(problem: Problem, sources: Sources) -> None:
    """Warning: a scenario's name speaks of a change, and its factor seems to be that change."""
    table = sources.scenarios
    for scenario, record in zip(problem.scenarios, table.records, strict=True):
        for attribute in _FACTORS:
            factor, column = scenario.settings.get(attribute), FIELDS[attribute]
            if factor is None or not _SMALL_FACTOR < factor < 1:
                continue
            meant = _factor_meant(name_key(scenario.name), factor, len(scenario.settings) == 1)
            has_warning = sources.log.warnings.concerns(table.title, table.address(record, column))
            if not math.isclose(meant, factor) and not has_warning:
                found = (
                    f"{column.name} leaves {100 * factor:g}% of {_FACTORS[attribute]}, "
                    "which does not fit the scenario's name"
                )
                remedy = f"If {100 * factor:g}% is meant as a change, type {meant:g}."
                table.warn(record, column, found, remedy)


def _factor_meant(name: str, factor: float, is_only_change: bool) -> float:
    """The factor that the scenario's name suggests. `factor` is the typed one, which is below 1."""
    percentages = [float(figure.replace(",", ".")) for figure in _PERCENTAGE.findall(name)]
    is_quoted = any(math.isclose(percent, 100 * factor) for percent in percentages)
    rises, falls = bool(_RISE.search(name)), bool(_FALL.search(name))
    if _QUALIFIED.search(name) or rises == falls:
        return factor
    if rises:
        return 1 + factor if is_quoted or (is_only_change and not percentages) else factor
    return 1 - factor if is_quoted else factor


def settings_that_no_customer_uses(problem: Problem, sources: Sources) -> None:
    """Warning: a what-if changes a setting, but every customer has a figure of its own."""
    table = sources.scenarios
    for attribute, column in _REPLACED_BY.items():
        if any(getattr(customer, column.attribute) is None for customer in problem.customers):
            continue
        setting = FIELDS[attribute]
        found = f"{setting.name} has no effect here, as every customer has its own {column.name}"
        remedy = "Clear that column for the customers that should follow the setting."
        if column is not schema.GROWTH:
            remedy = "To change all margins, use Margin factor."
        cells = sources.overrides_of(attribute)
        for scenario, record in zip(problem.scenarios, table.records, strict=True):
            if attribute in scenario.settings:
                cells.append(table.address(record, setting))
        if cells:
            sources.log.warnings.add(table.title, cells, found, remedy)
