"""Native Excel charts, which follow the cells that they are drawn from.

Excel reads most omitted options as on, so those that should be off say so.
"""

from collections.abc import Mapping, Sequence

from openpyxl.chart import BarChart, LineChart, Reference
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
from openpyxl.chart.label import DataLabelList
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

from cfl_excel.presentation.palette import INK, RULE
from cfl_excel.presentation.tables.table import ResultTable
from cfl_excel.presentation.terms import printable
from cfl_excel.workbook.results.book import ResultsBook
from cfl_excel.workbook.results.sheets import HEADER_ROW, column_format, table_headers
from cfl_excel.workbook.writing import SheetWriter

WIDTH = 760
# As a share of the span of a chart's bars.
_LABEL_ROOM = 0.2
# Drawings are measured in English Metric Units.
EMU_A_PIXEL = 9525


class ChartedTable:
    """A table on a sheet, whose first column names what a chart shows of the others."""

    def __init__(
        self, book: ResultsBook, sheet: SheetWriter, table: ResultTable, top: int = HEADER_ROW
    ) -> None:
        self.book, self.sheet, self.table, self._top = book, sheet, table, top
        self._columns = table.shown_columns()
        self._keys = [column.key for column in self._columns]

    def bars(self, colours: Mapping[str, str], rows: int | None = None) -> BarChart:
        """Labelled bars for these columns, of the first `rows` rows or of all."""
        chart = BarChart(barDir="bar", gapWidth=60, varyColors=False)
        chart.ser = self._series(colours, rows or len(self.table))
        for bars, key in zip(chart.ser, self._shown(colours), strict=True):
            bars.spPr, bars.invertIfNegative, bars.dLbls = filled(colours[key]), False, _labels()
        names, scale = chart.x_axis, chart.y_axis
        names.scaling.orientation = "maxMin"
        # Each bar carries its figure, so a scale would only repeat it.
        scale.delete, scale.majorGridlines, scale.axPos = True, None, "t"
        # Left alone, Excel starts bars of similar length above zero, which exaggerates.
        values = [value or 0 for key in colours for value in self.table[key]]
        low, high = min(0, *values), max(0, *values)
        # A bar below zero needs room for its figure, which would run into the names.
        scale.scaling.min = low and low - _LABEL_ROOM * (high - low)
        if low and not high:
            scale.scaling.max = 0
        return chart

    def lines(self, colours: Mapping[str, str]) -> LineChart:
        """A line for each of these columns."""
        chart = LineChart(varyColors=False, ser=self._series(colours, len(self.table)))
        for line, key in zip(chart.ser, self._shown(colours), strict=True):
            line.spPr = _stroke(colours[key], pixels=3)
            line.smooth, line.marker = False, Marker("none")
        chart.x_axis.axPos = "b"
        chart.x_axis.title = _title(table_headers(self.book, self._columns)[0], 1000)
        chart.y_axis.delete, chart.y_axis.majorGridlines = False, ChartLines(_stroke(RULE))
        return chart

    def place(self, chart: BarChart | LineChart, title: str, height: int) -> None:
        """Give the chart its title, and put it below the sheet's last row."""
        for index, series in enumerate(chart.ser):
            series.idx = series.order = index
        chart.roundedCorners = False
        chart.graphical_properties = GraphicalProperties(ln=LineProperties(noFill=True))
        chart.x_axis.delete, chart.x_axis.tickLblPos = False, "low"
        chart.x_axis.crosses = chart.y_axis.crosses = "autoZero"
        chart.y_axis.crossBetween = "between" if isinstance(chart, BarChart) else "midCat"
        several = len(chart.ser) > 1 and chart.grouping != "stacked"
        chart.legend = Legend(legendPos="b", overlay=False) if several else None
        chart.title = _title(title, 1200)
        size = XDRPositiveSize2D(WIDTH * EMU_A_PIXEL, height * EMU_A_PIXEL)
        corner = AnchorMarker(row=self.sheet.last_row + 1)
        self.sheet.worksheet.add_chart(chart, OneCellAnchor(corner, size))
        self.sheet.worksheet.chart_description = printable(title)

    def _shown(self, keys: Mapping[str, str]) -> list[str]:
        return [key for key in keys if key in self._keys]

    def _series(self, keys: Mapping[str, str], rows: int) -> list[Series]:
        """Previews draw the copies of the cells that are saved here."""
        body, headers = (self._top + 1, self._top + rows), table_headers(self.book, self._columns)
        names = [f"{n:g}" if isinstance(n, float) else str(n) for n in self._columns[0].values]
        found = []
        for position in map(self._keys.index, self._shown(keys)):
            column = self._columns[position]
            figures = [NumVal(i, v=v) for i, v in enumerate(column.values[:rows]) if v is not None]
            saved = NumData(column_format(self.table, column), rows, figures)
            header = _words(self._cells(position, self._top, self._top), [headers[position]])
            categories = AxDataSource(strRef=_words(self._cells(0, *body), names[:rows]))
            values = NumDataSource(NumRef(self._cells(position, *body), saved))
            found.append(Series(tx=SeriesLabel(header), cat=categories, val=values))
        return found

    def _cells(self, position: int, first: int, last: int) -> str:
        return str(Reference(self.sheet.worksheet, position + 1, first, position + 1, last))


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
        showLegendKey=False,
        showCatName=False,
        showSerName=False,
        showPercent=False,
        showBubbleSize=False,
    )


def _title(text: str, size: int) -> Title:
    """The size is in hundredths of a point."""
    font = CharacterProperties(sz=size, b=True, solidFill=_rgb(INK))
    paragraph = Paragraph(
        ParagraphProperties(defRPr=font), r=[RegularTextRun(font, printable(text))]
    )
    return Title(Text(rich=RichText(p=[paragraph])), overlay=False)


def _stroke(colour: str, pixels: int = 1) -> GraphicalProperties:
    return GraphicalProperties(ln=LineProperties(pixels * EMU_A_PIXEL, solidFill=_rgb(colour)))


def _rgb(colour: str) -> str:
    return colour.removeprefix("#")
