"""The Phases sheet."""

from cfl_excel.model.records import Phase
from cfl_excel.workbook.reading.tables.table import ListTable, drop_duplicates
from cfl_excel.workbook.schema.limits import MAX_PHASES
from cfl_excel.workbook.schema.sheets import PHASE_FOLLOWER_BUDGET, PHASE_LEADER_BUDGET


def read_phases(table: ListTable) -> tuple[Phase, ...]:
    """A phase for each record of the table. A record's name is its year."""
    drop_duplicates(
        table, remedy="Give each year one row, and add up its money there.", noun="year"
    )
    if extra := table.records[MAX_PHASES:]:
        found = f"There are {len(table.records)} later phases, and the limit is {MAX_PHASES}"
        remedy = "Merge the money of neighbouring years into one row."
        table.log.faults.add(table.title, map(table.address, extra), found, remedy)
    return tuple(
        Phase(
            int(record.name),
            table.read(record, PHASE_LEADER_BUDGET),
            table.read(record, PHASE_FOLLOWER_BUDGET),
        )
        for record in table.records
    )
