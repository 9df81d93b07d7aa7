"""The Settings sheet."""

from dataclasses import replace

from cfl_excel.model.problem import Problem
from cfl_excel.model.settings import Settings
from cfl_excel.workbook.schema.setting_rows import ADVANCED_GROUP, GROUPS
from cfl_excel.workbook.schema.sheets import SETTINGS
from cfl_excel.workbook.template import pages as look
from cfl_excel.workbook.template.validation import validate
from cfl_excel.workbook.writing import BookWriter, Style

_WIDTHS = (44, 20, 92)
_NAME = Style(vertical="center", wrap=True, line_below=("thin", look.LINE), indent=1)
_NOTE = replace(_NAME, colour=look.GREY, size=10)
_GROUP = Style(bold=True, fill=look.MIST, colour=look.NAVY, vertical="center")
_ADVANCED = replace(_GROUP, fill="#EDEDED", colour=look.GREY)


def write_settings(book: BookWriter, problem: Problem | None) -> dict[str, str]:
    """Write the sheet, and return each setting's absolute address by its attribute."""
    defaults = Settings()
    settings = problem.settings if problem else defaults
    page = look.add_table_page(book, SETTINGS)
    page.worksheet.sheet_view.showGridLines = False
    page.fit_to_page(height_too=True)
    page.set_widths(_WIDTHS)
    heading = replace(look.REQUIRED_HEADING, vertical="center")
    styles = heading, replace(heading, align="right"), replace(heading, indent=1)
    page.add_values([field.name for field in SETTINGS.columns], styles, height=21)
    addresses = {}
    for title, group in GROUPS.items():
        advanced = title == ADVANCED_GROUP
        if advanced:
            page.add_row()
        page.add_values([title, None, None], [_ADVANCED if advanced else _GROUP] * 3, height=21)
        for field in group:
            value, note = getattr(settings, field.attribute), look.note_of(field)
            if value == getattr(defaults, field.attribute):
                value = None
            style = look.TEXT_INPUT if field.kind.form == "text" else look.number_style([value])
            page.add_values(
                [field.name, value, note],
                [_NAME, replace(style, align="right", vertical="center"), _NOTE],
                height=5 + 14 * (len(note) // (_WIDTHS[2] + 8) + 1),
            )
            validate(page, f"B{page.last_row}", field.kind)
            addresses[field.attribute] = f"{SETTINGS.name}!$B${page.last_row}"
    return addresses
