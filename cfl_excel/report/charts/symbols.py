"""The marks for DCs and customers. Shape tells what a thing is, and colour whose it is."""

from dataclasses import dataclass

from markupsafe import Markup
from numpy.typing import ArrayLike

from cfl_excel.model.settings import Firm, Settings
from cfl_excel.report.charts.canvas import Canvas
from cfl_excel.tables.palette import FIRM_FILL, INK, MUTED

MARKERS = {"star": "*", "square": "s", "circle": "o", "cross": "x"}


@dataclass(frozen=True)
class Symbol:
    label: str
    shape: str
    size: float
    fill: str
    edge: str

    def draw(self, canvas: Canvas, points: ArrayLike, zoom: float = 1.0) -> None:
        size = self.size * zoom
        look = {"mfc": self.fill, "mec": self.edge, "mew": 1.3 if self.shape == "cross" else 0.9}
        if self.shape == "circle":
            look |= {"alpha": 0.8, "mew": 0.9 if size > 6 else 0.5}
        canvas.marks(points, MARKERS[self.shape], size, **look)


@dataclass(frozen=True)
class Picture:
    """A picture that fills the page, drawn once for each of `PAGE_WIDTHS`."""

    drawings: dict[str, Markup]
    legend: list[Symbol]
    notes: list[str]


REJECTED = Symbol("Site not chosen", "cross", 7, "none", MUTED)


def dc_symbol(settings: Settings, firm: Firm, new: bool) -> Symbol:
    if new:
        return Symbol(f"{settings.name(firm)}: new DC", "star", 24, FIRM_FILL[firm], INK)
    return Symbol(f"{settings.name(firm)}: existing DC", "square", 12, FIRM_FILL[firm], INK)


def customer_symbol(settings: Settings, firm: Firm | None) -> Symbol:
    if firm is None:
        return Symbol("Unserved customer", "circle", 8, "#FFFFFF", MUTED)
    return Symbol(f"{settings.name(firm)}: customer", "circle", 8, FIRM_FILL[firm], "#FFFFFF")
