"""The market's demand by firm: today, if the leader does nothing, and under the plan."""

from cfl_excel.model.settings import Firm
from cfl_excel.presentation.numbers import percent
from cfl_excel.presentation.palette import FIRM_FILL, INK, RULE
from cfl_excel.presentation.tables.table import ResultTable
from cfl_excel.presentation.terms import Terms
from cfl_excel.report.charts.bars import estimated
from cfl_excel.report.charts.canvas import COLUMN, Canvas, text_width
from cfl_excel.report.charts.svg import inline_svg
from cfl_excel.report.charts.symbols import WHITE, Chart, Symbol

ROW, THICKNESS = 53, 26


def share_chart(terms: Terms, table: ResultTable) -> Chart | None:
    """A stacked bar for each moment. A share is written in its segment if it fits."""
    labels = {"share_today": "Today", "share_do_nothing": "Do nothing"}
    labels["share"] = terms.plan.capitalize()
    moments = {label: table[key] for key, label in labels.items() if any(table[key])}
    if not moments:
        return None
    fills = [FIRM_FILL[role] if role else RULE for role in table["role"]]
    canvas = Canvas(COLUMN, len(moments) * ROW - 6)
    for position, (label, shares) in enumerate(moments.items()):
        x, top = 0.0, position * ROW + 19
        canvas.text(0, top - 11, label)
        for role, fill, share in zip(table["role"], fills, shares, strict=True):
            width, text = share * COLUMN, percent(share)
            canvas.box(x, top, width, THICKNESS, fill=fill, edge=WHITE)
            if text_width(text, 12) + 2 <= width:
                ink = INK if role in (None, Firm.FOLLOWER) else WHITE
                canvas.text(x + width / 2, top + THICKNESS / 2, text, 12, color=ink, ha="center")
            x += width
    legend = [
        Symbol(firm, "bar", fill)
        for firm, fill, *shares in zip(table["firm"], fills, *moments.values(), strict=True)
        if any(shares)
    ]
    title = "Market share by demand" + estimated(all(table["proven"]))
    return Chart(title, inline_svg(canvas.figure, "share-chart", title), legend)
