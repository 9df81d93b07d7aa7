"""The Settings sheet."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from cfl_excel.model.problem import Problem
from cfl_excel.model.settings import Settings
from cfl_excel.workbook.schema.kinds import Field
from cfl_excel.workbook.schema.setting_rows import FIELDS, GROUPS, RATES
from cfl_excel.workbook.schema.sheets import SETTINGS
from cfl_excel.workbook.template import pages as look
from cfl_excel.workbook.template.layouts import Design
from cfl_excel.workbook.template.validation import validate
from cfl_excel.workbook.writing import BookWriter, SheetWriter, Style

_WIDTHS = (42, 18, 96)
_NAME = Style(vertical="center", wrap=True, line_below=("thin", look.LINE), indent=1)
_NOTE = replace(_NAME, colour=look.GREY, size=10)
_GROUP = Style(bold=True, fill=look.MIST, colour=look.NAVY, vertical="center")
_MORE = replace(_GROUP, fill="#EDEDED", colour=look.GREY)


def write_settings(book: BookWriter, design: Design, problem: Problem | None) -> None:
    """Write the settings that most need, and fold the others away below them."""
    defaults = vars(Settings())
    given = vars(problem.settings).items() if problem else ()
    values = {name: value for name, value in given if value != defaults[name]}
    shown, folded = design.arrange(SETTINGS, FIELDS.values(), values)
    page = look.add_table_page(book, SETTINGS)
    page.worksheet.sheet_view.showGridLines = False
    page.worksheet.page_setup.orientation = "portrait"
    page.set_widths(_WIDTHS)
    page.allow_folded_rows()
    heading = replace(look.REQUIRED_HEADING, vertical="center")
    styles = heading, replace(heading, align="right"), replace(heading, indent=1)
    page.add_values([field.name for field in SETTINGS.columns], styles, height=21)
    _write_groups(page, shown, values, folded=False)
    page.add_row()
    _write_groups(page, folded, values, folded=True)
    hint = "Click the + in the left margin to see them, and the - to fold them away again."
    more = ["More settings, which few need", None, hint]
    page.add_values(more, [_MORE, _MORE, replace(_MORE, bold=False, indent=1)], height=21)


def _write_groups(
    page: SheetWriter, fields: Sequence[Field], values: Mapping[str, Any], *, folded: bool
) -> None:
    by_name = {field.attribute: field for field in fields}
    for title, group in GROUPS.items():
        members = [by_name[field.attribute] for field in group if field.attribute in by_name]
        if not members:
            continue
        if group is RATES and members[0].required:
            title = "Margin and transport cost (yours are needed)"
        page.add_values([title, None, None], [_GROUP] * 3, height=21, folded=folded)
        for field in members:
            value, note = values.get(field.attribute), look.note_of(field)
            style = replace(look.input_style(field.kind, [value]), align="right", vertical="center")
            stressed = field.required or field.attribute == "customer_choice"
            page.add_values(
                [field.name, value, note],
                [
                    replace(_NAME, bold=stressed),
                    style,
                    replace(_NOTE, colour=None) if stressed else _NOTE,
                ],
                height=5 + 14 * look.lines_of(note, _WIDTHS[2] + 8),
                folded=folded,
            )
            validate(page, f"B{page.last_row}", field.kind)
