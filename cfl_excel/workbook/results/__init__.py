"""The results workbook."""

from cfl_excel.model.result import Result
from cfl_excel.presentation.tables.catalogue import all_tables
from cfl_excel.presentation.tables.derived import derived_matrices
from cfl_excel.presentation.terms import Terms
from cfl_excel.presentation.wording import demand, money, risk
from cfl_excel.workbook.results.book import ResultsBook
from cfl_excel.workbook.results.charts import CHARTS
from cfl_excel.workbook.results.drawing import ChartedTable
from cfl_excel.workbook.results.sheets import (
    write_matrix_sheet,
    write_table_sheet,
    write_table_sheets,
)
from cfl_excel.workbook.results.summary import write_summary

# From the money, by way of the plan and its risks, to the detail.
SHEETS = {
    "cash_flow": "Cash flow",
    "bridge": "Bridge",
    "comparison": "Comparison",
    "new_sites": "New sites",
    "closures": "Closures",
    "alternatives": "Next best plans",
    "sensitivity": "Sensitivity",
    "stress_tests": "Stress tests",
    "futures": "Futures",
    "scenarios": "Scenarios",
    "scenario_sites": "Sites across scenarios",
    "market_shares": "Market share",
    "loads": "Loads",
    "summary": "Firms",
    "dcs": "DCs",
    "assignments": "Assignments",
    "customers": "Customers",
    "customer_changes": "Customer changes",
    "distances": "Delivery distances",
    "coverage": "Demand by distance",
    "sites": "Candidate sites",
    "towns": "Matched towns",
    "settings": "Settings used",
    "notes": "Assumptions",
    "solver": "Solver details",
    "progress": "Search progress",
}
# Other workbooks may refer to these sheets, so they are there even with no rows.
ALWAYS_WRITTEN = ("dcs", "assignments")


def _findings(result: Result) -> dict[str, list[str]]:
    """What is said between a table and its chart."""
    return {
        "cash_flow": money.finance_findings(result)[:1],
        "bridge": [money.bridge_finding(result)],
        "sensitivity": risk.stress_findings(result),
        "futures": risk.future_findings(result),
        "market_shares": [demand.share_finding(result)],
        "loads": demand.load_findings(result),
        "coverage": [demand.distance_finding(result)],
    }


def results_bytes(result: Result, *, profit_sheets: bool = True) -> bytes:
    """The contents of the .xlsx file, with or without the profits that were derived from rates."""
    with ResultsBook(Terms(result)) as book:
        _write_sheets(book, result)
        if profit_sheets:
            for matrix in derived_matrices(result.problem):
                write_matrix_sheet(book, matrix)
        return book.to_bytes()


def _write_sheets(book: ResultsBook, result: Result) -> None:
    tables = all_tables(result)
    tables["comparison"] = tables["comparison"].where("covered_by", None)
    write_summary(book, tables["comparison"])
    found = _findings(result)
    for key, name in SHEETS.items():
        table = tables[key]
        if len(table) and key in CHARTS:
            sheet = write_table_sheet(book, name, table, found.get(key, []))
            CHARTS[key](ChartedTable(book, sheet, table))
        elif len(table) or key in ALWAYS_WRITTEN:
            write_table_sheets(book, name, table)
