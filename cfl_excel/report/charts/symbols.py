"""Marks and legends. Shape tells what a thing is, and colour whose it is."""

from collections.abc import Sequence
from dataclasses import dataclass

from markupsafe import Markup
from numpy.typing import ArrayLike

from cfl_excel.model.records import OTHER, Owner
from cfl_excel.model.settings import Firm
from cfl_excel.presentation.palette import FIRM_FILL, INK, LOSS, MUTED
from cfl_excel.presentation.terms import Terms
from cfl_excel.report.charts.canvas import Canvas

WHITE = "#FFFFFF"
MARKERS = {"star": "*", "square": "s", "closed": "s", "triangle": "^", "circle": "o", "cross": "x"}


@dataclass(frozen=True)
class Symbol:
    """A kind of mark, and its entry in the legend. `parts.html` has a key for each shape."""

    label: str
    shape: str
    fill: str = "none"
    edge: str = "none"
    size: float = 8
    owner: str = ""

    def draw(self, canvas: Canvas, points: ArrayLike, zoom: float = 1.0) -> None:
        """Put the mark at each point."""
        marker, size = MARKERS[self.shape], self.size * zoom
        look = {"mew": 0.9 if size > 6 else 0.6, "alpha": 0.8 if self.shape == "circle" else None}
        if self.shape not in ("circle", "cross"):
            # A white rim sets a DC off from the customer that shares its town.
            canvas.marks(points, marker, size, mfc="none", mec=WHITE, mew=3.2)
        canvas.marks(points, marker, size, mfc=self.fill, mec=self.edge, **look)
        if self.shape == "closed":
            canvas.marks(points, "x", size, mec=self.edge, mew=2)


@dataclass(frozen=True)
class Chart:
    """A drawing as wide as a column of text."""

    title: str
    drawing: Markup
    legend: Sequence[Symbol] = ()


@dataclass(frozen=True)
class Picture:
    """A picture that fills the page, drawn once for each of `PAGE_WIDTHS`."""

    title: str
    drawings: dict[str, Markup]
    # Height over width of the wide one, which a printed page must make room for.
    aspect: float
    legend: list[Symbol]
    notes: list[str]


# An outlined shape over a customer in the same town would look like an open DC.
REJECTED = Symbol("Site not chosen", "cross", edge=INK)


def dc_symbol(terms: Terms, owner: Owner, new: bool) -> Symbol:
    """A star for a new DC, a square for an existing one, and a triangle for a third firm's."""
    fill, name = FIRM_FILL[owner], terms.name(owner)
    if owner == OTHER:
        return Symbol("DC", "triangle", fill, INK, 14, name)
    if not new:
        return Symbol("existing DC", "square", fill, INK, 12, name)
    return Symbol("new DC", "star", fill, INK, 28 if owner is Firm.LEADER else 23, name)


def closed_symbol(terms: Terms) -> Symbol:
    """A DC that the leader closes."""
    return Symbol("DC that closes", "closed", WHITE, LOSS, 13, terms.leader)


def customer_symbol(terms: Terms, owner: Owner | None, split: bool = False) -> Symbol:
    """A dot in the owner's colour, hollow for nobody's. Where customers are `split`, a slice."""
    if owner is None:
        return Symbol("Unserved demand" if split else "Unserved customer", "circle", WHITE, MUTED)
    label, shape = ("share", "slice") if split else ("customer", "circle")
    return Symbol(label, shape, FIRM_FILL[owner], WHITE, owner=terms.name(owner))
