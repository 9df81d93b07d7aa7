"""Opening a file as a workbook, by what it holds and not by its extension."""

import hashlib
import re
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from cfl_excel.model.errors import InputError
from cfl_excel.workbook.files.archive import Archive
from cfl_excel.workbook.files.grid import SHRINK, Grid, SavedWorkbook, refusal
from cfl_excel.workbook.files.identification import SAVE_AS, identify
from cfl_excel.workbook.files.ods import open_ods
from cfl_excel.workbook.files.xlsx import USUAL_WORKBOOK, open_xlsx
from cfl_excel.workbook.schema.limits import MAX_FILE_BYTES, MEGABYTE

_ZIP_SIGNATURE = b"PK\x03\x04"
_COMPOUND_FILE_SIGNATURE = b"\xd0\xcf\x11\xe0"
_ENCRYPTED_STREAM = "EncryptedPackage".encode("utf-16-le")
_ODS_MANIFEST = "META-INF/manifest.xml"
# How expat, zlib and calamine's bindings say that an allocation failed.
_OUT_OF_MEMORY = re.compile("out of memory|allocate memory|pointer is null|MemoryError")


def open_book(path: Path, wanted: Callable[[str], bool]) -> SavedWorkbook:
    """Open the file. A large sheet may be loaded only if its name is `wanted`."""
    content = file_content(path)
    with _failures_explained(path):
        book = _open(path, content, wanted)

    def load(sheet: str) -> Grid:
        with _failures_explained(path, sheet):
            return book.load(sheet)

    def is_too_long(sheet: str) -> bool:
        with _failures_explained(path, sheet):
            return book.is_too_long(sheet)

    sha256 = hashlib.sha256(content).hexdigest()
    return replace(book, load=load, is_too_long=is_too_long, sha256=sha256)


def file_content(path: Path) -> bytes:
    """The file's bytes. Raises `InputError` if it is missing, locked or over the limit."""
    try:
        with path.open("rb") as file:
            # Asking for the whole limit at once would reserve that much memory.
            content = file.read(min(path.stat().st_size or MAX_FILE_BYTES, MAX_FILE_BYTES) + 1)
    except (FileNotFoundError, NotADirectoryError, ValueError):
        remedy = "Check the name and the folder; a path with spaces needs quotation marks."
        raise refusal(f"There is no file '{path}'.", remedy) from None
    except OSError as error:
        raise refusal(
            f"'{path}' cannot be read ({error.strerror}).",
            "Close any program that has it open, or copy it to a folder of your own.",
        ) from None
    if len(content) > MAX_FILE_BYTES:
        limit = MAX_FILE_BYTES // MEGABYTE
        raise refusal(f"'{path.name}' is larger than the limit of {limit} MB.", SHRINK)
    return content


def _open(path: Path, content: bytes, wanted: Callable[[str], bool]) -> SavedWorkbook:
    if content.startswith(_COMPOUND_FILE_SIGNATURE):
        if _ENCRYPTED_STREAM in content:
            raise _locked(path)
        # Imported here so that the other formats do not wait for xlrd.
        from cfl_excel.workbook.files.xls import open_xls

        return open_xls(content)
    # A web export may put a byte-order mark or a stray message before the zip.
    if _ZIP_SIGNATURE in content[:4096]:
        return _open_zip(path, Archive(content), wanted)
    raise _not_a_workbook(path, content)


def _open_zip(path: Path, archive: Archive, wanted: Callable[[str], bool]) -> SavedWorkbook:
    main = dict(archive.relationships().values()).get("officeDocument", USUAL_WORKBOOK)
    if main.endswith(".bin") or "xl/workbook.bin" in archive:
        raise refusal(f"'{path.name}' is a binary workbook (.xlsb).", SAVE_AS)
    if archive.parse(main).tag.endswith("workbook"):
        return open_xlsx(archive, main)
    if _ODS_MANIFEST in archive:
        manifest = archive.read(_ODS_MANIFEST)
        if b"encryption-data" in manifest:
            raise _locked(path)
        if b"opendocument.spreadsheet" in manifest:
            return open_ods(archive, wanted)
    raise _not_a_workbook(path, archive.content, archive.parts)


def _not_a_workbook(path: Path, content: bytes, parts: Collection[str] = ()) -> InputError:
    if path.name.startswith("~$"):
        found = f"'{path.name}' is the lock file that Excel keeps beside an open workbook."
        return refusal(found, "Give the workbook whose name does not start with ~$.")
    what, remedy = identify(content, parts)
    if what:
        return refusal(f"'{path.name}' is {what}, not a workbook.", remedy)
    return refusal(f"'{path.name}' is not a workbook.", remedy)


def _locked(path: Path) -> InputError:
    return refusal(
        f"'{path.name}' is protected by a password, or encrypted by a sensitivity label.",
        "Save a copy without it: File > Info > Protect Workbook > Encrypt with Password, "
        "then clear the box.",
    )


@contextmanager
def _failures_explained(path: Path, sheet: str = "") -> Iterator[None]:
    """Parsers fail on a damaged file in countless ways, which all have the same remedy."""
    try:
        yield
    except (InputError, KeyboardInterrupt, SystemExit, MemoryError):
        raise
    except BaseException as error:  # A panic inside calamine is no `Exception`.
        if _OUT_OF_MEMORY.search(str(error)):
            raise MemoryError from error
        if "encrypted" in str(error):
            raise _locked(path) from error
        found = f"'{path.name}' is damaged, or is not a workbook."
        raise refusal(found, SAVE_AS, sheet) from error
