"""The fonts that change what a cell means to its reader: struck through, and superscript."""

from collections.abc import Sequence
from typing import NamedTuple

from cfl_excel.workbook.files.grid import Cell, Grid, MarkedText, Position


class Font(NamedTuple):
    """What matters of a font."""

    struck: bool = False
    raised: bool = False


PLAIN = Font()


class Run(NamedTuple):
    """A stretch of a cell's text. Without a font of its own, it has the cell's."""

    text: str
    font: Font | None


def marked(cell: Cell, font: Font, runs: Sequence[Run]) -> tuple[Cell, bool]:
    """The cell with any parts that stand out, and whether all of it is struck through."""
    parts = [(run.text, run.font or font) for run in runs if run.text.strip()]
    if not parts or not isinstance(cell, str):
        return cell, font.struck
    struck = [text for text, own in parts if own.struck]
    if len(struck) == len(parts):
        return cell, True
    return _with_parts(cell, struck, _raised_parts(parts)), False


def _raised_parts(parts: list[tuple[str, Font]]) -> list[str]:
    """The parts in superscript. There are none in a text that is raised as a whole."""
    raised = [text for text, font in parts if font.raised]
    return raised if len(raised) < len(parts) else []


def _with_parts(text: str, struck: list[str], raised: list[str]) -> str:
    if not struck and not raised:
        return text
    return MarkedText(text, "".join(struck).strip(), "".join(raised).strip())


def apply(grid: Grid, fonts: dict[Position, Font], runs: dict[Position, list[Run]]) -> None:
    """Mark the grid's cells that have one of these fonts, or text in several fonts."""
    for row, column in fonts.keys() | runs.keys():
        if row < len(grid.rows) and column < grid.width and grid.rows[row][column] != "":
            font, own_runs = fonts.get((row, column), PLAIN), runs.get((row, column), [])
            grid.rows[row][column], is_struck = marked(grid.rows[row][column], font, own_runs)
            if is_struck:
                grid.struck.add((row, column))
