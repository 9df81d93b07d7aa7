"""Each firm's profit matrix, with the leader's figures where the follower has none."""

from dataclasses import replace

import numpy as np

from cfl_excel.model.arrays import Bools, Floats
from cfl_excel.model.problem import Problem
from cfl_excel.model.settings import Firm
from cfl_excel.model.wording import listed
from cfl_excel.workbook.reading.cells.text import quoted
from cfl_excel.workbook.reading.checks.case import with_scenarios
from cfl_excel.workbook.reading.checks.profits import (
    customers_with,
    given_rates,
    usable_in_any,
    without_figures,
)
from cfl_excel.workbook.reading.checks.sources import Sources
from cfl_excel.workbook.schema.setting_rows import RATES
from cfl_excel.workbook.schema.sheets import LEADER_MARGIN, PROFITS, SETTINGS


def with_profit_sheets(problem: Problem, sources: Sources) -> Problem:
    """The problem with its profit sheets, or as it is if its profits come from rates."""
    log = sources.log
    are_empty = not any(sources.profits.values()) and log.readable(*PROFITS.values())
    has_rates = given_rates(problem) or customers_with(problem, LEADER_MARGIN)
    if are_empty and (has_rates or not log.readable(*RATES, LEADER_MARGIN)):
        return problem
    if are_empty:
        _report_no_profits(sources)
    matrices = {firm: _own_figures(problem, firm, sources) for firm in Firm}
    borrowed = _sites_to_borrow(problem, matrices[Firm.FOLLOWER], sources)
    matrices[Firm.FOLLOWER][borrowed] = matrices[Firm.LEADER][borrowed]
    _state_borrowing(problem, borrowed, sources)
    return replace(problem, profit_sheets=matrices)


def _report_no_profits(sources: Sources) -> None:
    log = sources.log
    log.unreadable.update(PROFITS.values())
    remedy = (
        f"Fill in this sheet, or give each customer a Demand and fill in {RATES[0].name} "
        f"and {RATES[1].name} on '{SETTINGS.name}'.{log.or_rename('')}"
    )
    log.faults.add(sources.titles[PROFITS[Firm.LEADER]], (), "There are no profits", remedy)


def _is_site(problem: Problem) -> Bools:
    return np.arange(len(problem.dcs)) < len(problem.sites)


def _own_figures(problem: Problem, firm: Firm, sources: Sources) -> Floats:
    """The figures on the firm's sheet, without any for the existing DCs of other firms."""
    matrix = sources.profits[firm]
    if matrix is None:
        return np.full((len(problem.dcs), len(problem.customers)), np.nan)
    foreign = ~_is_site(problem) & ~problem.owns(firm) & ~without_figures(matrix.figures)
    found, remedy = "Figures for an existing DC of the other firm were ignored", "Check its Owner."
    for dc in np.flatnonzero(foreign).tolist():
        name = quoted(problem.dc_names[dc])
        sources.log.warnings.add(matrix.title, matrix.heading(dc), found, remedy, name, minor=True)
    matrix.figures[foreign] = np.nan
    return matrix.figures


def _sites_to_borrow(problem: Problem, follower_figures: Floats, sources: Sources) -> Bools:
    """The sites for which nothing is typed on the follower's sheet, not even n/a."""
    borrowed = _is_site(problem) & without_figures(follower_figures)
    if matrix := sources.profits[Firm.FOLLOWER]:
        borrowed[list(matrix.answered)] = False
    return borrowed


def _state_borrowing(problem: Problem, borrowed: Bools, sources: Sources) -> None:
    used = borrowed & usable_in_any(with_scenarios(problem), Firm.FOLLOWER)
    if not used.any():
        return
    names = [quoted(problem.dc_names[dc]) for dc in np.flatnonzero(used)]
    sites = "every site" if borrowed[_is_site(problem)].all() else listed(names)
    sources.log.assumptions.append(
        f"{problem.settings.follower_name} has no profits of its own for {sites}, "
        f"so those of {problem.settings.leader_name} apply."
    )
