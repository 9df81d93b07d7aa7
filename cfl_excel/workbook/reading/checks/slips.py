"""The ways in which a latitude and a longitude go wrong.

Points are rows of a longitude and a latitude.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from cfl_excel.model.arrays import Bools, Floats
from cfl_excel.model.geography import Geography
from cfl_excel.places import countries_at
from cfl_excel.workbook.schema.kinds import Field
from cfl_excel.workbook.schema.sheets import LATITUDE, LONGITUDE


class Slip(NamedTuple):
    """A mistake, and how to undo it on rows of longitude and latitude."""

    found: str
    remedy: str
    undo: Callable[[Floats], Floats]
    # The column whose cell the warning names.
    column: Field = LATITUDE


def _scaled(longitude: float, latitude: float) -> Callable[[Floats], Floats]:
    return lambda points: points * np.array([longitude, latitude])


SWAPPED = Slip(
    "Latitude and Longitude look swapped",
    "Latitude runs north and south, and Longitude east and west. In one cell the latitude comes "
    "first, unless the heading is 'Longitude, Latitude'.",
    lambda points: points[:, ::-1],
)
_SIGNS = "South and west need a minus sign; north and east have none."
WRONG_SIGNS = (
    Slip("A Longitude seems to have the wrong sign", _SIGNS, _scaled(-1, 1), LONGITUDE),
    Slip("A Latitude seems to have the wrong sign", _SIGNS, _scaled(1, -1)),
    Slip("Latitude and Longitude both seem to have the wrong sign", _SIGNS, _scaled(-1, -1)),
)
_SHIFTED = "A coordinate seems to have a lost or misplaced decimal point"
SHIFTED_POINTS = tuple(
    slip
    for shift in (0.1, 10, 0.01)
    for slip in (
        Slip(_SHIFTED, "Correct it.", _scaled(shift, 1), LONGITUDE),
        Slip(_SHIFTED, "Correct it.", _scaled(1, shift), LATITUDE),
    )
)
# The likeliest come first.
SLIPS = (SWAPPED, *WRONG_SIGNS, *SHIFTED_POINTS)

# The longitude and the latitude that geocoders give when they can find only the country.
_COUNTRY_CENTRES = {
    "Argentina": [(-63.6167, -38.4161)],
    "Australia": [(133.7751, -25.2744), (134.755, -24.7761)],
    "Brazil": [(-51.9253, -14.235), (-53.2, -10.3333)],
    "Canada": [(-106.3468, 56.1304), (-107.9917, 61.0667)],
    "China": [(104.1954, 35.8617)],
    "France": [(2.2137, 46.2276), (1.8883, 46.6034)],
    "Germany": [(10.4515, 51.1657), (10.4478, 51.1638), (10.4234, 51.0834)],
    "India": [(78.9629, 20.5937), (78.6677, 22.3511)],
    "Italy": [(12.5674, 41.8719), (12.6743, 42.6384)],
    "Japan": [(138.2529, 36.2048)],
    "Mexico": [(-102.5528, 23.6345)],
    "the Netherlands": [(5.2913, 52.1326)],
    "Poland": [(19.1451, 51.9194)],
    "South Africa": [(22.9375, -30.5595)],
    "Spain": [(-3.7492, 40.4637), (-4.838, 39.3261)],
    "Turkey": [(35.2433, 38.9637)],
    "the United Kingdom": [(-3.436, 55.3781), (-3.2766, 54.7024)],
    "the United States": [
        (-98.5795, 39.8283),
        (-95.7129, 37.0902),
        (-97.822, 37.751),
        (-100.4459, 39.7837),
    ],
}
_SAME_DEGREES = 0.0006


def country_centres(points: Floats) -> dict[int, str]:
    """The points that are a country's centre, as it is or rounded, each with that country."""
    found = {}
    for country, centres in _COUNTRY_CENTRES.items():
        for centre in centres:
            for at in np.flatnonzero(np.abs(points[:, 0] - centre[0]) < 0.01).tolist():
                forms = np.array([centre, np.round(centre, 2)])
                if (np.abs(forms - points[at]) < _SAME_DEGREES).all(axis=1).any():
                    found[at] = country
    return found


def possible_slips(point: Floats) -> tuple[list[Slip], Floats]:
    """The slips that could have given this point, and the point that was meant under each."""
    meant = np.vstack([slip.undo(point[None]) for slip in SLIPS])
    possible = are_possible(meant)
    return [slip for slip, fits in zip(SLIPS, possible, strict=True) if fits], meant[possible]


def kilometres(points: Floats, others: Floats) -> Floats:
    """The straight distances, with a row for each point and a column for each of the others."""
    return Geography(True, points, others).distances()


def countries_of(points: Floats) -> list[str]:
    """The country of each point, or `AT_SEA`."""
    return countries_at(points[:, 1], points[:, 0])


def are_possible(points: Floats) -> Bools:
    """For each row, whether it is a longitude and a latitude."""
    return np.asarray((np.abs(points) <= (180, 90)).all(axis=1))
