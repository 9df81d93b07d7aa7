"""The workbook that is open: a private snapshot of it, what reading gave, and a watch on it."""

import os
import re
import shutil
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from tempfile import mkdtemp
from typing import IO

from cfl_excel.interactive.views.failures import faults_of
from cfl_excel.model.errors import Fault, InputError
from cfl_excel.model.problem import Problem
from cfl_excel.samples import SAMPLES, sample_bytes
from cfl_excel.workbook.files.delimited.folder import folder_name, sheet_files
from cfl_excel.workbook.files.grid import refusal
from cfl_excel.workbook.files.opening import file_content
from cfl_excel.workbook.reader import open_input, read_workbook
from cfl_excel.workbook.reading.assembly import read_tables
from cfl_excel.workbook.reading.tables.sheets import is_wanted

_NOT_IN_A_NAME = re.compile(r'[\x00-\x1f<>:"|?*\ud800-\udfff]')
_WINDOWS_DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d) *(\.|$)", re.IGNORECASE)
_LONGEST_NAME_BYTES = 200

# The name, size and time of change of each file.
_Stamp = tuple[tuple[str, int, int], ...]


@dataclass(frozen=True)
class Input:
    """A workbook or a folder of CSV files, as it was when it was read."""

    # It has the original's name, in a folder of its own.
    snapshot: Path
    # None if there are faults.
    problem: Problem | None
    faults: tuple[Fault, ...] = ()
    # What could be read in spite of the faults. Only its places are to be trusted.
    draft: Problem | None = None
    is_sample: bool = False

    def discard(self) -> None:
        """Delete the snapshot."""
        shutil.rmtree(self.snapshot.parent, ignore_errors=True)


def from_path(path: Path, scratch: Path) -> Input:
    """Read what is at the path, by way of a snapshot in the folder `scratch`."""
    snapshot = _new_path(scratch, folder_name(path))
    try:
        if os.path.isdir(path):  # noqa: PTH112 - unlike Path.is_dir, this never raises
            snapshot.mkdir()
            for file in sheet_files(path, is_wanted).values():
                (snapshot / file.name).write_bytes(file_content(file))
        else:
            snapshot.write_bytes(file_content(path))
    except (InputError, OSError) as error:
        return Input(snapshot, None, faults_of(error))
    return _read(snapshot)


def from_upload(files: Sequence[tuple[str, IO[bytes]]], folder: str, scratch: Path) -> Input:
    """Read one workbook. Several files, or any with a folder's name, are a folder of CSV files."""
    if not files:
        raise refusal("No file arrived.", "Choose a workbook, or a folder of CSV files.")
    is_folder = bool(folder) or len(files) > 1
    snapshot = _new_path(scratch, (folder or "CSV files") if is_folder else files[0][0])
    if is_folder:
        snapshot.mkdir()
    for name, content in files:
        with (snapshot / _plain_name(name) if is_folder else snapshot).open("wb") as file:
            shutil.copyfileobj(content, file)
    return _read(snapshot)


def from_sample(name: str, scratch: Path) -> Input:
    """Read one of the samples."""
    if name not in SAMPLES:
        raise refusal(f"There is no sample '{name}'.", f"Choose one of: {', '.join(SAMPLES)}.")
    snapshot = _new_path(scratch, f"{name}.xlsx")
    snapshot.write_bytes(sample_bytes(name))
    return replace(_read(snapshot), is_sample=True)


def _new_path(scratch: Path, name: str) -> Path:
    return Path(mkdtemp(dir=scratch), _plain_name(name))


def _plain_name(name: str) -> str:
    """A name that leads to no other folder, and that every system accepts."""
    name = _NOT_IN_A_NAME.sub("_", re.split(r"[/\\]", name)[-1]).rstrip(". ")
    name = name.encode()[-_LONGEST_NAME_BYTES:].decode(errors="ignore")
    return f"_{name}" if _WINDOWS_DEVICE.match(name) else name or "plan"


def _read(snapshot: Path) -> Input:
    try:
        return Input(snapshot, read_workbook(snapshot))
    except Exception as error:
        # A message may give the path, and the snapshot's folder would mean nothing to the planner.
        private = f"{snapshot.parent}{os.sep}"
        faults = tuple(_without(private, fault) for fault in faults_of(error))
    with suppress(Exception):  # the faults are known, and only the map is at stake
        return Input(snapshot, None, faults, read_tables(open_input(snapshot), {}).problem)
    return Input(snapshot, None, faults)


def _without(text: str, fault: Fault) -> Fault:
    return replace(fault, found=fault.found.replace(text, ""))


class Watch:
    """Tells when a file, or any in a folder, has been saved since the watch began."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._at_start = self._last_seen = self._stamp()

    def has_changed(self) -> bool:
        """Excel saves in several steps, so a change counts once two looks have found it alike."""
        before, self._last_seen = self._last_seen, self._stamp()
        return before == self._last_seen and before not in ((), self._at_start)

    def _stamp(self) -> _Stamp:
        with suppress(OSError, ValueError):
            files = (
                sheet_files(self.path, is_wanted).values() if self.path.is_dir() else [self.path]
            )
            return tuple((f.name, f.stat().st_size, f.stat().st_mtime_ns) for f in files)
        return ()
