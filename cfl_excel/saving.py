"""Writing files so that nothing is lost: whole or not at all, and never over an open workbook."""

import itertools
import os
import uuid
from pathlib import Path

from cfl_excel.model.errors import Fault, InputError


def check_writable(path: Path) -> None:
    """Make the folder, and try a file of that name's length in it, before any work is done."""
    if os.path.isdir(path):  # noqa: PTH112 - unlike Path.is_dir, this never raises
        raise InputError([Fault(f"'{path}' is a folder.", "Rename it, or write elsewhere.")])
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        probe = path.with_name(_scratch_name().ljust(len(os.fsencode(path.name)), "_"))
        probe.touch()
        probe.unlink()
    except OSError as error:
        found = f"'{path.name}' cannot be written in '{path.parent}': {error.strerror}."
        raise InputError([Fault(found, "Choose a folder that you may write to.")]) from error


def save(path: Path, content: bytes) -> Path:
    """Write the file, or 'name (2)' if it is open or protected. Returns where it went."""
    scratch = path.with_name(_scratch_name())
    others = (path.with_stem(f"{path.stem} ({number})") for number in range(2, 1000))
    try:
        with scratch.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        for target in itertools.chain([path], (other for other in others if not other.exists())):
            if not _in_use(target):
                try:
                    return scratch.replace(target)
                except PermissionError:  # how Windows says that the file is open
                    continue
        raise PermissionError(f"cannot write '{path}' under any name")
    finally:
        scratch.unlink(missing_ok=True)


def _in_use(path: Path) -> bool:
    """Excel and LibreOffice leave a marker beside a workbook while it is open."""
    markers = (f"~${path.name}", f".~lock.{path.name}#")
    if not path.exists():
        return False
    return not os.access(path, os.W_OK) or any(os.path.lexists(path.with_name(m)) for m in markers)


def _scratch_name() -> str:
    return f".cfl-{uuid.uuid4().hex[:12]}.tmp"
