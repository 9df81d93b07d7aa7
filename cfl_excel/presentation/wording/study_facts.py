"""What `check` says about the years, the phases, the promise and the firm's own figures."""

import numpy as np

from cfl_excel.model.problem import Problem
from cfl_excel.model.promise import share_within
from cfl_excel.model.settings import Firm
from cfl_excel.model.wording import figure, joined, money
from cfl_excel.presentation.numbers import percent, typed_percent
from cfl_excel.presentation.terms import counted, length

_FACTORS = {
    "margin_factor": "all margins",
    "setup_cost_factor": "your setup costs",
    "running_cost_factor": "your running costs",
}


def study_facts(problem: Problem) -> dict[str, list[str]]:
    """Each label with the parts of its fact, of which it has none where the cells are blank."""
    return {
        "Own margins": _own_margins(problem),
        "Factors": _factors(problem),
        "Growth": _growth(problem),
        "Building time": _building_times(problem),
        "Tax": _tax(problem),
        "Phases": _phases(problem),
        "Announced": _announced(problem),
        "Promise": _promise(problem),
        "Overrides": [f"{name} = {value or 'blank'}" for name, value in problem.overrides],
    }


def _own_margins(problem: Problem) -> list[str]:
    counts = {
        Firm.LEADER: sum(c.leader_margin is not None for c in problem.customers),
        Firm.FOLLOWER: sum(c.follower_margin is not None for c in problem.customers),
    }
    return [
        f"{problem.settings.name(firm)} at {counted(count, 'customer')}"
        for firm, count in counts.items()
        if count
    ]


def _factors(problem: Problem) -> list[str]:
    factors = {what: getattr(problem.settings, name) for name, what in _FACTORS.items()}
    return [f"{what} x {figure(f)}" for what, f in factors.items() if f not in (None, 1)]


def _growth(problem: Problem) -> list[str]:
    horizon = problem.horizon
    if not horizon.growth.any():
        return []
    ends = sorted({float(horizon.growth.min()), float(horizon.growth.max())})
    said = [f"{' to '.join(map(typed_percent, ends))} a year"]
    if demand := np.nansum(problem.demand_in(horizon.last_year)):
        said.append(f"demand is {demand:,.0f} in year {horizon.last_year}")
    return said


def _building_times(problem: Problem) -> list[str]:
    settings = problem.settings
    firms = list(Firm) if problem.has_competitor else [Firm.LEADER]
    if not any(map(settings.build_years, firms)):
        return []
    return [f"{settings.name(f)} {counted(settings.build_years(f), 'year')}" for f in firms]


def _tax(problem: Problem) -> list[str]:
    settings = problem.settings
    if not settings.tax_rate and not settings.asset_life:
        return []
    life = "by the last year"
    if settings.asset_life:
        life = f"over {counted(settings.asset_life, 'year')}, and what is left is recovered"
    return [typed_percent(settings.tax_rate or 0.0), f"a new DC is written off {life}"]


def _phases(problem: Problem) -> list[str]:
    settings, said = problem.settings, []
    for phase in sorted(problem.phases, key=lambda phase: phase.year):
        released = [
            f"{money(phase.budget(firm), settings)} for {settings.name(firm)}"
            for firm in Firm
            if phase.budget(firm)
        ]
        said.append(f"year {phase.year} adds {' and '.join(released) or 'no money'}")
    return said


def _announced(problem: Problem) -> list[str]:
    sites = problem.settings.follower_open_sites
    return [f"{problem.settings.follower_name} builds at {joined(sites)}"] if sites else []


def _promise(problem: Problem) -> list[str]:
    if not problem.has_promise:
        return []
    settings = problem.settings
    level = typed_percent(settings.service_level or 0.0)
    reach = length(problem, settings.service_distance or 0.0)
    today = share_within(problem, problem.owns(Firm.LEADER))
    return [f"{level} of demand within {reach} of one of your DCs", f"{percent(today)} is today"]
