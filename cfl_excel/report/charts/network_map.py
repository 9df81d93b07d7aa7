"""The map of every firm's network."""

from dataclasses import dataclass

import numpy as np

from cfl_excel.model.arrays import Bools, Floats, Ints
from cfl_excel.model.geography import Geography
from cfl_excel.model.problem import Problem
from cfl_excel.model.records import OTHER, Owner
from cfl_excel.model.result import Result
from cfl_excel.model.settings import Firm
from cfl_excel.places import CREDIT, share_at_towns
from cfl_excel.presentation import market
from cfl_excel.presentation.palette import FIRM_FILL, FIRM_INK, LOSS, MUTED
from cfl_excel.presentation.terms import Terms, counted, distance_unit
from cfl_excel.report.charts import paths
from cfl_excel.report.charts.basemap import Basemap
from cfl_excel.report.charts.canvas import PAGE_WIDTHS, Canvas, Paint
from cfl_excel.report.charts.clipping import Box
from cfl_excel.report.charts.customers import CustomerMarks
from cfl_excel.report.charts.figures import Picture
from cfl_excel.report.charts.labels import Label, draw_labels
from cfl_excel.report.charts.symbols import REJECTED, Symbol, closed_symbol, dc_symbol

TALLEST = {"wide": 640, "narrow": 460}
# With more deliveries than this, only each customer's main one is drawn.
MOST_LINES = 150
# Rejected sites and customers are named where there are no more of them than this.
MOST_MINOR_NAMES = {"wide": 30, "narrow": 8}
# Where a mark may step aside to, in turn.
SIDES = np.array([(0.8, -0.6), (1, 0), (-1, 0), (0, -1), (0, 1)])


def share_placed(result: Result) -> tuple[float, float]:
    """The shares of DCs and of customers that have coordinates."""
    geography = result.problem.geography
    if geography is None:
        return 0.0, 0.0
    return float(_placed(geography.dcs).mean()), float(_placed(geography.customers).mean())


def _placed(points: Floats) -> Bools:
    return np.asarray(~np.isnan(points).any(axis=1))


def _places_are_from_geonames(problem: Problem) -> bool:
    """Whether towns were looked up, or coordinates were copied from GeoNames, as in the samples."""
    if problem.matched_towns:
        return True
    geography = problem.geography
    if geography is None or not geography.on_globe:
        return False
    points = np.vstack([geography.dcs, geography.customers])
    longitudes, latitudes = points[_placed(points)].T
    return share_at_towns(latitudes, longitudes) >= 0.25


def network_map(result: Result, geography: Geography) -> Picture:
    """The map, for a desktop and for a phone."""
    drawing = _Map(result, Basemap(geography))
    canvases = {layout: drawing.draw(layout) for layout in PAGE_WIDTHS}
    return Picture(
        "map",
        "The distribution centres (DCs) and their customers",
        canvases,
        [symbol.legend_item() for symbol in drawing.legend()],
        drawing.notes(),
    )


@dataclass(frozen=True)
class _DcMark:
    """A DC on the map. Both firms may have one on the same row of the lists."""

    row: int
    owner: Owner
    symbol: Symbol
    name: str
    ink: str
    # Opened or closed under the plan.
    changes: bool


def _dc_marks(result: Result) -> list[_DcMark]:
    """The plan's own changes come first, so that they are named first and drawn on top."""
    problem, terms = result.problem, Terms(result)
    rows: dict[Owner, list[int]] = {f: market.open_dcs(problem, result.outcome, f) for f in Firm}
    rows[OTHER] = np.flatnonzero(problem.owns(OTHER)).tolist()
    marks = []
    for owner, owned in rows.items():
        for row in owned:
            new, name = row < len(problem.sites), problem.dc_names[row]
            symbol = dc_symbol(terms, owner, new)
            marks.append(_DcMark(row, owner, symbol, name, FIRM_INK[owner], new))
    for name in result.leader.closed:
        row, symbol = problem.dc_names.index(name), closed_symbol(terms)
        marks.append(_DcMark(row, Firm.LEADER, symbol, f"{name} (closes)", LOSS, True))
    return sorted(marks, key=lambda mark: (not mark.changes, mark.owner != Firm.LEADER))


def _rejected_sites(result: Result, points: Floats) -> dict[int, str]:
    """The sites that nobody opens, by row. Either-or sizes at one spot are one place."""
    opened = {*result.leader.sites, *result.follower.sites}
    sites = result.problem.sites
    places: dict[tuple[object, ...], list[int]] = {}
    for row in np.flatnonzero(_placed(points[: len(sites)])).tolist():
        places.setdefault((sites[row].group or row, *points[row]), []).append(row)
    return {
        rows[0]: str(place[0]) if len(rows) > 1 else sites[rows[0]].name
        for place, rows in places.items()
        if opened.isdisjoint(sites[row].name for row in rows)
    }


class _Map:
    def __init__(self, result: Result, basemap: Basemap) -> None:
        self.result, self.problem, self.basemap = result, result.problem, basemap
        placed = _placed(basemap.dcs)
        self.marks = [mark for mark in _dc_marks(result) if placed[mark.row]]
        self.rejected = _rejected_sites(result, basemap.dcs)
        self.customers = CustomerMarks(result, _placed(basemap.customers))
        linked = np.concatenate([result.outcome.plan(firm).link_customers for firm in Firm])
        repeated = len(linked) > len(np.unique(linked))
        self.main_only = repeated and (
            self.problem.choice.splits_demand or len(linked) > MOST_LINES
        )
        self.crowded = False

    def legend(self) -> list[Symbol]:
        marks = sorted(self.marks, key=lambda mark: mark.symbol.shape == "crossed square")
        symbols = [*dict.fromkeys(mark.symbol for mark in marks), *self.customers.legend]
        symbols += [REJECTED] * bool(self.rejected)
        order = [self.problem.settings.name(firm) for firm in Firm]
        return sorted(symbols, key=lambda s: (not s.owner, *(s.owner != name for name in order)))

    def notes(self) -> list[str]:
        said = []
        if any(symbol.owner for symbol in self.customers.legend):
            source = "its main DC" if self.main_only else "where it is served from"
            said.append(f"Lines join each customer to {source}.")
        if self.customers.split.any():
            said.insert(
                0, "Circles are customers, cut by share; a DC on the same spot is drawn at the rim."
            )
        if self.customers.legend and self.customers.sized_by:
            said.append(f"Larger circles mean more {self.customers.sized_by}.")
        if self.crowded:
            said.append("Where the map is crowded, some DCs go unnamed.")
        places = {"DC or site": self.basemap.dcs, "customer": self.basemap.customers}
        for noun, points in places.items():
            if missing := int((~_placed(points)).sum()):
                count = counted(missing, noun).replace("DC or sites", "DCs or sites")
                said.append(f"Not shown for want of coordinates: {count}.")
        if self.basemap.outlined:
            said.append("Outlines: Natural Earth.")
        if _places_are_from_geonames(self.problem):
            said.append(CREDIT)
        return said

    def draw(self, layout: str) -> Canvas:
        view = self.basemap.view(PAGE_WIDTHS[layout], TALLEST[layout])
        canvas = Canvas(view.width, view.height)
        self.basemap.draw(canvas, view)
        zoom = (1.0 if layout == "wide" else 0.75) * (1.0 if len(self.marks) <= 30 else 0.8)
        dcs, customers = view.pixels(self.basemap.dcs), view.pixels(self.basemap.customers)
        diameters = self.customers.diameters(canvas)

        # A mark on top of a customer would hide its slices.
        pies = np.column_stack([customers, diameters / 2])[self.customers.split & (diameters > 7)]
        sizes = [mark.symbol.size * zoom for mark in self.marks]
        spots = _separate(dcs[[mark.row for mark in self.marks]], np.array(sizes) * 0.45, pies)
        crosses = dcs[list(self.rejected)]
        if len(crosses) <= MOST_MINOR_NAMES["wide"]:
            crosses = _separate(crosses, np.full(len(crosses), 4 * zoom), pies)

        self._draw_deliveries(canvas, dcs, spots, customers)
        self.customers.draw(canvas, customers, diameters)
        REJECTED.draw(canvas, crosses, zoom * (0.65 if len(crosses) > 30 else 1))
        labels, taken = self._draw_dcs(canvas, spots, zoom)
        taken += self.basemap.draw_scale_bar(canvas, view, self._unit())

        minor = []
        if len(crosses) <= MOST_MINOR_NAMES[layout]:
            for name, point in zip(self.rejected.values(), crosses, strict=True):
                beneath = diameters[np.hypot(*(customers - point).T) < 3]
                minor.append((name, point, beneath.max(initial=10) / 2))
        if len(customers) <= MOST_MINOR_NAMES[layout]:
            for c in np.flatnonzero(_placed(customers)):
                minor.append((self.problem.customers[c].name, customers[c], diameters[c] / 2))
        named = {self.problem.dc_names[mark.row] for mark in self.marks}
        for name, (x, y), radius in minor:
            # A town may be both a site and a customer.
            if name not in named:
                named.add(name)
                labels.append(Label(name, x, y, radius, 11, MUTED, minor=True))
        dots = np.column_stack([customers, diameters / 2]), np.insert(crosses, 2, 3, axis=1)
        left_out = draw_labels(canvas, labels, taken, np.vstack(dots))
        self.crowded |= any(not label.minor for label in left_out)
        return canvas

    def _unit(self) -> str:
        if self.basemap.projection:
            return self.problem.settings.distance_unit or "km"
        # A sheet of distances need not be in the unit of X and Y.
        return (self.problem.distance_sheet is None and distance_unit(self.problem)) or "units"

    def _draw_deliveries(
        self, canvas: Canvas, dcs: Floats, spots: Floats, customers: Floats
    ) -> None:
        main_owner = np.array(market.owners(self.problem, self.result.outcome), dtype=object)
        for firm in reversed(Firm):
            plan, sources = self.result.outcome.plan(firm), dcs.copy()
            for mark, spot in zip(self.marks, spots, strict=True):
                if mark.owner == firm:
                    sources[mark.row] = spot
            links: Ints = np.arange(len(plan.link_dcs))
            if self.main_only:
                links = market.main_links(plan)
                links = links[main_owner[plan.link_customers[links]] == firm]
            starts, ends = sources[plan.link_dcs[links]], customers[plan.link_customers[links]]
            shown = _placed(starts) & _placed(ends)
            # The more of the map the lines would cover, the fainter they are.
            cover = np.hypot(*(starts - ends)[shown].T).sum() / (canvas.width * canvas.height)
            weight = float(np.clip(np.sqrt(0.015 / max(cover, 1e-9)), 0.3, 1))
            paint = Paint("none", FIRM_FILL[firm], max(weight, 0.5), opacity=0.55 * weight)
            canvas.path(paths.segments(starts[shown], ends[shown]), paint)

    def _draw_dcs(
        self, canvas: Canvas, spots: Floats, zoom: float
    ) -> tuple[list[Label], list[Box]]:
        labels: list[Label] = []
        taken: list[Box] = []
        for mark, (x, y) in zip(self.marks, spots, strict=True):
            radius, size = mark.symbol.size * zoom / 2, (14 if mark.changes else 12) - (zoom < 1)
            labels.append(Label(mark.name, x, y, radius, size, mark.ink, bold=mark.changes))
            taken.append(Box(x - radius, y - radius, x + radius, y + radius))
        for symbol in reversed(dict.fromkeys(mark.symbol for mark in self.marks)):
            symbol.draw(canvas, spots[[mark.symbol == symbol for mark in self.marks]], zoom)
        return labels, taken


def _separate(points: Floats, radii: Floats, circles: Floats) -> Floats:
    """Move each mark that would hide an earlier one, or an (x, y, radius) circle, to its rim."""
    spots = points.copy()
    for index, (home, radius) in enumerate(zip(points, radii, strict=True)):
        earlier = np.column_stack([spots[:index], radii[:index]])
        beneath = circles[np.hypot(*(circles[:, :2] - home).T) < circles[:, 2] / 2, 2]
        if len(beneath):
            home = home + SIDES[0] * (beneath.max() + 0.7 * radius)
        tried = np.vstack([home, home + 1.9 * radius * SIDES[1:], home + 3 * radius * SIDES])
        apart = np.linalg.norm(tried[:, None] - earlier[:, :2], axis=2) / (earlier[:, 2] + radius)
        spots[index] = tried[np.argmax(apart.min(axis=1, initial=0.8))]
    return spots
