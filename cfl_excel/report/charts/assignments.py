"""Who serves whom, for markets that cannot be drawn on a map."""

from functools import partial

import numpy as np
from matplotlib.path import Path

from cfl_excel.model.arrays import Floats, Ints
from cfl_excel.model.records import OTHER, Owner
from cfl_excel.model.result import Result
from cfl_excel.model.settings import Firm
from cfl_excel.presentation import market
from cfl_excel.presentation.palette import FIRM_FILL, FIRM_INK, INK, MUTED, PANEL
from cfl_excel.presentation.terms import Terms
from cfl_excel.report.charts.canvas import PAGE_WIDTHS, Canvas, shortened, text_width
from cfl_excel.report.charts.svg import inline_svg
from cfl_excel.report.charts.symbols import Picture, Symbol, customer_symbol, dc_symbol

# Beyond this many rows, customers go unnamed and each DC gets a strip.
MOST_NAMED = 45
MOST_STRIPS = 60
STRIP_CELLS = 200
# Customers of these have no line, and get a dot.
OUTSIDERS: tuple[Owner | None, ...] = (OTHER, None)
TITLE = "Which distribution centre (DC) serves whom"


def assignment_diagram(result: Result) -> Picture:
    """A line for each delivery, or in a large market a strip for each DC."""
    problem, terms = result.problem, Terms(result)
    dcs = {firm: market.open_dcs(problem, result.outcome, firm) for firm in Firm}
    order = _customer_order(result, dcs)
    named = max(len(order), *map(len, dcs.values())) <= MOST_NAMED
    draw = _link_diagram if named else _strips
    canvases = {layout: draw(result, dcs, order, width) for layout, width in PAGE_WIDTHS.items()}
    drawings = {k: inline_svg(c.figure, f"links-{k}", TITLE) for k, c in canvases.items()}
    picture = partial(Picture, TITLE, drawings, canvases["wide"].height / canvases["wide"].width)
    legend = list(dict.fromkeys(_symbol(result, firm, dc) for firm in Firm for dc in dcs[firm]))
    if named:
        owners = market.owners(problem, result.outcome)
        legend += [customer_symbol(terms, owner) for owner in OUTSIDERS if owner in owners]
        notes = ["Customers are in the middle, each joined to where it is served from."]
        if problem.choice.splits_demand:
            notes.append(f"After each is the share of its demand that {terms.leader} delivers.")
        return picture(legend, notes)
    notes = [
        f"All {len(order):,} customers lie side by side, in the same order in every strip. "
        "Colour marks what the DC delivers to them, and the figure counts those that it serves."
    ]
    if sum(map(len, dcs.values())) > MOST_STRIPS:
        notes.append(f"Only the {MOST_STRIPS} DCs with the most customers are shown.")
    return picture(legend, notes)


def _symbol(result: Result, firm: Firm, dc: int) -> Symbol:
    return dc_symbol(Terms(result), firm, dc < len(result.problem.sites))


def _customer_order(result: Result, dcs: dict[Firm, list[int]]) -> Ints:
    """Customers grouped by the least busy of their DCs, which sets them apart best."""
    group = np.full(len(result.problem.customers), np.inf)
    rank = {dc: place for place, dc in enumerate(dcs[Firm.LEADER] + dcs[Firm.FOLLOWER])}
    for firm in Firm:
        plan = result.outcome.plan(firm)
        clients = {dc: plan.link_customers[plan.link_dcs == dc] for dc in dcs[firm]}
        for dc in sorted(clients, key=lambda dc: -len(clients[dc])):
            group[clients[dc]] = rank[dc]
    return np.argsort(group, kind="stable")


def _link_diagram(result: Result, dcs: dict[Firm, list[int]], order: Ints, width: float) -> Canvas:
    """The leader's DCs on the left and the follower's on the right, with customers between."""
    problem, terms, size = result.problem, Terms(result), 13 if width > 500 else 11
    rows = max(len(order), *map(len, dcs.values()))
    height = rows * float(np.clip(420 / rows, size + 2, 34)) + 24
    canvas, room = Canvas(width, height), width * 0.2
    names = [shortened(customer.name, room, size) for customer in problem.customers]
    if problem.choice.splits_demand:
        shares = market.delivered_shares(problem, result.outcome)[Firm.LEADER]
        names = [f"{name} {share:.0%}" for name, share in zip(names, shares, strict=True)]
    half = max(text_width(name, size) for name in names) / 2 + 10
    middle = width / 2 if dcs[Firm.FOLLOWER] else width * 0.72
    customer_y = _spread(len(order), height)[np.argsort(order)]

    for firm, side in ((Firm.LEADER, -1), (Firm.FOLLOWER, 1)):
        plan, dc_y = result.outcome.plan(firm), np.zeros(len(problem.dc_names))
        dc_y[dcs[firm]] = _spread(len(dcs[firm]), height)
        x, end = width / 2 + side * (width / 2 - room - 14), middle + side * half
        curves = _curves(x, dc_y[plan.link_dcs], end, customer_y[plan.link_customers])
        dense = len(plan.link_dcs) > 60
        canvas.shape(curves, edge=FIRM_FILL[firm], linewidth=0.6 if dense else 1.3, alpha=0.55)
        ends = [(end, y) for y in customer_y[market.served(problem, plan)]]
        customer_symbol(terms, firm).draw(canvas, ends)
        for dc in dcs[firm]:
            _symbol(result, firm, dc).draw(canvas, (x, dc_y[dc]), 0.75)
            name = shortened(problem.dc_names[dc], room, size)
            align = "right" if side < 0 else "left"
            canvas.text(x + side * 13, dc_y[dc], name, size, color=FIRM_INK[firm], ha=align)

    owners = np.array(market.owners(problem, result.outcome), dtype=object)
    for name, y, owner in zip(names, customer_y, owners, strict=True):
        canvas.text(middle, y, name, size, ha="center", color=INK if owner else MUTED)
    for owner in OUTSIDERS:
        ends = [(middle + (half if owner else -half), y) for y in customer_y[owners == owner]]
        customer_symbol(terms, owner).draw(canvas, ends)
    return canvas


def _spread(count: int, height: float) -> Floats:
    return 12 + (np.arange(count) + 0.5) * (height - 24) / max(count, 1)


def _curves(start_x: float, start_y: Floats, end_x: float, end_y: Floats) -> Path:
    bend = (start_x + end_x) / 2
    x = np.tile([start_x, bend, bend, end_x], len(start_y))
    y = np.column_stack([start_y, start_y, end_y, end_y]).ravel()
    codes = np.tile([Path.MOVETO, Path.CURVE4, Path.CURVE4, Path.CURVE4], len(start_y))
    return Path(np.column_stack([x, y]), codes)


def _strips(result: Result, dcs: dict[Firm, list[int]], order: Ints, width: float) -> Canvas:
    """A strip for each DC. A cell's height is the share of its customers that the DC delivers."""
    links = [(f, dc, market.links_from(result.outcome.plan(f), dc)) for f in Firm for dc in dcs[f]]
    strips = [
        (firm, dc, np.bincount(own.link_customers, own.link_shares, len(order))[order])
        for firm, dc, own in links
    ]
    busiest = sorted(range(len(strips)), key=lambda row: -strips[row][2].sum())[:MOST_STRIPS]

    size = 13 if width > 500 else 11
    pitch = size + 5
    names = [result.problem.dc_names[dc] for _, dc, _ in strips]
    room = min(max((text_width(name, size) for name in names), default=0.0), width * 0.25)
    left, length = room + 34, width - room - 82
    edges = np.unique(np.linspace(0, len(order), STRIP_CELLS + 1).astype(int))
    x = np.repeat(left + edges / len(order) * length, 2)
    canvas = Canvas(width, len(busiest) * pitch + 20)
    for row, index in enumerate(sorted(busiest)):
        (firm, dc, serves), y = strips[index], 10 + (row + 0.5) * pitch
        name = shortened(names[index], room, size)
        canvas.text(room + 6, y, name, size, color=FIRM_INK[firm], ha="right")
        _symbol(result, firm, dc).draw(canvas, (room + 20, y), 0.6)
        canvas.box(left, y - size / 2, length, size, fill=PANEL)
        share = np.add.reduceat(serves, edges[:-1], dtype=float) / np.diff(edges)
        top = y + size / 2 - size * np.pad(np.repeat(share, 2), 1)
        canvas.shape(Path(np.column_stack([x, top]).round(1)), fill=FIRM_FILL[firm])
        canvas.text(width - 6, y, f"{np.count_nonzero(serves):,}", size, color=MUTED, ha="right")
    return canvas
