"""Which cells of the planner's own sheets the changes go into."""

from collections.abc import Mapping
from string import ascii_uppercase

from cfl_excel.interactive.changes import AddedSite, Changes, column_of
from cfl_excel.interactive.copying.plan_rows import PlanRow
from cfl_excel.interactive.copying.xlsx_patch import SheetCells, Value
from cfl_excel.model.problem import Problem
from cfl_excel.model.records import Site
from cfl_excel.workbook.files.grid import SavedWorkbook, is_blank
from cfl_excel.workbook.reading.assembly import read_tables
from cfl_excel.workbook.reading.cells.log import Log
from cfl_excel.workbook.reading.cells.text import word_key
from cfl_excel.workbook.reading.cells.values import ValueReader
from cfl_excel.workbook.reading.lists.records import is_borrowed
from cfl_excel.workbook.reading.tables.rows import read_table
from cfl_excel.workbook.reading.tables.sheets import InputSheets
from cfl_excel.workbook.reading.tables.table import ListTable
from cfl_excel.workbook.schema import sheets as schema
from cfl_excel.workbook.schema.kinds import COST, Field
from cfl_excel.workbook.schema.setting_rows import FIELDS
from cfl_excel.workbook.template.pages import as_typed


def changed_cells(
    book: SavedWorkbook, changes: Changes, wanted: Problem, plans: list[PlanRow]
) -> dict[str, SheetCells]:
    """The cells to write, by the name of their sheet."""
    sources, log = read_tables(book, {}).sources, Log()
    sheets = InputSheets(book, log, frozenset())
    settings = _Sheet(read_table(sheets, schema.SETTINGS, ValueReader(log)))
    scenarios = _Sheet(sources.scenarios)
    sites, existing = _Sheet(sources.lists.site_table), _Sheet(sources.lists.existing_table)
    for attribute, value in changes.settings.items():
        setting = FIELDS[attribute]
        address = sources.settings.cells.get(attribute)
        if address:
            settings.set(int(address.lstrip(ascii_uppercase)) - 1, schema.VALUE, as_typed(value))
        else:
            settings.add_row({schema.SETTINGS.key: setting.name, schema.VALUE: as_typed(value)})
    for (name, attribute), value in changes.cells.items():
        for sheet in (sites, existing):
            if name in sheet.rows:
                sheet.set(sheet.rows[name], column_of(attribute, is_site=sheet is sites), value)
    for added, site in zip(changes.added, wanted.sites[len(sites.rows) :], strict=True):
        sites.add_row(_site_row(site, added))
    for plan in plans:
        scenarios.add_row(_plan_row(plan))
    return {s.table.title: s.cells for s in (settings, sites, existing, scenarios) if s.cells}


def _site_row(site: Site, added: AddedSite) -> dict[Field, Value]:
    columns = (column for column in schema.SITES.columns if column not in schema.LOCATION)
    row: dict[Field, Value] = {column: getattr(site, column.attribute) for column in columns}
    row |= {column: "n/a" for column in row if column.kind is COST and row[column] is None}
    return row | {schema.LATITUDE: added.latitude, schema.LONGITUDE: added.longitude}


def _plan_row(plan: PlanRow) -> dict[Field, Value]:
    scenario = plan.scenario
    return {
        schema.SCENARIOS.key: scenario.name,
        schema.OPEN_SITES: as_typed(scenario.open_sites),
        schema.CLOSED_SITES: as_typed(scenario.closed_sites),
        **{FIELDS[attribute]: value for attribute, value in scenario.settings.items()},
        schema.NOTES: plan.note or None,
    }


class _Sheet:
    """New rows go below everything, and new columns to the right, so that no cell has to move."""

    def __init__(self, table: ListTable) -> None:
        self.table = table
        self.cells: SheetCells = {}
        self.rows = {record.name: record.row for record in table.records}
        self._columns = dict(table.columns)
        grid = table.grid
        filled = [] if grid is None else [grid.rows[row] for row in grid.filled_rows()]
        used = (at for row in filled for at, cell in enumerate(row) if not is_blank(cell))
        self._next_column = max(used, default=-1) + 1
        self._next_row = 1 if grid is None else max(grid.filled_rows()) + 1
        headings = [] if grid is None else list(map(word_key, grid.heading_row(table.header)))
        if (notes := word_key(schema.NOTES.name)) in headings:
            self._columns.setdefault(schema.NOTES, headings.index(notes))

    def set(self, row: int, column: Field, value: Value) -> None:
        """Write a cell. A column that takes another's values because it is blank stays blank."""
        if is_borrowed(self.table, column):
            return
        if column not in self._columns:
            self._columns[column] = self._next_column
            self.cells[self.table.header, self._next_column] = column.name
            self._next_column += 1
        self.cells[row, self._columns[column]] = value

    def add_row(self, values: Mapping[Field, Value]) -> None:
        """Write a row of the values that are not blank."""
        for column, value in values.items():
            if value is not None:
                self.set(self._next_row, column, value)
        self._next_row += 1
