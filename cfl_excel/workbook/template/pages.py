"""The look that all the template's sheets share."""

import math
from collections.abc import Iterable
from typing import Any, TypeAlias

from cfl_excel.workbook.schema.kinds import Field, Kind
from cfl_excel.workbook.schema.sheets import Sheet

# XlsxWriter ships no type information.
Worksheet: TypeAlias = Any
Style: TypeAlias = dict[str, object]

LAST_ROW = 1_048_575
NAVY, MIST, GREY = "#1F3A5F", "#DCE6F1", "#667085"
_A4 = 9
_BOX: Style = {"border": 1, "border_color": "#D9D9D9"}
# At the top of a tall row, a heading stays clear of its filter button.
_HEADING: Style = {**_BOX, "bold": True, "text_wrap": True, "valign": "top"}

REQUIRED_HEADING: Style = {**_HEADING, "bg_color": NAVY, "font_color": "#FFFFFF"}
OPTIONAL_HEADING: Style = {**_HEADING, "bg_color": MIST, "font_color": NAVY}
INPUT: Style = {**_BOX, "bg_color": "#FFFBE6", "font_color": "#0B3D91"}
# As text, 007 keeps its zeros and 1-2 does not become a date.
TEXT_INPUT: Style = {**INPUT, "num_format": "@"}
ROW_NAME: Style = {**_BOX, "bg_color": MIST, "font_color": NAVY}
PROSE: Style = {"text_wrap": True, "valign": "top"}
QUIET: Style = {"font_color": GREY}
RIGHT: Style = {"align": "right"}


class Pages:
    """Adds sheets to a workbook, and makes each format once."""

    def __init__(self, workbook: Any) -> None:
        self.workbook = workbook
        self._formats: dict[frozenset[tuple[str, object]], object] = {}

    def format(self, *styles: Style) -> object:
        merged = {name: value for style in styles for name, value in style.items()}
        key = frozenset(merged.items())
        if key not in self._formats:
            self._formats[key] = self.workbook.add_format(merged)
        return self._formats[key]

    def add(self, name: str) -> Worksheet:
        page = self.workbook.add_worksheet(name)
        page.set_paper(_A4)
        page.set_landscape()
        page.set_margins(0.5, 0.5, 0.7, 0.7)
        page.set_header("&L&A")
        page.set_footer("&R&P")
        return page

    def add_table(self, sheet: Sheet) -> Worksheet:
        page = self.add(sheet.name)
        page.set_tab_color(NAVY if sheet.required else MIST)
        page.freeze_panes(1, 1)
        page.repeat_rows(0)
        page.repeat_columns(0)
        page.set_row(0, 34)
        page.ignore_errors({"number_stored_as_text": f"A1:A{LAST_ROW + 1} B1:XFD1"})
        if sheet.cells is None:
            page.fit_to_pages(1, 0)
        return page

    def heading(self, page: Worksheet, column: int, field: Field, intro: str = "") -> None:
        """A column's heading, with its note."""
        style = REQUIRED_HEADING if field.required else OPTIONAL_HEADING
        page.write_string(
            0, column, field.name, self.format(style, RIGHT if field.kind.numeric else {})
        )
        note = f"{intro}\n\n{note_of(field)}".strip()
        height = 40 + 17 * sum(len(line) // 44 + 1 for line in note.splitlines())
        page.write_comment(0, column, note, {"width": 320, "height": height, "font_size": 10})


def note_of(field: Field) -> str:
    return f"{field.note} Blank: {field.blank}." if field.blank else field.note


def number_style(numbers: Iterable[object]) -> Style:
    """Thousands are separated only where no decimals would be hidden."""
    figures = [number for number in numbers if isinstance(number, int | float)]
    whole = figures and all(number % 1 == 0 for number in figures)
    return {**INPUT, **RIGHT, "num_format": "#,##0" if whole else "General"}


def write_value(page: Worksheet, row: int, column: int, value: object, cell_format: object) -> None:
    """Text is written as text, whatever it looks like."""
    if isinstance(value, str):
        page.write_string(row, column, str(value), cell_format)
    elif value is None or value != value:
        page.write_blank(row, column, None, cell_format)
    else:
        page.write_number(row, column, value, cell_format)


def validation(kind: Kind, first_cell: str) -> dict[str, object] | None:
    """Excel's check of typed values, for a range that starts at `first_cell`."""
    if kind.form == "text":
        return None
    rule: dict[str, object] = {
        "error_title": "Check this value",
        "error_message": f"Type {kind.expects}.",
    }
    if kind.form == "word":
        return {**rule, "validate": "list", "source": list(kind.words)}
    low, high = max(kind.low, -1e15), min(kind.high, 1e15)
    whole = kind.form == "whole number"
    if not kind.words:
        bounds = {"criteria": "between", "minimum": low, "maximum": high}
        return {**rule, "validate": "integer" if whole else "decimal", **bounds}
    tests = [f"{first_cell}>={low:g}" if math.isfinite(kind.low) else "TRUE"]
    tests += [f"{first_cell}=INT({first_cell})"] * whole
    words = ",".join(f'{first_cell}="{word}"' for word in kind.words)
    formula = f"=IF(ISNUMBER({first_cell}),AND({','.join(tests)}),OR({words}))"
    return {**rule, "validate": "custom", "value": formula}
