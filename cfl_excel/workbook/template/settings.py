"""The Settings sheet."""

from cfl_excel.model.problem import Problem
from cfl_excel.model.settings import Settings
from cfl_excel.workbook.schema.settings import ADVANCED_GROUP, GROUPS
from cfl_excel.workbook.schema.sheets import SETTINGS
from cfl_excel.workbook.template import pages as look
from cfl_excel.workbook.template.pages import Pages, Style

_WIDTHS = (44, 20, 92)
_LINE: Style = {"valign": "vcenter", "text_wrap": True, "bottom": 1, "bottom_color": "#D9D9D9"}
_GROUP: Style = {"bold": True, "bg_color": look.MIST, "font_color": look.NAVY, "valign": "vcenter"}
_ADVANCED: Style = {**_GROUP, "bg_color": "#EDEDED", "font_color": look.GREY}


def write_settings(pages: Pages, problem: Problem | None) -> dict[str, str]:
    """Write the sheet, and return each setting's absolute address by its attribute."""
    defaults = Settings()
    settings = problem.settings if problem else defaults
    page = pages.add_table(SETTINGS)
    page.hide_gridlines(2)
    page.fit_to_pages(1, 1)
    page.set_row(0, 18)
    for column, (field, width) in enumerate(zip(SETTINGS.columns, _WIDTHS, strict=True)):
        page.set_column(column, column, width)
        page.write_string(0, column, field.name, pages.format(look.REQUIRED_HEADING))
    addresses, row = {}, 0
    for title, group in GROUPS.items():
        advanced = title == ADVANCED_GROUP
        row += 2 if advanced else 1
        page.set_row(row, 21)
        page.write_row(row, 0, [title, None, None], pages.format(_ADVANCED if advanced else _GROUP))
        for field in group:
            row += 1
            value, note = getattr(settings, field.attribute), look.note_of(field)
            if value == getattr(defaults, field.attribute):
                value = None
            style = look.TEXT_INPUT if field.kind.form == "text" else look.number_style([value])
            page.set_row(row, 5 + 14 * (len(note) // (_WIDTHS[2] + 8) + 1))
            page.write_string(row, 0, field.name, pages.format(_LINE, {"indent": 1}))
            look.write_value(
                page, row, 1, value, pages.format(style, look.RIGHT, {"valign": "vcenter"})
            )
            page.write_string(
                row, 2, note, pages.format(_LINE, look.QUIET, {"font_size": 10, "indent": 1})
            )
            if rule := look.validation(field.kind, f"B{row + 1}"):
                page.data_validation(row, 1, row, 1, rule)
            addresses[field.attribute] = f"{SETTINGS.name}!$B${row + 1}"
    return addresses
