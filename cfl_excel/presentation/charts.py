"""Descriptions of charts: what they show, with every word and figure already written.

The report draws them as SVG and the workbook as Excel charts.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from cfl_excel.presentation.tables.columns import Column


@dataclass(frozen=True)
class Series:
    """A value for each of a chart's labels, or None where there is no bar."""

    label: str
    colour: str
    values: Sequence[float | None]
    # What is written at each bar.
    texts: Sequence[str] = ()
    # The key of the table's column with these values, so that an Excel chart can follow its cells.
    column: str = ""
    # By position: the bars with a colour of their own, and those that are only outlined.
    colours: Mapping[int, str] = field(default_factory=dict)
    hollow: frozenset[int] = frozenset()

    @classmethod
    def of(cls, column: Column, colour: str, texts: Sequence[str] = ()) -> "Series":
        """A table's column, under its header."""
        return cls(column.header, colour, column.values, texts, column.key)


@dataclass(frozen=True)
class LegendEntry:
    """What a colour of bar stands for."""

    label: str
    colour: str
    hollow: bool = False


@dataclass(frozen=True)
class BarChart:
    """Horizontal bars: for each label, one of each series."""

    title: str
    labels: Sequence[str]
    series: Sequence[Series]
    legend: Sequence[LegendEntry] = ()
    # Pale bars behind those of the first series, such as capacities behind loads.
    limits: Series | None = None


@dataclass(frozen=True)
class StackedBars:
    """For each label, one bar that is divided among the series. Their values add up to 1."""

    title: str
    labels: Sequence[str]
    series: Sequence[Series]


@dataclass(frozen=True)
class WaterfallStep:
    """A bar from `start` to `end`. A total starts at zero."""

    label: str
    start: float
    end: float
    text: str
    colour: str


@dataclass(frozen=True)
class Waterfall:
    """Bars of which each leads on to the next."""

    title: str
    steps: Sequence[WaterfallStep]


@dataclass(frozen=True)
class Tornado:
    """For each label, a bar to the left and one to the right of a central figure.

    The series' values are changes from `centre`: `worse` below zero and `better` above.
    """

    title: str
    labels: Sequence[str]
    worse: Series
    better: Series
    # What is assumed at each end, such as '10% lower'; '' where there is no bar.
    worse_cases: Sequence[str]
    better_cases: Sequence[str]
    # A line marks where the figure is zero, if a bar reaches that far.
    centre: float
    centre_text: str


@dataclass(frozen=True)
class Axis:
    """A line chart's scale. It covers the lines, and the values `also_covers`."""

    title: str
    unit: str = ""
    also_covers: Sequence[float] = ()
    whole_numbers: bool = False
    # The divisor and word that shorten its figures, such as (1e7, "crore"); None to fit them.
    scale: tuple[float, str] | None = None


@dataclass(frozen=True)
class Line:
    """Points that are joined in order. A NaN leaves a gap."""

    label: str
    colour: str
    xs: Sequence[float]
    ys: Sequence[float]
    dashed: bool = False
    # Whether each point is marked.
    marked: bool = False
    # Whether the area between it and zero is tinted as a gain or a loss.
    shaded: bool = False
    # The key of the table's column that holds `ys`, so that an Excel chart can follow its cells.
    column: str = ""


@dataclass(frozen=True)
class LineChart:
    """Lines on two scales."""

    title: str
    across: Axis
    up: Axis
    lines: Sequence[Line]
    # Whether each point's figure is written beside it.
    labels_points: bool = False


@dataclass(frozen=True)
class Span:
    """A bar over some years. A hollow one is only outlined."""

    years: range
    colour: str
    hollow: bool = False


@dataclass(frozen=True)
class TimelineRow:
    """The bars beside one label."""

    label: str
    spans: Sequence[Span]


@dataclass(frozen=True)
class Timeline:
    """Rows of bars across the years from 1 to `last_year`."""

    title: str
    last_year: int
    rows: Sequence[TimelineRow]
    legend: Sequence[LegendEntry]


Chart = BarChart | StackedBars | Waterfall | Tornado | LineChart | Timeline
