"""The first sheet: the decision, the key figures, the brief's sentences and the comparison."""

from dataclasses import replace

from cfl_excel.presentation.numbers import decimals_for
from cfl_excel.presentation.palette import BLUE, INK, PANEL
from cfl_excel.presentation.section import Section
from cfl_excel.presentation.sections.catalogue import BRIEF
from cfl_excel.presentation.sections.comparison import Comparisons
from cfl_excel.presentation.sections.decision import Decision
from cfl_excel.presentation.tables.columns import Content
from cfl_excel.presentation.terms import paragraph, printable
from cfl_excel.presentation.wording import cautions, verdict
from cfl_excel.presentation.wording.stamp import stamp
from cfl_excel.workbook.results.book import (
    BODY,
    NOTE,
    TITLE,
    WARNING,
    ResultsBook,
    add_paragraph,
    number_format,
)
from cfl_excel.workbook.results.charts import add_chart
from cfl_excel.workbook.results.drawing import ChartedTable
from cfl_excel.workbook.results.sheets import write_table
from cfl_excel.workbook.writing import SheetWriter, Style, opaque

WIDTHS = [52.0, 24.0, 44.0]
GAP = 8
SUBTITLE = replace(BODY, bold=True, size=13, colour=INK)
KEY_FIGURE = replace(BODY, fill=PANEL, line_below=("medium", "#FFFFFF"), indent=1)


def write_summary(book: ResultsBook) -> None:
    """Add the sheet that the workbook opens on."""
    result = book.terms.result
    sheet = book.add_sheet("Summary", landscape=False)
    sheet.worksheet.sheet_properties.tabColor = opaque(BLUE)
    sheet.set_widths(WIDTHS)
    sheet.fit_to_page(height_too=True)

    _say(sheet, TITLE, [verdict.headline(result)])
    _say(sheet, WARNING, cautions.doubts(result))
    _say(sheet, NOTE, [verdict.unnamed_sites(result)])
    sheet.add_row(height=GAP)
    _write_key_figures(book, sheet)
    for page in BRIEF:
        said = [text for section in page.sections for text in _paragraphs(section(result))]
        if said:
            sheet.add_row(height=GAP)
            _say(sheet, SUBTITLE, [page.title])
            _say(sheet, BODY, said)
    _say(sheet, NOTE, [stamp(result)])
    sheet.add_row(height=GAP)
    _write_comparison(book, sheet)


def _paragraphs(section: Section) -> list[str]:
    said = list(filter(None, section.sentences()))
    if section.is_list and said:
        return [paragraph(f"{section.heading}:", *said)]
    return said


def _say(sheet: SheetWriter, style: Style, paragraphs: list[str]) -> None:
    for text in filter(None, paragraphs):
        add_paragraph(sheet, WIDTHS, text, style)


def _write_comparison(book: ResultsBook, sheet: SheetWriter) -> None:
    comparisons, top = Comparisons(book.terms.result), sheet.last_row + 1
    table = comparisons.sheet_table().only("case", "label", "leader_profit", "proven")
    write_table(book, sheet, table, WIDTHS[: len(table.shown_columns())])
    add_chart(ChartedTable(book, sheet, table, top), comparisons.profit_chart())


def _write_key_figures(book: ResultsBook, sheet: SheetWriter) -> None:
    figures, unit = Decision(book.terms.result).figures(), book.terms.unit(Content.MONEY)
    shape = number_format(decimals_for(figure.amount for figure in figures))
    large = replace(KEY_FIGURE, bold=True, size=13, colour=INK, align="right", indent=2)
    styles = (
        replace(KEY_FIGURE, bold=True),
        replace(large, number_format=shape),
        replace(KEY_FIGURE, colour=NOTE.colour, wrap=True),
    )
    for figure in figures:
        label = f"{figure.label} ({unit})" if unit and figure.amount is not None else figure.label
        value = printable(figure.text) if figure.amount is None else figure.amount
        sheet.add_values([printable(label), value, printable(figure.note)], styles, height=32)
