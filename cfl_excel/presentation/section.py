"""A section of the results: a table, the sentences about it, and descriptions of its charts.

The report, the workbook and the terminal go through `sections.catalogue` and draw what each
section gives them. A section with nothing to give is left out.
"""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import ClassVar

from cfl_excel.model.result import Result
from cfl_excel.presentation.charts import Chart
from cfl_excel.presentation.tables.table import ResultTable
from cfl_excel.presentation.terms import Terms


@dataclass(frozen=True)
class KeyFigure:
    """A figure in large type, between its label and a note."""

    label: str
    text: str
    note: str = ""
    # The amount of money behind the text, where there is one.
    amount: float | None = None
    # Whether it is money lost, which must stand out.
    is_loss: bool = False
    # 'worth', 'investment' or 'payback', for the figures that the workbook has formulas for.
    key: str = ""


@dataclass(frozen=True)
class PageTable:
    """A table as the report shows it, where it must fit the width of a page."""

    table: ResultTable
    # By key: columns that are shown in small type beneath another column.
    beneath: Mapping[str, str] = field(default_factory=dict)
    # Whether money is shortened to millions or the like, as the brief has it.
    rounded: bool = False
    # Whether the last row is a total.
    has_total: bool = False
    # Whether it has a filter box, however short it is.
    filtered: bool = False


class Section:
    """A part of the results. A subclass overrides the methods for what it has."""

    # Its id on the page. The report uses `templates/sections/KEY.html`, if there is one.
    key: ClassVar[str]
    heading: ClassVar[str] = ""
    # Whether the report may set it side by side with the next such section.
    half_width: ClassVar[bool] = False
    # Whether its sentences are the items of a list, and not paragraphs.
    is_list: ClassVar[bool] = False

    def __init__(self, result: Result) -> None:
        self.result = result
        self.problem = result.problem
        self.terms = Terms(result)

    def sentences(self) -> list[str]:
        """What the figures mean, a paragraph each. Empty ones are passed over."""
        return []

    def figures(self) -> list[KeyFigure]:
        """The figures to show in large type."""
        return []

    def charts(self) -> list[Chart]:
        """The charts for the report."""
        return []

    def page_table(self) -> PageTable | None:
        """The table for the report."""
        return None

    def terminal(self) -> list[str]:
        """The lines that it adds to the end of a run."""
        return []


class TableSection(Section, ABC):
    """A section with a table, which `result_tables` gives under `key` and the workbook as a sheet.

    The table has the same columns for every result, and no rows where it does not apply.
    """

    sheet: ClassVar[str]
    # What the sheet holds, for the workbook's list of contents. The default is the table's title.
    about: ClassVar[str] = ""
    # Whether the sheet is written even with no rows, because other workbooks may refer to it.
    always_written: ClassVar[bool] = False
    # Whether it shows the deliveries of `Outcome.year`. Where years differ, its note then says so.
    shows_one_year: ClassVar[bool] = False
    # The keys of the columns that its sheet adds up for the leader, by the column `firm`.
    totalled: ClassVar[tuple[str, ...]] = ()
    # Where the brief has only its chart: the keys of the columns that the workbook's brief shows.
    in_place_of_chart: ClassVar[tuple[str, ...]] = ()

    @abstractmethod
    def build_table(self) -> ResultTable:
        """Work the table out. Callers use `table`, which does so once."""

    @cached_property
    def table(self) -> ResultTable:
        """Every row and column."""
        table, year = self.build_table(), self.terms.in_shown_year
        if self.shows_one_year and year:
            return table.with_note(f"Deliveries under the plan are those{year}.")
        return table

    def page_table(self) -> PageTable | None:
        """The table for the report: all of it, unless a subclass says otherwise."""
        return PageTable(self.table)

    def sheet_table(self) -> ResultTable:
        """The table for the workbook."""
        return self.table

    def sheet_chart(self) -> Chart | None:
        """The chart below the sheet's table. Each of its series names a column of that table."""
        return None

    def sheet_sentences(self) -> list[str]:
        """What stands between the table and its chart.

        A sheet with no chart ends with its table, as the scripts that read it expect.
        """
        return self.sentences() if self.sheet_chart() else []
