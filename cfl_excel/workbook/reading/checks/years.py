"""Checks of growth, building times, tax and phases."""

import math

from cfl_excel.model.problem import Problem
from cfl_excel.model.settings import Firm, Settings
from cfl_excel.workbook.reading.checks.case import Case
from cfl_excel.workbook.reading.checks.sources import Sources
from cfl_excel.workbook.schema import sheets as schema
from cfl_excel.workbook.schema.limits import MAX_YEARS_THAT_DIFFER
from cfl_excel.workbook.schema.setting_rows import FIELDS

_NEED_YEARS = (
    "demand_growth",
    "leader_build_years",
    "follower_build_years",
    "tax_rate",
    "asset_life",
)
_HIGH_GROWTH = 0.5
_HIGH_TAX_RATE = 0.7
# Demand that grows to more than this multiple swamps the other years' figures in every sum.
_LARGEST_DEMAND_INDEX = 1e9


def yearly_settings(settings: Settings) -> list[str]:
    """The attributes of the settings that make years differ. A 0 is the same as a blank."""
    return [name for name in _NEED_YEARS if getattr(settings, name)]


def growing_customers(problem: Problem) -> list[int]:
    """The customers that have a Growth of their own, other than 0."""
    return [at for at, customer in enumerate(problem.customers) if customer.growth]


def _years(case: Case) -> int | None:
    """The number of years, if it is given and was read."""
    return case.problem.settings.years if case.sources.settings_readable("years") else None


def options_without_years(case: Case) -> None:
    """Error: something that differs from year to year is given, but Years is blank."""
    problem = case.problem
    if problem.settings.years is not None or not case.sources.settings_readable("years"):
        return
    for attribute in yearly_settings(problem.settings):
        name = FIELDS[attribute].name
        found, remedy = f"{name} is given, but Years is blank", f"Fill in Years, or clear {name}."
        case.setting_fault([attribute, "years"], found, remedy)
    found = "A customer has a Growth, but Years is blank"
    remedy = "Fill in Years on Settings, or clear Growth."
    case.customer_fault(growing_customers(problem), schema.GROWTH, found, remedy, cause="years")
    found = "There are phases, but Years is blank"
    remedy = "Fill in Years on Settings, or clear the rows of Phases."
    case.phase_fault(range(len(problem.phases)), found, remedy, cause="years")


def too_many_years(case: Case) -> None:
    """Error: years that differ are worked out one by one, and there are too many of them."""
    years, horizon = _years(case), case.problem.horizon
    if years is None or horizon.years_are_alike:
        return
    if years > MAX_YEARS_THAT_DIFFER:
        found = (
            f"Years is {years}, but with growth, building times, tax or phases the limit is "
            f"{MAX_YEARS_THAT_DIFFER}"
        )
        case.setting_fault(["years"], found, "Type a number of years, such as 10, and not a date.")
    elif (years - 1) * math.log1p(horizon.growth.max()) > math.log(_LARGEST_DEMAND_INDEX):
        found = f"In {years} years, demand would grow more than a billion times"
        case.setting_fault(["demand_growth", "years"], found, "Lower the growth, or Years.")


def phase_after_the_last_year(case: Case) -> None:
    """Error: a phase lies outside the years."""
    years = _years(case)
    if years is not None:
        late = [at for at, phase in enumerate(case.problem.phases) if phase.year > years]
        found = f"A phase comes after the last year, as Years is {years}"
        remedy = (
            "Count the years from 1, not by the calendar. Type an earlier Year, or raise Years."
        )
        case.phase_fault(late, found, remedy, cause="years")


def opening_after_the_last_year(case: Case) -> None:
    """Error: a DC that is decided in the last phase would open too late to earn anything."""
    settings, horizon, years = case.problem.settings, case.problem.horizon, _years(case)
    decided = horizon.phase_years[-1]
    if years is None or decided > years:
        return
    for firm in Firm:
        attribute = f"{firm.lower()}_build_years"
        opening = horizon.takes_effect(firm, decided)
        # A follower without a figure of its own has the leader's, which is reported once.
        if opening > years and getattr(settings, attribute) is not None:
            found = (
                f"A DC that {settings.name(firm)} decides on in year {decided} would open in year "
                f"{opening}, but Years is {years}"
            )
            earlier = ", or move the last row of Phases to an earlier year" if decided > 1 else ""
            remedy = f"Raise Years to {opening} or more, or lower {firm} build years{earlier}."
            case.setting_fault([attribute, "years"], found, remedy)


def high_growth(problem: Problem, sources: Sources) -> None:
    """Warning: a growth is so large that it may be a percentage without its sign."""
    for sheet, cell, growth in sources.values_of("demand_growth", problem):
        if abs(growth) >= _HIGH_GROWTH:
            found = f"Demand growth is {100 * growth:g}% a year"
            remedy = f"If you mean {growth:g} percent, type {growth:g}%."
            sources.log.warnings.add(sheet, cell, found, remedy)
    table = sources.lists.customer_table
    found = f"A customer's demand changes by {_HIGH_GROWTH:.0%} or more every year"
    remedy = "A bare number is a fraction, so for 1 percent type 1%."
    for customer, record in zip(problem.customers, table.records, strict=True):
        if abs(customer.growth or 0) >= _HIGH_GROWTH:
            table.warn(record, schema.GROWTH, found, remedy)


def high_tax_rate(problem: Problem, sources: Sources) -> None:
    """Warning: the Tax rate is so high that it may be the share that is kept."""
    for sheet, cell, rate in sources.values_of("tax_rate", problem):
        if rate >= _HIGH_TAX_RATE:
            remedy = "It is the share of profit that is paid in tax, such as 25%."
            sources.log.warnings.add(sheet, cell, f"Tax rate is {100 * rate:g}%", remedy)


def later_money_without_a_limit(problem: Problem, sources: Sources) -> None:
    """Warning: a phase releases money to a firm that has no limit in year 1."""
    table = sources.phases
    columns = schema.PHASE_LEADER_BUDGET, schema.PHASE_FOLLOWER_BUDGET
    for firm, column in zip(Firm, columns, strict=True):
        rows = zip(problem.phases, table.records, strict=True)
        cells = [table.address(record, column) for phase, record in rows if phase.budget(firm)]
        if cells and problem.settings.budget(firm) is None:
            found = f"This money has no effect, as {firm} budget on Settings sets no limit"
            remedy = "Type year 1's budget on Settings. It may be 0."
            sources.log.warnings.add(table.title, cells, found, remedy)
