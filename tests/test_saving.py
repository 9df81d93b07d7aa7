import os
from pathlib import Path

import pytest

from cfl_excel.saving import save


def test_a_file_that_windows_holds_open_is_kept(tmp_path, monkeypatch):
    target, real_replace = tmp_path / "results.xlsx", Path.replace
    target.write_bytes(b"old")

    def refuse_target(self, to):
        if to == target:
            raise PermissionError
        return real_replace(self, to)

    monkeypatch.setattr(Path, "replace", refuse_target)
    assert save(target, b"new") == tmp_path / "results (2).xlsx"
    assert {path.read_bytes() for path in tmp_path.iterdir()} == {b"old", b"new"}


def test_a_failed_write_leaves_the_old_file_and_no_litter(tmp_path, monkeypatch):
    def full_disk(descriptor):
        raise OSError("No space left on device")

    target = tmp_path / "results.xlsx"
    target.write_bytes(b"old")
    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(OSError, match="No space"):
        save(target, b"new")
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [b"old"]
