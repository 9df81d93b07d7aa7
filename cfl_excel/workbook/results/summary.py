"""The first sheet: the decision, the key figures, and the comparison with its chart."""

from dataclasses import replace

from cfl_excel.presentation.numbers import decimals_for
from cfl_excel.presentation.palette import BLUE, INK, PANEL
from cfl_excel.presentation.tables.columns import Content
from cfl_excel.presentation.tables.table import ResultTable
from cfl_excel.presentation.terms import counted, printable, sentences
from cfl_excel.presentation.wording import cautions, findings, money, risk, verdict
from cfl_excel.presentation.wording.key_figures import key_figures
from cfl_excel.workbook.results import charts
from cfl_excel.workbook.results.book import (
    BODY,
    NOTE,
    TITLE,
    WARNING,
    ResultsBook,
    add_paragraph,
    number_format,
)
from cfl_excel.workbook.results.drawing import ChartedTable
from cfl_excel.workbook.results.sheets import write_table
from cfl_excel.workbook.writing import SheetWriter, Style, opaque

WIDTHS = [52.0, 24.0, 44.0]
GAP = 8
SUBTITLE = replace(BODY, bold=True, size=13, colour=INK)
KEY_FIGURE = replace(BODY, fill=PANEL, line_below=("medium", "#FFFFFF"), indent=1)


def write_summary(book: ResultsBook, comparison: ResultTable) -> None:
    """Add the sheet that the workbook opens on."""
    result = book.terms.result
    sheet = book.add_sheet("Summary", landscape=False)
    sheet.worksheet.sheet_properties.tabColor = opaque(BLUE)
    sheet.set_widths(WIDTHS)
    sheet.fit_to_page(height_too=True)

    def say(style: Style, *paragraphs: str) -> None:
        for text in filter(None, paragraphs):
            add_paragraph(sheet, WIDTHS, text, style)

    say(TITLE, verdict.headline(result))
    say(WARNING, *cautions.doubts(result))
    say(NOTE, verdict.sites_sentence(result))
    sheet.add_row(height=GAP)
    _write_key_figures(book, sheet)
    best, wrong = verdict.certainty(result), risk.robustness(result)
    sections = {
        "The money": money.finance_findings(result),
        f"{best.question} {best.label}.": [best.sentence],
        f"{wrong.question} {wrong.label}.": [
            wrong.sentence,
            risk.floor_finding(result),
            risk.safety_finding(result),
        ],
        "How the plan compares": [
            sentences(verdict.reply_sentence(result), *findings.blocking_findings(result)),
            *findings.comparison_findings(result),
        ],
    }
    for heading, paragraphs in sections.items():
        if any(paragraphs):
            sheet.add_row(height=GAP)
            say(SUBTITLE, heading)
            say(BODY, *paragraphs)
    if remarks := cautions.remarks(result):
        say(NOTE, f"The sheet Assumptions has {counted(len(remarks), 'warning')} for the planner.")
    sheet.add_row(height=GAP)

    brief, top = comparison.only("case", "label", "leader_profit", "proven"), sheet.last_row + 1
    write_table(book, sheet, brief, WIDTHS[: len(brief.shown_columns())])
    charts.comparison(ChartedTable(book, sheet, brief, top))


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
