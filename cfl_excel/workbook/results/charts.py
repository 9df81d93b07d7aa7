"""Native Excel charts, which follow the cells that they are drawn from."""

from openpyxl.chart import BarChart, Reference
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
from openpyxl.chart.marker import DataPoint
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

from cfl_excel.presentation.palette import BLUE, CASE_FILL, INK, PALE_BLUE
from cfl_excel.presentation.tables.columns import Content
from cfl_excel.presentation.tables.table import ResultTable
from cfl_excel.presentation.terms import printable
from cfl_excel.workbook.results.book import ResultsBook, number_format
from cfl_excel.workbook.results.sheets import HEADER_ROW, table_headers
from cfl_excel.workbook.writing import SheetWriter

WIDTH = 700
# Drawings are measured in English Metric Units.
EMU_A_PIXEL = 9525


def add_comparison_chart(book: ResultsBook, sheet: SheetWriter, table: ResultTable) -> None:
    """Chart the table that the sheet ends with."""
    bars = _series(book, sheet, sheet.last_row - len(table), table, "leader_profit", BLUE)
    bars.dPt = [_point(index, _filled(CASE_FILL[case])) for index, case in enumerate(table["case"])]
    chart = _bar_chart([bars], list(table["leader_profit"]))
    chart.legend = None
    _place(book, sheet, chart, "Profit in each case", height=70 + 36 * len(table))


def add_scenario_chart(book: ResultsBook, name: str, table: ResultTable) -> None:
    """Chart each scenario's own plan against the base plan, below their table."""
    sheet, title = book.sheets[name], "Profit in each scenario"
    own = _series(book, sheet, HEADER_ROW, table, "leader_profit", PALE_BLUE)
    base = _series(book, sheet, HEADER_ROW, table, "base_plan_profit", BLUE)
    outline = LineProperties(solidFill=_rgb(BLUE), prstDash="dash")
    hollow = GraphicalProperties(noFill=True, ln=outline)
    base.dPt = [_point(i, hollow) for i, breach in enumerate(table["base_plan_breaches"]) if breach]
    if base.dPt:
        title += ", hollow where the plan is not allowed"
    profits = [*table["leader_profit"], *table["base_plan_profit"]]
    chart = _bar_chart([own, base], profits)
    chart.legend = Legend(legendPos="b", overlay=False)
    _place(book, sheet, chart, title, height=110 + 44 * len(table))


def _bar_chart(series: list[Series], profits: list[float]) -> BarChart:
    """Excel reads most omitted options as on, so those that should be off say so."""
    chart = BarChart(barDir="bar", gapWidth=60, varyColors=False, ser=series)
    for index, bars in enumerate(series):
        bars.idx = bars.order = index
    chart.roundedCorners = False
    chart.graphical_properties = GraphicalProperties(ln=LineProperties(noFill=True))
    names, scale = chart.x_axis, chart.y_axis
    names.delete, names.tickLblPos, names.scaling.orientation = False, "low", "maxMin"
    # Each bar carries its figure, so a scale would only repeat it.
    scale.delete, scale.majorGridlines, scale.axPos = True, None, "t"
    names.crosses = scale.crosses = "autoZero"
    scale.crossBetween = "between"
    # Left alone, Excel starts bars of similar length above zero, which exaggerates.
    if min(profits) >= 0:
        scale.scaling.min = 0
    elif max(profits) <= 0:
        scale.scaling.max = 0
    return chart


def _series(
    book: ResultsBook, sheet: SheetWriter, top: int, table: ResultTable, key: str, colour: str
) -> Series:
    """A column of the table whose header is in row `top`. Previews draw the saved copies."""
    columns = table.shown_columns()
    position = [column.key for column in columns].index(key)

    def cells(index: int, first: int, last: int) -> str:
        return str(Reference(sheet.worksheet, index + 1, first, index + 1, last))

    def words(reference: str, texts: list[str]) -> StrRef:
        saved = [StrVal(index, printable(text)) for index, text in enumerate(texts)]
        return StrRef(reference, StrData(len(saved), saved))

    body = top + 1, top + len(table)
    figures = [NumVal(i, v=v) for i, v in enumerate(columns[position].values) if v is not None]
    saved = NumData(number_format(table.decimals(columns[position])), len(table), figures)
    header = table_headers(book, columns)[position]
    return Series(
        tx=SeriesLabel(words(cells(position, top, top), [header])),
        cat=AxDataSource(strRef=words(cells(0, *body), list(map(str, columns[0].readable())))),
        val=NumDataSource(NumRef(cells(position, *body), saved)),
        spPr=_filled(colour),
        invertIfNegative=False,
        # The labels take the number format of their cells.
        dLbls=DataLabelList(
            txPr=_unwrapped(),
            showVal=True,
            showLegendKey=False,
            showCatName=False,
            showSerName=False,
            showPercent=False,
            showBubbleSize=False,
        ),
    )


def _place(book: ResultsBook, sheet: SheetWriter, chart: BarChart, title: str, height: int) -> None:
    """Give the chart its title, and put it below the sheet's last row."""
    unit = printable(book.terms.unit(Content.MONEY))
    paragraph = _paragraph(1200, title + (f" ({unit})" if unit else ""))
    chart.title = Title(Text(rich=RichText(p=[paragraph])), overlay=False)
    size = XDRPositiveSize2D(WIDTH * EMU_A_PIXEL, height * EMU_A_PIXEL)
    sheet.worksheet.add_chart(chart, OneCellAnchor(AnchorMarker(row=sheet.last_row + 1), size))
    sheet.worksheet.chart_description = title


def _unwrapped() -> RichText:
    """The look of a label that never breaks inside its number."""
    box = RichTextProperties()
    # Assigned in the usual way, openpyxl would take "none" for "leave it out".
    vars(box)["wrap"] = "none"
    return RichText(box, p=[_paragraph(900)])


def _paragraph(size: int, title: str = "") -> Paragraph:
    """A title, or without one the look of labels. The size is in hundredths of a point."""
    font = CharacterProperties(sz=size, b=bool(title), solidFill=_rgb(INK))
    runs = [RegularTextRun(font, title)] if title else []
    return Paragraph(ParagraphProperties(defRPr=font), endParaRPr=font, r=runs)


def _point(index: int, look: GraphicalProperties) -> DataPoint:
    return DataPoint(index, invertIfNegative=False, spPr=look)


def _filled(colour: str) -> GraphicalProperties:
    return GraphicalProperties(solidFill=_rgb(colour), ln=LineProperties(noFill=True))


def _rgb(colour: str) -> str:
    return colour.removeprefix("#")
