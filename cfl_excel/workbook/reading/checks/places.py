"""Checks that the coordinates are believable."""

import numpy as np

from cfl_excel.model.arrays import Bools, Floats
from cfl_excel.model.geography import Geography
from cfl_excel.model.problem import Problem
from cfl_excel.workbook.reading.checks.sources import Sources
from cfl_excel.workbook.schema.sheets import LATITUDE, POINT, X, Y

_FAR_KM = 1_000.0
# Hardly anyone lives beyond this latitude, while as a longitude it spans America and Asia.
_POLAR_LATITUDE = 72.0
# A road factor above this is there to turn degrees into kilometres or miles.
_CONVERTING_ROAD_FACTOR = 30


def _points(geography: Geography) -> Floats:
    """Longitude and latitude, or X and Y, of the DCs and then the customers."""
    return np.vstack([geography.dcs, geography.customers])


def _warn_of_typed_points(sources: Sources, flagged: Bools, found: str, remedy: str) -> None:
    """A town that was looked up has no typed figures to get wrong, so it is passed over."""
    if not flagged.any():
        return
    entries = [(table, record) for table in sources.lists.tables for record in table.records]
    for at in np.flatnonzero(flagged):
        table, record = entries[at]
        typed = [column for column in (LATITUDE, POINT) if not table.is_blank(record, column)]
        if typed:
            table.warn(record, typed[0], found, remedy)


def swapped_coordinates(problem: Problem, sources: Sources) -> None:
    """Warning: a place lies near a pole, or far from the others unless its numbers are swapped."""
    if problem.geography is None or not problem.geography.on_globe:
        return
    points = _points(problem.geography)
    flagged = (np.abs(points[:, 1]) > _POLAR_LATITUDE) | _nearer_if_swapped(points)
    remedy = "Latitude runs north and south, and Longitude east and west."
    _warn_of_typed_points(sources, flagged, "Latitude and Longitude look swapped", remedy)


def _nearer_if_swapped(points: Floats) -> Bools:
    known: Bools = ~np.isnan(points[:, 0]) & (points != 0).any(axis=1)
    if not known.any():
        return known
    centre = np.quantile(points[known], 0.5, axis=0, method="lower")[None]
    as_typed = Geography(True, centre, points).distances()[0]
    if_swapped = Geography(True, centre, points[:, ::-1]).distances()[0]
    typical = np.quantile(as_typed[known], 0.5, method="lower")
    outlying = known & (as_typed > max(_FAR_KM, 4 * typical))
    could_be_latitude = np.abs(points[:, 0]) <= 90
    return np.asarray(outlying & could_be_latitude & (if_swapped < as_typed / 3))


def coordinates_of_zero(problem: Problem, sources: Sources) -> None:
    """Warning: a place has latitude and longitude 0, as a failed look-up gives."""
    if problem.geography is not None and problem.geography.on_globe:
        flagged = np.asarray((_points(problem.geography) == 0).all(axis=1))
        found = "Latitude and Longitude are both 0, which is in the Atlantic"
        _warn_of_typed_points(sources, flagged, found, "Check them.")


def degrees_under_x_and_y(problem: Problem, sources: Sources) -> None:
    """Warning: the distances come from an X and a Y that look like degrees."""
    geography = problem.geography
    if geography is None or geography.on_globe or problem.distance_sheet is not None:
        return
    is_converted = (problem.settings.road_factor or 1) > _CONVERTING_ROAD_FACTOR
    if not is_converted and _look_like_degrees(_points(geography)):
        table = sources.lists.customer_table
        sources.log.warnings.add(
            table.title,
            [table.heading_address(X), table.heading_address(Y)],
            "X and Y look like degrees, but are read as a flat grid, where a degree counts as 1 "
            "and not as about 100 km",
            "If they are degrees, head them Longitude and Latitude on every list.",
        )


def _look_like_degrees(points: Floats) -> bool:
    """Degrees span a small range well away from 0, or the world. A grid starts at or around 0."""
    points = points[~np.isnan(points[:, 0])]
    # Each of these has one figure for X and one for Y.
    low, high, largest = points.min(axis=0), points.max(axis=0), np.abs(points).max(axis=0)
    span, gap_to_zero = high - low, np.fmax(low, -high)
    if largest.max() > 180 or largest.min() > _POLAR_LATITUDE or not span.any():
        return False
    has_decimals = (points % 1).any()
    if not has_decimals:
        return bool(span.max() < 30 and gap_to_zero.max() > 2 * span.max())
    like_a_region = span.max() < 70 and (gap_to_zero > 0.4 * span).any()
    like_the_world = low.min() < -50 and largest.max() > 1.5 * largest.min()
    return bool(like_a_region or like_the_world)
