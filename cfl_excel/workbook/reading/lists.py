"""The lists of sites, existing DCs and customers."""

from dataclasses import dataclass, replace

import numpy as np

from cfl_excel.model.arrays import Floats
from cfl_excel.model.geography import Geography
from cfl_excel.model.records import Customer, ExistingDC, Site
from cfl_excel.model.settings import Firm, Settings
from cfl_excel.workbook.files.grid import refusal
from cfl_excel.workbook.reading.tables import ListTable, Record, drop_duplicates, read_table
from cfl_excel.workbook.reading.values import ValueReader
from cfl_excel.workbook.reading.workbook import InputSheets, results_refusal
from cfl_excel.workbook.schema import limits
from cfl_excel.workbook.schema import sheets as schema
from cfl_excel.workbook.schema.kinds import Field, ValueKind


@dataclass(frozen=True)
class Lists:
    """The three lists, and the tables that say where each entry stands on its sheet."""

    site_table: ListTable
    existing_table: ListTable
    customer_table: ListTable
    sites: tuple[Site, ...]
    existing: tuple[ExistingDC, ...]
    customers: tuple[Customer, ...]
    geography: Geography | None
    borrowed_costs: bool

    @property
    def tables(self) -> tuple[ListTable, ListTable, ListTable]:
        return self.site_table, self.existing_table, self.customer_table

    def dc_entry(self, dc: int) -> tuple[ListTable, Record]:
        if dc < len(self.sites):
            return self.site_table, self.site_table.records[dc]
        return self.existing_table, self.existing_table.records[dc - len(self.sites)]


def read_lists(sheets: InputSheets, settings: Settings, values: ValueReader) -> Lists:
    tables = [read_table(sheets, sheet, values, [schema.REF]) for sheet in schema.LISTS]
    sites, existing, customers = tables
    if sheets.has_result_sheets and schema.LEADER_COST not in sites.columns:
        raise results_refusal()
    _check_size(sites, existing, customers)
    drop_duplicates(sites, existing, remedy="Give each site and existing DC a name of its own.")
    drop_duplicates(customers, remedy="Give each customer a name of its own, or merge the rows.")
    borrowed = all(sites.is_blank(record, schema.FOLLOWER_COST) for record in sites.records)
    owner, loyalty = (_with_firm_names(f.kind, settings) for f in (schema.OWNER, schema.LOYAL_TO))
    return Lists(
        sites,
        existing,
        customers,
        tuple(_site(sites, record, borrowed) for record in sites.records),
        tuple(_existing_dc(existing, record, owner) for record in existing.records),
        tuple(_customer(customers, record, loyalty) for record in customers.records),
        _geography(tables),
        borrowed,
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


def _with_firm_names(kind: ValueKind, settings: Settings) -> ValueKind:
    words = {**kind.words, **{settings.name(firm): firm for firm in Firm}}
    *first, last = (f"'{word}'" for word in words)
    return replace(kind, words=words, expects=f"{', '.join(first)} or {last}")


def _site(table: ListTable, record: Record, borrowed_costs: bool) -> Site:
    def cost(column: Field) -> float | None:
        if table.is_blank(record, column):
            table.report_blank(
                record, column, "Type the cost, or n/a if the firm cannot build there."
            )
            return 0.0
        amount: float | None = table.read(record, column, fallback=0.0)
        return amount

    leader_cost = cost(schema.LEADER_COST)
    return Site(
        record.name,
        leader_cost,
        leader_cost if borrowed_costs else cost(schema.FOLLOWER_COST),
        table.read(record, schema.SITE_CAPACITY),
        table.read(record, schema.DECISION),
    )


def _existing_dc(table: ListTable, record: Record, owner: ValueKind) -> ExistingDC:
    if table.is_blank(record, schema.OWNER):
        table.report_blank(record, schema.OWNER, f"Type {owner.expects}.")
        table.values.log.unreadable.add(schema.OWNER)
    firm = table.read(record, schema.OWNER, owner) or Firm.LEADER
    return ExistingDC(record.name, firm, table.read(record, schema.DC_CAPACITY))


def _customer(table: ListTable, record: Record, loyalty: ValueKind) -> Customer:
    loyal_to = table.read(record, schema.LOYAL_TO, loyalty)
    return Customer(record.name, loyal_to, table.read(record, schema.DEMAND, fallback=0.0))


def _geography(tables: list[ListTable]) -> Geography | None:
    """Latitude and longitude if any place has them, else X and Y."""
    globe = [_points(table, schema.LONGITUDE, schema.LATITUDE) for table in tables]
    plane = [_points(table, schema.X, schema.Y) for table in tables]
    on_globe, on_plane = (not np.isnan(np.vstack(points)).all() for points in (globe, plane))
    if on_globe and on_plane:
        found = "Latitude and Longitude are given, so X and Y were not used"
        tables[0].values.log.notes.add("", (), found)
    if not on_globe and not on_plane:
        return None
    sites, existing, customers = globe if on_globe else plane
    return Geography(on_globe, np.vstack([sites, existing]), customers)


def _points(table: ListTable, *pair: Field) -> Floats:
    points = np.full((len(table.records), 2), np.nan)
    for index, record in enumerate(table.records):
        point = [table.read(record, column, fallback=0.0) for column in pair]
        if None not in point:
            points[index] = point
        elif point != [None, None]:
            blank = pair[point.index(None)]
            names = " and ".join(sorted(column.name for column in pair))
            table.report_blank(record, blank, f"Fill in both {names}, or neither.")
            points[index] = 0.0
    return points
