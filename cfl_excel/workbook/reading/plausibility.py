"""Warnings about a valid problem that is probably not what the planner meant."""

import numpy as np

from cfl_excel.model.arrays import PRECISION, Bools, Floats
from cfl_excel.model.geography import Geography
from cfl_excel.model.problem import Problem
from cfl_excel.model.settings import Firm
from cfl_excel.model.wording import figure
from cfl_excel.workbook.reading.profits import usable_dcs
from cfl_excel.workbook.reading.sources import Sources
from cfl_excel.workbook.reading.study_checks import rules_with
from cfl_excel.workbook.reading.text import quoted
from cfl_excel.workbook.reading.totals import total_rows
from cfl_excel.workbook.schema.sheets import DISTANCES, LATITUDE, LEADER_COST, POINT, X, Y

_FAR_KM = 1_000.0
# Hardly anyone lives beyond this latitude, while as a longitude it spans America and Asia.
_POLAR = 72.0


def check_plausibility(problem: Problem, sources: Sources) -> None:
    """Log a warning for each thing that looks wrong."""
    for firm in Firm:
        _check_budget(problem, firm, sources)
    _check_totals(problem, sources)
    _check_reach(problem, sources)
    _check_payback(problem, sources)
    _check_distances(problem, sources)
    # A road factor this large is there to turn degrees into kilometres or miles.
    converted = (problem.settings.road_factor or 1) > 30
    if problem.geography is not None and problem.geography.on_globe:
        _check_coordinates(problem.geography, sources)
    elif problem.geography is not None and problem.distance_sheet is None and not converted:
        _check_flat_coordinates(problem.geography, sources)


def _check_budget(problem: Problem, firm: Firm, sources: Sources) -> None:
    budget = problem.settings.budget(firm)
    usable = zip(problem.sites, usable_dcs(problem, firm), strict=False)
    costs = [site.cost(firm) or 0.0 for site, may_open in usable if may_open]
    if budget is not None and costs and min(costs) > budget * (1 + PRECISION):
        sources.log.warnings.add(
            sources.settings.title,
            sources.setting_cells(f"{firm.lower()}_budget"),
            f"{firm} budget, {figure(budget)}, buys no site: "
            f"the cheapest costs {figure(min(costs))}",
            "Check that budget and costs are in the same unit.",
            minor=True,
        )
    may_close = any(f.decision is None and not f.is_new for f in problem.facilities[firm].values())
    if firm is Firm.LEADER and not costs and not may_close:
        found = f"{problem.settings.leader_name} may open no site, so there is nothing to choose"
        remedy = "Check Leader max new sites, and the sites' costs and Decision."
        sources.log.warnings.add("", (), found, remedy, minor=True)


def _check_totals(problem: Problem, sources: Sources) -> None:
    """A row of sums that is listed everywhere passes for one more customer or site."""
    lists, profits = sources.lists, list((problem.profit_sheets or {}).values())
    demands = np.array([customer.demand or 0.0 for customer in problem.customers])
    tables = [(lists.customer_table, np.vstack([demands, *profits]).T)]
    # Costs alone are often round, and add up by chance.
    if profits:
        tables.append((lists.site_table, np.hstack([p[: len(problem.sites)] for p in profits])))
    for table, figures in tables:
        for at in sorted(total_rows(figures)):
            sources.log.warnings.add(
                table.title,
                table.address(table.records[at]),
                f"This {table.sheet.key.name.lower()}'s figures are the sum of others', "
                "so it may be a total that is counted on top of them",
                "If it is, delete it here and on the profit and distance sheets.",
                quoted(table.records[at].name),
            )


def _check_reach(problem: Problem, sources: Sources) -> None:
    served = np.zeros(len(problem.customers), dtype=bool)
    # Under first claim, a new DC serves only customers that an existing one has claimed.
    claims = not problem.choice.contested
    for firm in Firm:
        dcs = problem.owns(firm) if claims else usable_dcs(problem, firm)
        dcs[[row for row, f in problem.facilities[firm].items() if f.decision == "closed"]] = False
        served |= ~np.isnan(problem.links[firm][dcs]).all(axis=0)
    table = sources.lists.customer_table
    for at in np.flatnonzero(~served):
        sources.log.warnings.add(
            table.title,
            table.address(table.records[at]),
            "Neither firm can serve this customer",
            "Check its profits and Loyal to, and the limits on profit and distance.",
            quoted(table.records[at].name),
            minor=True,
        )
    if claims and problem.has_competitor and not problem.owns(Firm.FOLLOWER).any():
        found = (
            f"{problem.settings.follower_name} has no existing DC, "
            f"so under the rule '{problem.rule}' it can win no customer"
        )
        sources.log.warnings.add("", (), found, f"Consider the rule {rules_with('contested')}.")


def _check_distances(problem: Problem, sources: Sources) -> None:
    if problem.distance_sheet is None or len(problem.customers) < 2:
        return
    for dc in np.flatnonzero((problem.distance_sheet == 0).all(axis=1)):
        sources.log.warnings.add(
            DISTANCES.name,
            (),
            "Every customer is at distance 0 from this DC",
            "Fill in its distances, or empty the sheet to use coordinates.",
            quoted(problem.dc_names[dc]),
        )


def _check_payback(problem: Problem, sources: Sources) -> None:
    sites = np.flatnonzero(usable_dcs(problem, Firm.LEADER)[: len(problem.sites)])
    most = np.fmax(problem.links[Firm.LEADER][sites], 0.0).sum(axis=1)
    candidates = [problem.facilities[Firm.LEADER][site] for site in sites.tolist()]
    charges = [problem.horizon.charge_to_open(Firm.LEADER, site) for site in candidates]
    if len(sites) and (most < charges).all():
        table, years = sources.lists.site_table, problem.settings.years
        running = any(problem.sites[site].leader_running_cost for site in sites)
        costs = "setup and running costs" if running else "setup cost"
        within = "" if years is None else f" in {years} year{'s' * (years > 1)}"
        period = (
            "Check that costs and profits are in the same unit and cover the same period; "
            "to spread a setup cost over several years, fill in Years."
            if years is None
            else "Check that profits and running costs are a year's, and in the setup costs' unit."
        )
        sources.log.warnings.add(
            table.title,
            [table.address(table.records[site], LEADER_COST) for site in sites],
            f"No site earns its {costs} back{within}, even with every customer",
            period,
        )


def _check_coordinates(geography: Geography, sources: Sources) -> None:
    points = np.vstack([geography.dcs, geography.customers])
    known = ~np.isnan(points[:, 0])
    unset = (points == 0).all(axis=1)
    polar = np.abs(points[:, 1]) > _POLAR
    entries = [(table, record) for table in sources.lists.tables for record in table.records]
    for flagged, found, remedy in (
        (
            polar | _nearer_if_swapped(points, known & ~unset),
            "Latitude and Longitude look swapped",
            "Latitude runs north and south, and Longitude east and west.",
        ),
        (unset, "Latitude and Longitude are both 0, which is in the Atlantic", "Check them."),
    ):
        for at in np.flatnonzero(flagged):
            table, record = entries[at]
            # A town that was looked up has no typed figures to get wrong.
            for column in [c for c in (LATITUDE, POINT) if not table.is_blank(record, c)][:1]:
                cell = table.address(record, column)
                sources.log.warnings.add(table.title, cell, found, remedy, quoted(record.name))


def _check_flat_coordinates(geography: Geography, sources: Sources) -> None:
    """Degrees span a small range well away from 0, or the world; a grid starts at or around 0."""
    points = np.vstack([geography.dcs, geography.customers])
    points = points[~np.isnan(points[:, 0])]
    low, high = points.min(axis=0), points.max(axis=0)
    reach = np.abs(points).max(axis=0)
    if reach.max() > 180 or reach.min() > _POLAR:
        return
    span, clearance = high - low, np.fmax(low, -high)
    if (points % 1).any():
        regional = span.max() < 70 and (clearance > 0.4 * span).any()
        like_degrees = regional or (low.min() < -50 and reach.max() > 1.5 * reach.min())
    else:
        like_degrees = span.max() < 30 and clearance.max() > 2 * span.max()
    if like_degrees and span.any():
        table = sources.lists.customer_table
        sources.log.warnings.add(
            table.title,
            [table.heading_address(column) for column in (X, Y) if column in table.columns],
            "X and Y look like degrees, but are read as a flat grid, where a degree counts as 1 "
            "and not as about 100 km",
            "If they are degrees, head them Longitude and Latitude on every list.",
        )


def _nearer_if_swapped(points: Floats, known: Bools) -> Bools:
    """The places that lie far from most others, but among them once their numbers are swapped."""
    if not known.any():
        return known
    centre = np.quantile(points[known], 0.5, axis=0, method="lower")[None]
    away = Geography(True, centre, points).distances()[0]
    swapped = Geography(True, centre, points[:, ::-1]).distances()[0]
    usual = np.quantile(away[known], 0.5, method="lower")
    outlying = known & (away > max(_FAR_KM, 4 * usual))
    return np.asarray(outlying & (swapped < away / 3) & (np.abs(points[:, 0]) <= 90))
