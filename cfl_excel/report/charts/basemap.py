"""What lies under a map: its extent, its countries and its scale bar."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from cfl_excel.model.arrays import Floats
from cfl_excel.model.geography import KM_A_MILE, Geography
from cfl_excel.presentation.numbers import exact_decimals, in_full
from cfl_excel.presentation.palette import MUTED
from cfl_excel.report.charts import paths
from cfl_excel.report.charts.canvas import Canvas, Paint
from cfl_excel.report.charts.clipping import Box, clip_polygon
from cfl_excel.report.charts.countries import country_rings
from cfl_excel.report.charts.projection import AzimuthalProjection, projection_for
from cfl_excel.report.charts.text import Font

SEA, LAND, BORDER = "#DEEAF3", "#FCFCFA", "#B3BEC9"
# The outlines are good to a few kilometres. On a closer view they would put a port in the sea.
SMALLEST_OUTLINED_KM = 60


@dataclass(frozen=True)
class Viewport:
    """Where the plane lies on a canvas."""

    width: float
    height: float
    centre: Floats
    scale: float

    def pixels(self, points: Floats) -> Floats:
        """Points of the plane as pixels from the top left corner."""
        offset = (points - self.centre) * [self.scale, -self.scale]
        return np.asarray(offset + np.array([self.width, self.height]) / 2)


class Basemap:
    """DCs and customers on a plane, with NaN where a place is unknown."""

    def __init__(self, geography: Geography) -> None:
        places = np.vstack([geography.dcs, geography.customers])
        known = ~np.isnan(places).any(axis=1)
        self.projection = projection_for(places[known]) if geography.on_globe else None
        flat = np.full(places.shape, np.nan)
        flat[known] = self.projection.project(places[known]) if self.projection else places[known]
        self.dcs, self.customers = np.split(flat, [len(geography.dcs)])
        self._low, self._high = flat[known].min(axis=0), flat[known].max(axis=0)
        self._extent = float((self._high - self._low).max()) or 1.0

    @property
    def outlined(self) -> bool:
        """Whether countries are drawn."""
        return self.projection is not None and self._extent >= SMALLEST_OUTLINED_KM

    def view(self, width: float, tallest: float) -> Viewport:
        """The largest view of all the places that fits this size."""
        margin = 14 + 0.025 * width
        span = np.maximum(self._high - self._low, self._extent / 100)
        scale = float(((np.array([width, tallest]) - 2 * margin) / span).min())
        height = max(round(span[1] * scale + 2 * margin), round(tallest / 2))
        return Viewport(width, height, (self._low + self._high) / 2, scale)

    @cached_property
    def _outlines(self) -> list[Floats]:
        if self.projection is None:
            return []
        # No view reaches further than this beyond the places, whatever its shape.
        low, high = self._low - 1.5 * self._extent, self._high + 1.5 * self._extent
        outlines = self.projection.outlines(country_rings())
        return [o for o in outlines if (o.max(axis=0) > low).all() and (o.min(axis=0) < high).all()]

    def draw(self, canvas: Canvas, view: Viewport) -> None:
        """Sea and land."""
        canvas.rectangle(0, 0, view.width, view.height, Paint(SEA if self.outlined else LAND))
        if not self.outlined:
            return
        frame = Box(-5, -5, view.width + 5, view.height + 5)
        shapes = [_clipped(view.pixels(outline), frame) for outline in self._outlines]
        canvas.path("".join(shapes), Paint(LAND, BORDER, 0.7))

    def draw_scale_bar(self, canvas: Canvas, view: Viewport, unit: str) -> list[Box]:
        """Returns the room it takes. A map of the world has no single scale, and gets no bar."""
        if not isinstance(self.projection, AzimuthalProjection | None):
            return []
        scale = view.scale * (KM_A_MILE if self.projection and unit == "miles" else 1)
        most = view.width / 7 / scale
        decade = 10.0 ** math.floor(math.log10(most))
        length = max(step * decade for step in (1, 2, 5) if step * decade <= most * 1.001)
        text = f"{in_full(length, exact_decimals(length))} {unit}"
        pixels, y = length * scale, view.height - 11
        canvas.rectangle(10, y - 1, pixels, 2, Paint(MUTED))
        canvas.text(15 + pixels, y, text, Font(11), MUTED)
        return [Box(8, y - 8, 17 + pixels + Font(11).width(text), y + 8)]


def _clipped(outline: Floats, frame: Box) -> str:
    """The part in the frame, less the detail that is finer than a pixel."""
    cells = np.round(outline / 1.2)
    outline = outline[np.diff(cells, axis=0, prepend=np.nan).any(axis=1)]
    outline = clip_polygon(outline, frame)
    return paths.polygon(outline) if len(outline) > 3 else ""
