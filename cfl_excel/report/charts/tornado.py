"""Drawing a tornado chart: each guess's bars in the middle, and its two cases at the sides."""

from collections.abc import Sequence
from dataclasses import dataclass

from cfl_excel.presentation.charts import Series, Tornado
from cfl_excel.presentation.palette import INK, MUTED, PANEL
from cfl_excel.report.charts import paths
from cfl_excel.report.charts.canvas import Anchor, Canvas, Paint
from cfl_excel.report.charts.text import SMALL, Font

LABEL_FONT = Font(12, bold=True)
LINE_HEIGHT = 14
THICKNESS = 14
ROW_GAP = 12
TEXT_GAP = 6
# As a share of the chart's width.
WIDEST_SIDE = 0.33


@dataclass(frozen=True)
class _Bar:
    """How far one case moves the figure, and what is written beside it."""

    change: float
    colour: str
    case: str
    text: str


@dataclass(frozen=True)
class _Track:
    """The stretch of the canvas in which the bars lie, and the changes at its two ends."""

    left: float
    right: float
    lowest: float
    highest: float

    def x(self, change: float) -> float:
        share = (change - self.lowest) / (self.highest - self.lowest or 1.0)
        return self.left + share * (self.right - self.left)


def draw_tornado(chart: Tornado, width: float) -> Canvas:
    """A row for each label, all on one scale."""
    worse = _bars(chart.worse, chart.worse_cases)
    better = _bars(chart.better, chart.better_cases)
    changes = [0.0, *(bar.change for bar in worse + better)]
    left, right = _text_room(worse, width), width - _text_room(better, width)
    track = _Track(left, right, min(changes), max(changes))
    reaches_zero = chart.centre != 0 and track.lowest <= -chart.centre <= track.highest
    zero = track.x(-chart.centre) if reaches_zero else None

    canvas = Canvas(width, height=0)
    y = 1.0
    for label, worse_bar, better_bar in zip(chart.labels, worse, better, strict=True):
        y = _draw_label(canvas, label, track.x(0), y, worse_bar, better_bar) + 1
        _draw_row(canvas, track, y, worse_bar, better_bar)
        if zero is not None:
            line = paths.segments((zero, y - 1), (zero, y + THICKNESS + 2))
            canvas.path(line, Paint(stroke=INK, stroke_width=2))
        y += THICKNESS + ROW_GAP
    canvas.height = y - ROW_GAP + 3
    if chart.centre_text:
        _draw_footer(canvas, chart.centre_text, track.x(0), zero)
    return canvas


def _bars(series: Series, cases: Sequence[str]) -> list[_Bar]:
    """A row without a bar on this side gets an empty one."""
    bars = []
    for position, (value, case) in enumerate(zip(series.values, cases, strict=True)):
        text = series.texts[position] if case else ""
        bars.append(_Bar(value or 0.0, series.colours.get(position, series.colour), case, text))
    return bars


def _text_room(bars: list[_Bar], width: float) -> float:
    widest = max(SMALL.width(text) for bar in bars for text in (bar.case, bar.text))
    return min(widest, width * WIDEST_SIDE) + TEXT_GAP


def _draw_label(
    canvas: Canvas, label: str, centre: float, top: float, worse: _Bar, better: _Bar
) -> float:
    """Between the two cases, and as near to `centre` as fits. Returns where the bars start."""
    left = min(SMALL.width(worse.case), canvas.width * WIDEST_SIDE) + TEXT_GAP
    right = canvas.width - min(SMALL.width(better.case), canvas.width * WIDEST_SIDE) - TEXT_GAP
    lines = LABEL_FONT.wrap(label, right - left, most_lines=3)
    half = max(map(LABEL_FONT.width, lines)) / 2
    x = min(max(centre, left + half), right - half)
    for position, line in enumerate(lines):
        canvas.text(x, top + (position + 0.5) * LINE_HEIGHT - 1, line, LABEL_FONT, anchor="middle")
    return top + len(lines) * LINE_HEIGHT


def _draw_row(canvas: Canvas, track: _Track, top: float, worse: _Bar, better: _Bar) -> None:
    centre = track.x(0)
    canvas.rectangle(track.left, top, track.right - track.left, THICKNESS, Paint(PANEL))
    sides: tuple[tuple[_Bar, float, Anchor], ...] = (
        (worse, 0, "start"),
        (better, canvas.width, "end"),
    )
    middle = top + THICKNESS / 2
    for bar, x, anchor in sides:
        if not bar.case:
            continue
        canvas.rectangle(centre, top, track.x(bar.change) - centre, THICKNESS, Paint(bar.colour))
        room = canvas.width * WIDEST_SIDE
        canvas.text(x, middle - LINE_HEIGHT, SMALL.shorten(bar.case, room), SMALL, MUTED, anchor)
        canvas.text(x, middle, SMALL.shorten(bar.text, room), SMALL, anchor=anchor)
    if not worse.case and not better.case:
        x = (track.left + centre if centre > canvas.width / 2 else centre + track.right) / 2
        canvas.text(x, middle, "no change", SMALL, MUTED, "middle")
    canvas.rectangle(centre - 0.5, top - 1, 1, THICKNESS + 3, Paint(MUTED))


def _draw_footer(canvas: Canvas, centre_text: str, centre: float, zero: float | None) -> None:
    """Lengthen the canvas by a line that says what the centre line and the zero line mark."""
    y = canvas.height + LINE_HEIGHT / 2 + 1
    canvas.height += LINE_HEIGHT + 3
    text = SMALL.shorten(centre_text, canvas.width * 0.6)
    half = SMALL.width(text) / 2
    x = centre
    if zero is not None:
        canvas.text(zero, y, "0", LABEL_FONT, anchor="middle")
        x = max(x, zero + 10 + half) if zero < centre else min(x, zero - 10 - half)
    canvas.text(min(max(x, half), canvas.width - half), y, text, SMALL, MUTED, "middle")
