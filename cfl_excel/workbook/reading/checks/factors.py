"""Checks of the settings that change a figure for all customers or DCs at once."""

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
            if factor <= _SMALL_FACTOR:
                found = f"{name} is {factor:g}, which leaves {100 * factor:g}% of {what}"
                remedy = f"For {100 * factor:g}% more, type {1 + factor:g}."
                sources.log.warnings.add(sheet, cell, found, remedy)
            # A large Demand factor is the way to turn a month's figures into a year's.
            elif factor >= _LARGE_FACTOR and attribute != "demand_factor":
                found = f"{name} is {factor:g}, which makes {what} {factor:g} times as large"
                sources.log.warnings.add(sheet, cell, found, "For 20% more, type 1.2.")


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
