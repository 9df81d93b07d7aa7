"""Placing names on a map, so that they cover neither each other nor the marks.

Each name in turn takes the cheapest of many positions around its mark. A position costs more the
further it is from the mark, and the more it hides. A line joins a name to a mark that is far off.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np

from cfl_excel.model.arrays import Bools, Floats
from cfl_excel.presentation.palette import INK
from cfl_excel.report.charts import paths
from cfl_excel.report.charts.canvas import Anchor, Canvas, Paint
from cfl_excel.report.charts.clipping import Box
from cfl_excel.report.charts.text import TINY, Font

LINE_SPACING = 1.2
# Between a name and the rim of its mark, or the edge of the map.
CLEARANCE = 2

# Degrees clockwise from the right, the best first: beside the mark, above or below, on a corner.
ANGLES = (0, 180, 270, 90, 315, 45, 225, 135, 340, 20, 200, 160, 290, 70, 250, 110)
# How far a name may stand from its mark, in pixels.
OFFSETS = (0, 10, 18, 28, 40, 54, 70, 90, 115)
MINOR_OFFSETS = OFFSETS[:2]

# Costs, each as the pixels of extra distance that are as bad.
COST_OF_NEXT_ANGLE = 0.5
COST_OF_A_LINE = 8
COST_OF_TOUCHING_DOTS = 35
COST_OF_A_HIDDEN_PIXEL = 0.7
COST_OF_CROSSING = 200
COST_OF_ADJOINING_ANOTHER_MARK = 30


@dataclass(frozen=True)
class Label:
    """A name for the mark of this radius at (x, y), and a note in smaller type under it."""

    name: str
    x: float
    y: float
    radius: float
    font: Font
    colour: str
    note: str = ""
    # A minor name is left out if it finds no free room close to its mark.
    minor: bool = False


class _TextBlock:
    """A label's lines of text, each with its font."""

    def __init__(self, label: Label, room: float) -> None:
        most_lines = 5 if label.font.bold else 3
        names = label.font.wrap(label.name, room, 2 if label.minor else most_lines)
        notes = TINY.wrap(label.note, room, most_lines=2) if label.note else []
        self._lines = [(line, label.font) for line in names] + [(line, TINY) for line in notes]
        self.width = max(font.width(line) for line, font in self._lines)
        self.height = sum(font.size * LINE_SPACING for _, font in self._lines)

    def draw(self, canvas: Canvas, box: Box, label: Label) -> None:
        """In the box, flush with the side that faces the mark."""
        anchor: Anchor = "middle"
        x = (box.left + box.right) / 2
        if label.x < box.left + self.width / 4:
            anchor, x = "start", box.left
        elif label.x > box.right - self.width / 4:
            anchor, x = "end", box.right
        top = box.top
        for line, font in self._lines:
            height = font.size * LINE_SPACING
            canvas.text(x, top + height / 2, line, font, label.colour, anchor)
            top += height


class _Positions:
    """All the positions that a label may take, as parallel arrays."""

    def __init__(self, label: Label, block: _TextBlock) -> None:
        offsets = MINOR_OFFSETS if label.minor else OFFSETS
        offset, angle_rank = np.array(list(product(offsets, range(len(ANGLES))))).T
        angle = np.radians(ANGLES)[angle_rank]
        direction = np.column_stack([np.cos(angle), np.sin(angle)])
        mark = np.array([label.x, label.y])
        self.has_line: Bools = offset > 0
        self.line_starts = mark + direction * label.radius
        self.line_ends = mark + direction * (label.radius + CLEARANCE + offset[:, None])
        # The text touches the line's end with the side or the corner that faces the mark.
        half_size = np.array([block.width, block.height]) / 2
        towards_centre = direction / np.abs(direction).max(axis=1, keepdims=True)
        centres = self.line_ends + towards_centre * half_size
        # Rows of left, top, right and bottom.
        self.boxes = np.hstack([centres - half_size, centres + half_size])
        self.costs = offset + COST_OF_A_LINE * self.has_line + COST_OF_NEXT_ANGLE * angle_rank

    def line_points(self) -> Floats:
        """A row of points along each position's line, to test what the line would cross."""
        shares = np.linspace(0.1, 0.95, 16)[None, :, None]
        starts, ends = self.line_starts[:, None], self.line_ends[:, None]
        return np.asarray(starts + shares * (ends - starts))


class _DotCover:
    """Tells how many pixels of dots a box would hide, from a summed-area table."""

    def __init__(self, canvas: Canvas, dots: Floats) -> None:
        self._limits = np.tile([int(canvas.width), int(canvas.height)], 2)
        covered = np.zeros(self._limits[:2], dtype=bool)
        # Each dot counts as a square of about its own area.
        centres, reach = dots[:, :2], 0.9 * dots[:, 2:]
        squares = np.hstack([centres - reach, centres + reach])
        for left, top, right, bottom in self._whole_pixels(squares):
            covered[left:right, top:bottom] = True
        self._sums = np.pad(covered.cumsum(axis=0).cumsum(axis=1), (1, 0))

    def hidden_by(self, boxes: Floats) -> Floats:
        left, top, right, bottom = np.transpose(self._whole_pixels(boxes))
        sums = self._sums
        hidden = sums[right, bottom] - sums[left, bottom] - sums[right, top] + sums[left, top]
        return np.asarray(hidden, dtype=float)

    def _whole_pixels(self, boxes: Floats) -> list[list[int]]:
        return list(np.clip(boxes.round().astype(int), 0, self._limits).tolist())


class LabelPlacer:
    """Writes labels on a canvas, and remembers the room that each has taken."""

    def __init__(self, canvas: Canvas, marks: Sequence[Box], dots: Floats) -> None:
        """`marks` are never covered, and `dots`, which are (x, y, radius) rows, only at need."""
        self._canvas = canvas
        self._marks = np.array(marks, dtype=float).reshape(-1, 4)
        self._names = np.empty((0, 4))
        # Points along the lines drawn so far, as boxes of no size.
        self._lines = np.empty((0, 4))
        self._dots = _DotCover(canvas, dots)

    def write(self, label: Label) -> bool:
        """Draw the label in its best position. False if it has none."""
        block = _TextBlock(label, room=min(self._canvas.width * 0.45, 200))
        positions = _Positions(label, block)
        costs = self._costs(label, positions)
        best = int(costs.argmin())
        if np.isinf(costs[best]):
            return False
        if positions.has_line[best]:
            line = paths.segments(positions.line_starts[best], positions.line_ends[best])
            # In the firm's colour it would look like a delivery.
            self._canvas.path(line, Paint(stroke=INK, stroke_width=0.8))
            self._lines = np.vstack([self._lines, np.tile(positions.line_points()[best], 2)])
        block.draw(self._canvas, Box(*positions.boxes[best]), label)
        self._names = np.vstack([self._names, positions.boxes[best]])
        return True

    def _costs(self, label: Label, positions: _Positions) -> Floats:
        """The cost of each position; infinite for those that are ruled out."""
        boxes = positions.boxes
        own_centre = np.array([[label.x, label.y] * 2])
        other_marks = self._marks[~_touch_any(self._marks, own_centre)]
        obstacles = np.vstack([other_marks, self._names])
        is_free = self._on_canvas(boxes) & ~_touch_any(boxes, obstacles)
        if not is_free.any():
            return np.full(len(boxes), np.inf)

        hidden = self._dots.hidden_by(boxes)
        crosses = _touch_any(boxes, self._lines)
        # Following the lines is slow, and on a crowded map few positions are free.
        tested = is_free & positions.has_line
        in_the_way = np.vstack([obstacles, _grown(self._lines, 3)])
        crosses[tested] |= _lines_cross(positions.line_points()[tested], in_the_way)
        # A name right beside another mark could be read as that mark's.
        adjoins = _touch_any(_grown(boxes, 6), other_marks)
        costs = (
            positions.costs
            + COST_OF_TOUCHING_DOTS * (hidden > 0)
            + COST_OF_A_HIDDEN_PIXEL * hidden
            + COST_OF_CROSSING * crosses
            + COST_OF_ADJOINING_ANOTHER_MARK * adjoins
        )
        if label.minor:
            is_free &= ~((hidden > 0) | crosses | adjoins)
        return np.where(is_free, costs, np.inf)

    def _on_canvas(self, boxes: Floats) -> Bools:
        left, top, right, bottom = _grown(boxes, CLEARANCE).T
        width, height = self._canvas.width, self._canvas.height
        return np.asarray((left >= 0) & (top >= 0) & (right <= width) & (bottom <= height))


def _lines_cross(points: Floats, obstacles: Floats) -> Bools:
    """For each row of points along a line, whether one of them lies in an obstacle."""
    touches = _touch_any(np.tile(points.reshape(-1, 2), 2), obstacles)
    return np.asarray(touches.reshape(points.shape[:2]).any(axis=1))


def _grown(boxes: Floats, margin: float) -> Floats:
    return np.asarray(boxes + np.array([-1, -1, 1, 1]) * margin)


def _touch_any(boxes: Floats, others: Floats) -> Bools:
    """For each box, whether it overlaps one of the others."""
    # Most of the others are far from all the boxes.
    starts_before = others[:, :2] < boxes[:, 2:].max(axis=0, initial=-np.inf)
    ends_after = others[:, 2:] > boxes[:, :2].min(axis=0, initial=np.inf)
    others = others[(starts_before & ends_after).all(axis=1)]
    left, top, right, bottom = boxes.T[:, :, None]
    overlap_across = (left < others[:, 2]) & (right > others[:, 0])
    overlap_down = (top < others[:, 3]) & (bottom > others[:, 1])
    return np.asarray((overlap_across & overlap_down).any(axis=1))
