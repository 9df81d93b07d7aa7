"""Writing files so that nothing is lost: whole or not at all, and never over an open workbook."""

import itertools
import os
import sys
import time
import uuid
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from cfl_excel.model.errors import Fault, InputError

# Seconds between tries: antivirus and OneDrive hold a file for a moment after it changes.
_PAUSES = (0.05, 0.1, 0.2, 0.4, 0.8, 1.5)
_MARKER_LIFE = 24 * 3600


def check_writable(path: Path) -> None:
    """Make the folder, and try a file of that name's length in it, before any work is done."""
    if os.path.isdir(path):  # noqa: PTH112 - unlike Path.is_dir, this never raises
        raise InputError([Fault(f"'{path}' is a folder.", "Rename it, or write elsewhere.")])
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        # Linux limits a name's bytes and Windows its UTF-16 units; the same letters suit both.
        for probe in (path.with_suffix(f".{uuid.uuid4().hex[:4]}"), _scratch_beside(path)):
            probe.touch(exist_ok=False)
            _remove(probe)
    except OSError as error:
        found = f"'{path.name}' cannot be written in '{path.parent}': {error.strerror}."
        remedy = "Choose a folder that you may write to, or a shorter name."
        raise InputError([Fault(found, remedy)]) from error


def save(path: Path, content: bytes) -> Path:
    """Write the file, or 'name (2)' if it is open or protected. Returns where it went."""
    scratch = _scratch_beside(path)
    try:
        _write_new(scratch, content)
        if not _in_use(path) and _succeeds(lambda: scratch.replace(path)):
            return path
        numbered = (path.with_stem(f"{path.stem} ({number})") for number in itertools.count(2))
        free = next(name for name in itertools.chain([path], numbered) if not os.path.lexists(name))
        if not _succeeds(lambda: scratch.replace(free)):
            _write_new(free, content)  # it is the scratch file that is held
        return free
    finally:
        _remove(scratch)


def _write_new(path: Path, content: bytes) -> None:
    with path.open("xb") as file:
        file.write(content)
        file.flush()
        os.fsync(file.fileno())


def _remove(path: Path) -> None:
    _succeeds(lambda: path.unlink(missing_ok=True))


def _succeeds(action: Callable[[], object]) -> bool:
    """Try for a few seconds. `PermissionError` is how Windows says that a file is open."""
    for pause in (0, *_PAUSES):
        time.sleep(pause)
        with suppress(PermissionError):
            action()
            return True
    return False


def _in_use(path: Path) -> bool:
    """Whether the file is read-only, or marked as open by Excel or LibreOffice.

    A crash leaves the marker behind. Windows itself refuses to replace an open file, so there the
    marker is ignored; elsewhere it counts for a day.
    """
    if not path.exists():
        return False
    for marker in () if sys.platform == "win32" else (f"~${path.name}", f".~lock.{path.name}#"):
        with suppress(OSError):
            if time.time() - path.with_name(marker).lstat().st_mtime < _MARKER_LIFE:
                return True
    return not os.access(path, os.W_OK)


def _scratch_beside(path: Path) -> Path:
    return path.with_name(f".cfl-{uuid.uuid4().hex[:12]}.tmp")
