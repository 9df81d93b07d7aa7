"""The map of every firm's network under a plan."""

from dataclasses import dataclass

import numpy as np

from cfl_excel.model.arrays import Floats
from cfl_excel.model.geography import Geography
from cfl_excel.model.result import Result
from cfl_excel.model.settings import Firm
from cfl_excel.presentation.palette import FIRM_FILL, MUTED
from cfl_excel.report.charts import paths
from cfl_excel.report.charts.canvas import PAGE_WIDTHS, Paint
from cfl_excel.report.charts.clipping import Box
from cfl_excel.report.charts.figures import Picture
from cfl_excel.report.charts.maps.basemap import Basemap, has_place
from cfl_excel.report.charts.maps.caption import map_legend, map_notes
from cfl_excel.report.charts.maps.contents import MapContents
from cfl_excel.report.charts.maps.dc_marks import separate
from cfl_excel.report.charts.maps.labels import Label, LabelPlacer
from cfl_excel.report.charts.symbols import REJECTED
from cfl_excel.report.charts.text import TINY, Font

TITLE = "The distribution centres (DCs) and their customers"
# With more DCs than this, or more rejected sites, their marks are smaller.
MANY_MARKS = 30
# The slices of a smaller circle cannot be read, so a DC may lie over it.
SMALLEST_READABLE_PIE = 7
# Where delivery lines cover more of the map than this, they are drawn fainter.
LINE_COVER = 0.015


@dataclass(frozen=True)
class MapSize:
    """The room for one drawing of the map, and how much fits in it."""

    width: float
    tallest: float
    # Factors on the size of the DCs' marks, and of the customers' circles.
    zoom: float
    customer_zoom: float
    # Rejected sites are named if there are no more of them than this, and so are customers.
    most_minor_names: int


SIZES = {
    "wide": MapSize(PAGE_WIDTHS["wide"], 640, zoom=1.0, customer_zoom=1.0, most_minor_names=30),
    "narrow": MapSize(PAGE_WIDTHS["narrow"], 460, zoom=0.75, customer_zoom=0.9, most_minor_names=8),
    # 180 x 95 mm, under the decision on the first printed page.
    "print": MapSize(680, 360, zoom=0.75, customer_zoom=0.65, most_minor_names=8),
}


def share_placed(result: Result) -> tuple[float, float]:
    """The shares of DCs and of customers that have coordinates."""
    geography = result.problem.geography
    if geography is None:
        return 0.0, 0.0
    return float(has_place(geography.dcs).mean()), float(has_place(geography.customers).mean())


def network_map(result: Result, geography: Geography) -> Picture:
    """The map for a desktop, for a phone and for paper."""
    contents = MapContents(result, Basemap(geography))
    drawings = {layout: MapDrawing(contents, size) for layout, size in SIZES.items()}
    all_named = all(drawing.all_dcs_named for drawing in drawings.values())
    canvases = {layout: drawing.canvas for layout, drawing in drawings.items()}
    return Picture("map", TITLE, canvases, map_legend(contents), map_notes(contents, all_named))


class MapDrawing:
    """The map, drawn at one size on `canvas`."""

    def __init__(self, contents: MapContents, size: MapSize) -> None:
        self._contents = contents
        self._size = size
        self._zoom = size.zoom if len(contents.dcs) <= MANY_MARKS else 0.8 * size.zoom
        basemap = contents.basemap
        self._view = basemap.view(size.width, size.tallest)
        self.canvas = basemap.draw(self._view)

        self._customer_spots = self._view.pixels(basemap.customers)
        self._diameters = contents.customers.diameters(self.canvas, size.customer_zoom)
        self._dc_radii = np.array([mark.symbol.size for mark in contents.dcs]) * self._zoom / 2
        self._dc_spots, self._rejected_spots = self._place_marks()

        for firm in (Firm.FOLLOWER, Firm.LEADER):
            self._draw_deliveries(firm)
        contents.customers.draw(self.canvas, self._customer_spots, self._diameters)
        self._draw_marks()
        self.all_dcs_named = self._write_names()

    def _customer_circles(self) -> Floats:
        """(x, y, radius) rows."""
        return np.column_stack([self._customer_spots, self._diameters / 2])

    def _place_marks(self) -> tuple[Floats, Floats]:
        """Where the DCs and the rejected sites are drawn: beside any slices they would hide."""
        contents = self._contents
        homes = self._view.pixels(contents.basemap.dcs)
        readable = contents.customers.is_split & (self._diameters > SMALLEST_READABLE_PIE)
        pies = self._customer_circles()[readable]
        dcs = separate(homes[[mark.row for mark in contents.dcs]], 0.9 * self._dc_radii, pies)
        rejected = homes[list(contents.rejected)]
        if len(rejected) <= MANY_MARKS:
            radii = np.full(len(rejected), REJECTED.size * self._zoom / 2)
            rejected = separate(rejected, radii, pies)
        return dcs, rejected

    def _draw_deliveries(self, firm: Firm) -> None:
        contents, canvas = self._contents, self.canvas
        dc_spots = np.full(contents.basemap.dcs.shape, np.nan)
        for mark, spot in zip(contents.dcs, self._dc_spots, strict=True):
            if mark.owner == firm:
                dc_spots[mark.row] = spot
        dcs, customers = contents.drawn_links(firm)
        starts, ends = dc_spots[dcs], self._customer_spots[customers]
        shown = has_place(starts) & has_place(ends)
        starts, ends = starts[shown], ends[shown]

        cover = np.hypot(*(starts - ends).T).sum() / (canvas.width * canvas.height)
        strength = max(float(np.sqrt(LINE_COVER / max(cover, LINE_COVER))), 0.3)
        paint = Paint("none", FIRM_FILL[firm], max(strength, 0.5), opacity=0.55 * strength)
        canvas.path(paths.segments(starts, ends), paint)

    def _draw_marks(self) -> None:
        """The least important first, so that the plan's new DCs lie on top."""
        zoom = self._zoom if len(self._rejected_spots) <= MANY_MARKS else 0.65 * self._zoom
        REJECTED.draw(self.canvas, self._rejected_spots, zoom)
        marks = self._contents.dcs
        for symbol in reversed(dict.fromkeys(mark.symbol for mark in marks)):
            spots = self._dc_spots[[mark.symbol == symbol for mark in marks]]
            symbol.draw(self.canvas, spots, self._zoom)

    def _write_names(self) -> bool:
        """Draw the scale bar and the names. Returns whether every DC found room for its name."""
        dc_labels = self._dc_labels()
        taken = [Box.around(label.x, label.y, 0.85 * label.radius) for label in dc_labels]
        unit = self._contents.scale_unit
        if scale_bar := self._contents.basemap.draw_scale_bar(self.canvas, self._view, unit):
            taken.append(scale_bar)
        crosses = np.column_stack([self._rejected_spots, np.full(len(self._rejected_spots), 3)])
        dots = np.vstack([self._customer_circles(), crosses])
        placer = LabelPlacer(self.canvas, taken, dots[has_place(dots)])
        written = [placer.write(label) for label in dc_labels]
        for label in self._minor_labels():
            placer.write(label)
        return all(written)

    def _dc_labels(self) -> list[Label]:
        smaller_by = 1 if self._zoom < 1 else 0
        labels = []
        marks = zip(self._contents.dcs, self._dc_spots, self._dc_radii, strict=True)
        for mark, (x, y), radius in marks:
            size = 14 if mark.opens_or_closes else 12
            font = Font(size - smaller_by, bold=mark.opens_or_closes)
            labels.append(Label(mark.name, x, y, radius, font, mark.text_colour, mark.note))
        return labels

    def _minor_labels(self) -> list[Label]:
        """For rejected sites and for customers, where they are few."""
        contents, most = self._contents, self._size.most_minor_names
        places: list[tuple[str, Floats]] = []
        if len(contents.rejected) <= most:
            places += zip(contents.rejected.values(), self._rejected_spots, strict=True)
        customers = contents.result.problem.customers
        if len(customers) <= most:
            placed = np.flatnonzero(has_place(self._customer_spots))
            places += [(customers[c].name, self._customer_spots[c]) for c in placed]

        # A town may be both a site and a customer, and is named once.
        named = {mark.name for mark in contents.dcs}
        labels = []
        for name, spot in places:
            if name not in named:
                named.add(name)
                labels.append(self._minor_label(name, spot))
        return labels

    def _minor_label(self, name: str, spot: Floats) -> Label:
        """It keeps clear of any customer's circle on the same spot."""
        on_spot = np.hypot(*(self._customer_spots - spot).T) < 3
        radius = self._diameters[on_spot].max(initial=10) / 2
        return Label(name, spot[0], spot[1], radius, TINY, MUTED, minor=True)
