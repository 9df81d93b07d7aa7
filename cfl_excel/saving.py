"""Writing files so that nothing is lost: whole or not at all, and never over an open workbook."""

import itertools
import os
import sys
import time
import uuid
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from cfl_excel.model.errors import Fault, InputError

# Seconds between tries: antivirus and OneDrive hold a file for a moment after it changes.
_PAUSES = (0.05, 0.1, 0.2, 0.4, 0.8, 1.5)
# A crash leaves the marker of an open file behind, so it counts only for this many seconds.
_MARKER_LIFE = 24 * 3600


class Saved(NamedTuple):
    """Where a new file went, and where the file that was in its way went if it was kept."""

    path: Path
    kept: Path | None = None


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


def save(path: Path, content: bytes, *, keep_old: bool = False) -> Saved:
    """Write the file, or 'name (2)' if one of that name is open or protected.

    With `keep_old`, a file that is in the way is renamed to 'name (kept)' and not replaced.
    """
    scratch = _scratch_beside(path)
    try:
        _write_new(scratch, content)
        if _in_use(path):
            return Saved(_move_to_free_name(scratch, path, content))
        if keep_old and os.path.lexists(path):
            kept = _set_aside(path)
            return Saved(_move_to_free_name(scratch, path, content), kept)
        if _succeeds(lambda: scratch.replace(path)):
            return Saved(path)
        return Saved(_move_to_free_name(scratch, path, content))
    finally:
        _remove(scratch)


def numbered_names(path: Path) -> Iterator[Path]:
    """The paths 'name (2)', 'name (3)' and so on."""
    for number in itertools.count(2):
        yield path.with_stem(f"{path.stem} ({number})")


def _free_name(path: Path) -> Path:
    """The path itself if nothing is there, and otherwise the first free one with a number."""
    names = itertools.chain([path], numbered_names(path))
    return next(name for name in names if not os.path.lexists(name))


def _set_aside(path: Path) -> Path | None:
    """Rename the file, and return its new path. None if another program holds it."""
    kept = _free_name(path.with_stem(f"{path.stem} (kept)"))
    try:
        return kept if _succeeds(lambda: path.replace(kept)) else None
    except OSError:  # the longer name may not fit
        return None


def _move_to_free_name(scratch: Path, path: Path, content: bytes) -> Path:
    free = _free_name(path)
    if not _succeeds(lambda: scratch.replace(free)):
        _write_new(free, content)  # it is the scratch file that another program holds
    return free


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
    """Whether the file is read-only, or open in a spreadsheet program."""
    if not path.exists():
        return False
    # Windows itself refuses to replace an open file, so no marker is needed there.
    if sys.platform != "win32" and _is_marked_as_open(path):
        return True
    return not os.access(path, os.W_OK)


def _is_marked_as_open(path: Path) -> bool:
    """Whether Excel or LibreOffice has lately put its hidden marker beside the file."""
    for marker in (f"~${path.name}", f".~lock.{path.name}#"):
        with suppress(OSError):
            if time.time() - path.with_name(marker).lstat().st_mtime < _MARKER_LIFE:
                return True
    return False


def _scratch_beside(path: Path) -> Path:
    return path.with_name(f".cfl-{uuid.uuid4().hex[:12]}.tmp")
