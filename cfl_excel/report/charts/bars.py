"""Horizontal bar charts of money and of loads."""

from dataclasses import dataclass

from markupsafe import Markup

from cfl_excel.presentation.numbers import in_short, percent
from cfl_excel.presentation.palette import (
    BLUE,
    CASE_FILL,
    FIRM_FILL,
    GAIN,
    GREY,
    LOSS,
    MUTED,
    PALE_BLUE,
    RULE,
)
from cfl_excel.presentation.tables.table import ResultTable
from cfl_excel.presentation.terms import Terms
from cfl_excel.report.charts.canvas import COLUMN, Canvas, shortened, text_width, wrapped
from cfl_excel.report.charts.svg import inline_svg
from cfl_excel.report.charts.symbols import Chart, Symbol

LINE = 15
GROUP_GAP = 8
# Labels up to this width stand beside their bars. Longer ones stand above them.
SIDE_LABEL = 135
MOST_LOADS = 30


@dataclass(frozen=True)
class Bar:
    """A bar from `start` to `end`, and the text after it."""

    end: float
    text: str
    colour: str
    # An outline only, for a profit that cannot be had.
    hollow: bool = False
    start: float = 0.0
    # Where a pale bar behind this one ends.
    limit: float = 0.0


def estimated(proven: bool) -> str:
    """What follows a figure or a title that is not proven."""
    return "" if proven else " (est.)"


def _bar(terms: Terms, profit: float, proven: bool, colour: str, *, hollow: bool = False) -> Bar:
    return Bar(profit, terms.money(profit) + estimated(proven), colour, hollow)


def profit_title(terms: Terms, what: str) -> str:
    """A chart's title, with the period where there is one."""
    return f"{'Yearly profit' if terms.a_year else 'Profit'} {what}"


def comparison_chart(terms: Terms, table: ResultTable) -> Chart | None:
    """The profit of the plan and of the courses that it is compared with."""
    if not any(table["against_plan"]):
        return None
    groups = []
    for row in table.records():
        promise = row["case"] == "naive_promised"
        colour = MUTED if promise else CASE_FILL.get(row["case"], GREY)
        bar = _bar(terms, row["leader_profit"], row["proven"], colour, hollow=promise)
        groups.append((row["label"], [bar]))
    title = profit_title(terms, f"of {terms.leader}")
    return Chart(title, _draw(groups, "comparison-chart", title, 18))


def bridge_chart(terms: Terms, table: ResultTable) -> Chart | None:
    """A waterfall from the profit of doing nothing to that of the plan."""
    if not any(table["change"]):
        return None
    groups = []
    for row in table.records():
        profit, change = row["profit"], row["change"]
        if change is None:
            bar = Bar(profit, terms.money(profit), CASE_FILL[row["step"]])
        else:
            colour = GAIN if change > 0 else LOSS
            bar = Bar(profit, terms.change(change), colour, start=profit - change)
        groups.append((row["label"], [bar]))
    title = profit_title(terms, "from doing nothing to the plan")
    title += estimated(terms.proven_with(terms.do_nothing))
    return Chart(title, _draw(groups, "bridge-chart", title, 22, steps=True))


def futures_chart(terms: Terms, table: ResultTable) -> Chart | None:
    """The plan in each future, beside the best plan for that future alone."""
    groups = []
    for row in table.records():
        bars = [_bar(terms, row["leader_profit"], row["proven"], BLUE)]
        if row["best_profit"] is not None:
            bars.append(_bar(terms, row["best_profit"], True, PALE_BLUE))
        likelihood = percent(row["likelihood"]).replace(".0%", "%")
        groups.append((f"{row['future']} ({likelihood} likely)", bars))
    if not groups:
        return None
    legend = [Symbol(terms.plan.capitalize(), "bar", BLUE)]
    if any(len(bars) > 1 for _, bars in groups):
        legend.append(Symbol("Best plan found for that future alone", "bar", PALE_BLUE))
    title = profit_title(terms, "in each future")
    return Chart(title, _draw(groups, "futures-chart", title, 13), legend)


def scenario_chart(terms: Terms, table: ResultTable) -> Chart | None:
    """The recommended plan beside each scenario's own."""
    groups = []
    for row in table.records():
        own = _bar(terms, row["leader_profit"], row["proven"], PALE_BLUE)
        barred = bool(row["base_plan_breaches"])
        base = _bar(terms, row["base_plan_profit"], row["base_plan_proven"], BLUE, hollow=barred)
        groups.append((row["scenario"], [base, own]))
    if not groups:
        return None
    legend = [Symbol(terms.plan.capitalize(), "bar", BLUE)]
    if any(table["base_plan_breaches"]):
        legend.append(Symbol("The same, but not allowed there", "hollow", edge=BLUE))
    legend.append(Symbol("The scenario's own plan", "bar", PALE_BLUE))
    title = profit_title(terms, f"of {terms.leader} in each scenario")
    return Chart(title, _draw(groups, "scenario-chart", title, 13), legend)


def load_chart(terms: Terms, table: ResultTable) -> Chart | None:
    """Each DC's load against its capacity; the leader's first."""
    rows, groups = table.records()[:MOST_LOADS], []
    # A capacity typed to mean "no limit" would flatten every other bar.
    longest = 3 * max((row["load"] for row in rows), default=0.0)
    for row in rows:
        used = "" if row["utilisation"] is None else f"{row['utilisation']:.0%} of "
        text, limit = used + in_short(row["capacity"]), min(row["capacity"], longest)
        groups.append((row["dc"], [Bar(row["load"], text, FIRM_FILL[row["role"]], limit=limit)]))
    if not groups:
        return None
    legend = list(dict.fromkeys(Symbol(r["firm"], "bar", FIRM_FILL[r["role"]]) for r in rows))
    by_demand = terms.result.problem.has_capacity
    title = "Load against capacity" if by_demand else "Customers against each DC's limit"
    if len(table) > MOST_LOADS:
        title += f", for {MOST_LOADS} of {len(table):,} DCs"
    drawing = _draw(groups, "load-chart", title, 13)
    return Chart(title, drawing, [*legend, Symbol("Room to spare", "bar", RULE)])


def _draw(
    groups: list[tuple[str, list[Bar]]], name: str, title: str, thickness: int, steps: bool = False
) -> Markup:
    """Labelled groups of bars on one scale. `steps` are joined, each to the next."""
    bars = [bar for _, members in groups for bar in members]
    reach = [0.0, *(x for bar in bars for x in (bar.start, bar.end, bar.limit))]
    low, high = min(reach), max(reach)
    room = SIDE_LABEL if steps else COLUMN
    labels = [wrapped(label, room, 2, 13, bold=False) for label, _ in groups]
    widest = max(text_width(line) for lines in labels for line in lines)
    beside = steps or widest <= SIDE_LABEL
    left, above = widest + 8 if beside else 1, [0 if beside else len(x) * LINE + 4 for x in labels]
    text_room = min(max(text_width(bar.text, 12) for bar in bars), COLUMN * 0.45)
    scale = (COLUMN - left - text_room - 8) / ((high - low) or 1.0)
    zero = left - low * scale
    height = sum(above) + len(groups) * GROUP_GAP + len(bars) * (thickness + 2) - GROUP_GAP + 4
    canvas, y = Canvas(COLUMN, height), 3.0
    for lines, drop, (_, members) in zip(labels, above, groups, strict=True):
        middle = y + (drop - 6 if drop else len(members) * (thickness + 2) - 2) / 2
        for number, line in enumerate(lines):
            canvas.text(0, middle + LINE * (number - (len(lines) - 1) / 2), line)
        y += drop
        for bar in members:
            x, length = zero + bar.start * scale, (bar.end - bar.start) * scale
            if bar.limit:
                canvas.box(zero, y, bar.limit * scale, thickness, fill=RULE)
            if bar.hollow:
                canvas.box(x, y + 0.5, length, thickness - 1, edge=bar.colour, linestyle="--")
            else:
                canvas.box(x, y, length, thickness, fill=bar.colour)
            canvas.box(x - 0.5, y - 1, 1, thickness + 2, fill=MUTED)
            if steps and bar is not bars[-1]:
                canvas.box(x + length - 0.5, y + thickness, 1, GROUP_GAP + 2, fill=MUTED)
            end = zero + max(bar.start, bar.end, bar.limit or low) * scale
            canvas.text(end + 6, y + thickness / 2, shortened(bar.text, text_room, 12), 12)
            y += thickness + 2
        y += GROUP_GAP
    return inline_svg(canvas.figure, name, title)
