"""Each firm's profit matrix: the follower's borrowed columns, and DCs left without figures."""

from collections.abc import Sequence

import numpy as np

from cfl_excel.model.arrays import Bools, Floats
from cfl_excel.model.problem import Problem
from cfl_excel.model.settings import Firm
from cfl_excel.model.wording import listed
from cfl_excel.workbook.reading.sources import Sources
from cfl_excel.workbook.reading.text import quoted
from cfl_excel.workbook.schema.sheets import DECISION, FOLLOWER_COST, LEADER_COST, OWNER, PROFITS


def usable_dcs(problem: Problem, firm: Firm) -> Bools:
    """`Problem.usable`, less the sites that a decision or a maximum of 0 rules out."""
    usable, builds = problem.usable(firm), problem.may_build(firm)
    for row, facility in problem.facilities[firm].items():
        usable[row] = not facility.is_new or (builds and facility.decision != "closed")
    return usable


def profit_sheets(cases: Sequence[Problem], sources: Sources) -> dict[Firm, Floats]:
    """The matrices for a problem, given as its base case and then each scenario."""
    base = cases[0]
    is_site = np.arange(len(base.dc_names)) < len(base.sites)
    usable = {firm: np.any([usable_dcs(case, firm) for case in cases], axis=0) for firm in Firm}
    matrices = {firm: _own_figures(base, firm, is_site, sources) for firm in Firm}
    leader, follower = matrices.values()

    borrowed = is_site & _empty(follower)
    if (own := sources.profits[Firm.FOLLOWER]) is not None:
        borrowed[list(own.answered)] = False
    follower[borrowed] = leader[borrowed]
    if (used := borrowed & usable[Firm.FOLLOWER]).any():
        names = [quoted(base.dc_names[dc]) for dc in np.flatnonzero(used)]
        sites = "every site" if borrowed[is_site].all() else listed(names)
        sources.log.assumptions.append(
            f"{base.settings.follower_name} has no profits of its own for {sites}, "
            f"so those of {base.settings.leader_name} apply."
        )

    if sources.log.readable(OWNER, DECISION, LEADER_COST, FOLLOWER_COST, *PROFITS.values()):
        lacking = {firm: usable[firm] & _empty(matrices[firm]) for firm in Firm}
        # Filling the leader's column mends the follower's too.
        lacking[Firm.FOLLOWER] &= ~lacking[Firm.LEADER]
        for firm in Firm:
            _report_lacking(base, firm, lacking[firm], sources)
    return matrices


def _empty(figures: Floats) -> Bools:
    return np.asarray(np.isnan(figures).all(axis=1))


def _own_figures(base: Problem, firm: Firm, is_site: Bools, sources: Sources) -> Floats:
    matrix = sources.profits[firm]
    if matrix is None:
        return np.full((len(base.dc_names), len(base.customers)), np.nan)
    foreign = ~is_site & ~base.owns(firm) & ~_empty(matrix.figures)
    for dc in np.flatnonzero(foreign).tolist():
        sources.log.warnings.add(
            matrix.title,
            matrix.heading(dc),
            "Figures for an existing DC of the other firm were ignored",
            "Check its Owner.",
            quoted(base.dc_names[dc]),
            minor=True,
        )
    matrix.figures[foreign] = np.nan
    return matrix.figures


def _report_lacking(base: Problem, firm: Firm, lacking: Bools, sources: Sources) -> None:
    matrix = sources.profits[firm]
    for dc in np.flatnonzero(lacking).tolist():
        if dc < len(base.sites):
            what, way_out = "A site", f"type n/a as its {firm} setup cost"
        else:
            what, way_out = "An existing DC", "remove it from its list"
        remedy = f"Fill in {matrix.dc_line if matrix else 'a column'} for it, or {way_out}."
        if matrix and not matrix.is_list and matrix.heading(dc) and dc >= len(base.sites):
            remedy += " If you have just added a site, check that no figures are one column off."
        sources.log.faults.add(
            sources.sheets.title(PROFITS[firm]),
            matrix.heading(dc) if matrix else (),
            f"{what} that {base.settings.name(firm)} can use has no profit for any customer",
            remedy,
            quoted(base.dc_names[dc]),
        )
