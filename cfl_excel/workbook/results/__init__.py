"""The results workbook: a summary, and then a sheet for each section that has a table."""

from cfl_excel.model.result import Result
from cfl_excel.presentation.section import TableSection
from cfl_excel.presentation.sections.catalogue import table_sections
from cfl_excel.presentation.tables.derived import derived_matrices
from cfl_excel.presentation.terms import Terms
from cfl_excel.workbook.results.book import ResultsBook
from cfl_excel.workbook.results.charts import add_chart
from cfl_excel.workbook.results.drawing import ChartedTable
from cfl_excel.workbook.results.sheets import (
    write_matrix_sheet,
    write_table_sheet,
    write_table_sheets,
)
from cfl_excel.workbook.results.summary import write_summary


def results_bytes(result: Result, *, profit_sheets: bool = True) -> bytes:
    """The contents of the .xlsx file, with or without the profits that were derived from rates."""
    with ResultsBook(Terms(result)) as book:
        write_summary(book)
        for section in table_sections(result):
            _write_section(book, section)
        if profit_sheets:
            for matrix in derived_matrices(result.problem):
                write_matrix_sheet(book, matrix)
        return book.to_bytes()


def _write_section(book: ResultsBook, section: TableSection) -> None:
    table = section.sheet_table()
    if len(table) and (chart := section.sheet_chart()):
        sheet = write_table_sheet(book, section.sheet, table, section.sheet_sentences())
        add_chart(ChartedTable(book, sheet, table), chart)
    elif len(table) or section.always_written:
        write_table_sheets(book, section.sheet, table)
