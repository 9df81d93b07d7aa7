"""Keeping right-to-left names from reordering the English sentences around them."""

import html
import re

from markupsafe import escape

from cfl_excel.model.result import Result

RIGHT_TO_LEFT = re.compile(r"[\u0590-\u08ff\ufb1d-\ufdff\ufe70-\ufefc]")
# Unicode's first-strong isolate and its end. Unlike <bdi>, they work in SVG text too.
ISOLATED = "\u2068\\g<0>\u2069"


def isolate_names(page: str, result: Result) -> str:
    """Without this, a list of Persian names reads backwards and swallows the figure after it."""
    problem, settings = result.problem, result.problem.settings
    names = {settings.leader_name, settings.follower_name, settings.currency, *problem.dc_names}
    names |= {scenario.name for scenario in problem.scenarios}
    # Jinja escapes quotes and the charts do not.
    spellings = {
        spelling
        for name in filter(RIGHT_TO_LEFT.search, names)
        for spelling in (str(escape(name)), html.escape(name, quote=False))
    }
    if not spellings:
        return page
    any_name = "|".join(map(re.escape, sorted(spellings, key=len, reverse=True)))
    # A name that is the whole of a table cell needs no help.
    return re.sub(rf"(?<!\w)(?:{any_name})(?!\w|</td>)", ISOLATED, page)
