"""Native Excel charts, which follow the cells that they are drawn from.

Excel reads most omitted options as on, so those that should be off say so.
"""

import math
from collections.abc import Collection, Mapping, Sequence
from typing import Any

from openpyxl.chart import BarChart, LineChart
from openpyxl.chart.axis import ChartLines
from openpyxl.chart.data_source import (
    AxDataSource,
    NumData,
    NumDataSource,
    NumRef,
    NumVal,
    StrData,
    StrRef,
    StrVal,
)
from openpyxl.chart.label import DataLabel, DataLabelList
from openpyxl.chart.legend import Legend
from openpyxl.chart.marker import DataPoint, Marker
from openpyxl.chart.series import Series, SeriesLabel
from openpyxl.chart.shapes import GraphicalProperties
from openpyxl.chart.text import RichText, Text
from openpyxl.chart.title import Title
from openpyxl.drawing.line import LineProperties
from openpyxl.drawing.spreadsheet_drawing import AnchorMarker, OneCellAnchor
from openpyxl.drawing.text import (
    CharacterProperties,
    Paragraph,
    ParagraphProperties,
    RegularTextRun,
    RichTextProperties,
)
from openpyxl.drawing.xdr import XDRPositiveSize2D
from openpyxl.utils import absolute_coordinate

from cfl_excel.presentation.palette import INK, RULE
from cfl_excel.presentation.terms import Terms, printable
from cfl_excel.workbook.results.tables import SheetTable
from cfl_excel.workbook.writing import ROW_HEIGHT, SheetWriter

# A chart's sizes are in pixels.
WIDTH = 760
PIXELS_A_POINT = 4 / 3
# The room for the figure of a bar below zero, as a share of the span of all bars.
_LABEL_ROOM = 0.2
# Drawings are measured in English Metric Units.
EMU_A_PIXEL = 9525
# What a bar's label could show beside its figure.
_NOTHING_ELSE: dict[str, Any] = dict.fromkeys(
    ("showLegendKey", "showCatName", "showSerName", "showPercent", "showBubbleSize"), False
)


class ChartedTable:
    """A table whose first column names what a chart shows of the others.

    The chart goes on `sheet`. The table is there too, unless `source_sheet` names another.
    """

    def __init__(
        self, terms: Terms, sheet: SheetWriter, cells: SheetTable, source_sheet: str = ""
    ) -> None:
        self.terms = terms
        self.sheet = sheet
        self.table = cells.table
        self._cells = cells
        self._source_sheet = source_sheet or sheet.worksheet.title

    def bars(self, colours: Mapping[str, str], rows: int | None = None) -> BarChart:
        """Labelled bars for these columns, of the first `rows` rows or of all."""
        chart = BarChart(barDir="bar", gapWidth=60, varyColors=False)
        chart.ser = self._series(colours, rows or len(self.table))
        for bars, key in zip(chart.ser, self._shown(colours), strict=True):
            bars.spPr = filled(colours[key])
            bars.invertIfNegative = False
            bars.dLbls = _labels()
        names, scale = chart.x_axis, chart.y_axis
        names.scaling.orientation = "maxMin"
        # Each bar carries its figure, so a scale would only repeat it.
        scale.delete = True
        scale.majorGridlines = None
        scale.axPos = "t"
        # Left alone, Excel starts bars of similar length above zero, which exaggerates.
        values = [value or 0 for key in colours for value in self.table[key]]
        low, high = min(0, *values), max(0, *values)
        # A bar below zero needs room for its figure, which would run into the names.
        scale.scaling.min = low - _LABEL_ROOM * (high - low) if low < 0 else 0
        if low < 0 and high == 0:
            scale.scaling.max = 0
        return chart

    def lines(self, colours: Mapping[str, str], dashed: Collection[str]) -> LineChart:
        """A line for each of these columns. `dashed` has the keys of those that are not solid."""
        chart = LineChart(varyColors=False, ser=self._series(colours, len(self.table)))
        for line, key in zip(chart.ser, self._shown(colours), strict=True):
            line.spPr = _stroke(colours[key], pixels=3, dashed=key in dashed)
            line.smooth = False
            line.marker = Marker("none")
        chart.x_axis.axPos = "b"
        chart.x_axis.title = _title(self._cells.headers[0], size=1000)
        chart.y_axis.delete = False
        chart.y_axis.majorGridlines = ChartLines(_stroke(RULE))
        return chart

    def place(self, chart: BarChart | LineChart, title: str, height: int) -> None:
        """Give the chart its title, and add it to the sheet over rows that are left blank."""
        for index, series in enumerate(chart.ser):
            series.idx = series.order = index
        chart.roundedCorners = False
        chart.graphical_properties = GraphicalProperties(ln=LineProperties(noFill=True))
        chart.x_axis.delete = False
        chart.x_axis.tickLblPos = "low"
        chart.x_axis.crosses = chart.y_axis.crosses = "autoZero"
        chart.y_axis.crossBetween = "between" if isinstance(chart, BarChart) else "midCat"
        several = len(chart.ser) > 1 and chart.grouping != "stacked"
        chart.legend = Legend(legendPos="b", overlay=False) if several else None
        chart.title = _title(title, size=1200)
        size = XDRPositiveSize2D(WIDTH * EMU_A_PIXEL, height * EMU_A_PIXEL)
        corner = AnchorMarker(row=self.sheet.last_row + 1)
        self.sheet.worksheet.add_chart(chart, OneCellAnchor(corner, size))
        self.sheet.worksheet.chart_descriptions += (printable(title),)
        self._reserve_rows(height)

    def _reserve_rows(self, pixels: int) -> None:
        for _ in range(1 + math.ceil(pixels / PIXELS_A_POINT / ROW_HEIGHT)):
            self.sheet.add_row(height=ROW_HEIGHT)

    def _shown(self, keys: Mapping[str, str]) -> list[str]:
        return [key for key in keys if key in self._cells.keys]

    def _series(self, keys: Mapping[str, str], rows: int) -> list[Series]:
        """A series for each of these columns. It has copies of its cells, for previews to draw."""
        cells = self._cells
        names = [_as_text(name) for name in cells.columns[0].values[:rows]]
        categories = AxDataSource(strRef=_words(self._address(cells.keys[0], 0, rows - 1), names))
        found = []
        for key in self._shown(keys):
            header = _words(self._address(key, -1, -1), [cells.headers[cells.keys.index(key)]])
            values = enumerate(self.table[key][:rows])
            figures = [NumVal(row, v=value) for row, value in values if value is not None]
            copies = NumData(cells.number_format(key), rows, figures)
            source = NumDataSource(NumRef(self._address(key, 0, rows - 1), copies))
            found.append(Series(tx=SeriesLabel(header), cat=categories, val=source))
        return found

    def _address(self, key: str, first_row: int, last_row: int) -> str:
        """Some of a column's cells. Row -1 is the header."""
        cells = self._cells.cell(key, first_row)
        if last_row > first_row:
            cells += f":{self._cells.cell(key, last_row)}"
        return f"'{self._source_sheet}'!{absolute_coordinate(cells)}"


def _as_text(name: object) -> str:
    return f"{name:g}" if isinstance(name, float) else str(name)


def filled(colour: str | None) -> GraphicalProperties:
    """The look of a solid bar, or with None of one that cannot be seen."""
    edge = LineProperties(noFill=True)
    if colour is None:
        return GraphicalProperties(noFill=True, ln=edge)
    return GraphicalProperties(solidFill=_rgb(colour), ln=edge)


def hollow(colour: str) -> GraphicalProperties:
    """The look of a bar that is only outlined."""
    return GraphicalProperties(noFill=True, ln=LineProperties(solidFill=_rgb(colour)))


def restyle(bars: Series, looks: Mapping[int, GraphicalProperties]) -> None:
    """Give single bars a look of their own."""
    bars.dPt = [
        DataPoint(index, invertIfNegative=False, spPr=look) for index, look in looks.items()
    ]


def hide_figures(bars: Series, positions: Sequence[int]) -> None:
    """Leave single bars without their figure."""
    assert bars.dLbls is not None
    bars.dLbls.dLbl = [DataLabel(index, showVal=False, **_NOTHING_ELSE) for index in positions]


def _words(reference: str, texts: Sequence[str]) -> StrRef:
    saved = [StrVal(index, printable(text)) for index, text in enumerate(texts)]
    return StrRef(reference, StrData(len(saved), saved))


def _labels() -> DataLabelList:
    """Each bar's figure, in the number format of its cell and never broken over two lines."""
    box, font = RichTextProperties(), CharacterProperties(sz=900, solidFill=_rgb(INK))
    # Assigned in the usual way, openpyxl would take "none" for "leave it out".
    vars(box)["wrap"] = "none"
    return DataLabelList(
        txPr=RichText(box, p=[Paragraph(ParagraphProperties(defRPr=font), font, r=[])]),
        showVal=True,
        **_NOTHING_ELSE,
    )


def _title(text: str, size: int) -> Title:
    """The size is in hundredths of a point."""
    font = CharacterProperties(sz=size, b=True, solidFill=_rgb(INK))
    paragraph = Paragraph(
        ParagraphProperties(defRPr=font), r=[RegularTextRun(font, printable(text))]
    )
    return Title(Text(rich=RichText(p=[paragraph])), overlay=False)


def _stroke(colour: str, pixels: int = 1, *, dashed: bool = False) -> GraphicalProperties:
    line = LineProperties(pixels * EMU_A_PIXEL, solidFill=_rgb(colour))
    line.prstDash = "sysDash" if dashed else "solid"
    return GraphicalProperties(ln=line)


def _rgb(colour: str) -> str:
    return colour.removeprefix("#")
