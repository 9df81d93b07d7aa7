"""From a matplotlib figure to SVG that can sit inside a web page."""

import io
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager

import matplotlib
from markupsafe import Markup
from matplotlib.figure import Figure

from cfl_excel.presentation.palette import INK

FONT_SIZE = 13
METADATA = ("Creator", "Date", "Format", "Type")
EXCESS_DIGITS = re.compile(r"(?<=\.\d\d)\d+")


@contextmanager
def chart_style() -> Iterator[None]:
    """Draw under our own settings, whatever the user's matplotlibrc or notebook says."""
    with matplotlib.rc_context(), warnings.catch_warnings():
        # The browser draws the text, with fonts that matplotlib does not have.
        warnings.filterwarnings("ignore", r"Glyph \d+|Matplotlib currently does not support")
        matplotlib.rcdefaults()
        matplotlib.rcParams.update(
            {
                "svg.fonttype": "none",
                "text.parse_math": False,
                "text.color": INK,
                "font.family": "DejaVu Sans",
                "font.size": FONT_SIZE,
                "path.snap": False,
                "path.simplify_threshold": 0.3,
            }
        )
        yield


def inline_svg(figure: Figure, name: str, description: str) -> Markup:
    """`name` keeps this picture's ids apart from those of the others on the page."""
    width, height = figure.bbox.size
    file = io.StringIO()
    matplotlib.rcParams["svg.hashsalt"] = name
    figure.savefig(file, format="svg", metadata=dict.fromkeys(METADATA))

    body = file.getvalue().split("<svg", 1)[1].split(">", 1)[1]
    body = re.sub(r"<style.*?</style>", "", body, count=1, flags=re.DOTALL)
    # Users' text lies between tags, with its own angle brackets escaped, and is left alone.
    body = re.sub(r"<[^>]+>", lambda tag: _slim(tag[0]), body)
    opening = Markup('<svg id="{}" viewBox="0 0 {:.0f} {:.0f}" role="img" aria-label="{}">')
    return opening.format(name, width, height, description) + Markup(re.sub(r">\s+<", "><", body))


def _slim(tag: str) -> str:
    if tag.startswith("<g id="):
        return "<g>"
    return EXCESS_DIGITS.sub("", tag).replace(" \n", " ")
