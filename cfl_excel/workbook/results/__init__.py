"""The results workbook: the brief on a few sheets, a list of contents, and a sheet a table."""

from itertools import chain

from cfl_excel.model.result import Result
from cfl_excel.presentation.section import TableSection
from cfl_excel.presentation.sections.cash_flow import CashByYear
from cfl_excel.presentation.sections.catalogue import APPENDIX, BRIEF, Part, sections_of
from cfl_excel.presentation.tables.derived import derived_matrices
from cfl_excel.presentation.terms import Terms
from cfl_excel.workbook.results.book import ResultsBook
from cfl_excel.workbook.results.brief import BriefSheet
from cfl_excel.workbook.results.contents import Entry, write_contents
from cfl_excel.workbook.results.matrices import MATRIX_NOTE, matrix_sheet_name, write_matrix_sheet
from cfl_excel.workbook.results.npv import NPV_SHEET, NpvSheet
from cfl_excel.workbook.results.sheets import TableSheet, sheets_of, write_table_sheet
from cfl_excel.workbook.results.summary import SUMMARY_SHEET, write_summary


def results_bytes(result: Result, *, profit_sheets: bool = True) -> bytes:
    """The contents of the .xlsx file, with or without the profits that were derived from rates."""
    terms = Terms(result)
    npv = NpvSheet.of(terms)
    chapters = _chapters(result)
    matrices = derived_matrices(result.problem) if profit_sheets else []

    with ResultsBook(terms) as book:
        entries = {"The brief": _write_brief(book, npv)}
        for title, sheets in chapters.items():
            entries[title] = [Entry(sheet.name, sheet.about) for sheet in sheets]
        entries["Derived profits"] = [Entry(matrix_sheet_name(m), MATRIX_NOTE) for m in matrices]
        write_contents(book, entries)
        for sheet in chain.from_iterable(chapters.values()):
            write_table_sheet(book, sheet)
        for matrix in matrices:
            write_matrix_sheet(book, matrix)
        return book.to_bytes()


def _chapters(result: Result) -> dict[str, list[TableSheet]]:
    """The sheets that have one table each, under their headings in the list of contents."""
    appendix = {part.title: _table_sheets(result, part) for part in APPENDIX}
    return {"The brief's tables in full": _table_sheets(result, *BRIEF), **appendix}


def _table_sheets(result: Result, *parts: Part) -> list[TableSheet]:
    sections = [s for s in sections_of(result, parts) if isinstance(s, TableSection)]
    return [sheet for section in sections for sheet in sheets_of(section)]


def _write_brief(book: ResultsBook, npv: NpvSheet | None) -> list[Entry]:
    """Add a sheet for each page of the brief. 'NPV' follows the page that has the cash."""
    write_summary(book, npv)
    entries = [Entry(SUMMARY_SHEET, "What to approve, what it is worth, and the plan's steps.")]
    for part in BRIEF[1:]:
        page = BriefSheet(book, part, has_npv_sheet=npv is not None)
        if not page.is_empty:
            page.write()
            entries.append(Entry(page.name, page.description))
        if npv and CashByYear in part.sections:
            npv.write(book)
            entries.append(Entry(NPV_SHEET, "The cash flow, the NPV and the payback, as formulas."))
    return entries
