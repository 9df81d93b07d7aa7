"""Bar charts of profit: the comparison, and the scenarios."""

from dataclasses import dataclass

from markupsafe import Markup

from cfl_excel.presentation.palette import BLUE, CASE_FILL, MUTED, PALE_BLUE
from cfl_excel.presentation.tables.table import ResultTable
from cfl_excel.presentation.terms import Terms
from cfl_excel.report.charts.canvas import COLUMN, Canvas, shortened, text_width
from cfl_excel.report.charts.svg import inline_svg

LABEL_HEIGHT = 19
GROUP_GAP = 9


@dataclass(frozen=True)
class Bar:
    """A bar and the text at its end."""

    value: float
    text: str
    colour: str
    # An outline only, for a profit that cannot be had.
    hollow: bool = False


def _bar(terms: Terms, profit: float, proven: bool, colour: str, *, hollow: bool = False) -> Bar:
    return Bar(profit, terms.money(profit) + ("" if proven else " (est.)"), colour, hollow)


def comparison_chart(terms: Terms, table: ResultTable) -> Markup:
    """The profit of the plan and of the courses that it is compared with."""
    groups = []
    for row in table.records():
        promise = row["case"] == "naive_promised"
        colour = MUTED if promise else CASE_FILL[row["case"]]
        bar = _bar(terms, row["leader_profit"], row["proven"], colour, hollow=promise)
        groups.append((row["label"], [bar]))
    return _draw(groups, "comparison-chart", f"Profit of {terms.leader} in each case", 20)


def scenario_chart(terms: Terms, table: ResultTable) -> Markup:
    """Each scenario's own plan beside the recommended one."""
    groups = []
    for row in table.records():
        own = _bar(terms, row["leader_profit"], row["proven"], PALE_BLUE)
        barred = bool(row["base_plan_breaches"])
        base = _bar(terms, row["base_plan_profit"], row["base_plan_proven"], BLUE, hollow=barred)
        groups.append((row["scenario"], [own, base]))
    return _draw(groups, "scenario-chart", f"Profit of {terms.leader} in each scenario", 13)


def _draw(
    groups: list[tuple[str, list[Bar]]], name: str, description: str, thickness: float
) -> Markup:
    """Each label stands above its bars, which leaves it the whole width of a phone."""
    bars = [bar for _, members in groups for bar in members]
    low, high = min(0.0, *(bar.value for bar in bars)), max(0.0, *(bar.value for bar in bars))
    room = COLUMN - min(max(text_width(bar.text, 12) for bar in bars), COLUMN / 2) - 10
    scale = room / ((high - low) or 1.0)
    zero = 1 - low * scale
    height = len(groups) * (LABEL_HEIGHT + GROUP_GAP) + len(bars) * (thickness + 2) - GROUP_GAP
    canvas, y = Canvas(COLUMN, height), 0.0
    for label, members in groups:
        canvas.text(0, y + 8, shortened(label, COLUMN))
        y += LABEL_HEIGHT
        for bar in members:
            length = bar.value * scale
            if bar.hollow:
                canvas.box(zero, y + 0.5, length, thickness - 1, edge=bar.colour, linestyle="--")
            else:
                canvas.box(zero, y, length, thickness, fill=bar.colour)
            canvas.box(zero - 0.5, y - 1, 1, thickness + 2, fill=MUTED)
            text = shortened(bar.text, COLUMN / 2, 12)
            canvas.text(zero + max(length, 0) + 6, y + thickness / 2, text, 12)
            y += thickness + 2
        y += GROUP_GAP
    return inline_svg(canvas.figure, name, description)
