"""A launcher on the desktop, which starts the app with no terminal."""

import os
import plistlib
import re
import shlex
import sys
from contextlib import suppress
from pathlib import Path

from cfl_excel.model.errors import Fault, InputError

_NAME = "cfl-excel"
_ABOUT = "Where to open distribution centres when a competitor will respond"
_OWN_OPTION = "--from-launcher"
_STATIC = Path(__file__).with_name("static")


def make_shortcut(plan: Path | None = None) -> Path:
    """Write the launcher, for one workbook if that is given, and return its path."""
    arguments = ["-m", "cfl_excel", "app", _OWN_OPTION, *([str(plan.absolute())] if plan else [])]
    name = f"{_NAME} {plan.absolute().stem}" if plan else _NAME
    if sys.platform == "win32":
        from cfl_excel.app import windows_links

        link = _free(windows_links.desktop() / f"{name}.lnk")
        # pythonw has no console window.
        program = Path(sys.executable).with_name("pythonw.exe")
        windows_links.write(link, program, arguments, _ABOUT, _STATIC / "icon.ico")
        return link
    write = _application_bundle if sys.platform == "darwin" else _desktop_entry
    return write(name, [sys.executable, *arguments])


def _application_bundle(name: str, command: list[str]) -> Path:
    bundle = Path.home() / "Desktop" / f"{name}.app"
    script = bundle / "Contents" / "MacOS" / _NAME
    _free(script if script.exists() else bundle)
    # In the background, or a second click would do nothing while the app runs.
    _write_program(script, f"#!/bin/sh\n{shlex.join(command)} >/dev/null 2>&1 &\n")
    facts = {"CFBundleName": name, "CFBundleExecutable": _NAME, "CFBundlePackageType": "APPL"}
    (bundle / "Contents" / "Info.plist").write_bytes(plistlib.dumps(facts))
    return bundle


def _desktop_entry(name: str, command: list[str]) -> Path:
    """As freedesktop.org's Desktop Entry Specification has it."""
    entry = _free(_linux_desktop() / f"{name}.desktop")
    # An argument is escaped once for its quotes, and once more as a value in this file.
    quoted = ('"' + re.sub(r'["`$\\]', r"\\\g<0>", word) + '"' for word in command)
    line = " ".join(quoted).replace("\\", "\\\\").replace("%", "%%")
    keys = {"Type": "Application", "Name": name, "Comment": _ABOUT, "Exec": line}
    keys |= {"Icon": str(_STATIC / "icon.svg"), "Terminal": "false"}
    lines = (f"{key}={value}".replace("\n", "\\n") for key, value in keys.items())
    _write_program(entry, "\n".join(["[Desktop Entry]", *lines, ""]))
    return entry


def _linux_desktop() -> Path:
    """Its name depends on the user's language."""
    settings = Path(os.environ.get("XDG_CONFIG_HOME") or Path.home() / ".config", "user-dirs.dirs")
    with suppress(OSError):
        if found := re.search(r'^XDG_DESKTOP_DIR="(.+)"', settings.read_text("utf-8"), re.M):
            return Path(found[1].replace("$HOME", str(Path.home())))
    return Path.home() / "Desktop"


def _write_program(path: Path, text: str) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, encoding="utf-8")
    path.chmod(0o755)


def _free(path: Path) -> Path:
    """The path, if nothing is there but an earlier launcher of ours."""
    content = path.read_bytes() if path.is_file() else b""
    is_ours = any(_OWN_OPTION.encode(encoding) in content for encoding in ("ascii", "utf-16-le"))
    if path.exists() and not is_ours:
        raise InputError([Fault(f"'{path}' already exists.", "Rename it, and try again.")])
    return path
