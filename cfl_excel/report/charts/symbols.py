"""The marks for DCs, sites and customers. Shape tells what a thing is, and colour whose it is."""

from dataclasses import dataclass
from typing import Literal

from numpy.typing import ArrayLike

from cfl_excel.model.problem import Problem
from cfl_excel.model.records import OTHER, Owner
from cfl_excel.model.settings import Firm
from cfl_excel.presentation.palette import FIRM_FILL, INK, LOSS, MUTED, RULE, WHITE
from cfl_excel.presentation.terms import Terms
from cfl_excel.report.charts import paths
from cfl_excel.report.charts.canvas import Canvas, Paint
from cfl_excel.report.charts.figures import ICON_SIZE, LegendItem

Shape = Literal["star", "square", "crossed square", "triangle", "circle", "slice", "cross"]

# The follower's orange, dark enough for a thin outline.
EXPECTED_EDGE = "#C96F00"
# In a legend all marks look about as large, whatever their size on the map.
SIZE_IN_LEGEND = {"star": 17, "slice": 14, "triangle": 12, "cross": 8}


@dataclass(frozen=True)
class Symbol:
    """A kind of mark, and its entry in the legend."""

    label: str
    shape: Shape
    fill: str = "none"
    edge: str = "none"
    size: float = 8
    # The name of the firm that it belongs to.
    owner: str = ""
    edge_width: float = 0.9

    def draw(self, canvas: Canvas, points: ArrayLike, zoom: float = 1.0) -> None:
        """Put the mark at each point."""
        size = self.size * zoom
        edge_width = self.edge_width if size > 6 else 0.6
        if self.shape == "circle":
            canvas.markers(points, "circle", size, Paint(self.fill, self.edge, edge_width, 0.8))
            return
        shape = "square" if self.shape == "crossed square" else self.shape
        if shape != "cross":
            # A white rim sets a DC off from the customer that shares its town.
            canvas.markers(points, shape, size, Paint(stroke=WHITE, stroke_width=3.2))
        canvas.markers(points, shape, size, Paint(self.fill, self.edge, edge_width))
        if self.shape == "crossed square":
            canvas.markers(points, "cross", size, Paint(stroke=self.edge, stroke_width=2))

    def legend_item(self) -> LegendItem:
        """The mark as an icon, with its label."""
        canvas = Canvas(ICON_SIZE, ICON_SIZE)
        middle = ICON_SIZE / 2
        size = SIZE_IN_LEGEND.get(self.shape, 10)
        if self.shape == "slice":
            canvas.markers((middle, middle), "circle", size, Paint(RULE, self.edge))
            slice_ = paths.pie_slice((middle, middle), size / 2, 0, 0.4)
            canvas.path(slice_, Paint(self.fill, self.edge))
        else:
            self.draw(canvas, (middle, middle), size / self.size)
        return LegendItem(canvas.icon(), self.label, self.owner)


# An outlined shape over a customer in the same town would look like an open DC.
REJECTED = Symbol("Site not chosen", "cross", edge=INK)


def is_expected(problem: Problem, owner: Owner, row: int) -> bool:
    """Whether a DC is only our forecast: a new one of the follower's that it has not announced."""
    if owner is not Firm.FOLLOWER or row >= len(problem.sites):
        return False
    return problem.sites[row].name not in (problem.settings.follower_open_sites or ())


def dc_symbol(terms: Terms, owner: Owner, row: int) -> Symbol:
    """The mark of the DC at this position in `Problem.dc_names`.

    A new DC is a star, which is hollow if it is only expected. An existing DC is a square, and a
    third firm's a triangle.
    """
    problem = terms.result.problem
    fill, name = FIRM_FILL[owner], terms.name(owner)
    if owner == OTHER:
        return Symbol("DC", "triangle", fill, INK, 14, name)
    if row >= len(problem.sites):
        return Symbol("existing DC", "square", fill, INK, 12, name)
    if owner is Firm.LEADER:
        return Symbol("new DC", "star", fill, INK, 28, name)
    if is_expected(problem, owner, row):
        return Symbol("expected DC", "star", WHITE, EXPECTED_EDGE, 23, name, edge_width=1.7)
    return Symbol("announced DC", "star", fill, INK, 23, name)


def closed_symbol(terms: Terms) -> Symbol:
    """A DC that the leader closes."""
    return Symbol("DC that closes", "crossed square", WHITE, LOSS, 13, terms.leader)


def customer_symbol(terms: Terms, owner: Owner | None, split: bool = False) -> Symbol:
    """A dot in the owner's colour, hollow for nobody's. Where customers are `split`, a slice."""
    if owner is None:
        return Symbol("Unserved demand" if split else "Unserved customer", "circle", WHITE, MUTED)
    if split:
        return Symbol("share", "slice", FIRM_FILL[owner], WHITE, owner=terms.name(owner))
    return Symbol("customer", "circle", FIRM_FILL[owner], WHITE, owner=terms.name(owner))
