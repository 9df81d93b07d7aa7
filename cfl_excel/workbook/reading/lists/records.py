"""The lists of sites, existing DCs and customers."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TypeVar

from cfl_excel.model.records import OTHER, Customer, ExistingDC, Site
from cfl_excel.model.settings import Firm, Settings
from cfl_excel.workbook.files.grid import refusal
from cfl_excel.workbook.reading.cells.text import as_text, cell_key
from cfl_excel.workbook.reading.cells.values import ValueReader
from cfl_excel.workbook.reading.lists.groups import with_tidy_groups
from cfl_excel.workbook.reading.lists.locations import Locations, read_locations
from cfl_excel.workbook.reading.lists.order_lines import add_up_order_lines
from cfl_excel.workbook.reading.lists.settings_sheet import SettingsSheet
from cfl_excel.workbook.reading.tables.rows import read_table
from cfl_excel.workbook.reading.tables.sheets import InputSheets, results_refusal
from cfl_excel.workbook.reading.tables.table import ListTable, Record, drop_duplicates
from cfl_excel.workbook.schema import limits
from cfl_excel.workbook.schema import sheets as schema
from cfl_excel.workbook.schema.kinds import COST, Field, ValueKind, choice

_Row = TypeVar("_Row")


@dataclass(frozen=True)
class Lists:
    """The three lists, and the tables that say where each entry stands on its sheet."""

    site_table: ListTable
    existing_table: ListTable
    customer_table: ListTable
    sites: tuple[Site, ...]
    existing: tuple[ExistingDC, ...]
    customers: tuple[Customer, ...]
    locations: Locations

    @property
    def tables(self) -> tuple[ListTable, ListTable, ListTable]:
        """The tables of the sites, the existing DCs and the customers."""
        return self.site_table, self.existing_table, self.customer_table

    def dc_entry(self, dc: int) -> tuple[ListTable, Record]:
        """The table and the record of a DC, by its position in `Problem.dc_names`."""
        if dc < len(self.sites):
            return self.site_table, self.site_table.records[dc]
        return self.existing_table, self.existing_table.records[dc - len(self.sites)]


def read_lists(sheets: InputSheets, settings_sheet: SettingsSheet, values: ValueReader) -> Lists:
    """Read the three lists. The settings give the firms' names and the towns' country."""
    settings = settings_sheet.settings
    tables = [
        read_table(sheets, sheet, values, [schema.REF, schema.POINT]) for sheet in schema.LISTS
    ]
    sites, existing, customers = tables
    if sheets.has_result_sheets and schema.LEADER_COST not in sites.columns:
        raise results_refusal()
    add_up_order_lines(customers)
    _check_size(sites, existing, customers)
    drop_duplicates(sites, existing, remedy="Give each site and existing DC a name of its own.")
    drop_duplicates(customers, remedy="Give each customer a name of its own, or merge the rows.")
    return Lists(
        sites,
        existing,
        customers,
        with_tidy_groups(_rows(sites, Site, settings), sites),
        _without_third_firms_limits(_rows(existing, ExistingDC, settings), existing),
        _with_regions(_rows(customers, Customer, settings), customers),
        read_locations(tables, settings_sheet),
    )


def _check_size(sites: ListTable, existing: ListTable, customers: ListTable) -> None:
    dc_count, customer_count = len(sites.records) + len(existing.records), len(customers.records)
    for count, limit, what, table in (
        (dc_count, limits.MAX_DCS, "sites and existing DCs", sites),
        (customer_count, limits.MAX_CUSTOMERS, "customers", customers),
        (dc_count * customer_count, limits.MAX_MATRIX_CELLS, "DC and customer pairs", customers),
    ):
        if count > limit:
            found = f"There are {count:,} {what}; the limit is {limit:,}."
            remedy = "Shorten the list of sites, or group small customers by town or postcode."
            raise refusal(found, remedy, table.title)


def is_borrowed(table: ListTable, column: Field) -> bool:
    """Whether the column is wholly blank, and so takes another's values."""
    return column.borrows is not None and not table.is_filled(column)


def _rows(table: ListTable, row_class: Callable[..., _Row], settings: Settings) -> tuple[_Row, ...]:
    """A site, DC or customer for each record. Each column fills the attribute that it names."""
    columns: dict[Field, list[object]] = {table.sheet.key: [r.name for r in table.records]}
    for column in table.sheet.columns[1:]:
        if column.borrows and is_borrowed(table, column):
            columns[column] = columns[column.borrows]
        elif column not in schema.LOCATION:
            columns[column] = _values(table, column, _with_firm_names(column.kind, settings))
    fields = [column.attribute for column in columns]
    rows = zip(*columns.values(), strict=True)
    return tuple(row_class(**dict(zip(fields, row, strict=True))) for row in rows)


def _values(table: ListTable, column: Field, kind: ValueKind) -> list[object]:
    if column not in table.columns and not column.if_blank:
        return [None] * len(table.records)
    return [_value(table, record, column, kind) for record in table.records]


def _value(table: ListTable, record: Record, column: Field, kind: ValueKind) -> object:
    stand_in = 0.0 if kind is COST else None  # None would bar the site
    if column.if_blank and table.is_blank(record, column):
        table.report_blank(record, column, column.if_blank.format(kind.expects))
        table.log.unreadable.add(column)
        return stand_in
    # A dash may mean 0 or nothing. That makes no difference where a blank is 0.
    if column.blank.startswith("0") and cell_key(table.cell(record, column)) == "-":
        return 0.0
    return table.read(record, column, kind, stand_in)


def _with_firm_names(kind: ValueKind, settings: Settings) -> ValueKind:
    if Firm.LEADER not in kind.words:
        return kind
    # A firm's own name comes last and so wins, even if it is 'Other'.
    return choice({**kind.words, **{settings.name(firm): firm for firm in Firm}}, kind.synonyms)


def _with_regions(customers: tuple[Customer, ...], table: ListTable) -> tuple[Customer, ...]:
    """The customers with their Region as it is typed, whether or not it places them."""
    if not table.is_filled(schema.REGION):
        return customers
    return tuple(
        replace(customer, region=as_text(table.cell(record, schema.REGION)) or None)
        for customer, record in zip(customers, table.records, strict=True)
    )


def _without_third_firms_limits(
    dcs: tuple[ExistingDC, ...], table: ListTable
) -> tuple[ExistingDC, ...]:
    """The DCs, without the limits of third firms.

    The model does not use those, but a Capacity anywhere would change its defaults.
    """
    for dc, record in zip(dcs, table.records, strict=True):
        for column in (schema.CAPACITY, schema.DC_MAX_CUSTOMERS) if dc.owner == OTHER else ():
            if getattr(dc, column.attribute) is not None:
                found = f"{column.name} has no effect here: a third firm serves all that it wins"
                cell = table.address(record, column)
                table.log.warnings.add(table.title, cell, found, "Clear it.", minor=True)
    return tuple(
        replace(dc, capacity=None, max_customers=None) if dc.owner == OTHER else dc for dc in dcs
    )
