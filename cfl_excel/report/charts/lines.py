"""Line charts: cash, distance, profit against budget, and the progress of the search."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.ticker import MaxNLocator

from cfl_excel.model.settings import Firm
from cfl_excel.presentation.numbers import decimals_for, exact_decimals, finite, in_full, scale_of
from cfl_excel.presentation.palette import (
    BLUE,
    GAIN,
    GREY,
    INK,
    LOSS,
    MUTED,
    ORANGE,
    PALE_BLUE,
    RULE,
)
from cfl_excel.presentation.tables.columns import Content
from cfl_excel.presentation.tables.scenarios import budget_series
from cfl_excel.presentation.tables.table import ResultTable
from cfl_excel.presentation.terms import Terms, possessive, printable
from cfl_excel.report.charts.bars import profit_title
from cfl_excel.report.charts.canvas import COLUMN, shortened, text_width
from cfl_excel.report.charts.svg import inline_svg, new_figure
from cfl_excel.report.charts.symbols import Chart, Symbol

HEIGHT = 230
SERIES_COLOURS = (BLUE, ORANGE, INK, PALE_BLUE, GREY)
SERIES_MARKERS = "osD^v"


def cash_chart(terms: Terms, table: ResultTable) -> Chart | None:
    """The cash that the plan has brought in by each year, against doing nothing."""
    if not any(table["cumulative"]):
        return None
    axes, years, cash, discounted = _axes(), table["year"], table["cumulative"], table["discounted"]
    marker = "o" if len(years) <= 21 else ""
    axes.axhline(0, color=MUTED, linewidth=1)
    for below, colour in ((True, LOSS), (False, GAIN)):
        part = (np.array(cash) < 0) == below
        axes.fill_between(years, cash, where=part, interpolate=True, fc=colour, alpha=0.15)
    axes.plot(years, cash, color=BLUE, linewidth=2, marker=marker, markersize=4)
    legend = []
    if terms.result.problem.settings.discount_rate:
        axes.plot(years, discounted, color=INK, linewidth=1.5, linestyle="--")
        legend = [Symbol("Cash", "line", edge=BLUE)]
        legend.append(Symbol("Discounted, ending at the net present value", "dashes", edge=INK))
    _scale(axes.xaxis, 0, years[-1], "", whole=True)
    up = _scale(axes.yaxis, min(*cash, *discounted, 0), max(*cash, 0), terms.unit(Content.MONEY))
    _frame(axes, "Year", f"Cash{up}")
    title = "Cumulative cash, against doing nothing"
    return Chart(title, inline_svg(axes.figure, "cash-chart", title), legend)


def coverage_chart(terms: Terms, table: ResultTable) -> Chart | None:
    """The share of the leader's deliveries within each distance, today and under the plan."""
    curves = {
        "share_today": Symbol("Today", "dashes", edge=MUTED),
        "share": Symbol(terms.plan.capitalize(), "line", edge=BLUE),
    }
    curves = {key: symbol for key, symbol in curves.items() if any(table[key])}
    if not curves or len(table) < 2:
        return None
    axes = _axes()
    for key, symbol in curves.items():
        style, width = ("--", 1.5) if symbol.shape == "dashes" else ("-", 2)
        shares = 100 * np.array(table[key], dtype=float)
        axes.plot(table["distance"], shares, style, color=symbol.edge, linewidth=width)
    across = _scale(axes.xaxis, 0, table["distance"][-1], terms.unit(Content.DISTANCE))
    _scale(axes.yaxis, 0, 100, "")
    title = "Demand delivered within each distance"
    up = f"Share of what {shortened(terms.leader, 220)} delivers (%)"
    _frame(axes, f"Distance from the DC{across}", up)
    return Chart(title, inline_svg(axes.figure, "coverage-chart", title), list(curves.values()))


def budget_chart(terms: Terms, firm: Firm) -> Chart | None:
    """The leader's best profit against a firm's budget."""
    series = budget_series(terms.result, firm)[: len(SERIES_COLOURS)]
    if not series:
        return None
    axes, legend = _axes(), []
    for line, colour, marker in zip(series, SERIES_COLOURS, SERIES_MARKERS, strict=False):
        axes.plot(*np.transpose(line.points), color=colour, marker=marker, linewidth=2)
        legend.append(Symbol(line.label, "line", edge=colour))
    budgets, profits = np.transpose([point for line in series for point in line.points])
    across = _scale(axes.xaxis, budgets.min(), budgets.max(), terms.unit(Content.MONEY))
    up = _scale(axes.yaxis, min(profits.min(), 0), max(profits.max(), 0), terms.unit(Content.MONEY))
    name = terms.result.problem.settings.name(firm)
    _frame(
        axes,
        f"{shortened(name, 170)} budget{across}",
        f"Profit of {shortened(terms.leader, 170)}{up}",
    )
    if len(series) == 1:
        _label_points(axes, series[0].points)
    title = profit_title(terms, f"against {possessive(name)} budget")
    return Chart(title, inline_svg(axes.figure, f"{firm.lower()}-budget-chart", title), legend)


def _label_points(axes: Axes, points: list[tuple[float, float]]) -> None:
    """Write each profit by its point, in the unit of the axis, as far as there is room."""
    divisor, _ = scale_of(max(abs(profit) for _, profit in points))
    places = min(decimals_for(profit / divisor for _, profit in points), 2 if divisor > 1 else 15)
    free_from = axes.bbox.x0
    for point in points:
        text = in_full(point[1] / divisor, places)
        (x, y), half = axes.transData.transform(point), text_width(text, 12) / 2
        x = min(max(x, axes.bbox.x0 + half), COLUMN - half)
        if x - half >= free_from - 0.5:
            above = y + 22 < axes.bbox.y1
            at = x / COLUMN, (y + (8 if above else -17)) / HEIGHT
            axes.figure.text(*at, text, fontsize=12, color=BLUE, ha="center")
            free_from = x + half + 6


def progress_chart(terms: Terms, progress: ResultTable) -> Chart | None:
    """The best profit and the bound over the run; None if no plan was recorded."""
    result = terms.result
    steps = [*zip(progress["seconds"], progress["profit"], progress["bound"], strict=True)]
    if all(profit is None for profit in progress["profit"]):
        return None
    end = max(result.seconds, steps[-1][0])
    steps.append((end, result.objective, finite(result.upper_bound)))
    seconds, profit, bound = np.array(steps, dtype=float).T

    axes = _axes()
    axes.step(seconds, bound, where="post", color=MUTED, linestyle="--", linewidth=1.5)
    axes.step(seconds, profit, where="post", color=BLUE, linewidth=2, marker="o", markevery=[-1])
    _scale(axes.xaxis, 0, end, "")
    # A first, loose bound would flatten everything that follows it.
    last = np.fmax(bound[-1], profit[-1])
    top = min(np.nanmax([*bound, *profit]), last + abs(last))
    low = np.nanmin(profit)
    low, top = (low, top) if top - low > 0.01 * abs(top) else (min(low, 0), max(top, 0))
    up = _scale(axes.yaxis, low, top, terms.unit(Content.MONEY))
    _frame(
        axes,
        "Seconds",
        ("Minus the largest regret" if terms.less_is_better else terms.objective.capitalize()) + up,
    )
    legend = [
        Symbol("Best plan so far", "line", edge=BLUE),
        Symbol("Upper bound", "dashes", edge=MUTED),
    ]
    title = "Progress of the search"
    return Chart(title, inline_svg(axes.figure, "progress-chart", title), legend)


def _axes() -> Axes:
    return new_figure(COLUMN, HEIGHT).add_axes((0, 0, 1, 1))


def _scale(axis: Axis, low: float, high: float, unit: str, *, whole: bool = False) -> str:
    """Set round ticks from `low` to `high`, and return their unit as a suffix for a label."""
    locator = MaxNLocator(10 if whole else 5, steps=[1, 2, 5, 10], integer=whole)
    ticks = np.asarray(locator.tick_values(low, high if high > low else low + 1))
    divisor, word = scale_of(max(abs(low), abs(high)))
    shown = (ticks / divisor).tolist()
    places = max(exact_decimals(tick) for tick in shown)
    axis.set_ticks(ticks, [in_full(tick, places) for tick in shown])
    margin = 0.04 * (ticks[-1] - ticks[0])
    axis.set_view_interval(ticks[0] - margin, ticks[-1] + margin, ignore=True)
    axis.axes.autoscale(False, axis="x" if axis is axis.axes.xaxis else "y")
    suffix = " ".join(filter(None, [shortened(unit, 110), word]))
    return f" ({suffix})" if suffix else ""


def _frame(axes: Axes, across: str, up: str) -> None:
    figure = axes.figure
    left = max(text_width(label.get_text(), 12) for label in axes.get_yticklabels()) + 10
    axes.set_position((left / COLUMN, 42 / HEIGHT, 1 - (left + 16) / COLUMN, 1 - 66 / HEIGHT))
    axes.spines[:].set_visible(False)
    axes.set_axisbelow(True)
    axes.grid(axis="y", color=RULE)
    axes.tick_params(labelsize=12, labelcolor=MUTED, color=GREY)
    axes.tick_params(axis="y", length=0)
    figure.text(0, 1 - 13 / HEIGHT, printable(up), fontsize=12, color=MUTED)
    figure.text(0.54, 5 / HEIGHT, printable(across), fontsize=12, color=MUTED, ha="center")
