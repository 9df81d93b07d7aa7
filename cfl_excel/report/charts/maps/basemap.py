"""What lies under a map: land, sea, borders and the scale bar. It knows nothing of results.

basemap = Basemap(geography)
view = basemap.view(width=880, tallest=640)
canvas = basemap.draw(view)
customers = view.pixels(basemap.customers)
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from cfl_excel.model.arrays import Bools, Floats
from cfl_excel.model.geography import KM_A_MILE, Geography
from cfl_excel.presentation.numbers import exact_decimals, in_full
from cfl_excel.presentation.palette import MUTED
from cfl_excel.report.charts import paths
from cfl_excel.report.charts.canvas import Canvas, Paint
from cfl_excel.report.charts.clipping import Box, clip_polygon
from cfl_excel.report.charts.maps import outlines
from cfl_excel.report.charts.maps.projection import MillerProjection, projection_for
from cfl_excel.report.charts.text import TINY

SEA, LAND = "#DEEAF3", "#FCFCFA"
COUNTRY_BORDER, PROVINCE_BORDER = "#A9B5C1", "#CCD3DB"
# The outlines are good to a few kilometres. On a closer view they would put a port in the sea.
SMALLEST_OUTLINED_KM = 60
# On a map of the world, provinces and lakes would only be a blur.
MOST_KM_A_PIXEL_FOR_DETAIL = 25
FINEST_DETAIL_PIXELS = 1.2


def has_place(points: Floats) -> Bools:
    """For each row, whether its coordinates are known."""
    return np.asarray(~np.isnan(points).any(axis=1))


@dataclass(frozen=True)
class Viewport:
    """Which part of the plane a canvas shows."""

    width: float
    height: float
    centre: Floats
    pixels_per_unit: float

    def pixels(self, points: Floats) -> Floats:
        """Points of the plane as pixels from the top left corner."""
        right_and_down = (points - self.centre) * [1, -1]
        middle = np.array([self.width, self.height]) / 2
        return np.asarray(middle + right_and_down * self.pixels_per_unit)


class Basemap:
    """DCs and customers on a plane, with NaN where a place is unknown.

    The plane is in kilometres for places on the globe, and else in the units of X and Y.
    """

    def __init__(self, geography: Geography) -> None:
        places = np.vstack([geography.dcs, geography.customers])
        known = has_place(places)
        self.projection = projection_for(places[known]) if geography.on_globe else None
        self.dcs = self.project(geography.dcs)
        self.customers = self.project(geography.customers)
        on_plane = self.project(places[known])
        self._low = on_plane.min(axis=0)
        self._high = on_plane.max(axis=0)
        self._extent = float((self._high - self._low).max()) or 1.0

    def project(self, points: Floats) -> Floats:
        """Any points, given as the geography gives its own, on the plane."""
        return self.projection.project(points) if self.projection else points

    @property
    def has_outlines(self) -> bool:
        """Whether countries are drawn."""
        return self.projection is not None and self._extent >= SMALLEST_OUTLINED_KM

    def view(self, width: float, tallest: float) -> Viewport:
        """The largest view of all the places that fits this size."""
        margin = min(14 + 0.025 * width, 0.06 * tallest)
        span = np.maximum(self._high - self._low, self._extent / 100)
        room = np.array([width, tallest]) - 2 * margin
        pixels_per_unit = float((room / span).min())
        height = max(span[1] * pixels_per_unit + 2 * margin, tallest / 2)
        return Viewport(width, round(height), (self._low + self._high) / 2, pixels_per_unit)

    def draw(self, view: Viewport) -> Canvas:
        """A new canvas with the land and the sea on it."""
        canvas = Canvas(view.width, view.height)
        background = SEA if self.has_outlines else LAND
        canvas.rectangle(0, 0, view.width, view.height, Paint(background))
        if not self.has_outlines:
            return canvas
        canvas.path(_areas(self._countries, view), Paint(LAND, COUNTRY_BORDER, 0.7))
        if 1 / view.pixels_per_unit <= MOST_KM_A_PIXEL_FOR_DETAIL:
            borders = "".join(map(paths.polyline, _in_view(self._province_borders, view)))
            canvas.path(borders, Paint(stroke=PROVINCE_BORDER, stroke_width=0.7))
            canvas.path(_areas(self._lakes, view), Paint(SEA, COUNTRY_BORDER, 0.5))
        return canvas

    def draw_scale_bar(self, canvas: Canvas, view: Viewport, unit: str) -> Box | None:
        """Returns the room it takes. A map of the world has no single scale, and gets no bar."""
        if isinstance(self.projection, MillerProjection):
            return None
        pixels_per_unit = view.pixels_per_unit
        if self.projection and unit == "miles":
            pixels_per_unit *= KM_A_MILE
        length = _round_down(view.width / 7 / pixels_per_unit)
        text = f"{in_full(length, exact_decimals(length))} {unit}"
        left, right, y = 10, 10 + length * pixels_per_unit, view.height - 11
        canvas.rectangle(left, y - 1, right - left, 2, Paint(MUTED))
        canvas.text(right + 5, y, text, TINY, MUTED)
        return Box(left - 2, y - 8, right + 7 + TINY.width(text), y + 8)

    @cached_property
    def _countries(self) -> list[Floats]:
        return self._project_outlines(outlines.country_rings())

    @cached_property
    def _province_borders(self) -> list[Floats]:
        return self._project_outlines(outlines.province_borders())

    @cached_property
    def _lakes(self) -> list[Floats]:
        return self._project_outlines(outlines.lake_rings())

    def _project_outlines(self, on_globe: list[Floats]) -> list[Floats]:
        return self.projection.project_outlines(on_globe) if self.projection else []


def _areas(rings: list[Floats], view: Viewport) -> str:
    """The path of those parts of closed outlines that are in view."""
    # A little beyond the canvas, so that the line along the cut is not seen.
    frame = Box(-5, -5, view.width + 5, view.height + 5)
    clipped = (clip_polygon(ring, frame) for ring in _in_view(rings, view))
    return "".join(paths.polygon(corners) for corners in clipped if len(corners) > 3)


def _in_view(lines: list[Floats], view: Viewport) -> list[Floats]:
    """The lines that may cross the view, in pixels and without detail too fine to see."""
    if not lines:
        return []
    # There are thousands of lines, so all their extents are found at once.
    points = view.pixels(np.concatenate(lines))
    ends = np.cumsum([len(line) for line in lines])
    starts = np.append(0, ends[:-1])
    lowest, highest = np.minimum.reduceat(points, starts), np.maximum.reduceat(points, starts)
    may_cross = ((highest > 0) & (lowest < [view.width, view.height])).all(axis=1)
    shown = []
    for start, end in zip(starts[may_cross], ends[may_cross], strict=True):
        line = points[start:end]
        cells = np.round(line / FINEST_DETAIL_PIXELS)
        enters_new_cell = np.diff(cells, axis=0, prepend=np.inf).any(axis=1)
        shown.append(line[enters_new_cell])
    return shown


def _round_down(length: float) -> float:
    """To 1, 2 or 5 times a power of ten."""
    decade = 10.0 ** math.floor(math.log10(length))
    return max(factor * decade for factor in (1, 2, 5) if factor * decade <= length * 1.001)
