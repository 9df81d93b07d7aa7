"""The either-or groups of the sites."""

import re
from dataclasses import replace

from cfl_excel.model.names import name_key
from cfl_excel.model.records import Site
from cfl_excel.workbook.reading.cells.text import quoted, word_key
from cfl_excel.workbook.reading.tables.table import ListTable
from cfl_excel.workbook.schema.sheets import GROUP

_NO_GROUP = re.compile(
    r"no|nogroup|notgrouped|ungrouped|notapplicable|nil|null|nan|blank|empty|standalone|independent"
    r"|nein|keine?|ohne|leer|non|aucune?|sans|vide|ningun[oa]|nenhuma?|não|nessun[oa]|nee|geen"
    r"|nej|nei|ingen|nie|brak|hay[i\u0131]r|yok|nincs|không|nvt"
    r"|нет|无|否|なし|[-_./\u2212]+"
)
_TWO_LETTER_CODE = re.compile("[A-Z]{2}")


def with_tidy_groups(sites: tuple[Site, ...], table: ListTable) -> tuple[Site, ...]:
    """The sites, with each group spelt as in its first row. A word such as 'no' is no group."""
    groups = {site.group for site in sites if site.group}
    # Among codes such as SE and DK, NO is Norway.
    are_codes = len(groups) > 1 and all(map(_TWO_LETTER_CODE.fullmatch, groups))
    spellings: dict[str, str] = {}
    tidy = []
    for site, record in zip(sites, table.records, strict=True):
        if not site.group:
            tidy.append(site)
        elif _NO_GROUP.fullmatch(word_key(site.group)) and not are_codes:
            found, cell = f"This was read as no {GROUP.name}", table.address(record, GROUP)
            table.log.notes.add(table.title, cell, found, item=quoted(site.group))
            tidy.append(replace(site, group=None))
        else:
            spelling = spellings.setdefault(name_key(site.group), site.group)
            tidy.append(replace(site, group=spelling))
    return tuple(tidy)
