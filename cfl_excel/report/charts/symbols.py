"""The marks for DCs and customers. Shape tells what a thing is, and colour whose it is."""

from dataclasses import dataclass

from markupsafe import Markup
from numpy.typing import ArrayLike

from cfl_excel.model.settings import Firm, Settings
from cfl_excel.presentation.palette import FIRM_FILL, INK, MUTED
from cfl_excel.report.charts.canvas import Canvas

WHITE = "#FFFFFF"
MARKERS = {"star": "*", "square": "s", "circle": "o", "cross": "x"}


@dataclass(frozen=True)
class Symbol:
    """A kind of mark, and its entry in the legend."""

    label: str
    shape: str
    size: float
    fill: str
    edge: str
    owner: str = ""

    def draw(self, canvas: Canvas, points: ArrayLike, zoom: float = 1.0) -> None:
        """Put the mark at each point."""
        marker, size = MARKERS[self.shape], self.size * zoom
        look = {"mew": 0.9 if size > 6 else 0.6, "alpha": 0.8 if self.shape == "circle" else None}
        if self.shape in ("star", "square"):
            # A white rim sets a DC off from the customer that shares its town.
            canvas.marks(points, marker, size, mfc="none", mec=WHITE, mew=3.2)
        canvas.marks(points, marker, size, mfc=self.fill, mec=self.edge, **look)


@dataclass(frozen=True)
class Picture:
    """A picture that fills the page, drawn once for each of `PAGE_WIDTHS`."""

    drawings: dict[str, Markup]
    legend: list[Symbol]
    notes: list[str]


# An outlined shape over a customer in the same town would look like an open DC.
REJECTED = Symbol("Site not chosen", "cross", 8, "none", INK)


def dc_symbol(settings: Settings, firm: Firm, new: bool) -> Symbol:
    """A star for a new DC, and a square for an existing one."""
    if not new:
        return Symbol("existing DC", "square", 12, FIRM_FILL[firm], INK, settings.name(firm))
    size = 28 if firm is Firm.LEADER else 23
    return Symbol("new DC", "star", size, FIRM_FILL[firm], INK, settings.name(firm))


def customer_symbol(settings: Settings, firm: Firm | None) -> Symbol:
    """A dot in the firm's colour; hollow for nobody's."""
    if firm is None:
        return Symbol("Unserved customer", "circle", 8, WHITE, MUTED)
    return Symbol("customer", "circle", 8, FIRM_FILL[firm], WHITE, settings.name(firm))
