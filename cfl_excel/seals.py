"""The seal that ends each output file: a record of its run, and a hash of all that comes before.

The hash shows whether a file is still as it was written, and so may be replaced. No viewer shows a
seal. In the report it is a comment. In the workbook it is a last part of the zip archive, to which
nothing refers. The archive's own comment would not do: LibreOffice refuses a file with a long one.
"""

import base64
import hashlib
import re
import zlib
from io import BytesIO
from pathlib import Path
from typing import NamedTuple
from zipfile import BadZipFile, ZipFile, ZipInfo

_PART = "docProps/cfl-excel.xml"
_PAGE_OPENING = b"<!-- <cfl-excel "
_SEAL = re.compile(
    rb'(?:<!-- )?<cfl-excel run="(?P<record>[\w+/=]*)" sha256="(?P<hash>[0-9a-f]{64})"/>(?: -->)?'
)
_LONGEST_RECORD = 10_000_000


class Seal(NamedTuple):
    """What a file's seal says. A file without one has no record, and counts as changed."""

    record: bytes = b""
    is_unchanged: bool = False


def sealed_page(page: bytes, record: bytes) -> bytes:
    """The HTML page with its seal."""
    return page + b"<!-- " + _element(page, record) + b" -->"


def sealed_workbook(workbook: bytes, record: bytes) -> bytes:
    """The .xlsx file with its seal."""
    file = BytesIO(workbook)
    with ZipFile(file, "a") as archive:
        parts = workbook[: archive.start_dir]
        archive.writestr(ZipInfo(_PART), _element(parts, record))
    return file.getvalue()


def read_seal(path: Path) -> Seal:
    """The seal of a report or a workbook. It never raises, whatever is at the path."""
    try:
        content = path.read_bytes() if path.is_file() else b""
        split = _split_workbook if content.startswith(b"PK") else _split_page
        before, last = split(content)
        seal = _SEAL.match(last)
        if seal is None:
            return Seal()
        record = zlib.decompressobj().decompress(base64.b64decode(seal["record"]), _LONGEST_RECORD)
    except (OSError, ValueError, EOFError, RuntimeError, BadZipFile, zlib.error):
        return Seal()
    return Seal(record, is_unchanged=seal[0] == last and seal["hash"] == _hash(before))


def _element(before: bytes, record: bytes) -> bytes:
    packed = base64.b64encode(zlib.compress(record))
    return b'<cfl-excel run="%b" sha256="%b"/>' % (packed, _hash(before))


def _hash(content: bytes) -> bytes:
    return hashlib.sha256(content).hexdigest().encode()


def _split_page(page: bytes) -> tuple[bytes, bytes]:
    """What comes before the seal, and the rest."""
    before, opening, rest = page.rpartition(_PAGE_OPENING)
    return before, opening + rest


def _split_workbook(workbook: bytes) -> tuple[bytes, bytes]:
    """What comes before the seal's part, and that part. Both are empty unless it is the last."""
    with ZipFile(BytesIO(workbook)) as archive:
        last = max(archive.infolist(), key=lambda part: part.header_offset)
        if last.filename != _PART or last.file_size > _LONGEST_RECORD:
            return b"", b""
        return workbook[: last.header_offset], archive.read(last)
