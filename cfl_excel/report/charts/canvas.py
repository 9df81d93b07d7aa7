"""A drawing surface that writes SVG. Positions are pixels from its top left corner."""

import html
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
from markupsafe import Markup
from numpy.typing import ArrayLike

from cfl_excel.presentation.palette import INK
from cfl_excel.presentation.terms import printable
from cfl_excel.report.charts import paths
from cfl_excel.report.charts.paths import number
from cfl_excel.report.charts.text import NORMAL, Font

# The width of a chart that sits beside text on a desktop and fills a phone.
COLUMN_WIDTH = 400
# A picture that fills the page is drawn twice, since no one size is legible on both screens.
PAGE_WIDTHS = {"wide": 880, "narrow": 360}

# Which part of a text lies at its position.
Anchor = Literal["start", "middle", "end"]

_STAR_ANGLES = np.arange(10) * np.pi / 5
_STAR_RADII = np.tile([0.5, 0.191], 5)
# The corners of each marker of size 1, around its centre.
_MARKER_CORNERS = {
    "square": np.array([(-0.5, -0.5), (0.5, -0.5), (0.5, 0.5), (-0.5, 0.5)]),
    "diamond": np.array([(0, -0.7), (0.7, 0), (0, 0.7), (-0.7, 0)]),
    "triangle": np.array([(0, -0.5), (0.5, 0.5), (-0.5, 0.5)]),
    "down triangle": np.array([(0, 0.5), (0.5, -0.5), (-0.5, -0.5)]),
    "star": np.column_stack([np.sin(_STAR_ANGLES), -np.cos(_STAR_ANGLES)]) * _STAR_RADII[:, None],
}


@dataclass(frozen=True)
class Paint:
    """The colours of a shape's inside and of its outline."""

    fill: str = "none"
    stroke: str = "none"
    stroke_width: float = 1.0
    opacity: float = 1.0
    dashed: bool = False

    def attributes(self) -> str:
        """As the attributes of an SVG element."""
        text = f'fill="{self.fill}"'
        if self.stroke != "none":
            text += f' stroke="{self.stroke}" stroke-width="{self.stroke_width:.2g}"'
        if self.dashed:
            dash, gap = 3.7 * self.stroke_width, 1.6 * self.stroke_width
            text += f' stroke-dasharray="{number(dash)} {number(gap)}"'
        if self.opacity < 1:
            text += f' fill-opacity="{self.opacity:.2f}" stroke-opacity="{self.opacity:.2f}"'
        return text


class Canvas:
    """Collects what is drawn. Whatever is drawn later covers what was drawn before."""

    def __init__(self, width: float, height: float) -> None:
        self.width = width
        self.height = height
        self._elements: list[str] = []

    def text(
        self,
        x: float,
        y: float,
        text: str,
        font: Font = NORMAL,
        colour: str = INK,
        anchor: Anchor = "start",
    ) -> None:
        """One line of text, whose middle is at the height `y`."""
        baseline = y + 0.35 * font.size
        attributes = f'x="{number(x)}" y="{number(baseline)}" font-size="{font.size:g}"'
        attributes += f' fill="{colour}"'
        if font.bold:
            attributes += ' font-weight="bold"'
        if anchor != "start":
            attributes += f' text-anchor="{anchor}"'
        self._elements.append(f"<text {attributes}>{_escaped(text)}</text>")

    def path(self, data: str, paint: Paint) -> None:
        """A shape from `paths`."""
        if data:
            self._elements.append(f'<path d="{data}" {paint.attributes()}/>')

    def rectangle(self, x: float, y: float, width: float, height: float, paint: Paint) -> None:
        """A rectangle from the corner (x, y)."""
        self.path(paths.rectangle(x, y, width, height), paint)

    def markers(self, points: ArrayLike, shape: str, size: float, paint: Paint) -> None:
        """A circle, a cross or a shape of `_MARKER_CORNERS` at each point that has no NaN."""
        centres = paths.as_points(points)
        centres = centres[np.isfinite(centres).all(axis=1)]
        if len(centres):
            markers = "".join(_marker(shape, centre, size) for centre in centres.tolist())
            self._elements.append(f"<g {paint.attributes()}>{markers}</g>")

    def svg(self, name: str, description: str) -> Markup:
        """The picture for a web page, with `name` as its id. Screen readers say `description`."""
        label = html.escape(printable(description))
        return self._svg(f'id="{name}" role="img" aria-label="{label}"')

    def icon(self) -> Markup:
        """The picture as an ornament, which a screen reader passes over."""
        return self._svg('aria-hidden="true"')

    def _svg(self, attributes: str) -> Markup:
        view = f'viewBox="0 0 {self.width:.0f} {self.height:.0f}"'
        body = "".join(self._elements)
        return Markup(f'<svg {attributes} {view} stroke-linejoin="round">{body}</svg>')


def _escaped(text: str) -> str:
    return html.escape(printable(text), quote=False)


def _marker(shape: str, centre: Sequence[float], size: float) -> str:
    if shape == "circle":
        x, y = centre
        return f'<circle cx="{number(x)}" cy="{number(y)}" r="{number(size / 2)}"/>'
    if shape == "cross":
        corners = _MARKER_CORNERS["square"] * size + centre
        return f'<path d="{paths.segments(corners[:2], corners[2:])}"/>'
    return f'<path d="{paths.polygon(_MARKER_CORNERS[shape] * size + centre)}"/>'
