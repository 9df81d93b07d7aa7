"""The sheets with a row for each site, existing DC, customer or scenario."""

from collections.abc import Mapping, Sequence
from typing import Any

from openpyxl.utils import get_column_letter

from cfl_excel.model.problem import Problem
from cfl_excel.model.records import Scenario
from cfl_excel.workbook.schema import kinds
from cfl_excel.workbook.schema import sheets as schema
from cfl_excel.workbook.schema.kinds import Field
from cfl_excel.workbook.schema.linked_names import LINKED_ROWS
from cfl_excel.workbook.schema.setting_rows import DEFAULT_WORD, FIELDS
from cfl_excel.workbook.template import pages as look
from cfl_excel.workbook.template.validation import validate
from cfl_excel.workbook.writing import SKIP, BookWriter, Style

Row = Mapping[str, Any]

_USUAL_SCENARIO_SETTINGS = (
    "leader_budget",
    "follower_budget",
    "leader_max_new_sites",
    "follower_max_new_sites",
    "customer_choice",
)


def write_lists(book: BookWriter, problem: Problem | None) -> None:
    """Write Sites, Existing DCs and Customers."""
    for sheet in schema.LISTS:
        if problem is None:
            refs = [{"ref": ref} for ref in range(1, LINKED_ROWS[sheet] + 1)]
            _write_table(book, sheet, (*sheet.columns, schema.REF), refs)
        else:
            _write_table(book, sheet, sheet.columns, _rows(problem, sheet))


def write_scenarios(book: BookWriter, problem: Problem | None) -> None:
    """Write Scenarios, with the usual settings and any that the problem changes."""
    scenarios = problem.scenarios if problem else ()
    shown = {*_USUAL_SCENARIO_SETTINGS, *(name for s in scenarios for name in s.settings)}
    settings = [
        Field(field.name, name, field.kind, field.note, "as on Settings")
        for name, field in FIELDS.items()
        if name in shown
    ]
    columns = (*schema.SCENARIOS.columns, *settings)
    _write_table(book, schema.SCENARIOS, columns, [_scenario_row(s) for s in scenarios])


def _rows(problem: Problem, sheet: schema.SheetSpec) -> list[dict[str, Any]]:
    entries = {
        schema.SITES: problem.sites,
        schema.EXISTING: problem.existing,
        schema.CUSTOMERS: problem.customers,
    }
    rows = [dict(vars(entry)) for entry in entries[sheet]]
    for row in rows if sheet is schema.SITES else ():
        for cost in (schema.LEADER_COST.attribute, schema.FOLLOWER_COST.attribute):
            row[cost] = kinds.NOT_AVAILABLE if row[cost] is None else row[cost]
    if (geography := problem.geography) is not None:
        points = {
            schema.SITES: geography.dcs[: len(problem.sites)],
            schema.EXISTING: geography.dcs[len(problem.sites) :],
            schema.CUSTOMERS: geography.customers,
        }
        pair = (schema.LONGITUDE, schema.LATITUDE) if geography.on_globe else (schema.X, schema.Y)
        for row, point in zip(rows, points[sheet].tolist(), strict=True):
            row.update(zip((field.attribute for field in pair), point, strict=True))
    return rows


def _scenario_row(scenario: Scenario) -> Row:
    row: dict[str, object] = {
        "name": scenario.name,
        "open_sites": "; ".join(scenario.open_sites) or None,
        "closed_sites": "; ".join(scenario.closed_sites) or None,
    }
    for name, value in scenario.settings.items():
        # A blank cell would inherit, so a setting that is blank in the scenario needs a word.
        lifts_limit = FIELDS[name].kind.words.get(kinds.NO_LIMIT, "") is None
        word = kinds.NO_LIMIT if lifts_limit else DEFAULT_WORD
        row[name] = word if value in (None, "") else value
    return row


def _write_table(
    book: BookWriter, sheet: schema.SheetSpec, fields: Sequence[Field], rows: Sequence[Row]
) -> None:
    page = look.add_table_page(book, sheet)
    styles = []
    for column, field in enumerate(fields, start=1):
        values = [row.get(field.attribute) for row in rows]
        styles.append(_style(field, values))
        page.set_columns(column, _width(field, values), styles[-1])
        letter = get_column_letter(column)
        # The list cannot know the firms' names, which are valid too.
        takes_firm = field in (schema.OWNER, schema.LOYAL_TO)
        validate(page, f"{letter}2:{letter}{look.LAST_ROW}", field.kind, only_advise=takes_firm)
    first = look.heading(page, fields[0], intro=sheet.purpose)
    others = (look.heading(page, field) for field in fields[1:])
    page.add_row(first, *others, height=look.HEADING_HEIGHT)
    for row in rows:
        entries = (row.get(field.attribute) for field in fields)
        page.add_values((SKIP if entry is None else entry for entry in entries), styles)
    page.worksheet.auto_filter.ref = f"A1:{get_column_letter(len(fields))}{max(page.last_row, 2)}"


def _style(field: Field, values: Sequence[object]) -> Style:
    if field is schema.REF:
        return look.SMALL_PRINT
    if field.kind.numeric:
        return look.number_style(() if field in schema.COORDINATES else values)
    return look.TEXT_INPUT


def _width(field: Field, values: Sequence[object]) -> int:
    if field is schema.REF:
        return 7
    if field.kind is not kinds.TEXT:
        return 12 if field in schema.COORDINATES else 20
    longest = max((len(value) for value in values if isinstance(value, str)), default=0)
    return min(max(longest + 2, 26), 60)
