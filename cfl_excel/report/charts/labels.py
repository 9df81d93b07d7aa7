"""Placing names on a map so that none covers another."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from cfl_excel.model.arrays import Bools, Floats, Ints
from cfl_excel.report.charts import paths
from cfl_excel.report.charts.canvas import Anchor, Canvas, Paint
from cfl_excel.report.charts.clipping import Box
from cfl_excel.report.charts.text import Font

# Beside the mark is best, then above or below it, then on a corner.
DIRECTIONS = ((1, 0), (-1, 0), (0, -1), (0, 1), (1, -1), (1, 1), (-1, -1), (-1, 1))
# A name that finds no room by its mark may stand this far off, with a line to it.
OFFSETS = (0, 12, 26, 42, 64)
LINE_SPACING = 1.2


@dataclass(frozen=True)
class Label:
    """A name for the mark of this radius at (x, y)."""

    text: str
    x: float
    y: float
    radius: float
    size: float
    colour: str
    bold: bool = False
    # Minor names are left out sooner than moved away.
    minor: bool = False


def draw_labels(canvas: Canvas, labels: list[Label], taken: list[Box], dots: Floats) -> list[Label]:
    """Place names in turn, clear of `taken` and over few `dots`, which are (x, y, radius) rows.

    Returns those that found no room.
    """
    taken, left_out = list(taken), []
    dots = np.hstack([dots[:, :2] - dots[:, 2:], dots[:, :2] + dots[:, 2:]])
    room = min(canvas.width * 0.45, 200)
    for label in labels:
        most_lines = 5 if label.bold else 2 if label.minor else 3
        font = Font(label.size, label.bold)
        lines = font.wrap(label.text, room, most_lines)
        width = max(map(font.width, lines))
        for offset in OFFSETS[:1] if label.minor else OFFSETS:
            boxes = np.array(list(_boxes(label, width, len(lines), offset)))
            free = np.flatnonzero(_inside(boxes, canvas) & (_overlaps(boxes, np.array(taken)) == 0))
            if len(free):
                best = free[np.argmin(_overlaps(boxes[free], dots) + 0.3 * free)]
                taken.append(Box(*boxes[best]))
                _draw(canvas, label, lines, taken[-1], DIRECTIONS[best][0], offset > 0)
                break
        else:
            left_out.append(label)
    return left_out


def _boxes(label: Label, width: float, lines: int, offset: float) -> Iterator[Box]:
    height = label.size * LINE_SPACING * lines
    for across, down in DIRECTIONS:
        gap = label.radius + 2 + offset * (0.75 if across and down else 1)
        x = label.x + across * (gap + width / 2)
        y = label.y + down * (gap + height / 2 - (4 if across else 1))
        yield Box(x - width / 2, y - height / 2, x + width / 2, y + height / 2)


def _inside(boxes: Floats, canvas: Canvas) -> Bools:
    limit = [canvas.width - 2, canvas.height - 2]
    return np.asarray((boxes[:, :2] >= 2).all(axis=1) & (boxes[:, 2:] <= limit).all(axis=1))


def _overlaps(boxes: Floats, others: Floats) -> Ints:
    """For each box, how many of the others it touches."""
    ours, theirs = boxes[:, None, :], others.reshape(1, -1, 4)
    meet = (ours[..., :2] < theirs[..., 2:]) & (ours[..., 2:] > theirs[..., :2])
    return np.asarray(meet.all(axis=2).sum(axis=1))


def _draw(
    canvas: Canvas, label: Label, lines: list[str], box: Box, across: int, has_line: bool
) -> None:
    left, top, right, bottom = box
    if has_line:
        mark = np.array([label.x, label.y])
        end = np.clip(mark, [left - 1, top], [right + 1, bottom])
        start = mark + (end - mark) * label.radius / np.hypot(*(end - mark))
        canvas.path(paths.segments(start, end), Paint(stroke=label.colour, stroke_width=0.9))
    x = {1: left, 0: (left + right) / 2, -1: right}[across]
    anchors: dict[int, Anchor] = {1: "start", 0: "middle", -1: "end"}
    for number, line in enumerate(lines):
        y = top + (number + 0.5) * label.size * LINE_SPACING
        canvas.text(x, y, line, Font(label.size, label.bold), label.colour, anchors[across])
