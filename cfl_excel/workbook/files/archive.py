"""Safe access to the XML parts of a zipped workbook."""

import codecs
import posixpath
import re
import struct
from collections.abc import Iterator, Sequence
from io import BytesIO
from typing import NamedTuple, NoReturn
from urllib.parse import unquote
from xml.etree.ElementTree import Element
from xml.parsers import expat
from zipfile import ZipFile

from defusedxml import DefusedXmlException, ElementTree

from cfl_excel.workbook.files.grid import SHRINK, refusal
from cfl_excel.workbook.schema.limits import (
    MAX_SHARED_PART_BYTES,
    MAX_SHEET_CELLS,
    MAX_UNPACKED_BYTES,
    MEGABYTE,
)

_END_RECORD = b"PK\x05\x06"
_END_RECORD_BYTES = 22
_LONGEST_COMMENT = 0xFFFF
_DECLARATION = re.compile(rb"\A(?:\xef\xbb\xbf|\s)*(?:<\?xml[^>]*(?i:utf-?16)[^>]*>)?")


class Relationship(NamedTuple):
    """A part that another refers to. `kind` is the last word of its type, such as 'styles'."""

    kind: str
    part: str


class Archive:
    """A zip file whose parts are found whatever their slashes, letter case and escapes."""

    def __init__(self, content: bytes) -> None:
        self.content = _without_trailing_page(content)
        self._zip = ZipFile(BytesIO(self.content))
        entries = self._zip.infolist()
        _check_size("The workbook", sum(entry.file_size for entry in entries), MAX_UNPACKED_BYTES)
        self.parts = {_part_key(entry.filename): entry for entry in entries}
        # Whether any zip library would find the same parts.
        self.is_conventional = [*self.parts] == [e.orig_filename.lower() for e in entries]

    def __contains__(self, part: str) -> bool:
        return _part_key(part) in self.parts

    def size(self, part: str) -> int:
        """The part's bytes once unpacked."""
        return self.parts[_part_key(part)].file_size

    def chunks(self, part: str) -> Iterator[bytes]:
        """The part in UTF-8, a megabyte at a time."""
        entry = self.parts[_part_key(part)]
        # A zip names each part twice, and zipfile insists that the two spellings agree.
        flags, length = struct.unpack_from("<6xH18xH", self.content, entry.header_offset)
        (name,) = struct.unpack_from(f"30x{length}s", self.content, entry.header_offset)
        entry.orig_filename = name.decode("utf-8" if flags & 0x800 else "cp437")
        with self._zip.open(entry) as stream:
            chunk = stream.read(1 << 20)
            wide = chunk.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
            decode = codecs.getincrementaldecoder("utf-16")().decode
            yield _DECLARATION.sub(b"", decode(chunk).encode() if wide else chunk, count=1)
            while chunk := stream.read(1 << 20):
                yield decode(chunk).encode() if wide else chunk

    def read(self, part: str) -> bytes:
        """The whole part at once. It has a lower limit of size than one read in chunks."""
        _check_size(f"The workbook's {part}", self.size(part), MAX_SHARED_PART_BYTES)
        xml = b"".join(self.chunks(part))
        if b"<!DOCTYPE" in xml[: 1 << 20]:
            _refuse_entities()
        return xml

    def parse(self, part: str) -> Element:
        """The part's root element; an empty one if there is no such part."""
        if part not in self:
            return Element("absent")
        try:
            return ElementTree.fromstring(self.read(part), forbid_dtd=True)
        except DefusedXmlException:
            _refuse_entities()

    def relationships(self, part: str = "") -> dict[str, Relationship]:
        """What a part refers to, by id. With no part, what the package itself does."""
        folder, name = posixpath.split(part)
        return {
            link.attrib["Id"]: Relationship(
                link.get("Type", "").rpartition("/")[2],
                _resolved(folder, link.attrib["Target"]),
            )
            for link in self.parse(posixpath.join(folder, "_rels", f"{name}.rels"))
        }

    def check_cell_count(self, part: str, markers: Sequence[bytes], sheet: str = "") -> None:
        """Refuse a huge sheet in a fraction of the time of parsing it.

        Each filled cell has one of the markers twice: in an opening and in a closing tag.
        """
        if self.size(part) <= MAX_SHEET_CELLS * 10:
            return
        count = 0
        for chunk in self.chunks(part):
            # An .ods file has all its sheets in one part, so the count restarts at each table.
            for index, piece in enumerate(chunk.split(b"<table:table ")):
                if index:
                    count = 0
                count += max(map(piece.count, markers))
                if count > 2 * MAX_SHEET_CELLS:
                    found = f"A sheet holds more than the limit of {MAX_SHEET_CELLS:,} cells."
                    raise refusal(found, SHRINK, sheet)


def _without_trailing_page(content: bytes) -> bytes:
    """A web export may append its page to the zip, and zipfile looks only so far for the end."""
    end = content.rfind(_END_RECORD)
    if 0 < end < len(content) - _LONGEST_COMMENT:
        return content[: end + _END_RECORD_BYTES]
    return content


def _resolved(folder: str, path: str) -> str:
    return posixpath.normpath(posixpath.join("/", folder, path.replace("\\", "/"))).lstrip("/")


def _part_key(path: str) -> str:
    return _resolved("", unquote(path)).lower()


def _check_size(what: str, size: int, limit: int) -> None:
    if size > limit:
        found = f"{what} unpacks to {size // MEGABYTE:,} MB; the limit is {limit // MEGABYTE:,} MB."
        raise refusal(found, SHRINK)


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
