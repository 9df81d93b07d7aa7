"""Safe access to the XML parts of a zipped workbook."""

from collections.abc import Iterator
from typing import NoReturn
from xml.etree.ElementTree import Element
from xml.parsers import expat
from zipfile import ZipFile

from defusedxml import DefusedXmlException, ElementTree

from cfl_excel.workbook.files.grid import refusal
from cfl_excel.workbook.schema.limits import (
    MAX_SHARED_PART_BYTES,
    MAX_SHEET_CELLS,
    MAX_UNPACKED_BYTES,
    MEGABYTE,
)

SHRINK = "Copy the input sheets into a new workbook, as values, or use fewer sites and customers."


def check_unpacked_size(archive: ZipFile) -> None:
    """Refuse an archive whose parts together are over the limit."""
    size = sum(part.file_size for part in archive.infolist())
    _check_size("The workbook", size, MAX_UNPACKED_BYTES)


def check_shared_part(archive: ZipFile, part: str) -> None:
    """Vet a part that a library is about to load whole."""
    _check_size(f"The workbook's {part}", archive.getinfo(part).file_size, MAX_SHARED_PART_BYTES)
    # Reading to the end also proves that the part is no larger than the archive says.
    for index, chunk in enumerate(chunks(archive, part)):
        if index == 0 and b"<!DOCTYPE" in chunk:
            _refuse_entities()


def _check_size(what: str, size: int, limit: int) -> None:
    if size > limit:
        found = f"{what} unpacks to {size // MEGABYTE:,} MB; the limit is {limit // MEGABYTE:,} MB."
        raise refusal(found, SHRINK)


def check_value_count(archive: ZipFile, part: str, marker: bytes, sheet: str = "") -> None:
    """Counting a marker's bytes refuses a huge sheet in a fraction of the time of parsing it."""
    if archive.getinfo(part).file_size <= MAX_SHEET_CELLS * len(marker):
        return
    count = 0
    for chunk in chunks(archive, part):
        # An .ods file has all its sheets in one part.
        for index, piece in enumerate(chunk.split(b"<table:table ")):
            count = (0 if index else count) + piece.count(marker)
            if count > MAX_SHEET_CELLS:
                found = f"A sheet holds more than the limit of {MAX_SHEET_CELLS:,} cells."
                raise refusal(found, SHRINK, sheet)


def chunks(archive: ZipFile, part: str) -> Iterator[bytes]:
    """The part's bytes, a megabyte at a time."""
    with archive.open(part) as stream:
        while chunk := stream.read(1 << 20):
            yield chunk


def parse_part(archive: ZipFile, part: str) -> Element:
    """The root element of a part that is small enough to load whole."""
    check_shared_part(archive, part)
    try:
        return ElementTree.fromstring(archive.read(part), forbid_dtd=True)
    except DefusedXmlException:
        _refuse_entities()


def streaming_parser() -> expat.XMLParserType:
    """A parser for large parts. With no document type allowed, there can be no entities."""
    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartDoctypeDeclHandler = _refuse_entities
    return parser


def _refuse_entities(*_: object) -> NoReturn:
    raise refusal(
        "The file declares XML entities or a document type, which no spreadsheet program writes.",
        "Get a fresh copy, saved from Excel or LibreOffice.",
    )
