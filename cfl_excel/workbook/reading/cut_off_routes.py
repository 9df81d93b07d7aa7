"""A Distances sheet that leaves out the routes beyond Max delivery distance, as routers do."""

from dataclasses import replace

import numpy as np

from cfl_excel.model.arrays import Bools, Floats
from cfl_excel.model.problem import Problem
from cfl_excel.model.settings import Firm
from cfl_excel.model.wording import figure
from cfl_excel.workbook.reading.cells.text import quoted
from cfl_excel.workbook.reading.checks.case import with_scenarios
from cfl_excel.workbook.reading.checks.distances import possible_links
from cfl_excel.workbook.reading.checks.sources import Sources
from cfl_excel.workbook.schema import sheets as schema

# The longest route of a list that was cut off comes at least this close to the limit.
_CLOSE_TO_THE_LIMIT = 2 / 3
# With no map to tell, the gaps get a warning unless it comes this close.
_RIGHT_AT_THE_LIMIT = 0.9
# Roads vary, so a route is surely within the limit only if the map puts it below this share of it.
_SURELY_WITHIN = 0.8


def with_cut_off_routes(problem: Problem, sources: Sources) -> Problem:
    """The problem under Missing distances 'no link', if the gaps lie beyond the longest delivery.

    That is so if the map shows it, or if the sheet's distances end just short of the limit.
    """
    sheet, limit = problem.distance_sheet, _longest_delivery(problem)
    if sheet is None or limit is None or problem.settings.missing_distances or sources.log.faults:
        return problem
    gaps = _gaps(problem, sheet)
    if not gaps.any():
        return problem
    longest = float(sheet[np.isfinite(sheet)].max())
    estimates = _estimates(problem, sheet)
    is_shown_by_map = bool((estimates[gaps] > _SURELY_WITHIN * limit).all())
    if not (is_shown_by_map or _ends_near(limit, longest, gaps)):
        return problem
    sources.log.assumptions.append(
        f"The {gaps.sum():,} routes that the Distances sheet leaves out are taken to be longer "
        f"than the Max delivery distance of {figure(limit)}, so Missing distances is 'no link'."
    )
    _warn_of_near_gaps(problem, gaps & (estimates <= _SURELY_WITHIN * limit), sources)
    if longest < _RIGHT_AT_THE_LIMIT * limit:
        _warn_of_unexplained_gaps(problem, gaps & np.isnan(estimates), longest, sources)
    _warn_of_longer_limits(problem, max(limit, longest), sources)
    return replace(problem, settings=replace(problem.settings, missing_distances="no link"))


def _gaps(problem: Problem, sheet: Floats) -> Bools:
    """The pairs that need a distance and have none. A sheet without any distance has no gaps."""
    blanks: Bools = np.isnan(sheet)
    if not blanks.any() or not np.isfinite(sheet).any():
        return np.zeros_like(blanks)
    return blanks & possible_links(problem)


def _ends_near(limit: float, longest: float, gaps: Bools) -> bool:
    has_every_dc = not gaps.all(axis=1).any()
    return has_every_dc and _CLOSE_TO_THE_LIMIT * limit <= longest <= limit


def _longest_delivery(problem: Problem) -> float | None:
    """The longer of the two firms' limits. None if either has no limit."""
    limits = [problem.longest_delivery(firm) for firm in Firm]
    return None if None in limits else max(limit or 0.0 for limit in limits)


def _estimates(problem: Problem, sheet: Floats) -> Floats:
    """The map's distances, scaled to fit those that are given. NaN where there is no map."""
    on_map = problem.map_distances()
    if on_map is None or not (both := np.isfinite(sheet) & (on_map > 0)).any():
        return np.full(sheet.shape, np.nan)
    return np.asarray(on_map * np.median(sheet[both] / on_map[both]))


def _warn_of_near_gaps(problem: Problem, near: Bools, sources: Sources) -> None:
    found = (
        "A route is left out and so is barred, though the map puts it within Max delivery distance"
    )
    _warn_of_routes(problem, near, found, sources)


def _warn_of_unexplained_gaps(
    problem: Problem, gaps: Bools, longest: float, sources: Sources
) -> None:
    found = (
        "A route is left out and so is barred, though it may lie within Max delivery distance, "
        f"as the longest on the sheet is only {figure(longest)}"
    )
    _warn_of_routes(problem, gaps, found, sources)


def _warn_of_routes(problem: Problem, routes: Bools, found: str, sources: Sources) -> None:
    remedy = "Add it, or confirm this by setting Missing distances to 'no link'."
    for dc, customer in np.argwhere(routes).tolist():
        route = f"{quoted(problem.dc_names[dc])} to {quoted(problem.customers[customer].name)}"
        sources.log.warnings.add(sources.titles[schema.DISTANCES], (), found, remedy, route)


def _warn_of_longer_limits(problem: Problem, cut_off: float, sources: Sources) -> None:
    found = (
        f"A scenario allows longer deliveries, but the Distances sheet ends at {figure(cut_off)}, "
        "so longer routes stay barred"
    )
    remedy = "Add the longer routes, or set Missing distances to 'from the map'."
    table = sources.scenarios
    for case, record in zip(with_scenarios(problem)[1:], table.records, strict=True):
        limit = _longest_delivery(case)
        if (limit is None or limit > cut_off) and case.settings.missing_distances != "from the map":
            table.warn(record, table.sheet.key, found, remedy)
