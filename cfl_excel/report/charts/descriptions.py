"""What each of the small charts shows, from the result's tables."""

from collections.abc import Sequence

import numpy as np

from cfl_excel.model.settings import Firm
from cfl_excel.presentation.charts import (
    Axis,
    BarChart,
    LegendEntry,
    Line,
    LineChart,
    Series,
    StackedBars,
    Tornado,
    Waterfall,
    WaterfallStep,
)
from cfl_excel.presentation.numbers import finite, in_short, percent
from cfl_excel.presentation.palette import (
    BLUE,
    CASE_FILL,
    FIRM_FILL,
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
from cfl_excel.presentation.terms import Terms, possessive

MOST_LOADS = 30
SERIES_COLOURS = (BLUE, ORANGE, INK, PALE_BLUE, GREY)


def estimated(proven: bool) -> str:
    """What follows a figure or a title that is not proven."""
    return "" if proven else " (est.)"


def _profits(terms: Terms, values: Sequence[float | None], proven: Sequence[bool]) -> list[str]:
    pairs = zip(values, proven, strict=True)
    return ["" if value is None else terms.money(value) + estimated(sure) for value, sure in pairs]


def profit_title(terms: Terms, what: str) -> str:
    """A chart's title, with the period where there is one."""
    return f"{'Yearly profit' if terms.a_year else 'Profit'} {what}"


def comparison_chart(terms: Terms, table: ResultTable) -> BarChart | None:
    """The profit of the plan and of the courses that it is compared with."""
    if not any(table["against_plan"]):
        return None
    cases, profits = table["case"], table["leader_profit"]
    promises = frozenset(row for row, case in enumerate(cases) if case == "naive_promised")
    colours = {row: CASE_FILL.get(case, GREY) for row, case in enumerate(cases)}
    colours |= dict.fromkeys(promises, MUTED)
    texts = _profits(terms, profits, table["proven"])
    series = Series("Profit", GREY, profits, texts, colours=colours, hollow=promises)
    return BarChart(profit_title(terms, f"of {terms.leader}"), table["label"], [series])


def bridge_chart(terms: Terms, table: ResultTable) -> Waterfall | None:
    """A waterfall from the profit of doing nothing to that of the plan."""
    if not any(table["change"]):
        return None
    steps = []
    for row in table.records():
        label, profit, change = row["label"], row["profit"], row["change"]
        if change is None:
            step = WaterfallStep(label, 0.0, profit, terms.money(profit), CASE_FILL[row["step"]])
        else:
            colour = GAIN if change > 0 else LOSS
            step = WaterfallStep(label, profit - change, profit, terms.change(change), colour)
        steps.append(step)
    title = profit_title(terms, "from doing nothing to the plan")
    return Waterfall(title + estimated(terms.proven_with(terms.do_nothing)), steps)


def futures_chart(terms: Terms, table: ResultTable) -> BarChart | None:
    """The plan in each future, beside the best plan for that future alone."""
    if not len(table):
        return None
    labels = [
        f"{row['future']} ({percent(row['likelihood']).replace('.0%', '%')} likely)"
        for row in table.records()
    ]
    profits, best = table["leader_profit"], table["best_profit"]
    texts = _profits(terms, profits, table["proven"])
    series = [Series(terms.plan.capitalize(), BLUE, profits, texts)]
    if any(profit is not None for profit in best):
        texts = _profits(terms, best, [True] * len(table))
        series.append(Series("Best plan found for that future alone", PALE_BLUE, best, texts))
    legend = [LegendEntry(one.label, one.colour) for one in series]
    return BarChart(profit_title(terms, "in each future"), labels, series, legend)


def scenario_chart(terms: Terms, table: ResultTable) -> BarChart | None:
    """The recommended plan beside each scenario's own."""
    if not len(table):
        return None
    barred = frozenset(row for row, found in enumerate(table["base_plan_breaches"]) if found)
    profits = table["base_plan_profit"]
    texts = _profits(terms, profits, table["base_plan_proven"])
    plan = Series(terms.plan.capitalize(), BLUE, profits, texts, hollow=barred)
    texts = _profits(terms, table["leader_profit"], table["proven"])
    own = Series("The scenario's own plan", PALE_BLUE, table["leader_profit"], texts)
    legend = [LegendEntry(one.label, one.colour) for one in (plan, own)]
    if barred:
        legend.insert(1, LegendEntry("The same, but not allowed there", BLUE, hollow=True))
    title = profit_title(terms, f"of {terms.leader} in each scenario")
    return BarChart(title, table["scenario"], [plan, own], legend)


def load_chart(terms: Terms, table: ResultTable) -> BarChart | None:
    """Each DC's load against its capacity; the leader's first."""
    if not len(table):
        return None
    shown = table.rows(list(range(min(len(table), MOST_LOADS))))
    # A capacity typed to mean "no limit" would flatten every other bar.
    longest = 3 * max(shown["load"])
    limits = Series("Capacity", RULE, [min(capacity, longest) for capacity in shown["capacity"]])
    texts = [
        in_short(capacity) if used is None else f"{used:.0%} of {in_short(capacity)}"
        for used, capacity in zip(shown["utilisation"], shown["capacity"], strict=True)
    ]
    fills = [FIRM_FILL[role] for role in shown["role"]]
    loads = Series("Load", BLUE, shown["load"], texts, colours=dict(enumerate(fills)))
    legend = [*dict.fromkeys(map(LegendEntry, shown["firm"], fills))]
    legend.append(LegendEntry("Room to spare", RULE))
    by_demand = terms.result.problem.has_capacity
    title = "Load against capacity" if by_demand else "Customers against each DC's limit"
    if len(table) > MOST_LOADS:
        title += f", for {MOST_LOADS} of {len(table):,} DCs"
    return BarChart(title, shown["dc"], [loads], legend, limits)


def share_chart(terms: Terms, table: ResultTable) -> StackedBars | None:
    """The market's demand by firm: today, if the leader does nothing, and under the plan."""
    labels = {"share_today": "Today", "share_do_nothing": "Do nothing"}
    labels["share"] = terms.plan.capitalize()
    keys = [key for key in labels if any(table[key])]
    if not keys:
        return None
    series = [
        Series(row["firm"], FIRM_FILL.get(row["role"], RULE), [row[key] for key in keys])
        for row in table.records()
    ]
    title = "Market share by demand" + estimated(all(table["proven"]))
    return StackedBars(title, [labels[key] for key in keys], series)


def tornado_chart(terms: Terms, table: ResultTable) -> Tornado | None:
    """How far each wrong guess moves the plan's profit."""
    if not any(table["worse"]) and not any(table["better"]):
        return None

    def series(side: str, colour: str) -> Series:
        texts = [terms.change(row[side] or 0) + estimated(row["proven"]) for row in table.records()]
        return Series(side, colour, table[side], texts)

    return Tornado(
        f"Change in {profit_title(terms, 'if one guess is wrong').lower()}",
        table["label"],
        series("worse", LOSS),
        series("better", GAIN),
        [case or "" for case in table["worse_case"]],
        [case or "" for case in table["better_case"]],
        centre=0.0,
        centre_text="",
    )


def cash_chart(terms: Terms, table: ResultTable) -> LineChart | None:
    """The cash that the plan has brought in by each year, against doing nothing."""
    years, cash, discounted = table["year"], table["cumulative"], table["discounted"]
    if not any(cash):
        return None
    lines = [Line("Cash", BLUE, years, cash, marked=len(years) <= 21, shaded=True)]
    if terms.result.problem.settings.discount_rate:
        label = "Discounted, ending at the net present value"
        lines.append(Line(label, INK, years, discounted, dashed=True))
    doubt = estimated(terms.proven_with(terms.do_nothing))
    return LineChart(
        f"Cumulative cash, against doing nothing{doubt}",
        Axis("Year", whole_numbers=True),
        Axis("Cash", terms.unit(Content.MONEY), [0]),
        lines,
    )


def coverage_chart(terms: Terms, table: ResultTable) -> LineChart | None:
    """The share of the leader's deliveries within each distance, today and under the plan."""
    if not any(table["share"]):
        return None
    distances = table["distance"]
    lines = []
    if any(table["share_today"]):
        today = [100 * share for share in table["share_today"]]
        lines.append(Line("Today", MUTED, distances, today, dashed=True))
    planned = [100 * share for share in table["share"]]
    lines.append(Line(terms.plan.capitalize(), BLUE, distances, planned))
    return LineChart(
        "Demand delivered within each distance",
        Axis("Distance from the DC", terms.unit(Content.DISTANCE)),
        Axis(f"Share of {possessive(terms.leader)} deliveries", "%", [0, 100]),
        lines,
    )


def budget_chart(terms: Terms, firm: Firm) -> LineChart | None:
    """The leader's best profit against a firm's budget."""
    series = budget_series(terms.result, firm)[: len(SERIES_COLOURS)]
    if not series:
        return None
    lines = []
    for one, colour in zip(series, SERIES_COLOURS, strict=False):
        x, y = zip(*one.points, strict=True)
        lines.append(Line(one.label, colour, x, y, marked=True))
    budget = f"{possessive(terms.name(firm))} budget"
    unit = terms.unit(Content.MONEY)
    return LineChart(
        profit_title(terms, f"against {budget}"),
        Axis(budget, unit),
        Axis(f"Profit of {terms.leader}", unit, [0]),
        lines,
        labels_points=len(lines) == 1,
    )


def progress_chart(terms: Terms, progress: ResultTable) -> LineChart | None:
    """The best plan and the bound over the run; None if no plan was recorded."""
    result = terms.result
    steps = [*zip(progress["seconds"], progress["profit"], progress["bound"], strict=True)]
    if all(profit is None for profit in progress["profit"]):
        return None
    end = max(result.seconds, steps[-1][0])
    steps.append((end, result.objective, finite(result.upper_bound)))
    # Each value holds until the next step, so every step gives two corners of a staircase.
    seconds, profit, bound = np.repeat(np.array(steps, dtype=float), 2, axis=0).T
    # A first, loose bound would flatten everything that follows it.
    last = np.fmax(bound[-1], profit[-1])
    low, top = np.nanmin(profit), min(np.nanmax([*bound, *profit]), last + abs(last))
    span = [low, top] if top - low > 0.01 * abs(top) else [0, low, top]
    bound[bound > top] = np.nan
    name = "Minus the largest regret" if terms.less_is_better else terms.objective.capitalize()
    return LineChart(
        "Progress of the search",
        Axis("Seconds", "", [0, end]),
        Axis(name, terms.unit(Content.MONEY), span),
        [
            Line("Best plan so far", BLUE, seconds[1:], profit[:-1]),
            Line("Upper bound", MUTED, seconds[1:], bound[:-1], dashed=True),
        ],
    )
