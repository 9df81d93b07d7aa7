"""The first sheet: the decision, the key figures, and the comparison with its chart."""

from dataclasses import replace

from cfl_excel.presentation.numbers import decimals_for
from cfl_excel.presentation.palette import BLUE, INK, PANEL
from cfl_excel.presentation.tables.columns import Content
from cfl_excel.presentation.tables.table import ResultTable
from cfl_excel.presentation.terms import printable
from cfl_excel.presentation.wording import cautions, verdict
from cfl_excel.presentation.wording.findings import comparison_findings
from cfl_excel.presentation.wording.key_figures import key_figures
from cfl_excel.workbook.results.book import (
    BODY,
    NOTE,
    TITLE,
    WARNING,
    ResultsBook,
    add_paragraph,
    number_format,
)
from cfl_excel.workbook.results.charts import add_comparison_chart
from cfl_excel.workbook.results.sheets import write_table
from cfl_excel.workbook.writing import SheetWriter, Style, opaque

WIDTHS = [52.0, 22.0, 38.0]
SUBTITLE = replace(BODY, bold=True, size=13, colour=INK)
KEY_FIGURE = replace(BODY, fill=PANEL, line_below=("medium", "#FFFFFF"), indent=1)


def write_summary(book: ResultsBook, comparison: ResultTable) -> None:
    """Add the sheet that the workbook opens on."""
    result = book.terms.result
    sheet = book.add_sheet("Summary", landscape=False)
    sheet.worksheet.sheet_properties.tabColor = opaque(BLUE)
    sheet.set_widths(WIDTHS)

    def say(style: Style, *paragraphs: str) -> None:
        for text in filter(None, paragraphs):
            add_paragraph(sheet, WIDTHS, text, style)

    say(TITLE, verdict.headline(result))
    say(NOTE, verdict.sites_sentence(result))
    say(WARNING, *cautions.doubts(result))
    sheet.add_row()
    _write_key_figures(book, sheet)
    sheet.add_row()
    say(BODY, verdict.reply_sentence(result), verdict.certainty(result).sentence)
    sheet.add_row()
    say(SUBTITLE, "How the plan compares")
    say(BODY, *comparison_findings(result))
    sheet.add_row()

    kept = ("case", "label", "leader_profit", "proven")
    brief = replace(comparison, columns=tuple(c for c in comparison.columns if c.key in kept))
    write_table(book, sheet, brief, WIDTHS[: len(brief.shown_columns())])
    add_comparison_chart(book, sheet, brief)


def _write_key_figures(book: ResultsBook, sheet: SheetWriter) -> None:
    figures, unit = key_figures(book.terms.result), book.terms.unit(Content.MONEY)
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
