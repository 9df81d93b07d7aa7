"""Line charts: cash, distance, profit against budget, and the progress of the search."""

import numpy as np
from matplotlib.path import Path

from cfl_excel.model.settings import Firm
from cfl_excel.presentation.numbers import decimals_for, finite, in_full
from cfl_excel.presentation.palette import BLUE, GAIN, GREY, INK, LOSS, MUTED, ORANGE, PALE_BLUE
from cfl_excel.presentation.tables.columns import Content
from cfl_excel.presentation.tables.scenarios import budget_series
from cfl_excel.presentation.tables.table import ResultTable
from cfl_excel.presentation.terms import Terms, possessive
from cfl_excel.report.charts.bars import estimated, profit_title
from cfl_excel.report.charts.canvas import COLUMN, text_width
from cfl_excel.report.charts.plot import Plot, Scale
from cfl_excel.report.charts.symbols import Chart, Symbol

SERIES_STYLES = ((BLUE, "o"), (ORANGE, "s"), (INK, "D"), (PALE_BLUE, "^"), (GREY, "v"))


def cash_chart(terms: Terms, table: ResultTable) -> Chart | None:
    """The cash that the plan has brought in by each year, against doing nothing."""
    years, cash, discounted = table["year"], table["cumulative"], table["discounted"]
    if not any(cash):
        return None
    up = Scale("Cash", terms.unit(Content.MONEY), [0, *cash, *discounted])
    plot = Plot(Scale("Year", "", years, whole=True), up)
    fine = np.linspace(0, years[-1], 200)
    for side, colour in ((np.minimum, LOSS), (np.maximum, GAIN)):
        area = plot.pixels([0, *fine, fine[-1]], [0, *side(np.interp(fine, years, cash), 0), 0])
        plot.canvas.shape(Path(area.round(1)), fill=colour, alpha=0.16)
    plot.canvas.shape(Path(plot.pixels([0, years[-1]], [0, 0])), edge=MUTED)
    plot.line(Symbol("Cash", "line", edge=BLUE), years, cash, "o" if len(years) <= 21 else "")
    if terms.result.problem.settings.discount_rate:
        label = "Discounted, ending at the net present value"
        plot.line(Symbol(label, "dashes", edge=INK), years, discounted)
    doubt = estimated(terms.proven_with(terms.do_nothing))
    return plot.chart("cash-chart", f"Cumulative cash, against doing nothing{doubt}")


def coverage_chart(terms: Terms, table: ResultTable) -> Chart | None:
    """The share of the leader's deliveries within each distance, today and under the plan."""
    if not any(table["share"]):
        return None
    across = Scale("Distance from the DC", terms.unit(Content.DISTANCE), table["distance"])
    plot = Plot(across, Scale(f"Share of {possessive(terms.leader)} deliveries", "%", [0, 100]))
    for key, symbol in (
        ("share_today", Symbol("Today", "dashes", edge=MUTED)),
        ("share", Symbol(terms.plan.capitalize(), "line", edge=BLUE)),
    ):
        if any(table[key]):
            plot.line(symbol, table["distance"], 100 * np.array(table[key]))
    return plot.chart("coverage-chart", "Demand delivered within each distance")


def budget_chart(terms: Terms, firm: Firm) -> Chart | None:
    """The leader's best profit against a firm's budget."""
    series = budget_series(terms.result, firm)[: len(SERIES_STYLES)]
    if not series:
        return None
    budgets, profits = zip(*(point for line in series for point in line.points), strict=True)
    budget, unit = f"{possessive(terms.name(firm))} budget", terms.unit(Content.MONEY)
    up = Scale(f"Profit of {terms.leader}", unit, [0, *profits])
    plot = Plot(Scale(budget, unit, budgets), up)
    for line, (colour, marker) in zip(series, SERIES_STYLES, strict=False):
        x, y = np.transpose(line.points)
        plot.line(Symbol(line.label, "line", edge=colour), x, y, marker)
    if len(series) == 1:
        _label_points(plot, budgets, profits, up.divisor)
    return plot.chart(f"{firm.lower()}-budget-chart", profit_title(terms, f"against {budget}"))


def _label_points(plot: Plot, xs: tuple[float, ...], ys: tuple[float, ...], unit: float) -> None:
    """Write each figure by its point, in the unit of the axis, as far as there is room."""
    places = min(decimals_for(y / unit for y in ys), 2 if unit > 1 else 15)
    free_from = plot.left - 4
    for (x, y), value in zip(plot.pixels(xs, ys), ys, strict=True):
        text = in_full(value / unit, places)
        half = text_width(text, 12) / 2
        x = min(max(x, plot.left - 4 + half), COLUMN - half)
        if x - half >= free_from - 0.5:
            plot.canvas.text(x, y + (-13 if y > 38 else 14), text, 12, color=BLUE, ha="center")
            free_from = x + half + 6


def progress_chart(terms: Terms, progress: ResultTable) -> Chart | None:
    """The best plan and the bound over the run; None if no plan was recorded."""
    result = terms.result
    steps = [*zip(progress["seconds"], progress["profit"], progress["bound"], strict=True)]
    if all(profit is None for profit in progress["profit"]):
        return None
    end = max(result.seconds, steps[-1][0])
    steps.append((end, result.objective, finite(result.upper_bound)))
    seconds, profit, bound = np.repeat(np.array(steps, dtype=float), 2, axis=0).T
    # A first, loose bound would flatten everything that follows it.
    last = np.fmax(bound[-1], profit[-1])
    low, top = np.nanmin(profit), min(np.nanmax([*bound, *profit]), last + abs(last))
    span = [low, top] if top - low > 0.01 * abs(top) else [0, low, top]
    name = "Minus the largest regret" if terms.less_is_better else terms.objective.capitalize()
    up = Scale(name, terms.unit(Content.MONEY), span)
    plot = Plot(Scale("Seconds", "", [0, end]), up)
    bound[bound > up.ticks[-1]] = np.nan
    plot.line(Symbol("Best plan so far", "line", edge=BLUE), seconds[1:], profit[:-1])
    plot.line(Symbol("Upper bound", "dashes", edge=MUTED), seconds[1:], bound[:-1])
    return plot.chart("progress-chart", "Progress of the search")
