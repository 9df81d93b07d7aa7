import errno
import os
import time
from contextlib import nullcontext
from pathlib import Path
from types import SimpleNamespace

import pytest

from cfl_excel import InputError, saving
from cfl_excel.saving import check_writable, save


@pytest.fixture
def target(tmp_path, monkeypatch):
    monkeypatch.setattr(time, "sleep", lambda seconds: None)
    path = tmp_path / "results.xlsx"
    path.write_bytes(b"old")
    return path


def refuse(monkeypatch, method, when):
    """Have a method of `Path` fail as it does on Windows while another program holds the file."""
    real = getattr(Path, method)

    def held(*paths, **options):
        if when(*paths):
            raise PermissionError
        return real(*paths, **options)

    monkeypatch.setattr(Path, method, held)


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def test_a_file_that_windows_holds_open_is_kept(target, monkeypatch):
    refuse(monkeypatch, "replace", lambda source, to: to == target)
    assert save(target, b"new").path.name == "results (2).xlsx"
    assert contents(target.parent) == {"results.xlsx": b"old", "results (2).xlsx": b"new"}


def test_a_file_to_keep_that_cannot_be_renamed_stays_where_it_is(target, monkeypatch):
    refuse(monkeypatch, "replace", lambda source, to: source == target)
    assert save(target, b"new", keep_old=True) == (target.with_stem("results (2)"), None)
    assert contents(target.parent) == {"results.xlsx": b"old", "results (2).xlsx": b"new"}


def test_a_brief_lock_is_waited_out(target, monkeypatch):
    pauses = []
    monkeypatch.setattr(time, "sleep", pauses.append)
    refuse(monkeypatch, "replace", lambda *_: sum(pauses) < 2)
    assert save(target, b"new").path == target
    assert contents(target.parent) == {"results.xlsx": b"new"}


def test_a_lasting_lock_on_new_files_loses_nothing(target, monkeypatch):
    refuse(monkeypatch, "replace", lambda *_: True)
    refuse(monkeypatch, "unlink", lambda _: True)
    check_writable(target)
    assert save(target, b"new").path.read_bytes() == b"new"
    assert target.read_bytes() == b"old"


@pytest.mark.parametrize("marker", ["~$results.xlsx", ".~lock.results.xlsx#"])
@pytest.mark.parametrize(
    ("platform", "hours", "replaced"),
    [("win32", 0, True), ("darwin", 8, False), ("darwin", 25, True)],
)
def test_a_marker_left_by_a_crash_does_not_block_the_name(
    target, monkeypatch, marker, platform, hours, replaced
):
    monkeypatch.setattr(saving, "sys", SimpleNamespace(platform=platform), raising=False)
    target.with_name(marker).touch()
    os.utime(target.with_name(marker), (time.time() - hours * 3600,) * 2)
    assert (save(target, b"new").path == target) is replaced


@pytest.mark.parametrize(
    ("name", "fits"), [("倉" * 35, True), ("倉" * 36, False), ("😀" * 18, False)]
)
def test_a_name_is_measured_as_windows_does(tmp_path, monkeypatch, name, fits):
    def touch(path, **_):
        if len(path.name.encode("utf-16-le")) > 2 * 40:
            raise OSError(errno.ENAMETOOLONG, "The name is too long")

    monkeypatch.setattr(Path, "touch", touch)
    with nullcontext() if fits else pytest.raises(InputError, match="too long"):
        check_writable(tmp_path / f"{name}.xlsx")


def test_a_failed_write_leaves_the_old_file_and_no_litter(tmp_path, monkeypatch):
    def full_disk(descriptor):
        raise OSError("No space left on device")

    target = tmp_path / "results.xlsx"
    target.write_bytes(b"old")
    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(OSError, match="No space"):
        save(target, b"new")
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [b"old"]
