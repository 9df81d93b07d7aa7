"""The sheet that the workbook opens on: the brief's first page, with live key figures."""

import math
from dataclasses import replace

from openpyxl.formatting.rule import Rule
from openpyxl.styles import Font, PatternFill
from openpyxl.styles.differential import DifferentialStyle

from cfl_excel.presentation.palette import LOSS, RULE, WARNING_FILL, WARNING_INK
from cfl_excel.presentation.section import KeyFigure
from cfl_excel.presentation.sections.decision import Decision, MainPoints, Point
from cfl_excel.presentation.sections.steps import Steps
from cfl_excel.presentation.tables.columns import Content
from cfl_excel.presentation.terms import Terms
from cfl_excel.presentation.wording import cautions, verdict
from cfl_excel.presentation.wording.stamp import stamp
from cfl_excel.workbook.results.book import (
    BODY,
    CONTENTS_SHEET,
    NOTE,
    TITLE,
    WARNING,
    ResultsBook,
    prose,
)
from cfl_excel.workbook.results.brief import Excerpt
from cfl_excel.workbook.results.formats import money_format
from cfl_excel.workbook.results.more_figures import add_more_figures
from cfl_excel.workbook.results.npv import NPV_SHEET, NpvSheet, payback_style
from cfl_excel.workbook.results.pages import KEY_FIGURE, KEY_FIGURE_WIDTHS, Page, page_widths
from cfl_excel.workbook.results.tables import SheetTable
from cfl_excel.workbook.rows import Formula
from cfl_excel.workbook.writing import Value, opaque

SUMMARY_SHEET = "Summary"
_UNCHANGED = (
    f"The sheet '{NPV_SHEET}' works out the NPV and the payback by formulas. Changing the "
    "discount rate there moves the NPV. It does not move the plan."
)
_CHANGED = (
    f"The sheet '{NPV_SHEET}' has been changed, so the NPV above is not the one that the run "
    "found. The plan, the sentences and the other figures are still the run's."
)
_POINT = prose(replace(BODY, line_below=("thin", RULE), indent=1))


def write_summary(book: ResultsBook, npv: NpvSheet | None) -> None:
    """Add the sheet."""
    result = book.terms.result
    steps = Excerpt.of(Steps(result))
    widths = page_widths([steps.cells] if steps else [], KEY_FIGURE_WIDTHS)
    page = Page(book, SUMMARY_SHEET, widths)
    page.sheet.allow_folded_rows()
    page.add_text(TITLE, verdict.headline(result))
    page.add_text(WARNING, *cautions.doubts(result))
    page.add_text(NOTE, verdict.unnamed_sites(result))
    page.add_gap()
    labels = _add_key_figures(page, npv)
    if npv:
        _add_state_of_the_npv(page, npv)
    page.add_gap()
    for point in MainPoints(result).points():
        _add_point(page, point)
    if steps:
        page.add_heading(steps.cells.table.title)
        steps.add_to(page)
        if len(steps.cells) < len(result.leader.steps):
            page.add_link(f"Each step is on the sheet '{Steps.sheet}'.", Steps.sheet)
    page.add_gap()
    page.add_link(f"The sheet '{CONTENTS_SHEET}' lists all the others.", CONTENTS_SHEET)
    page.add_text(NOTE, stamp(result))
    add_more_figures(page, labels)
    page.finish()


def _add_key_figures(page: Page, npv: NpvSheet | None) -> list[str]:
    """Add a row for each, and return their labels."""
    terms = page.terms
    figures = Decision(terms.result).figures()
    shape = money_format((figure.amount for figure in figures), terms.scale)
    money_style = replace(KEY_FIGURE, number_format=shape.code)
    labels = [_label(terms, figure) for figure in figures]
    for label, figure in zip(labels, figures, strict=True):
        value: Value | Formula = figure.text
        style = KEY_FIGURE
        if figure.amount is not None:
            value = _live_amount(terms, figure, npv) or figure.amount
            style = replace(money_style, colour=LOSS) if figure.is_loss else money_style
        elif figure.key == "payback" and npv:
            value = npv.payback()
            style = payback_style(value)
        page.add_key_figure(label, value, style, _note(figure, npv))
    return labels


def _note(figure: KeyFigure, npv: NpvSheet | None) -> str:
    if figure.key == "worth" and npv:
        # The note names the discount rate, and does not follow it.
        return f"{figure.note} (unless changed on the sheet '{NPV_SHEET}')"
    return figure.note


def _label(terms: Terms, figure: KeyFigure) -> str:
    """The label of an amount ends with the currency, in the brackets that it may already have."""
    label, unit = figure.label, terms.unit(Content.MONEY)
    if figure.amount is None or not unit:
        return label
    return f"{label[:-1]}, {unit})" if label.endswith(")") else f"{label} ({unit})"


def _live_amount(terms: Terms, figure: KeyFigure, npv: NpvSheet | None) -> Formula | None:
    """The formula that gives the headline figure, if the workbook has what it is made of.

    The investment stays a plain number, because scripts read it by its label.
    """
    if figure.key != "worth":
        return None
    if npv:
        return npv.headline()
    steps = SheetTable(terms, Steps(terms.result).sheet_table())
    if figure.amount is None or "gain" not in steps.keys or not len(steps):
        return None
    # The steps fall short of the figure if the run ended before each was valued.
    if not math.isclose(steps.sum_of("gain"), figure.amount):
        return None
    return Formula(f"SUM('{Steps.sheet}'!{steps.cells('gain')})", figure.amount)


def _add_state_of_the_npv(page: Page, npv: NpvSheet) -> None:
    """A note that turns into a warning once the NPV differs from that in the sentences."""
    state = Formula(f'IF({npv.is_unchanged()},"{_UNCHANGED}","{_CHANGED}")', _UNCHANGED)
    page.add_row([state], [prose(replace(NOTE, indent=1))])
    cell = f"A{page.sheet.last_row}"
    look = DifferentialStyle(
        font=Font(color=opaque(WARNING_INK)),
        fill=PatternFill("solid", bgColor=opaque(WARNING_FILL)),
    )
    warning = Rule("expression", formula=[f'{cell}="{_CHANGED}"'], dxf=look)
    page.sheet.worksheet.conditional_formatting.add(cell, warning)


def _add_point(page: Page, point: Point) -> None:
    style = _POINT
    if point.is_warning:
        style = replace(style, colour=WARNING_INK, fill=WARNING_FILL)
    page.add_row([point.lead.removesuffix("."), point.text], [replace(style, bold=True), style])
