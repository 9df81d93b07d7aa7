"""The check that X and Y are not degrees."""

import numpy as np

from cfl_excel.model.arrays import Floats
from cfl_excel.model.geography import Geography
from cfl_excel.model.problem import Problem
from cfl_excel.workbook.reading.checks.coordinates import POLAR_LATITUDE
from cfl_excel.workbook.reading.checks.sources import Sources
from cfl_excel.workbook.schema.sheets import X, Y

# A road factor above this is there to turn degrees into kilometres or miles.
_CONVERTING_ROAD_FACTOR = 30


def _points(geography: Geography) -> Floats:
    """Longitude and latitude, or X and Y, of the DCs and then the customers."""
    return np.vstack([geography.dcs, geography.customers])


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
    if largest.max() > 180 or largest.min() > POLAR_LATITUDE or not span.any():
        return False
    has_decimals = (points % 1).any()
    if not has_decimals:
        return bool(span.max() < 30 and gap_to_zero.max() > 2 * span.max())
    like_a_region = span.max() < 70 and (gap_to_zero > 0.4 * span).any()
    like_the_world = low.min() < -50 and largest.max() > 1.5 * largest.min()
    return bool(like_a_region or like_the_world)
