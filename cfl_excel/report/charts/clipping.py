"""Cutting outlines down to a rectangle, so that a page holds only what it shows."""

from typing import NamedTuple

import numpy as np

from cfl_excel.model.arrays import Floats


class Box(NamedTuple):
    """A rectangle, by the positions of its sides."""

    left: float
    top: float
    right: float
    bottom: float

    @classmethod
    def around(cls, x: float, y: float, reach: float) -> "Box":
        """The square that reaches this far from (x, y) on each side."""
        return cls(x - reach, y - reach, x + reach, y + reach)


def clip_polygon(corners: Floats, box: Box) -> Floats:
    """The corners of the part inside the box, by Sutherland and Hodgman's method."""
    corners = _clip_at_side(corners, corners[:, 0] - box.left)
    corners = _clip_at_side(corners, box.right - corners[:, 0])
    corners = _clip_at_side(corners, corners[:, 1] - box.top)
    return _clip_at_side(corners, box.bottom - corners[:, 1])


def _clip_at_side(corners: Floats, depths: Floats) -> Floats:
    """`depths` says how far inside the side each corner lies. Below zero is outside."""
    inside = depths >= 0
    if inside.all():
        return corners
    next_corners = np.roll(corners, -1, axis=0)
    next_depths = np.roll(depths, -1)
    crosses = inside != (next_depths >= 0)
    share = np.divide(depths, depths - next_depths, out=np.zeros_like(depths), where=crosses)
    crossings = corners + share[:, None] * (next_corners - corners)
    # Each edge gives its first corner if that is inside, and then the point where it crosses.
    candidates = np.stack([corners, crossings], axis=1)
    return candidates[np.column_stack([inside, crosses])]
