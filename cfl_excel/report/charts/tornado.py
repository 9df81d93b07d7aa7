"""The tornado chart: how far each wrong guess moves the plan's profit."""

from typing import Any

from cfl_excel.presentation.palette import GAIN, LOSS, MUTED
from cfl_excel.presentation.tables.table import ResultTable
from cfl_excel.presentation.terms import Terms
from cfl_excel.report.charts.bars import estimated, profit_title
from cfl_excel.report.charts.canvas import COLUMN, Canvas, shortened, text_width
from cfl_excel.report.charts.svg import inline_svg
from cfl_excel.report.charts.symbols import Chart

ROW, THICKNESS = 58, 26
TEXT_ROOM = 160
SIDES = (("worse", -1, LOSS), ("better", 1, GAIN))


def tornado_chart(terms: Terms, table: ResultTable) -> Chart | None:
    """A bar to the left for each guess's worse case, and to the right for its better one."""
    rows = table.records()
    if not any(row["worse"] or row["better"] for row in rows):
        return None
    texts = [_texts(terms, row) for row in rows]
    left, right = (
        max(text_width(line, 12) for ends in texts for line in ends.get(side, ("no change",))) + 8
        for side in ("worse", "better")
    )
    fall, rise = -min(x or 0 for x in table["worse"]), max(x or 0 for x in table["better"])
    scale = (COLUMN - left - right) / (fall + rise)
    zero, canvas = left + fall * scale, Canvas(COLUMN, len(rows) * ROW - 4)
    for position, (row, ends) in enumerate(zip(rows, texts, strict=True)):
        label, top = shortened(row["label"], COLUMN, bold=True), position * ROW + 21
        half = text_width(label, bold=True) / 2
        canvas.text(
            min(max(zero, half), COLUMN - half), top - 12, label, ha="center", weight="bold"
        )
        for side, sign, colour in SIDES:
            if side in ends:
                length, (case, amount) = row[side] * scale, ends[side]
                x, align = zero + length + sign * 6, "right" if sign < 0 else "left"
                canvas.box(zero, top, length, THICKNESS, fill=colour)
                canvas.text(x, top + 6, case, 12, color=MUTED, ha=align)
                canvas.text(x, top + 20, amount, 12, ha=align)
        if not ends:
            canvas.text(zero + 6, top + THICKNESS / 2, "no change", 12, color=MUTED)
        canvas.box(zero - 0.5, top - 2, 1, THICKNESS + 4, fill=MUTED)
    title = f"Change in {profit_title(terms, 'if one guess is wrong').lower()}"
    return Chart(title, inline_svg(canvas.figure, "tornado-chart", title))


def _texts(terms: Terms, row: dict[str, Any]) -> dict[str, tuple[str, ...]]:
    """The case and its amount, for each side that has a bar."""
    lines = {
        side: (case, terms.change(row[side]) + estimated(row["proven"]))
        for side, _, _ in SIDES
        if (case := row[f"{side}_case"])
    }
    return {side: tuple(shortened(t, TEXT_ROOM, 12) for t in two) for side, two in lines.items()}
