"""Shapes as SVG path data. Points are (x, y) rows, in pixels. Paths are joined by adding them."""

import numpy as np
from numpy.typing import ArrayLike

from cfl_excel.model.arrays import Floats


def number(value: float) -> str:
    """A coordinate to a tenth of a pixel, which is finer than a screen or a printer shows."""
    return f"{value:z.1f}".removesuffix(".0")


def as_points(points: ArrayLike) -> Floats:
    """One point or many as (x, y) rows."""
    return np.asarray(points, dtype=float).reshape(-1, 2)


def polyline(points: ArrayLike) -> str:
    """A line through the points, with a gap at each point that has a NaN."""
    rows = as_points(points)
    known = np.flatnonzero(np.isfinite(rows).all(axis=1))
    runs = np.split(known, np.flatnonzero(np.diff(known) > 1) + 1)
    return "".join(_unbroken_line(rows[run]) for run in runs if len(run) > 1)


def polygon(corners: ArrayLike) -> str:
    """A closed outline."""
    return _unbroken_line(as_points(corners)) + "z"


def rectangle(x: float, y: float, width: float, height: float) -> str:
    """A rectangle from the corner (x, y). A negative width reaches to the left."""
    return polygon([(x, y), (x + width, y), (x + width, y + height), (x, y + height)])


def segments(starts: ArrayLike, ends: ArrayLike) -> str:
    """A straight line from each start to its end."""
    pairs = zip(as_points(starts).tolist(), as_points(ends).tolist(), strict=True)
    return "".join(f"M{_numbers(*start, *end)}" for start, end in pairs)


def s_curve(start_x: float, start_y: float, end_x: float, end_y: float) -> str:
    """A curve that is level at both ends."""
    bend = (start_x + end_x) / 2
    return f"M{_numbers(start_x, start_y)}C{_numbers(bend, start_y, bend, end_y, end_x, end_y)}"


def pie_slice(centre: ArrayLike, radius: float, start: float, end: float) -> str:
    """A slice of a circle. It starts and ends in turns clockwise from the top."""
    x, y = as_points(centre)[0]
    # Two arcs, because SVG takes the shorter way round and each is then at most half a turn.
    angles = 2 * np.pi * np.array([start, (start + end) / 2, end])
    rim = np.column_stack([x + radius * np.sin(angles), y - radius * np.cos(angles)]).tolist()
    arcs = "".join(f"A{_numbers(radius, radius)} 0 0 1 {_numbers(*point)}" for point in rim[1:])
    return f"M{_numbers(x, y, *rim[0])}{arcs}z"


def _unbroken_line(points: Floats) -> str:
    """Steps are shorter to write than positions. Rounding first keeps them from drifting."""
    steps = np.diff(points.round(1), axis=0)
    return f"M{_numbers(*points[0].round(1))}l{_numbers(*steps.ravel().tolist())}"


def _numbers(*values: float) -> str:
    return " ".join(map(number, values))
