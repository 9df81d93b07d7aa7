"""The first sheet: the decision, the key figures, and the comparison with its chart."""

from dataclasses import replace
from typing import Any

from cfl_excel.tables import verdict
from cfl_excel.tables.findings import comparison_findings
from cfl_excel.tables.key_figures import key_figures
from cfl_excel.tables.numbers import decimals_for
from cfl_excel.tables.palette import BLUE, INK, PANEL
from cfl_excel.tables.table import Kind, Table
from cfl_excel.workbook.results.book import NOTE, TITLE, WARNING, Book, Sheet, number_format
from cfl_excel.workbook.results.charts import add_comparison_chart
from cfl_excel.workbook.results.sheets import write_table

WIDTHS = [52.0, 22.0, 38.0]
SUBTITLE = {"bold": True, "font_size": 13, "font_color": INK}


def write_summary(book: Book, comparison: Table) -> None:
    result = book.terms.result
    sheet = book.add_sheet("Summary", landscape=False)
    sheet.set_tab_color(BLUE)
    for position, width in enumerate(WIDTHS):
        sheet.set_column(position, position, width)

    def say(row: int, style: dict[str, Any], *paragraphs: str) -> int:
        for text in filter(None, paragraphs):
            book.write_paragraph(sheet, row, WIDTHS, text, style)
            row += 1
        return row

    row = say(0, TITLE, verdict.headline(result))
    row = say(row, NOTE, verdict.sites_sentence(result))
    row = say(row, WARNING, *verdict.warnings(result))
    row = _write_key_figures(book, sheet, row + 1)
    row = say(row + 1, {}, verdict.reply_sentence(result), verdict.certainty(result).sentence)
    row = say(row + 1, SUBTITLE, "How the plan compares")
    row = say(row, {}, *comparison_findings(result))

    kept = ("case", "label", "leader_profit", "proven")
    brief = replace(comparison, columns=tuple(c for c in comparison.columns if c.key in kept))
    write_table(book, sheet, row + 1, brief, WIDTHS)
    add_comparison_chart(book, sheet, row + 1, brief)


def _write_key_figures(book: Book, sheet: Sheet, top: int) -> int:
    figures, unit = key_figures(book.terms.result), book.terms.unit(Kind.MONEY)
    shape = number_format(decimals_for(figure.amount for figure in figures))
    panel = {"bg_color": PANEL, "bottom": 2, "bottom_color": "#FFFFFF", "indent": 1}
    large = {**panel, **SUBTITLE, "align": "right", "indent": 2}
    for row, figure in enumerate(figures, top):
        label = f"{figure.label} ({unit})" if unit and figure.amount is not None else figure.label
        book.write_text(sheet, row, 0, label, {**panel, "bold": True})
        if figure.amount is None:
            book.write_text(sheet, row, 1, figure.text, large)
        else:
            sheet.write_number(row, 1, figure.amount, book.format(**large, num_format=shape))
        book.write_text(sheet, row, 2, figure.note, {**panel, **NOTE, "text_wrap": True})
        sheet.set_row(row, 32)
    return top + len(figures)
