"""A result table made ready for the page: formatted cells, cut to a length a browser can bear."""

import re
from dataclasses import dataclass, replace

from markupsafe import Markup, escape

from cfl_excel.presentation.numbers import (
    IN_FULL,
    Scale,
    common_scale,
    exact_decimals,
    in_full,
    percent,
    scaled_decimals,
)
from cfl_excel.presentation.section import PageTable
from cfl_excel.presentation.tables.columns import MONEY_KINDS, Column, Content
from cfl_excel.presentation.tables.table import ResultTable
from cfl_excel.presentation.terms import Terms, printable

# A table stops at whichever comes first; the results workbook has every row.
MOST_ROWS = 20_000
MOST_BYTES = 1_800_000
LONG_WORD = re.compile(r"[^\s<>]{22}")
# A rounded table shows its smallest amount, but with no more decimals than this.
MOST_ROUNDED_DECIMALS = 3


@dataclass(frozen=True)
class Heading:
    """A column's heading."""

    text: str
    unit: str
    numeric: bool
    # It or its cells run to several words, and would be squeezed to one a line on a phone.
    wordy: bool


@dataclass(frozen=True)
class HtmlTable:
    """What the template needs to show a table."""

    title: str
    note: str
    headings: list[Heading]
    # Built here and not in the template, which would take seconds over a long table.
    rows: Markup
    shown: int
    total: int
    filtered: bool
    # Whether some word is so long that it must break for the table to fit a page.
    long_words: bool


def as_html(terms: Terms, page_table: PageTable) -> HtmlTable:
    """The table's headings and rows."""
    table = page_table.table.head(MOST_ROWS)
    scale = _money_scale(terms, page_table)
    texts = _escaped_cells(replace(page_table, table=table), scale)
    columns = [column for column in table.columns if column.key in texts]
    headings = [
        Heading(c.header, _unit(terms, c, scale), c.kind.numeric, _wordy(c, texts[c.key]))
        for c in columns
    ]
    cells = [[f"{_cell_tag(c, text)}{text}</td>" for text in texts[c.key]] for c in columns]
    rows = _rows(cells, _row_classes(table, page_table.has_total))
    return HtmlTable(
        title=table.title,
        note=table.caption,
        headings=headings,
        rows=Markup("\n".join(rows)),
        shown=len(rows),
        total=len(page_table.table),
        filtered=page_table.filtered,
        long_words=any(LONG_WORD.search(text) for column in texts.values() for text in set(column)),
    )


def _money_scale(terms: Terms, page_table: PageTable) -> Scale:
    if terms.scale or not page_table.rounded:
        return terms.scale or IN_FULL
    return common_scale(_money_sizes(page_table.table))


def _money_sizes(table: ResultTable) -> list[float]:
    columns = [column for column in table.shown_columns() if column.kind in MONEY_KINDS]
    return [abs(value) for column in columns for value in column.values if value]


def _unit(terms: Terms, column: Column, scale: Scale) -> str:
    if column.kind not in MONEY_KINDS or not scale.word:
        return terms.unit(column.kind)
    period = terms.a_year if column.kind is Content.YEARLY else ""
    return f"{terms.unit(Content.MONEY)} {scale.word}{period}".strip()


def _escaped_cells(page_table: PageTable, scale: Scale) -> dict[str, list[str]]:
    """The cells' contents by column key, with each column that goes beneath another put there."""
    table = page_table.table
    texts = {
        column.key: [str(escape(text)) for text in _formatted(table, column, scale)]
        for column in table.shown_columns()
    }
    for key, host in page_table.beneath.items():
        if key in texts and host in texts:
            pairs = zip(texts[host], texts.pop(key), strict=True)
            texts[host] = [f"{main}<small>{small}</small>" for main, small in pairs]
    return texts


def _formatted(table: ResultTable, column: Column, scale: Scale) -> list[str]:
    if column.kind is Content.SHARE:
        return ["" if share is None else percent(share) for share in column.values]
    if not column.kind.numeric:
        return [_as_text(value) for value in column.readable()]
    divisor, decimals = 1.0, table.decimals(column)
    if column.kind in MONEY_KINDS and scale.word:
        divisor, decimals = scale.divisor, _scaled_decimals(table, scale)
    return ["" if value is None else in_full(value / divisor, decimals) for value in column.values]


def _scaled_decimals(table: ResultTable, scale: Scale) -> int:
    """Enough for the largest amount, and more if the smallest would show as zero."""
    sizes = [size / scale.divisor for size in _money_sizes(table)] or [0.0]
    decimals = scaled_decimals(max(sizes))
    while decimals < MOST_ROUNDED_DECIMALS and min(sizes) and not round(min(sizes), decimals):
        decimals += 1
    return decimals


def _as_text(value: str | float | None) -> str:
    if value is None or isinstance(value, str):
        return printable(value or "")
    return in_full(value, exact_decimals(value))


def _rows(cells: list[list[str]], classes: list[str]) -> list[str]:
    rows, size = [], 0
    for row_class, row in zip(classes, zip(*cells, strict=True), strict=True):
        start = f'<tr class="{row_class}">' if row_class else "<tr>"
        rows.append(f"{start}{''.join(row)}</tr>")
        size += len(rows[-1].encode())
        if size > MOST_BYTES:
            break
    return rows


def _wordy(column: Column, texts: list[str]) -> bool:
    lines = (line for text in set(texts) for line in text.removesuffix("</small>").split("<small>"))
    return len(column.header) > 40 or any(len(line) > 16 and " " in line for line in lines)


def _cell_tag(column: Column, text: str) -> str:
    if column.kind is Content.PROVEN:
        return f'<td class="{text.lower()}">'
    return '<td class="n">' if column.kind.numeric else "<td>"


def _row_classes(table: ResultTable, has_total: bool) -> list[str]:
    """For each row, what marks it as a total, as the plan's own, or as a firm's."""
    keys = {column.key for column in table.columns}
    if "case" in keys:
        return ["plan" if case == "plan" else "" for case in table["case"]]
    if "role" in keys:
        return [(role or "nobody").lower() for role in table["role"]]
    classes = [""] * len(table)
    if has_total:
        classes[-1] = "total"
    return classes
