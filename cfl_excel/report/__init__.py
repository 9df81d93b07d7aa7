"""The HTML report: one file that needs no network, and no scripts to be read."""

import re
from datetime import date
from functools import cache

from jinja2 import Environment, PackageLoader, StrictUndefined, Template
from markupsafe import Markup, escape

from cfl_excel.model.result import Result
from cfl_excel.presentation import palette
from cfl_excel.presentation.tables.catalogue import all_tables
from cfl_excel.presentation.tables.inputs import COLONY_SETTINGS
from cfl_excel.presentation.terms import Terms, counted, printable
from cfl_excel.presentation.wording import (
    cautions,
    demand,
    findings,
    inputs,
    key_figures,
    method,
    money,
    risk,
    verdict,
)
from cfl_excel.report.direction import isolate_names
from cfl_excel.report.html_table import as_html, formatted
from cfl_excel.report.pictures import draw_pictures

# The templates call these modules by name for their sentences.
WORDING = (cautions, demand, findings, inputs, key_figures, method, money, risk, verdict)
AMOUNT = re.compile(r"\b[A-Z]{3} [-+]?\d[\d,.]*( \w+illion)?|(?<!\S)[^\s&;]*\d (\w+illion|km)")


def report_html(result: Result) -> str:
    """The whole page."""
    terms, tables, today = Terms(result), all_tables(result), date.today()
    tables["comparison"] = tables["comparison"].where("covered_by", None)
    solver = tables["solver"]
    general = [row for row, key in enumerate(solver["key"]) if key not in COLONY_SETTINGS]
    tables["solver"] = solver.rows(general)
    page = _template().render(
        result=result,
        terms=terms,
        tables=tables,
        pictures=draw_pictures(result, tables),
        written=f"{today.day} {today:%B %Y}",
    )
    return isolate_names(page, result)


@cache
def _template() -> Template:
    environment = Environment(
        loader=PackageLoader("cfl_excel.report"),
        autoescape=True,
        undefined=StrictUndefined,
        finalize=_printable,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    for item in (palette, *WORDING, as_html, counted, formatted):
        environment.globals[item.__name__.split(".")[-1]] = item
    environment.filters["unbroken"] = _unbroken
    return environment.get_template("report.html")


def _unbroken(text: str) -> Markup:
    """Keep a line from ending inside an amount such as EUR 12 million."""
    return Markup(AMOUNT.sub(r'<span class="amount">\g<0></span>', str(escape(printable(text)))))


def _printable(value: object) -> object:
    return printable(value) if isinstance(value, str) and not isinstance(value, Markup) else value
