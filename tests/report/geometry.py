"""Plane geometry for checking drawings, which shares no code with them."""

import re

import numpy as np


def encloses(corners, point):
    """Whether a ray to the right of the point crosses the outline an odd number of times."""
    starts, ends = corners - point, np.roll(corners, -1, axis=0) - point
    straddles = (starts[:, 1] > 0) != (ends[:, 1] > 0)
    (x1, y1), (x2, y2) = starts[straddles].T, ends[straddles].T
    return bool(np.count_nonzero(x1 - y1 * (x2 - x1) / (y2 - y1) > 0) % 2)


def pieces(path):
    """The points of each unbroken piece of a path that is made of a start and steps."""
    numbers = (piece.replace("l", " ").split() for piece in re.findall(r"M([^Mz]+)", path))
    return [np.array(piece, dtype=float).reshape(-1, 2).cumsum(axis=0) for piece in numbers]
