"""Places that do not fit among the others: far from them, or alone at sea."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from cfl_excel.model.arrays import Bools, Floats
from cfl_excel.places import AT_SEA, near_towns
from cfl_excel.workbook.reading.checks.slips import (
    SHIFTED_POINTS,
    WRONG_SIGNS,
    Slip,
    countries_of,
    kilometres,
    possible_slips,
)

# A place is suspect beyond this, and beyond so many times the usual distance from the middle.
_FAR_KM, _FAR_TIMES = 1_000.0, 4
# With no slip to explain it, it has to lie this far from every other, and be a rare case.
_REMOTE_KM, _REMOTE_TIMES = 3_000.0, 5
_RARE_SHARE = 0.05
# A slip is looked for only if a place is this far from every other.
_ALONE_KM, _ALONE_AT_SEA_KM = 150.0, 60.0
# Invented or offshore places are often at sea. Above this share, being at sea says nothing.
_MOST_AT_SEA = 0.15
_FEWEST_PLACES = 5
_MOST_SUSPECTS = 200


class Outlier(NamedTuple):
    """A place, the kilometres to its nearest neighbour, and any slip that would explain it."""

    place: int
    gap: float
    slip: Slip | None


def find_outliers(points: Floats, believed: Bools, candidates: Bools) -> Iterator[Outlier]:
    """The `candidates` that do not fit among the `believed` points, which include them."""
    points = np.nan_to_num(points)
    middle = middle_of(points[believed])
    distances = kilometres(middle, points)[0]
    usual = np.quantile(distances[believed], 0.5, method="lower")
    is_far = distances > max(_FAR_KM, _FAR_TIMES * usual)
    is_at_sea = _are_at_sea(points)
    expects_land = bool(is_at_sea[believed].mean() <= _MOST_AT_SEA)
    is_adrift = is_at_sea & (expects_land and _are_rare(is_at_sea[believed]))
    is_suspect = candidates & (is_far | is_adrift)
    crowd = _Crowd(points[believed & ~is_suspect], middle, expects_land)
    if not len(crowd.points):
        return
    are_rare = _are_rare(is_suspect)
    for place in np.flatnonzero(is_suspect)[:_MOST_SUSPECTS].tolist():
        gap = float(crowd.gap_to(points[[place]])[0])
        slip = crowd.slip_that_explains(points[place], gap)
        if slip is None and is_adrift[place]:
            slip = crowd.sign_that_lands(points[place], gap)
        if slip or (are_rare and crowd.is_remote(gap)):
            yield Outlier(place, gap, slip)


def _are_rare(flagged: Bools) -> bool:
    return bool(flagged.sum() <= max(1, _RARE_SHARE * len(flagged)))


@dataclass(frozen=True)
class _Crowd:
    """The places that are not suspected."""

    points: Floats
    middle: Floats
    is_on_land: bool

    @cached_property
    def radius(self) -> float:
        """The distance of the farthest from the middle."""
        return float(kilometres(self.middle, self.points).max())

    def gap_to(self, points: Floats) -> Floats:
        """The distance from each point to the nearest of the crowd."""
        return np.asarray(kilometres(points, self.points).min(axis=1))

    def is_remote(self, gap: float) -> bool:
        """Whether a place with this gap is too far away to belong."""
        is_a_crowd = len(self.points) >= _FEWEST_PLACES
        return is_a_crowd and gap > max(_REMOTE_KM, _REMOTE_TIMES * self.radius)

    def slip_that_explains(self, point: Floats, gap: float) -> Slip | None:
        """The likeliest slip without which the point would lie much nearer to the crowd."""
        if gap <= _ALONE_KM:
            return None
        slips, meant = possible_slips(point)
        fits = self.gap_to(meant) < gap / 3
        fits &= kilometres(self.middle, meant)[0] <= max(_FAR_KM, 1.5 * self.radius)
        if self.is_on_land:
            fits &= ~_are_at_sea(meant)
        # The Azores would otherwise be Spain with a misplaced decimal point.
        if gap < _FAR_KM / 2 or near_towns(point[[1]], point[[0]])[0]:
            fits &= np.array([slip not in SHIFTED_POINTS for slip in slips])
        return slips[fits.argmax()] if fits.any() else None

    def sign_that_lands(self, point: Floats, gap: float) -> Slip | None:
        """The wrong sign without which a point at sea would lie on land, among the crowd."""
        for slip in WRONG_SIGNS if gap > _ALONE_AT_SEA_KM else ():
            meant = slip.undo(point[None])
            is_among = kilometres(self.middle, meant)[0, 0] <= 1.2 * self.radius
            if is_among and not _are_at_sea(meant)[0]:
                return slip
        return None


def _are_at_sea(points: Floats) -> Bools:
    return np.asarray(np.array(countries_of(points)) == AT_SEA)


def middle_of(points: Floats) -> Floats:
    """The median point, as one row. The places may lie on both sides of longitude 180."""
    longitudes = min(points[:, 0], points[:, 0] % 360, key=np.std)
    unwrapped = np.column_stack([longitudes, points[:, 1]])
    return np.asarray(np.quantile(unwrapped, 0.5, axis=0, method="lower", keepdims=True))
