"""The sheets with a row for each site, existing DC, customer, scenario or phase."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from openpyxl.utils import get_column_letter

from cfl_excel.model.problem import Problem
from cfl_excel.model.records import Scenario
from cfl_excel.workbook.schema import kinds
from cfl_excel.workbook.schema import sheets as schema
from cfl_excel.workbook.schema.kinds import Field
from cfl_excel.workbook.schema.setting_rows import DEFAULT_WORD, FIELDS
from cfl_excel.workbook.template import pages as look
from cfl_excel.workbook.template.layouts import Design
from cfl_excel.workbook.template.validation import validate
from cfl_excel.workbook.writing import SKIP, BookWriter, SheetWriter, Style

Row = Mapping[str, Any]


def write_lists(book: BookWriter, design: Design, problem: Problem | None) -> None:
    """Write Sites, Existing DCs and Customers."""
    rows = _list_rows(problem) if problem else {}
    for sheet in schema.LISTS:
        _write_table(book, design, sheet, (*sheet.columns, schema.REF), rows.get(sheet, []))


def write_scenarios(book: BookWriter, design: Design, problem: Problem | None) -> None:
    """Write Scenarios, with the usual settings and any that the problem changes."""
    rows = [_scenario_row(scenario) for scenario in (problem.scenarios if problem else ())]
    wanted = {*design.shown[schema.SCENARIOS].split(), *(name for row in rows for name in row)}
    settings = [
        _as_scenario_column(design.as_shown(setting))
        for setting in FIELDS.values()
        if setting.attribute in wanted
    ]
    _write_table(book, design, schema.SCENARIOS, (*schema.SCENARIOS.columns, *settings), rows)


def write_phases(book: BookWriter, design: Design, problem: Problem | None) -> None:
    """Write Phases."""
    rows = [vars(phase) for phase in problem.phases] if problem else []
    _write_table(book, design, schema.PHASES, schema.PHASES.columns, rows)


def _as_scenario_column(setting: Field) -> Field:
    kind = replace(setting.kind, words={**setting.kind.words, DEFAULT_WORD: None})
    return replace(setting, kind=kind, required=False, blank="as on Settings")


def _list_rows(problem: Problem) -> dict[schema.SheetSpec, list[dict[str, Any]]]:
    lists = problem.sites, problem.existing, problem.customers
    sites, existing, customers = ([dict(vars(entry)) for entry in entries] for entries in lists)
    for row in sites:
        for cost in (schema.LEADER_COST.attribute, schema.FOLLOWER_COST.attribute):
            row[cost] = kinds.NOT_AVAILABLE if row[cost] is None else row[cost]
    if (geography := problem.geography) is not None:
        pair = (schema.LONGITUDE, schema.LATITUDE) if geography.on_globe else (schema.X, schema.Y)
        points = geography.dcs.tolist() + geography.customers.tolist()
        for row, point in zip(sites + existing + customers, points, strict=True):
            row.update(zip((field.attribute for field in pair), point, strict=True))
    return dict(zip(schema.LISTS, (sites, existing, customers), strict=True))


def _scenario_row(scenario: Scenario) -> Row:
    row = {name: look.as_typed(value) for name, value in vars(scenario).items()}
    for name, value in row.pop("settings").items():
        typed = look.as_typed(value)
        row[name] = _word_for_blank(FIELDS[name]) if typed in (None, "") else typed
    return row


def _word_for_blank(setting: Field) -> str:
    """In a scenario a blank cell keeps the value from Settings, so a blank setting needs a word."""
    blank_is_no_limit = setting.kind.words.get(kinds.NO_LIMIT, "") is None
    return kinds.NO_LIMIT if blank_is_no_limit else DEFAULT_WORD


def _write_table(
    book: BookWriter,
    design: Design,
    sheet: schema.SheetSpec,
    fields: Sequence[Field],
    rows: Sequence[Row],
) -> None:
    filled = {name for row in rows for name, value in row.items() if value is not None}
    shown, folded = design.arrange_columns(sheet, fields, filled)
    columns = [*shown, *folded]
    page = look.add_table_page(book, sheet)
    styles = [
        _set_up_column(page, number, field, rows, folded=field in folded)
        for number, field in enumerate(columns, start=1)
    ]
    _write_headings(page, sheet, shown, folded)
    for row in rows:
        values = (row.get(field.attribute) for field in columns)
        page.add_values((SKIP if value is None else value for value in values), styles)
    page.worksheet.auto_filter.ref = f"A1:{get_column_letter(len(columns))}{max(page.last_row, 2)}"


def _set_up_column(
    page: SheetWriter, number: int, field: Field, rows: Sequence[Row], *, folded: bool
) -> Style:
    """Give the column its width, look and validation, and return the style of its cells."""
    values = [row.get(field.attribute) for row in rows]
    style, letter = look.input_style(field.kind, values), get_column_letter(number)
    page.set_columns(number, _width(field, values), style, folded=folded)
    validate(page, f"{letter}2:{letter}{look.LAST_ROW}", field.kind)
    return style


def _write_headings(
    page: SheetWriter, sheet: schema.SheetSpec, shown: list[Field], folded: list[Field]
) -> None:
    intro = sheet.purpose
    if folded:
        names = ", ".join(field.name for field in folded)
        intro += f"\n\nClick the + above the last column for more: {names}."
    first, *others = *shown, *folded
    headings = [look.heading(page, first, intro), *(look.heading(page, other) for other in others)]
    page.add_row(*headings, height=look.HEADING_HEIGHT)


def _width(field: Field, values: Sequence[object]) -> int:
    if field.kind.form != "text":
        return 12 if field in schema.COORDINATES else 15
    longest = max((len(value) for value in values if isinstance(value, str)), default=0)
    return min(max(longest + 2, 26 if field.required else 18), 60)
