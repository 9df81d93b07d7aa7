"""Who serves whom, for markets that cannot be drawn on a map."""

from dataclasses import dataclass

import numpy as np

from cfl_excel.model.arrays import Floats, Ints
from cfl_excel.model.records import OTHER, Owner
from cfl_excel.model.result import Result
from cfl_excel.model.settings import Firm
from cfl_excel.presentation import market
from cfl_excel.presentation.palette import FIRM_FILL, FIRM_INK, INK, MUTED, PANEL
from cfl_excel.presentation.terms import Terms
from cfl_excel.report.charts import paths
from cfl_excel.report.charts.canvas import PAGE_WIDTHS, Anchor, Canvas, Paint
from cfl_excel.report.charts.figures import Picture
from cfl_excel.report.charts.symbols import Symbol, customer_symbol, dc_symbol
from cfl_excel.report.charts.text import Font

TITLE = "Which distribution centre (DC) serves whom"
# Beyond this many rows, customers go unnamed and each DC gets a strip.
MOST_NAMED = 45
MOST_STRIPS = 60
CELLS_IN_A_STRIP = 200
# Above and below a column of names.
MARGIN = 12
# The customers of third firms and of nobody have no line, and get a dot instead.
OWNERS_WITHOUT_LINES: tuple[Owner | None, ...] = (OTHER, None)


@dataclass(frozen=True)
class _OpenDc:
    """One firm's open DC, and the share of each customer's demand that it delivers."""

    firm: Firm
    row: int
    name: str
    symbol: Symbol
    shares: Floats


def assignment_diagram(result: Result) -> Picture:
    """A line for each delivery, or in a large market a strip for each DC."""
    dcs = _open_dcs(result)
    order = _customer_order(len(result.problem.customers), dcs)
    rows = max(len(order), *(len(_of_firm(dcs, firm)) for firm in Firm))
    if rows <= MOST_NAMED:
        return _link_picture(result, dcs, order, rows)
    return _strip_picture(dcs, order)


def _open_dcs(result: Result) -> list[_OpenDc]:
    problem, terms = result.problem, Terms(result)
    dcs = []
    for firm in Firm:
        for row in market.open_dcs(problem, result.outcome, firm):
            links = market.links_from(result.outcome.plan(firm), row)
            shares = np.bincount(links.link_customers, links.link_shares, len(problem.customers))
            symbol = dc_symbol(terms, firm, row)
            dcs.append(_OpenDc(firm, row, problem.dc_names[row], symbol, shares.astype(float)))
    return dcs


def _of_firm(dcs: list[_OpenDc], firm: Firm) -> list[_OpenDc]:
    return [dc for dc in dcs if dc.firm is firm]


def _customer_order(customer_count: int, dcs: list[_OpenDc]) -> Ints:
    """Customers grouped by DC, so that few lines cross. The unserved come last.

    A customer of several DCs goes with the least busy one, and with the follower's if it has one.
    """
    group = np.full(customer_count, np.inf)

    def precedence(position: int) -> tuple[bool, int]:
        dc = dcs[position]
        return dc.firm is Firm.FOLLOWER, -int(np.count_nonzero(dc.shares))

    for position in sorted(range(len(dcs)), key=precedence):
        group[dcs[position].shares > 0] = position
    return np.argsort(group, kind="stable")


def _font(width: float) -> Font:
    return Font(13 if width == PAGE_WIDTHS["wide"] else 11)


def _link_picture(result: Result, dcs: list[_OpenDc], order: Ints, rows: int) -> Picture:
    terms = Terms(result)
    canvases = {
        layout: _LinkDiagram(result, dcs, order, width, rows).draw()
        for layout, width in PAGE_WIDTHS.items()
    }
    owners = market.owners(result.problem, result.outcome)
    symbols = list(dict.fromkeys(dc.symbol for dc in dcs))
    symbols += [customer_symbol(terms, owner) for owner in OWNERS_WITHOUT_LINES if owner in owners]
    notes = ["Customers are in the middle, each joined to where it is served from."]
    if result.problem.choice.splits_demand:
        notes.append(f"After each is the share of its demand that {terms.leader} delivers.")
    return Picture("links", TITLE, canvases, [symbol.legend_item() for symbol in symbols], notes)


class _LinkDiagram:
    """The leader's DCs on the left and the follower's on the right, with customers between."""

    def __init__(
        self, result: Result, dcs: list[_OpenDc], order: Ints, width: float, rows: int
    ) -> None:
        self._result = result
        self._dcs = dcs
        self._font = _font(width)
        row_height = float(np.clip(420 / rows, self._font.size + 2, 34))
        self._canvas = Canvas(width, rows * row_height + 2 * MARGIN)
        self._name_room = width * 0.2
        self._customer_labels = self._label_customers()
        self._customer_ys = self._spread(len(order))[np.argsort(order)]
        self._middle = width / 2 if _of_firm(dcs, Firm.FOLLOWER) else width * 0.72
        # From the middle to where the lines end.
        self._reach = max(map(self._font.width, self._customer_labels)) / 2 + 10

    def draw(self) -> Canvas:
        self._draw_firm(Firm.LEADER, side=-1)
        self._draw_firm(Firm.FOLLOWER, side=1)
        self._draw_customers()
        return self._canvas

    def _label_customers(self) -> list[str]:
        problem = self._result.problem
        names = [self._font.shorten(c.name, self._name_room) for c in problem.customers]
        if not problem.choice.splits_demand:
            return names
        shares = market.delivered(problem, self._result.leader)
        return [f"{name} {share:.0%}" for name, share in zip(names, shares, strict=True)]

    def _spread(self, count: int) -> Floats:
        """The heights of this many rows, evenly spaced."""
        row_height = (self._canvas.height - 2 * MARGIN) / max(count, 1)
        return MARGIN + (np.arange(count) + 0.5) * row_height

    def _draw_firm(self, firm: Firm, side: int) -> None:
        """`side` is -1 for the left and 1 for the right."""
        canvas, plan = self._canvas, self._result.outcome.plan(firm)
        dcs = _of_firm(self._dcs, firm)
        dc_ys = dict(zip((dc.row for dc in dcs), self._spread(len(dcs)), strict=True))
        dc_x = canvas.width / 2 + side * (canvas.width / 2 - self._name_room - 14)
        customer_x = self._middle + side * self._reach

        curves = [
            paths.s_curve(dc_x, dc_ys[row], customer_x, self._customer_ys[customer])
            for row, customer in zip(plan.link_dcs, plan.link_customers, strict=True)
        ]
        line_width = 0.6 if len(curves) > 60 else 1.3
        canvas.path("".join(curves), Paint("none", FIRM_FILL[firm], line_width, opacity=0.55))
        self._draw_dots(firm, customer_x, self._customer_ys[np.unique(plan.link_customers)])

        anchor: Anchor = "end" if side < 0 else "start"
        for dc in dcs:
            y = dc_ys[dc.row]
            dc.symbol.draw(canvas, (dc_x, y), 0.75)
            name = self._font.shorten(dc.name, self._name_room)
            canvas.text(dc_x + side * 13, y, name, self._font, FIRM_INK[firm], anchor)

    def _draw_customers(self) -> None:
        owners = np.array(market.owners(self._result.problem, self._result.outcome), dtype=object)
        for label, y, owner in zip(self._customer_labels, self._customer_ys, owners, strict=True):
            colour = INK if owner else MUTED
            self._canvas.text(self._middle, y, label, self._font, colour, "middle")
        for owner, side in zip(OWNERS_WITHOUT_LINES, (1, -1), strict=True):
            x = self._middle + side * self._reach
            self._draw_dots(owner, x, self._customer_ys[owners == owner])

    def _draw_dots(self, owner: Owner | None, x: float, ys: Floats) -> None:
        symbol = customer_symbol(Terms(self._result), owner)
        symbol.draw(self._canvas, [(x, y) for y in ys])


def _strip_picture(dcs: list[_OpenDc], order: Ints) -> Picture:
    by_load = sorted(range(len(dcs)), key=lambda position: -dcs[position].shares.sum())
    shown = [dcs[position] for position in sorted(by_load[:MOST_STRIPS])]
    canvases = {layout: _draw_strips(shown, order, width) for layout, width in PAGE_WIDTHS.items()}
    legend = [symbol.legend_item() for symbol in dict.fromkeys(dc.symbol for dc in dcs)]
    notes = [
        f"All {len(order):,} customers lie side by side, in the same order in every strip. "
        "Colour marks what the DC delivers to them, and the figure counts those that it serves."
    ]
    if len(shown) < len(dcs):
        notes.append(f"Only the {MOST_STRIPS} DCs with the most customers are shown.")
    return Picture("links", TITLE, canvases, legend, notes)


def _draw_strips(dcs: list[_OpenDc], order: Ints, width: float) -> Canvas:
    """A row for each DC: its name, its mark, its strip and its number of customers."""
    font = _font(width)
    row_height = font.size + 5
    widest_name = max((font.width(dc.name) for dc in dcs), default=0.0)
    name_room = min(widest_name, width * 0.25)
    strip_left = name_room + 34
    strip_length = width - strip_left - 48
    canvas = Canvas(width, len(dcs) * row_height + 20)
    for position, dc in enumerate(dcs):
        y = 10 + (position + 0.5) * row_height
        name = font.shorten(dc.name, name_room)
        canvas.text(name_room + 6, y, name, font, FIRM_INK[dc.firm], "end")
        dc.symbol.draw(canvas, (name_room + 20, y), 0.6)
        canvas.rectangle(strip_left, y - font.size / 2, strip_length, font.size, Paint(PANEL))
        bottom_left = np.array([strip_left, y + font.size / 2])
        outline = bottom_left + _skyline(dc.shares[order]) * [strip_length, -font.size]
        canvas.path(paths.polygon(outline), Paint(FIRM_FILL[dc.firm]))
        canvas.text(width - 6, y, f"{np.count_nonzero(dc.shares):,}", font, MUTED, "end")
    return canvas


def _skyline(shares: Floats) -> Floats:
    """The outline of a row of cells, each as high as its customers' average share, from 0 to 1."""
    edges = np.unique(np.linspace(0, len(shares), CELLS_IN_A_STRIP + 1).astype(int))
    heights = np.add.reduceat(shares, edges[:-1]) / np.diff(edges)
    xs = np.repeat(edges / len(shares), 2)
    ys = np.pad(np.repeat(heights, 2), 1)
    return np.column_stack([xs, ys])
