"""The names that the template's formulas would show, for a file that was never recalculated."""

from cfl_excel.model.settings import Firm
from cfl_excel.workbook.files.grid import Grid, Uncalculated
from cfl_excel.workbook.reading.cells.numbers import possible_values
from cfl_excel.workbook.reading.lists.records import Lists
from cfl_excel.workbook.reading.tables.table import ListTable
from cfl_excel.workbook.schema.linked_names import LINKED_ROWS, NAME_COLUMNS, parse_link
from cfl_excel.workbook.schema.sheets import CUSTOMERS, DISTANCES, PROFITS, REF


def fill_linked_names(grid: Grid, lists: Lists) -> None:
    """Put names in place of uncalculated links."""
    links = [
        (row, column, link)
        for row in grid.rows
        if Uncalculated in map(type, row)
        for column, cell in enumerate(row)
        if isinstance(cell, Uncalculated) and (link := parse_link(cell.formula))
    ]
    linked = _linked_columns(lists) if links else {}
    for row, column, (letter, position) in links:
        row[column] = linked[letter].get(position, "")


def _linked_columns(lists: Lists) -> dict[str, dict[int, str]]:
    """The hidden sheet's names, by column and row. It has the sites by `Ref`, and then the DCs."""
    sites, existing, customers = map(_by_ref, lists.tables)
    owners = {dc.name: dc.owner for dc in lists.existing}

    def after_sites(*firms: Firm) -> dict[int, str]:
        names = [name for _, name in sorted(existing.items()) if owners[name] in firms]
        return sites | dict(enumerate(names, start=max(sites, default=0) + 1))

    return {
        NAME_COLUMNS[CUSTOMERS]: customers,
        NAME_COLUMNS[DISTANCES]: after_sites(*Firm),
        **{NAME_COLUMNS[PROFITS[firm]]: after_sites(firm) for firm in Firm},
    }


def _by_ref(table: ListTable) -> dict[int, str]:
    """The names of a list, by the number in their column `Ref`."""
    names: dict[int, str] = {}
    for record in table.records:
        for ref in possible_values(table.cell(record, REF))[:1]:
            if 1 <= ref <= LINKED_ROWS[table.sheet]:
                names.setdefault(int(ref), record.name)
    # A script that rewrites a whole list wipes its Refs, and only the order is left.
    return names or {ref: record.name for ref, record in enumerate(table.records, start=1)}
