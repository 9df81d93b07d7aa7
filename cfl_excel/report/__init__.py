"""The HTML report: one file that needs no network, and no scripts to be read."""

import re
from functools import cache

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup, escape

from cfl_excel.model.result import Result
from cfl_excel.presentation import palette
from cfl_excel.presentation.sections.catalogue import APPENDIX, BRIEF
from cfl_excel.presentation.sections.decision import MOST_DOUBTS
from cfl_excel.presentation.terms import Terms, counted, printable
from cfl_excel.presentation.wording.stamp import stamp
from cfl_excel.report.blocks import drawn_parts
from cfl_excel.report.direction import isolate_names
from cfl_excel.report.pictures import network_pictures

# An amount with a space in it, such as 'EUR 12 million', '€5 crore' or '80 km'.
AMOUNT = re.compile(
    r"\b[A-Z]{3} [-+]?\d[\d,.]*( (\w+illion|thousand|lakh|crore))?"
    r"|(?<!\S)[^\s&;]*\d (\w+illion|thousand|lakh|crore|km)"
)


def report_html(result: Result) -> str:
    """The whole page: the brief, and the folded appendix."""
    return _rendered("report.html", result, with_appendix=True)


def brief_html(result: Result) -> str:
    """The brief alone, as an element for another page. It needs `stylesheet`, and no script."""
    return _rendered("brief.html", result, with_appendix=False)


def stylesheet() -> str:
    """The report's CSS. It styles plain elements too, so give the brief a frame of its own."""
    return _environment().get_template("report.css").render()


def _rendered(template: str, result: Result, *, with_appendix: bool) -> str:
    pictures, finished = network_pictures(result), result.finished
    page = (
        _environment()
        .get_template(template)
        .render(
            terms=Terms(result),
            brief=drawn_parts(result, BRIEF, pictures),
            appendix=drawn_parts(result, APPENDIX, pictures) if with_appendix else [],
            stamp=stamp(result),
            written=f"{finished.day} {finished:%B %Y}",
        )
    )
    return isolate_names(page, result)


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=PackageLoader("cfl_excel.report"),
        autoescape=True,
        undefined=StrictUndefined,
        finalize=_printable,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.globals |= {"palette": palette, "counted": counted, "MOST_DOUBTS": MOST_DOUBTS}
    environment.filters["unbroken"] = _unbroken
    return environment


def _unbroken(text: str) -> Markup:
    """Keep a line from ending inside an amount."""
    return Markup(AMOUNT.sub(r'<span class="amount">\g<0></span>', str(escape(printable(text)))))


def _printable(value: object) -> object:
    return printable(value) if isinstance(value, str) and not isinstance(value, Markup) else value
