"""The map of both firms' networks."""

import numpy as np

from cfl_excel.model.arrays import Bools, Floats
from cfl_excel.model.geography import Geography
from cfl_excel.model.result import Result
from cfl_excel.model.settings import Firm
from cfl_excel.presentation import market
from cfl_excel.presentation.palette import FIRM_FILL, FIRM_INK, MUTED
from cfl_excel.presentation.terms import counted
from cfl_excel.report.charts.basemap import Basemap
from cfl_excel.report.charts.canvas import PAGE_WIDTHS, Canvas
from cfl_excel.report.charts.labels import Box, Label, draw_labels
from cfl_excel.report.charts.svg import inline_svg
from cfl_excel.report.charts.symbols import REJECTED, Picture, Symbol, customer_symbol, dc_symbol

TALLEST = {"wide": 660, "narrow": 460}
# With more deliveries than this, only each customer's main one is drawn.
MOST_LINES = 150
# Rejected sites and customers are named where there are no more of them than this.
MOST_MINOR_NAMES = {"wide": 30, "narrow": 8}
SIZE_STEPS = 8
TYPICAL_CIRCLE = 11


def share_placed(result: Result) -> tuple[float, float]:
    """The shares of DCs and of customers that have coordinates."""
    geography = result.problem.geography
    if geography is None:
        return 0.0, 0.0
    return float(_placed(geography.dcs).mean()), float(_placed(geography.customers).mean())


def _placed(points: Floats) -> Bools:
    return np.asarray(~np.isnan(points).any(axis=1))


def network_map(result: Result, geography: Geography) -> Picture:
    """The map, for a desktop and for a phone."""
    drawing = _Map(result, Basemap(geography))
    drawings = {
        layout: inline_svg(drawing.draw(layout).figure, f"map-{layout}", "Map of the network")
        for layout in PAGE_WIDTHS
    }
    return Picture(drawings, drawing.legend(), drawing.notes())


class _Map:
    def __init__(self, result: Result, basemap: Basemap) -> None:
        self.result, self.problem, self.basemap = result, result.problem, basemap
        placed, sites = _placed(basemap.dcs), len(self.problem.sites)
        opened = {firm: market.open_dcs(self.problem, result.outcome, firm) for firm in Firm}
        # New sites come first, so that they are named first and drawn on top.
        self.open = [
            (dc, firm, new)
            for new in (True, False)
            for firm in Firm
            for dc in opened[firm]
            if placed[dc] and (dc < sites) == new
        ]
        taken = {dc for dcs in opened.values() for dc in dcs}
        self.rejected = [site for site in range(sites) if placed[site] and site not in taken]

        served = [market.served(self.problem, result.outcome.plan(firm)) for firm in Firm]
        masks = np.array([*served, ~np.any(served, axis=0)]) & _placed(basemap.customers)
        groups = dict(zip((*Firm, None), masks, strict=True))
        self.customers = {firm: group for firm, group in groups.items() if group.any()}
        self.sized_by, self.sizes = _customer_sizes(result)
        links = len(result.leader.link_dcs) + len(result.follower.link_dcs)
        self.crowded = False
        self.main_only = links > max(MOST_LINES, int(np.sum(served)))

    def legend(self) -> list[Symbol]:
        settings, symbols = self.problem.settings, []
        for firm in Firm:
            kinds = dict.fromkeys(new for _, owner, new in self.open if owner is firm)
            symbols += [dc_symbol(settings, firm, new) for new in kinds]
            symbols += [customer_symbol(settings, firm)] if firm in self.customers else []
        symbols += [customer_symbol(settings, None)] if None in self.customers else []
        return symbols + [REJECTED] * bool(self.rejected)

    def notes(self) -> list[str]:
        said = []
        if set(self.customers) - {None}:
            source = "its most profitable DC" if self.main_only else "where it is served from"
            said.append(f"Lines join each customer to {source}.")
        if self.customers and self.sized_by:
            said.append(f"Larger circles mean more {self.sized_by}.")
        if self.crowded:
            said.append("Where the map is crowded, some DCs go unnamed.")
        places = {"DC or site": self.basemap.dcs, "customer": self.basemap.customers}
        for noun, points in places.items():
            if missing := int((~_placed(points)).sum()):
                count = counted(missing, noun).replace("DC or sites", "DCs or sites")
                said.append(f"Not shown for want of coordinates: {count}.")
        return said + ["Outlines: Natural Earth."] * self.basemap.outlined

    def draw(self, layout: str) -> Canvas:
        view = self.basemap.view(PAGE_WIDTHS[layout], TALLEST[layout])
        canvas = Canvas(view.width, view.height)
        self.basemap.draw(canvas, view)
        zoom = (1.0 if layout == "wide" else 0.75) * (1.0 if len(self.open) <= 30 else 0.8)
        dcs, customers = view.pixels(self.basemap.dcs), view.pixels(self.basemap.customers)
        _separate(dcs, [dc for dc, _, _ in self.open], 13 * zoom)

        self._draw_deliveries(canvas, dcs, customers)
        diameters = self._draw_customers(canvas, customers)
        REJECTED.draw(canvas, dcs[self.rejected], zoom * (0.65 if len(self.rejected) > 30 else 1))
        labels, taken = self._draw_dcs(canvas, dcs, zoom)
        taken += self.basemap.draw_scale_bar(canvas, view)

        minor = []
        if len(self.rejected) <= MOST_MINOR_NAMES[layout]:
            for dc in self.rejected:
                beneath = diameters[np.hypot(*(customers - dcs[dc]).T) < 3]
                minor.append((self.problem.dc_names[dc], dcs[dc], beneath.max(initial=10) / 2))
        if len(customers) <= MOST_MINOR_NAMES[layout]:
            for c in np.flatnonzero(_placed(customers)):
                minor.append((self.problem.customers[c].name, customers[c], diameters[c] / 2))
        named = {label.text for label in labels}
        for name, (x, y), radius in minor:
            # A town may be both a site and a customer.
            if name not in named:
                named.add(name)
                labels.append(Label(name, x, y, radius, 11, MUTED, minor=True))
        left_out = draw_labels(canvas, labels, taken, np.vstack([customers, dcs[self.rejected]]))
        self.crowded |= any(not label.minor for label in left_out)
        return canvas

    def _draw_deliveries(self, canvas: Canvas, dcs: Floats, customers: Floats) -> None:
        for firm in reversed(Firm):
            plan = self.result.outcome.plan(firm)
            links = market.main_links(plan) if self.main_only else slice(None)
            starts, ends = dcs[plan.link_dcs[links]], customers[plan.link_customers[links]]
            shown = _placed(starts) & _placed(ends)
            # The more of the map the lines would cover, the fainter they are.
            cover = np.hypot(*(starts - ends)[shown].T).sum() / (canvas.width * canvas.height)
            weight = float(np.clip(np.sqrt(0.015 / max(cover, 1e-9)), 0.3, 1))
            look = {"linewidth": max(weight, 0.5), "alpha": 0.55 * weight}
            canvas.lines(starts[shown], ends[shown], FIRM_FILL[firm], **look)

    def _draw_customers(self, canvas: Canvas, points: Floats) -> Floats:
        """Sizes come in a few steps, since SVG can then reuse one circle for each."""
        spacing = np.sqrt(canvas.width * canvas.height / len(points))
        largest = float(np.clip(spacing * (0.45 if self.sized_by else 0.2), 4, canvas.width / 34))
        steps = np.maximum(np.ceil(np.sqrt(self.sizes) * SIZE_STEPS), 2)
        largest = min(largest, TYPICAL_CIRCLE * SIZE_STEPS / float(steps.mean()))
        diameters: Floats = np.maximum(steps / SIZE_STEPS * largest, min(largest / 2.5, 5))
        for diameter in np.unique(diameters)[::-1]:
            for firm, group in self.customers.items():
                symbol = customer_symbol(self.problem.settings, firm)
                symbol.draw(canvas, points[group & (diameters == diameter)], diameter / symbol.size)
        return diameters

    def _draw_dcs(self, canvas: Canvas, dcs: Floats, zoom: float) -> tuple[list[Label], list[Box]]:
        labels: list[Label] = []
        taken: list[Box] = []
        for dc, firm, new in reversed(self.open):
            symbol = dc_symbol(self.problem.settings, firm, new)
            symbol.draw(canvas, dcs[dc], zoom)
            (x, y), radius = dcs[dc], symbol.size * zoom / 2
            size = (14 if new else 12) - (zoom < 1)
            name = self.problem.dc_names[dc]
            labels.insert(0, Label(name, x, y, radius, size, FIRM_INK[firm], bold=new))
            taken.append((x - radius, y - radius, x + radius, y + radius))
        return labels, taken


def _customer_sizes(result: Result) -> tuple[str, Floats]:
    """What circles are sized by, if anything, and each customer's share of the largest."""
    problem = result.problem
    measure, sizes = "demand", problem.demand
    if np.isnan(sizes).mean() > 0.5:
        best = [np.fmax.reduce(problem.profits(firm), axis=0) for firm in Firm]
        measure, sizes = "profit at stake", np.fmax(*best)
    sizes = np.fmax(sizes, 0.0)
    if sizes.min() >= 0.6 * sizes.max():
        return "", np.ones(len(sizes))
    return measure, sizes / sizes.max()


def _separate(points: Floats, order: list[int], spacing: float) -> None:
    """Nudge DCs that share a town, so that none hides another."""
    for count, dc in enumerate(order[1:], 1):
        home = points[dc].copy()
        for nudge in ((0, 0), (1, 0), (-1, 0), (0, 1), (0, -1)):
            spot = home + spacing * np.array(nudge)
            if np.hypot(*(points[order[:count]] - spot).T).min() >= 0.7 * spacing:
                points[dc] = spot
                break
