"""Placing names on a map so that none covers another."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from cfl_excel.model.arrays import Bools, Floats, Ints
from cfl_excel.report.charts.canvas import Canvas, shortened, text_width

# Left, top, right, bottom.
Box = tuple[float, float, float, float]

# Beside the mark is best, then above or below it, then on a corner.
DIRECTIONS = ((1, 0), (-1, 0), (0, -1), (0, 1), (1, -1), (1, 1), (-1, -1), (-1, 1))
# A name that finds no room by its mark may stand this far off, with a line to it.
OFFSETS = (0, 12, 26, 42)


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
    """Place names in turn, clear of `taken` and over few `dots`. Returns those with no room."""
    taken, left_out = list(taken), []
    for label in labels:
        text = shortened(label.text, min(canvas.width * 0.36, 190), label.size, bold=label.bold)
        width = text_width(text, label.size, bold=label.bold)
        for offset in OFFSETS[:1] if label.minor else OFFSETS:
            boxes = np.array(list(_boxes(label, width, offset)))
            free = np.flatnonzero(_inside(boxes, canvas) & (_overlaps(boxes, np.array(taken)) == 0))
            if len(free):
                covered = _overlaps(boxes[free], np.hstack([dots - 2, dots + 2]))
                best = free[np.argmin(covered + 0.3 * free)]
                taken.append(tuple(boxes[best]))
                _draw(canvas, label, text, taken[-1], DIRECTIONS[best][0], offset > 0)
                break
        else:
            left_out.append(label)
    return left_out


def _boxes(label: Label, width: float, offset: float) -> Iterator[Box]:
    height = label.size * 1.2
    for across, down in DIRECTIONS:
        gap = label.radius + 2 + offset * (0.75 if across and down else 1)
        x = label.x + across * (gap + width / 2)
        y = label.y + down * (gap + height / 2 - (4 if across else 1))
        yield x - width / 2, y - height / 2, x + width / 2, y + height / 2


def _inside(boxes: Floats, canvas: Canvas) -> Bools:
    limit = [canvas.width - 2, canvas.height - 2]
    return np.asarray((boxes[:, :2] >= 2).all(axis=1) & (boxes[:, 2:] <= limit).all(axis=1))


def _overlaps(boxes: Floats, others: Floats) -> Ints:
    """For each box, how many of the others it touches."""
    ours, theirs = boxes[:, None, :], others.reshape(1, -1, 4)
    meet = (ours[..., :2] < theirs[..., 2:]) & (ours[..., 2:] > theirs[..., :2])
    return np.asarray(meet.all(axis=2).sum(axis=1))


def _draw(canvas: Canvas, label: Label, text: str, box: Box, across: int, has_line: bool) -> None:
    left, top, right, bottom = box
    if has_line:
        mark = np.array([label.x, label.y])
        end = np.clip(mark, [left - 1, top], [right + 1, bottom])
        start = mark + (end - mark) * label.radius / np.hypot(*(end - mark))
        canvas.lines([start], [end], label.colour, linewidth=0.9)
    x, side = {1: (left, "left"), 0: ((left + right) / 2, "center"), -1: (right, "right")}[across]
    weight = "bold" if label.bold else "normal"
    canvas.text(x, (top + bottom) / 2, text, label.size, color=label.colour, ha=side, weight=weight)
