"""The Settings sheet: the basics in view, and the other settings folded under their questions."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from cfl_excel.model.problem import Problem
from cfl_excel.model.settings import Settings
from cfl_excel.workbook.schema.kinds import Field
from cfl_excel.workbook.schema.setting_rows import GROUPS
from cfl_excel.workbook.schema.sheets import SETTINGS
from cfl_excel.workbook.template import pages as look
from cfl_excel.workbook.template.layouts import Design
from cfl_excel.workbook.template.validation import validate
from cfl_excel.workbook.writing import BookWriter, Outline, SheetWriter, Style

_WIDTHS = (48, 18, 96)
# The notes are in smaller type, so a line holds more characters than their column's width.
_NOTE_LINE_LENGTH = _WIDTHS[2] + 8
_TITLE_HEIGHT = 21
_NAME = Style(vertical="center", wrap=True, line_below=("thin", look.LINE), indent=1)
_NOTE = replace(_NAME, colour=look.GREY, size=10)
_HEADING = replace(look.REQUIRED_HEADING, vertical="center")
_TITLE = Style(bold=True, fill=look.MIST, colour=look.NAVY, vertical="center")
_QUESTION = replace(_TITLE, fill="#F3F5F8", line_below=("thin", look.LINE))
_CONTENTS = replace(_QUESTION, bold=False, colour=look.GREY, size=10, indent=1, wrap=True)


def write_settings(book: BookWriter, design: Design, problem: Problem | None) -> None:
    """Write the sheet, with the settings of the problem that differ from the defaults."""
    values = _values(problem.settings) if problem else {}
    page = look.add_table_page(book, SETTINGS)
    page.worksheet.sheet_view.showGridLines = False
    page.worksheet.page_setup.orientation = "portrait"
    page.set_widths(_WIDTHS)
    page.allow_folded_rows()
    styles = _HEADING, replace(_HEADING, align="right"), replace(_HEADING, indent=1)
    page.add_values([field.name for field in SETTINGS.columns], styles, _TITLE_HEIGHT)

    for title, settings in design.basic_settings().items():
        _write_title(page, title)
        for setting in settings:
            _write_setting(page, setting, values.get(setting.attribute))
    page.add_row()
    _write_title(
        page, "More settings, which few need", "Click a + in the left margin to open a question."
    )
    _write_questions(page, design, values)


def _values(settings: Settings) -> dict[str, Any]:
    defaults = vars(Settings())
    given = vars(settings).items()
    return {name: look.as_typed(value) for name, value in given if value != defaults[name]}


def _write_title(page: SheetWriter, title: str, hint: str | None = None) -> None:
    styles = _TITLE, _TITLE, replace(_TITLE, bold=False, indent=1)
    page.add_values([title, None, hint], styles, _TITLE_HEIGHT)


def _write_questions(page: SheetWriter, design: Design, values: Mapping[str, Any]) -> None:
    """Write each question with its settings, which are folded away unless one has a value."""
    follows_open_group = False
    for question, group in GROUPS.items():
        settings = design.other_settings(group, values)
        if not settings:
            continue
        is_open = any(setting.attribute in values for setting in settings)
        # LibreOffice applies this mark to the group above the row, and would fold an open one.
        mark = None if is_open or follows_open_group else Outline.ABOVE_FOLDED
        _write_question(page, question, settings, mark)
        outline = Outline.UNFOLDED if is_open else Outline.FOLDED
        for setting in settings:
            _write_setting(page, setting, values.get(setting.attribute), outline)
        follows_open_group = is_open


def _write_question(
    page: SheetWriter, question: str, settings: Sequence[Field], outline: Outline | None
) -> None:
    contents = ", ".join(setting.name for setting in settings)
    height = max(_TITLE_HEIGHT, _height(contents))
    page.add_values([question, None, contents], [_QUESTION, _QUESTION, _CONTENTS], height, outline)


def _write_setting(
    page: SheetWriter, setting: Field, value: Any, outline: Outline | None = None
) -> None:
    note = look.note_of(setting)
    value_style = replace(look.input_style(setting.kind, [value]), align="right", vertical="center")
    styles = [_NAME, value_style, _NOTE]
    if setting.required or setting.attribute == "customer_choice":
        styles = [replace(_NAME, bold=True), value_style, replace(_NOTE, colour=None)]
    page.add_values([setting.name, value, note], styles, _height(note), outline)
    validate(page, f"B{page.last_row}", setting.kind)


def _height(note: str) -> int:
    return 5 + 14 * look.lines_of(note, _NOTE_LINE_LENGTH)
