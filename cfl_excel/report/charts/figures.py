"""Finished drawings, as the report's templates take them."""

from collections.abc import Sequence
from dataclasses import dataclass

from markupsafe import Markup

from cfl_excel.report.charts.canvas import PAGE_WIDTHS, Canvas

# The side of a legend's icon.
ICON_SIZE = 18


@dataclass(frozen=True)
class LegendItem:
    """An icon and what it means. Items with one `owner` are listed together, under that name."""

    icon: Markup
    label: str
    owner: str = ""


@dataclass(frozen=True)
class Chart:
    """A drawing as wide as a column of text."""

    title: str
    drawing: Markup
    legend: Sequence[LegendItem] = ()


@dataclass(frozen=True)
class Picture:
    """A drawing that fills the page, made for each of `PAGE_WIDTHS`, and perhaps for "print"."""

    name: str
    title: str
    canvases: dict[str, Canvas]
    legend: Sequence[LegendItem]
    notes: Sequence[str]

    @property
    def drawings(self) -> dict[str, Markup]:
        """The SVG for each width of screen."""
        return {layout: self._svg(layout) for layout in PAGE_WIDTHS}

    @property
    def printed(self) -> Markup | None:
        """The SVG for a third of a printed page. Without one, the wide drawing has to do."""
        return self._svg("print") if "print" in self.canvases else None

    @property
    def aspect(self) -> float:
        """The wide drawing's height over its width, which a printed page must make room for."""
        return self.canvases["wide"].height / self.canvases["wide"].width

    def _svg(self, layout: str) -> Markup:
        return self.canvases[layout].svg(f"{self.name}-{layout}", self.title)
