"""What an export or a pivot table says of itself, above or below its data."""

import re
from collections.abc import Iterator
from itertools import islice

from cfl_excel.model.names import name_key
from cfl_excel.workbook.files.grid import Cell, Grid, address
from cfl_excel.workbook.reading.cells.log import Log
from cfl_excel.workbook.reading.cells.text import as_text, quoted
from cfl_excel.workbook.schema.sheets import DISTANCES

_ROWS = (
    r"(?:rows?|records?|results?|lines?|items|entries|hits|customers"
    r"|zeilen|datensätzen?|treffern?|einträgen?|lignes|enregistrements|résultats"
    r"|filas|registros|resultados|linhas|righe|risultati|rijen|regels|rader|wierszy)"
)
_COUNT = r"\d[\d,.' ]*k?"
_FIRST = r"(?:first|ersten|premi[eè]re?s|primer[ao]s|primeir[ao]s|prim[ei]|eerste|första)"
_CUT_OFF = re.compile(
    "|".join(
        [
            r"exceed\w* the (?:allowed|max|limit|export)",
            r"(?:data|rows|records) .{0,25}(?:omitted|missing)",
            r"\btruncat|\bcut off\b|\bpartial (?:data|results?|export|list)",
            r"\b(?:data|export|list|results?|report) (?:is |are |may be )?incomplete",
            r"\bincomplete (?:data|export|list|results?|report)",
            r"(?:liste|daten).{0,20}unvollständig",
            r"(?:liste|données) .{0,12}incompl[eè]te|(?:résultats|resultados) par[ct]i[ae]l",
            rf"\b(?:only|nur|seulement|s[oó]lo|apenas|maximum of) {_COUNT} ?{_ROWS}\b",
            rf"\b{_FIRST} {_COUNT} ?{_ROWS}\b|\d {_FIRST} {_ROWS}\b",
            rf"\b(?:limited|capped|restricted) (?:to|at) (?:the )?(?:top )?{_COUNT} ?{_ROWS}\b",
            r"\b(?:limit|max\w*)\b.{0,30}\b(?:reached|exceeded|erreicht|überschritten|atteinte?)",
            rf"\b(?:too many|not all|more|further|additional) {_ROWS}\b(?! (?:can|may) be added)"
            r"(?:\W*$| (?:are |were |is )?(?:not|available|exist|shown|exported|to |than|hidden))",
            r"daten .{0,40}(?:ausgelassen|weggelassen)|abgeschnitten",
            r"(?:liste|ergebnis) .{0,20}gekürzt",
            r"données .{0,40}omises|tronqué|datos .{0,40}omit|omiti\w+ .{0,20}datos|troncat",
            r"dados .{0,40}omitid|dati .{0,40}omess|gegevens .{0,40}weggelaten|afgekapt",
        ]
    )
)
# As in 'Showing 1-500 of 1,340'. It tells of missing rows only if the two numbers differ.
_PART_OF = re.compile(rf"({_COUNT}) ?(?:{_ROWS} )?(?:out of|of|von|sur|de|di|van) ({_COUNT})")
_ABOUT_ROWS = re.compile(rf"\b(?:top|showing|displaying|displayed|exported|page|seite|{_ROWS})\b")
# How pivot tables head a count, in Excel, Google Sheets and LibreOffice.
_COUNT_HEADING = re.compile(
    r"(?:(?:distinct )?count(?:a|unique)?|anzahl|nombre|nb|cuenta|recuento|conteggio|contagem"
    r"|aantal|antal|antall|liczba|počet|количество) ?(?:of|von|de|di|van|av|af|z|по полю|-) .+"
    r"|(?:计数项|個数|データの個数|개수) ?[:/].+"
)
_NAME_HEADING = re.compile(
    r"(?:nombre|cuenta) de (?!dist|km|profit|marge|b[eé]n[eé]f|dur|temps|tiempo|val)"
)
_ROWS_AT_EACH_END = 6
_SHORTEST_NOTICE, _LONGEST_NOTICE = 9, 500
# A notice stands alone in its row, or beside a label or a date.
_MOST_CELLS_IN_A_NOTICE = 2


def is_cut_off_notice(cell: Cell) -> bool:
    """Whether the text says that rows are missing."""
    if not isinstance(cell, str) or len(cell) < _SHORTEST_NOTICE:
        return False
    text = name_key(cell[:_LONGEST_NOTICE])
    if (part := _PART_OF.search(text)) and _ABOUT_ROWS.search(text):
        shown, total = (int(re.sub(r"\D", "", count)) for count in part.groups())
        return shown < total
    return bool(_CUT_OFF.search(text))


def warn_of_missing_rows(grid: Grid, log: Log) -> None:
    """Warn of an export's notice that it has left rows out."""
    for row in _rows_at_the_ends(grid):
        cells = grid.rows[row]
        if len(cells) - cells.count("") > _MOST_CELLS_IN_A_NOTICE:
            continue
        for column, cell in enumerate(cells):
            if is_cut_off_notice(cell):
                found = "The list seems to be cut off, as a remark says that rows are missing"
                remedy = "Export it again in full. If it is whole, delete the remark."
                log.warnings.add(
                    grid.name, address(row, column), found, remedy, quoted(as_text(cell))
                )


def _rows_at_the_ends(grid: Grid) -> Iterator[int]:
    every_row = range(len(grid.rows))
    for order in (every_row, reversed(every_row)):
        yield from islice((row for row in order if any(grid.rows[row])), _ROWS_AT_EACH_END)


def warn_of_counts(grid: Grid, holds_distances: bool, log: Log) -> None:
    """Warn if a profit or distance sheet is a pivot table that counts its rows."""
    for row in islice(grid.filled_rows(), _ROWS_AT_EACH_END):
        for column, cell in enumerate(grid.rows[row]):
            if isinstance(cell, str) and _is_count_heading(name_key(cell)):
                found = "This pivot table counts rows, so its figures are not the real ones"
                remedy = "In its Value Field Settings, choose Sum or Average in place of Count."
                log.warnings.add(grid.name, address(row, column), found, remedy, quoted(cell))
                if holds_distances:
                    log.doubted.add(DISTANCES)


def _is_count_heading(text: str) -> bool:
    # In Spanish, 'Nombre de cliente' heads the customers' names.
    return bool(_COUNT_HEADING.fullmatch(text)) and not _NAME_HEADING.match(text)
