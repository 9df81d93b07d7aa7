"""The brief's later pages as sheets: each section's table, sentences and chart."""

from dataclasses import dataclass, replace

from cfl_excel.presentation.charts import LineChart, Tornado, Waterfall
from cfl_excel.presentation.section import PageTable, Section, TableSection
from cfl_excel.presentation.sections.cash_flow import CashByYear
from cfl_excel.presentation.sections.catalogue import Part
from cfl_excel.presentation.tables.columns import Column
from cfl_excel.presentation.tables.table import ResultTable
from cfl_excel.workbook.results.book import BODY, ESTIMATES, NOTE, TITLE, WARNING, ResultsBook
from cfl_excel.workbook.results.charts import add_chart, add_waterfall
from cfl_excel.workbook.results.drawing import ChartedTable
from cfl_excel.workbook.results.npv import NPV_SHEET
from cfl_excel.workbook.results.pages import WIDEST_TEXT, Page, page_widths
from cfl_excel.workbook.results.tables import SheetTable


@dataclass(frozen=True)
class Excerpt:
    """The part of a section's table that the brief shows."""

    cells: SheetTable
    # Its row of totals, by column key. It is empty if there is none.
    totals: dict[str, object]

    @classmethod
    def of(cls, section: Section) -> "Excerpt | None":
        """None if the section has no table for the brief."""
        shown = section.page_table()
        if isinstance(section, TableSection) and section.in_place_of_chart:
            shown = PageTable(section.table.only(*section.in_place_of_chart))
        if shown is None or not len(shown.table):
            return None
        table = _with_long_text_last(shown.table)
        if not shown.has_total:
            return cls(SheetTable(section.terms, table), {})
        return cls(SheetTable(section.terms, table.head(len(table) - 1)), table.records()[-1])

    def add_to(self, page: Page) -> None:
        """The note and the table, with its totals as formulas."""
        cells = self.cells
        page.add_text(NOTE, cells.table.caption)
        page.add_table(cells)
        if self.totals:
            figures = [column.key for column in cells.columns if column.kind.numeric]
            sums = {key: cells.total(key) for key in figures if self.totals[key] is not None}
            cells.add_footer(page.sheet, str(self.totals[cells.keys[0]]), sums)


def _with_long_text_last(table: ResultTable) -> ResultTable:
    """Only a table's last column can spread over the rest of the page."""
    first, *others = table.shown_columns()
    # All columns that are short enough sort alike, and so keep their order.
    others.sort(key=lambda column: max(_longest_text(column), WIDEST_TEXT))
    return replace(table, columns=[first, *others])


def _longest_text(column: Column) -> int:
    return max((len(entry) for entry in column.readable() if isinstance(entry, str)), default=0)


@dataclass(frozen=True)
class _Block:
    """What the sheet shows of one section."""

    section: Section
    sentences: list[str]
    excerpt: Excerpt | None

    @classmethod
    def of(cls, section: Section) -> "_Block":
        sentences = [sentence for sentence in section.sentences() if sentence]
        return cls(section, sentences, Excerpt.of(section))


class BriefSheet:
    """One page of the brief."""

    def __init__(self, book: ResultsBook, part: Part, *, has_npv_sheet: bool) -> None:
        self._book = book
        self._has_npv_sheet = has_npv_sheet
        self.name = part.title
        blocks = [_Block.of(section(book.terms.result)) for section in part.sections]
        self._blocks = [block for block in blocks if block.sentences or block.excerpt]

    @property
    def is_empty(self) -> bool:
        """Whether none of its sections has anything to say."""
        return not self._blocks

    @property
    def description(self) -> str:
        """The headings of the sections that it shows."""
        return " · ".join(block.section.heading for block in self._blocks)

    def write(self) -> None:
        """Add the sheet."""
        tables = [block.excerpt.cells for block in self._blocks if block.excerpt]
        page = Page(self._book, self.name, page_widths(tables))
        page.add_text(TITLE, self.name)
        if not page.terms.result.outcome.proven:
            page.add_text(WARNING, ESTIMATES)
        for block in self._blocks:
            _add_block(page, block)
            if sheet := self._sheet_with_more(block.section):
                page.add_link(f"More on the sheet '{sheet}'", sheet)
        page.finish()

    def _sheet_with_more(self, section: Section) -> str | None:
        if isinstance(section, CashByYear) and self._has_npv_sheet:
            return NPV_SHEET
        return section.sheet if isinstance(section, TableSection) and len(section.table) else None


def _add_block(page: Page, block: _Block) -> None:
    section = block.section
    page.add_heading(section.heading)
    if block.excerpt:
        block.excerpt.add_to(page)
        if block.sentences:
            page.add_gap()
    bullet = "• " if section.is_list else ""
    page.add_text(BODY, *(bullet + sentence for sentence in block.sentences))
    _add_charts(page, block)


def _add_charts(page: Page, block: _Block) -> None:
    """Plain bars would only repeat the block's table, so they are left to its own sheet."""
    section = block.section
    for chart in section.charts():
        if isinstance(chart, Waterfall):
            add_waterfall(page.terms, page.sheet, chart)
        elif isinstance(chart, Tornado) and block.excerpt:
            add_chart(ChartedTable(page.terms, page.sheet, block.excerpt.cells), chart)
        elif isinstance(chart, LineChart) and isinstance(section, CashByYear):
            cells = SheetTable(page.terms, section.sheet_table())
            add_chart(ChartedTable(page.terms, page.sheet, cells, section.sheet), chart)
