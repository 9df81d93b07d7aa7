"""The seal that ends each output file: a record of its run, and a hash of all that comes before.

The hash shows whether a file is still exactly as it was written, and so may be replaced. A seal is
a comment, of HTML in the report and of the zip archive in the workbook, so no viewer shows it.
"""

import base64
import hashlib
import re
import struct
import zlib
from pathlib import Path

_OPENING = b"\n<!-- cfl-excel "
_CLOSING = b" -->\n"
_HASH_LENGTH = 64
_SEAL = re.compile(_OPENING + rb"(?P<record>[\w+/=]*) (?P<hash>[0-9a-f]{64})" + _CLOSING + rb"\Z")
# A zip archive ends with the length of its comment, in two bytes.
_COMMENT_LENGTH = struct.Struct("<H")
_LONGEST_SEAL = 0xFFFF
_LONGEST_RECORD = 10_000_000


def sealed_page(page: bytes, record: bytes) -> bytes:
    """The HTML page with its seal."""
    return _with_hash(page + _start_of_seal(record))


def sealed_workbook(workbook: bytes, record: bytes) -> bytes:
    """The .xlsx file with its seal. Its archive must have no comment yet."""
    start = _start_of_seal(record)
    length = _COMMENT_LENGTH.pack(len(start) + _HASH_LENGTH + len(_CLOSING))
    return _with_hash(workbook[: -_COMMENT_LENGTH.size] + length + start)


def is_unchanged(path: Path) -> bool:
    """Whether the file has a seal, and is byte for byte as it was when it was sealed."""
    seal = _seal_of(path)
    if seal is None:
        return False
    try:
        hashed = path.read_bytes()[: -_HASH_LENGTH - len(_CLOSING)]
    except OSError:
        return False
    return _hash(hashed) == seal["hash"]


def record_in(path: Path) -> bytes:
    """The record in the file's seal. It is empty if there is none that can be read."""
    seal = _seal_of(path)
    if seal is None:
        return b""
    try:
        return zlib.decompressobj().decompress(base64.b64decode(seal["record"]), _LONGEST_RECORD)
    except (ValueError, zlib.error):
        return b""


def _start_of_seal(record: bytes) -> bytes:
    """The seal up to its hash. A record that a zip comment cannot hold is left out."""
    start = _OPENING + base64.b64encode(zlib.compress(record)) + b" "
    fits = len(start) + _HASH_LENGTH + len(_CLOSING) <= _LONGEST_SEAL
    return start if fits else _OPENING + b" "


def _with_hash(content: bytes) -> bytes:
    return content + _hash(content) + _CLOSING


def _hash(content: bytes) -> bytes:
    return hashlib.sha256(content).hexdigest().encode()


def _seal_of(path: Path) -> re.Match[bytes] | None:
    try:
        if not path.is_file():
            return None
        with path.open("rb") as file:
            file.seek(max(0, path.stat().st_size - _LONGEST_SEAL))
            return _SEAL.search(file.read())
    except OSError:
        return None
