"""The sheets with a row for each site, existing DC, customer or scenario."""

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
from cfl_excel.workbook.writing import SKIP, BookWriter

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
        replace(
            field,
            kind=replace(field.kind, words={**field.kind.words, DEFAULT_WORD: None}),
            required=False,
            blank="as on Settings",
        )
        for field in (design.reworded.get(field, field) for field in FIELDS.values())
        if field.attribute in wanted
    ]
    _write_table(book, design, schema.SCENARIOS, (*schema.SCENARIOS.columns, *settings), rows)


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
    row = dict(vars(scenario))
    for sites in (schema.OPEN_SITES.attribute, schema.CLOSED_SITES.attribute):
        row[sites] = "; ".join(row[sites]) or None
    for name, value in row.pop("settings").items():
        # A blank cell would inherit, so a setting that is blank in the scenario needs a word.
        lifts_limit = FIELDS[name].kind.words.get(kinds.NO_LIMIT, "") is None
        word = kinds.NO_LIMIT if lifts_limit else DEFAULT_WORD
        row[name] = word if value in (None, "") else value
    return row


def _write_table(
    book: BookWriter,
    design: Design,
    sheet: schema.SheetSpec,
    fields: Sequence[Field],
    rows: Sequence[Row],
) -> None:
    filled = {name for row in rows for name, value in row.items() if value is not None}
    shown, folded = design.arrange(sheet, fields, filled)
    fields = [*shown, *folded]
    page = look.add_table_page(book, sheet)
    styles = []
    for column, field in enumerate(fields, start=1):
        values = [row.get(field.attribute) for row in rows]
        styles.append(look.input_style(field.kind, values))
        page.set_columns(column, _width(field, values), styles[-1], folded=field in folded)
        letter = get_column_letter(column)
        validate(page, f"{letter}2:{letter}{look.LAST_ROW}", field.kind)
    intro = sheet.purpose
    if folded:
        names = ", ".join(field.name for field in folded)
        intro += f"\n\nClick the + above the last column for more: {names}."
    first = look.heading(page, fields[0], intro)
    others = (look.heading(page, field) for field in fields[1:])
    page.add_row(first, *others, height=look.HEADING_HEIGHT)
    for row in rows:
        entries = (row.get(field.attribute) for field in fields)
        page.add_values((SKIP if entry is None else entry for entry in entries), styles)
    page.worksheet.auto_filter.ref = f"A1:{get_column_letter(len(fields))}{max(page.last_row, 2)}"


def _width(field: Field, values: Sequence[object]) -> int:
    if field.kind.form != "text":
        return 12 if field in schema.COORDINATES else 15
    longest = max((len(value) for value in values if isinstance(value, str)), default=0)
    return min(max(longest + 2, 26 if field.required else 18), 60)
