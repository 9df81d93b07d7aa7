"""Sheets that hold one table each, under a title and a line of explanation."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from openpyxl.worksheet import table as excel
from openpyxl.worksheet.filters import AutoFilter

from cfl_excel.model.settings import Firm
from cfl_excel.presentation.charts import Chart
from cfl_excel.presentation.section import TableSection
from cfl_excel.presentation.terms import paragraph, printable
from cfl_excel.workbook.results.book import (
    BODY,
    CONTENTS_SHEET,
    ESTIMATES,
    LINK,
    NOTE,
    TITLE,
    WARNING,
    ResultsBook,
    add_paragraph,
    cell_range,
    link_last_row,
)
from cfl_excel.workbook.results.charts import add_chart
from cfl_excel.workbook.results.drawing import ChartedTable
from cfl_excel.workbook.results.tables import HEADER_ROW, SheetTable
from cfl_excel.workbook.rows import Formula
from cfl_excel.workbook.writing import SKIP, SheetWriter, Value

# Excel's last row is 1,048,576. A longer table goes on in further sheets.
MOST_ROWS = 1_000_000
# Widths are counted in digits. Text wraps at the first of these that lets the table fit a page.
WRAP_AT = (100, 60, 44, 32, 24)
LANDSCAPE_WIDTH = 165
PORTRAIT_WIDTH = 128
CHART_WIDTH = 104
# A narrower table would break its title and its note into many lines.
LEAST_WIDTH = 70
# A table of up to this many rows prints on one page, with its chart.
ROWS_ON_A_PAGE = 40
# A longer table prints only its first page, so that the workbook does not run to hundreds.
MOST_PRINTED_ROWS = 80
# A table counts its rows from 0, so its header is row -1.
_ROW_OF_TOTALS = -2
_TOTAL = replace(BODY, bold=True)
# The cell holds only the firm's name, which the totals compare with. The format adds the words.
_FIRM_OF_TOTALS = replace(_TOTAL, align="right", number_format='"Total for "@')


@dataclass(frozen=True)
class TableSheet:
    """What goes on one sheet."""

    name: str
    about: str
    cells: SheetTable
    # The keys of the columns whose total for the leader stands above their headers.
    totalled: Sequence[str] = ()
    chart: Chart | None = None
    # What stands between the table and its chart.
    sentences: Sequence[str] = ()


def sheets_of(section: TableSection) -> list[TableSheet]:
    """Usually one sheet. A table with no rows has none, and one too long for Excel has several."""
    table = section.sheet_table()
    if not len(table) and not section.always_written:
        return []
    about = section.about or table.title
    if len(table) <= MOST_ROWS:
        chart = section.sheet_chart() if len(table) else None
        sentences = section.sheet_sentences() if chart else []
        cells = SheetTable(section.terms, table)
        return [TableSheet(section.sheet, about, cells, section.totalled, chart, sentences)]
    sheets = []
    for part, start in enumerate(range(0, len(table), MOST_ROWS), 1):
        rows = table.rows(range(start, min(start + MOST_ROWS, len(table))))
        name = section.sheet if part == 1 else f"{section.sheet} {part}"
        sheets.append(TableSheet(name, about, SheetTable(section.terms, rows)))
    return sheets


def write_table_sheet(book: ResultsBook, contents: TableSheet) -> None:
    """Add the sheet. Unless it has a chart it ends with its table, as scripts expect."""
    cells, table = contents.cells, contents.cells.table
    widths = _widths(cells, CHART_WIDTH if contents.chart else LEAST_WIDTH)
    sheet = book.add_sheet(contents.name, landscape=sum(widths) > PORTRAIT_WIDTH)
    sheet.fit_to_page(height_too=len(cells) <= ROWS_ON_A_PAGE)
    sheet.set_widths(widths)
    sheet.worksheet.freeze_panes = f"A{HEADER_ROW + 1}"
    sheet.worksheet.print_title_rows = f"{HEADER_ROW}:{HEADER_ROW}"

    add_paragraph(sheet, widths, table.title, TITLE)
    if book.terms.result.outcome.proven:
        add_paragraph(sheet, widths, table.caption, NOTE)
    else:
        add_paragraph(sheet, widths, paragraph(ESTIMATES, table.caption), WARNING)
    _add_link_and_totals(sheet, cells, contents.totalled, book.terms.name(Firm.LEADER))
    cells.write(sheet, widths)
    _define_table(sheet, cells)

    if said := paragraph(*contents.sentences):
        sheet.add_row()
        add_paragraph(sheet, widths, said, BODY)
    if contents.chart:
        add_chart(ChartedTable(book.terms, sheet, cells), contents.chart)
    if len(cells) > MOST_PRINTED_ROWS:
        extent = f"{ROWS_ON_A_PAGE} of {len(cells):,} rows"
        print_only(sheet, cell_range(1, HEADER_ROW + ROWS_ON_A_PAGE, len(widths)), extent)


def print_only(sheet: SheetWriter, cells: str, extent: str) -> None:
    """Print just these cells, on one page whose footer says how much of the sheet they are."""
    sheet.worksheet.print_area = cells
    sheet.fit_to_page(height_too=True)
    sheet.worksheet.oddFooter.center.text = (
        f"Only the first {extent} print,\nunless you clear the print area (Page Layout)."
    )


def _widths(cells: SheetTable, least_total: float) -> list[float]:
    """Long text wraps sooner in a table of many columns, and a narrow table is stretched."""
    for widest_text in WRAP_AT:
        widths = cells.widths(widest_text)
        if sum(widths) <= LANDSCAPE_WIDTH:
            break
    stretch = max(least_total / sum(widths), 1)
    return [width * stretch for width in widths]


def _add_link_and_totals(
    sheet: SheetWriter, cells: SheetTable, totalled: Sequence[str], firm: str
) -> None:
    """The row above the header. Totals below the table would be taken for one of its rows."""
    values: list[Value | Formula] = [CONTENTS_SHEET, *[SKIP] * (len(cells.keys) - 1)]
    styles = [LINK] * len(values)
    positions = [position for position, key in enumerate(cells.keys) if key in totalled]
    if positions and len(cells):
        name_position = positions[0] - 1
        values[name_position] = printable(firm)
        styles[name_position] = _FIRM_OF_TOTALS
        name_cell = cells.cell(cells.keys[name_position], _ROW_OF_TOTALS)
        for position in positions:
            key = cells.keys[position]
            values[position] = _total_for_firm(cells, key, firm, name_cell)
            styles[position] = cells.figure_style(key, _TOTAL)
    sheet.add_values(values, styles, height=20)
    link_last_row(sheet, CONTENTS_SHEET)


def _total_for_firm(cells: SheetTable, key: str, firm: str, name_cell: str) -> Formula:
    """The sum of one firm's rows. SUMIF would read a name such as 'A*' or '>1' as a pattern."""
    is_firms = f"--EXACT({cells.cells('firm')},{name_cell})"
    rows = zip(cells.table["firm"], cells.table[key], strict=True)
    total = math.fsum(figure or 0.0 for name, figure in rows if name == firm)
    return Formula(f"SUMPRODUCT({is_firms},{cells.cells(key)})", total)


def _define_table(sheet: SheetWriter, cells: SheetTable) -> None:
    """Make the cells an Excel table, which can be sorted and filtered."""
    # Excel wants a row under the header, even an empty one.
    address = cell_range(HEADER_ROW, HEADER_ROW + max(len(cells), 1), len(cells.headers))
    columns = [excel.TableColumn(n, name=header) for n, header in enumerate(cells.headers, 1)]
    definition = excel.Table(
        displayName=sheet.worksheet.title.title().replace(" ", "") + "Table",
        ref=address,
        autoFilter=AutoFilter(address),
        tableColumns=columns,
        tableStyleInfo=excel.TableStyleInfo("TableStyleLight1", showRowStripes=True),
    )
    sheet.worksheet.tables.add(definition)
