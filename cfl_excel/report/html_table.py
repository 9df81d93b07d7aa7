"""A result table made ready for the page: formatted cells, cut to a length a browser can bear."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace

from markupsafe import Markup, escape

from cfl_excel.model.wording import listed
from cfl_excel.presentation.numbers import exact_decimals, in_full, percent
from cfl_excel.presentation.tables.columns import Column, Content
from cfl_excel.presentation.tables.table import ResultTable
from cfl_excel.presentation.terms import Terms, printable

# A table stops at whichever comes first; the results workbook has every row.
MOST_ROWS = 20_000
MOST_BYTES = 1_800_000
LONG_WORD = re.compile(r"[^\s<>]{22}")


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
    # Whether some word is so long that it must break for the table to fit a page.
    long_words: bool


def formatted(table: ResultTable, column: Column) -> list[str]:
    """The column's values as text, not yet escaped."""
    if column.kind is Content.SHARE:
        return ["" if share is None else percent(share) for share in column.values]
    if column.kind.numeric:
        decimals = table.decimals(column)
        return ["" if value is None else in_full(value, decimals) for value in column.values]
    return [
        printable(value or "")
        if isinstance(value, str | None)
        else in_full(value, exact_decimals(value))
        for value in column.readable()
    ]


def as_html(
    terms: Terms, table: ResultTable, under: Mapping[str, str] | None, most_names: int | None
) -> HtmlTable:
    """`under` tucks a column beneath another, in small type, so that a wide table fits A4."""
    total, under = len(table), under or {}
    table = table.rows(range(MOST_ROWS)) if total > MOST_ROWS else table
    if most_names:
        table = replace(table, columns=tuple(_abridged(c, most_names) for c in table.columns))
    texts = {c.key: [str(escape(t)) for t in formatted(table, c)] for c in table.shown_columns()}
    for key, host in under.items():
        if key in texts and host in texts:
            pairs = zip(texts[host], texts.pop(key), strict=True)
            texts[host] = [f"{main}<small>{small}</small>" for main, small in pairs]
    columns = [column for column in table.columns if column.key in texts]
    cells = [[f"{_cell_tag(c, text)}{text}</td>" for text in texts[c.key]] for c in columns]

    rows, size = [], 0
    for kind, row in zip(_row_kinds(table), zip(*cells, strict=True), strict=True):
        rows.append(f"<tr{kind}>{''.join(row)}</tr>")
        size += len(rows[-1].encode())
        if size > MOST_BYTES:
            break
    headings = [
        Heading(c.header, terms.unit(c.kind), c.kind.numeric, _wordy(c, texts[c.key]))
        for c in columns
    ]
    body = Markup("\n".join(rows))
    long_words = any(LONG_WORD.search(text) for column in texts.values() for text in set(column))
    return HtmlTable(table.title, table.caption, headings, body, len(rows), total, long_words)


def _abridged(column: Column, most: int) -> Column:
    if column.kind is not Content.NAMES:
        return column
    values = [(listed(n, most),) if n and len(n) > most else n for n in column.values]
    return replace(column, values=values)


def _wordy(column: Column, texts: list[str]) -> bool:
    lines = (line for text in set(texts) for line in text.removesuffix("</small>").split("<small>"))
    return len(column.header) > 40 or any(len(line) > 16 and " " in line for line in lines)


def _cell_tag(column: Column, text: str) -> str:
    if column.kind is Content.PROVEN:
        return f'<td class="{text.lower()}">'
    return '<td class="n">' if column.kind.numeric else "<td>"


def _row_kinds(table: ResultTable) -> list[str]:
    """A class that marks the plan's own row, or the firm that a row belongs to."""
    keys = {column.key for column in table.columns}
    if "case" in keys:
        return [' class="plan"' * (case == "plan") for case in table["case"]]
    if "role" in keys:
        return [f' class="{(role or "nobody").lower()}"' for role in table["role"]]
    return [""] * len(table)
