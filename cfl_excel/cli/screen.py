"""Fitting text to a terminal. A file or a pipe gets it unbroken."""

import shutil
import textwrap
from typing import TextIO


def width_of(stream: TextIO) -> int | None:
    """The letters that fit on a line; None where the stream is no terminal."""
    return max(40, shutil.get_terminal_size().columns - 1) if stream.isatty() else None


def say(text: str, stream: TextIO) -> None:
    """Print the text, breaking long lines between words so that no figure is cut in two."""
    width = width_of(stream)
    for line in text.split("\n"):
        if width:
            indent = " " * (len(line) - len(line.lstrip()) + 2)
            line = textwrap.fill(
                line,
                width,
                subsequent_indent=indent,
                break_long_words=False,
                break_on_hyphens=False,
            )
        print(line, file=stream)
