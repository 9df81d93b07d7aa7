"""Splitting a file's text into rows. A row's index is its line's, so that messages name lines."""

import csv
import io
import re
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import islice, pairwise
from typing import NamedTuple

from cfl_excel.model.errors import Fault, InputError
from cfl_excel.workbook.files.grid import address, check_extent, long_text

Row = list[str]
# How many of a row's fields are headings that the sheet may have.
HeadingCounter = Callable[[Row], int]

# Where several fit, the first is taken: text and decimal commas make commas the least telling.
_SEPARATORS = {"\t": "tab", ";": "semicolon", ",": "comma"}
_SEPARATOR_LINE = re.compile(r'"?sep=([^\r\n])"?[,;\t]*(?=[\r\n]|\Z)', re.IGNORECASE)
# How exports keep Excel from dropping leading zeros.
_TEXT_FORMULA = re.compile(r'="(.*)"', re.DOTALL)
_FIGURE = re.compile(r"\W*\d[\W\d]*")
_TOP_ROWS = 100
_MOST_FAULTY_LINES = 20


class TextTable(NamedTuple):
    """A file's fields, and the separator that stood between them."""

    rows: list[Row]
    separator: str
    # The row with the most known headings; None if no row has one.
    header: int | None


def split_rows(text: str, sheet: str, count_headings: HeadingCounter) -> TextTable:
    """The file's rows. Raises `InputError` for an unclosed quote or a row that is too long."""
    if stated := _SEPARATOR_LINE.match(text):
        separator, text = stated[1], text[stated.end() :]
    else:
        separator = _find_separator(text, count_headings)
    rows = list(_records(text, separator, sheet))
    if '="' in text:
        rows = [[_without_formula(field) for field in row] for row in rows]
    table = TextTable(rows, separator, _header(rows, count_headings))
    _check_widths(table, sheet)
    for row in rows:
        while row and not row[-1]:
            row.pop()
    while rows and not rows[-1]:
        rows.pop()
    check_extent(sheet, len(rows), max(map(len, rows), default=0), sum(map(long_text, rows)))
    return table


def _records(text: str, separator: str, sheet: str) -> Iterator[Row]:
    """Each record, followed by an empty row for each line break inside its quotes."""
    lines = io.StringIO(text, newline="")
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True)
    lines_read = filled_cells = 0
    try:
        for record in reader:
            yield record
            yield from ([] for _ in range(reader.line_num - lines_read - 1))
            lines_read = reader.line_num
            # A file far over the limit is refused before it fills the memory.
            filled_cells += len(record) - record.count("")
            check_extent(sheet, lines_read, filled_cells // lines_read)
    except csv.Error as error:
        raise _unclosed_quote(text, lines_read, separator, sheet) from error


def _unclosed_quote(text: str, row: int, separator: str, sheet: str) -> InputError:
    line = next(islice(io.StringIO(text, newline=""), row, None)).rstrip("\r\n")
    # The fields before the faulty one are whole, whether they are quoted or not.
    mark = re.escape(separator)
    whole_field = re.compile(rf' *+(?:"(?:[^"]|"")*+"|(?!")[^{mark}]*){mark}')
    column = start = 0
    while field := whole_field.match(line, start):
        column, start = column + 1, field.end()
    found = "A quotation mark opens this field, but none closes it at the field's end."
    remedy = 'Close it or delete it. Inside quotes, a quotation mark is typed twice: "12"" pipe".'
    return InputError([Fault(found, remedy, sheet, (address(row, column),))])


def _without_formula(field: str) -> str:
    formula = _TEXT_FORMULA.fullmatch(field)
    return formula[1] if formula else field


def _find_separator(text: str, count_headings: HeadingCounter) -> str:
    """The one that gives the most known headings, or else the first that splits most rows."""

    def fit(separator: str) -> tuple[int, bool, bool]:
        rows = _top_rows(text, separator)
        split = sum(len(row) > 1 for row in rows)
        return max(map(count_headings, rows), default=0), 2 * split > len(rows), split > 0

    fits = {separator: fit(separator) for separator in _SEPARATORS}
    return max(fits, key=fits.__getitem__)


def _top_rows(text: str, separator: str) -> list[Row]:
    """The first filled rows, read leniently."""
    rows: list[Row] = []
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True)
    with suppress(csv.Error):
        rows.extend(islice(filter(any, reader), _TOP_ROWS))
    return rows


def _top_indices(rows: list[Row]) -> list[int]:
    return list(islice((index for index, row in enumerate(rows) if any(row)), _TOP_ROWS))


def _header(rows: list[Row], count_headings: HeadingCounter) -> int | None:
    counts = {index: count_headings(rows[index]) for index in _top_indices(rows)}
    return max(counts, key=counts.__getitem__) if any(counts.values()) else None


def _check_widths(table: TextTable, sheet: str) -> None:
    """Refuse rows with more fields than the headings: a stray separator shifts their figures."""
    rows = table.rows
    widths = Counter(len(row) for row in rows if any(row))
    if len(widths) < 2:
        return
    usual_width = widths.most_common(1)[0][0]
    header, width = _headings_and_width(table, usual_width)
    faulty = _overlong_rows(table, header, width, usual_width)
    cells = tuple(address(index, width) for index in faulty[:_MOST_FAULTY_LINES])
    if cells:
        name = _SEPARATORS.get(table.separator, "separator")
        found = f"There are more fields than the {width} of the headings in line {header + 1}."
        remedy = f"Put quotation marks around any field that holds a {name}, or add a heading."
        raise InputError([Fault(found, remedy, sheet, cells)])


def _overlong_rows(table: TextTable, header: int, width: int, usual_width: int) -> list[int]:
    """The rows with too many fields.

    Empty extra fields count as trailing separators, unless an unquoted 1,234 explains each.
    """
    rows = table.rows
    wide = [index for index in range(header + 1, len(rows)) if len(rows[index]) > width]
    may_be_split = table.separator == "," and usual_width <= width
    if may_be_split and all(_has_split_number(rows[index]) for index in wide):
        return wide
    return [index for index in wide if "".join(rows[index][width:]).strip()]


def _headings_and_width(table: TextTable, usual_width: int) -> tuple[int, int]:
    """The row of the headings, and the most fields that a row below them may have."""
    rows = table.rows
    if table.header is not None:
        return table.header, len(rows[table.header])
    # The headings of a matrix are the planner's own names, so they are its row with most words.
    words = {
        index: sum(bool(field) and not _FIGURE.fullmatch(field) for field in rows[index])
        for index in _top_indices(rows)
    }
    header = max(words, key=words.__getitem__)
    width = len(rows[header])
    if words[header] > 2 and 2 * width > usual_width:
        return header, width
    # That row may be a title, above names that are numbers.
    return header, max(len(rows[index]) for index in words)


def _has_split_number(row: Row) -> bool:
    """Whether two neighbouring fields could be the halves of an unquoted 1,234."""
    return any(
        re.fullmatch(r"-?[1-9]\d{0,2}", left) and re.fullmatch(r"\d{3}(\.\d+)?", right)
        for left, right in pairwise(row)
    )
