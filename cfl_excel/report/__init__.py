"""The HTML report: one file that needs no network, and no scripts to be read."""

from datetime import date
from functools import partial

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from cfl_excel.model.result import Result
from cfl_excel.report.direction import isolate_names
from cfl_excel.report.html_table import formatted, html_table
from cfl_excel.report.pictures import draw_pictures
from cfl_excel.tables import findings, method, palette, verdict
from cfl_excel.tables.catalogue import all_tables
from cfl_excel.tables.key_figures import key_figures
from cfl_excel.tables.market import movements
from cfl_excel.tables.terms import Terms, printable


def report_html(result: Result) -> str:
    terms, tables, today = Terms(result), all_tables(result), date.today()
    tables["comparison"] = tables["comparison"].where("covered_by", None)
    environment = Environment(
        loader=PackageLoader("cfl_excel.report"),
        autoescape=True,
        undefined=StrictUndefined,
        finalize=_printable,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.globals |= {"html_table": partial(html_table, terms), "formatted": formatted}
    page = environment.get_template("report.html").render(
        result=result,
        terms=terms,
        tables=tables,
        pictures=draw_pictures(result, tables),
        key_figures=key_figures(result),
        movements=movements(result),
        verdict=verdict,
        findings=findings,
        method=method,
        palette=palette,
        written=f"{today.day} {today:%B %Y}",
    )
    return isolate_names(page, result)


def _printable(value: object) -> object:
    return printable(value) if isinstance(value, str) and not isinstance(value, Markup) else value
