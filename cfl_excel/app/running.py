"""The life of the app: from its address and its browser to Quit or Ctrl-C."""

import logging
import os
import sys
import threading
import time
import webbrowser
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext, redirect_stderr, redirect_stdout, suppress
from pathlib import Path

from cfl_excel.app.server import Server

# The page that forwards the browser is touched this often, as a sign that its app still runs.
_HEARTBEAT_SECONDS = 0.5
_SILENT_SECONDS = 3
_FORWARDING_PAGE = """<!doctype html>
<meta charset="utf-8">
<meta http-equiv="refresh" content="0;url={address}">
<title>cfl-excel</title>
<a href="{address}">Open cfl-excel</a>
"""


def run(path: Path | None, port: int, *, open_browser: bool, from_launcher: bool) -> None:
    """Serve until Quit or Ctrl-C. Raises `InputError` if the port cannot be had."""
    has_terminal = not from_launcher and sys.__stdout__ is not None
    # Each launcher has its own, as it may be for one workbook.
    last_launch = _own_folder() / f"open-{zlib.crc32(ascii(path).encode()):x}.html"
    # Whoever has closed the tab and clicks the launcher again wants their work back.
    if from_launcher and open_browser and _is_alive(last_launch):
        _show(last_launch)
        return
    output = nullcontext() if has_terminal else _output_to_log()
    with output, suppress(KeyboardInterrupt), Server(port) as server:
        if path:
            server.workspace.open_path(path.absolute())
        print(server.address, flush=True)
        print("To end the app, click Quit on its page, or press Ctrl-C.", file=sys.stderr)
        page = last_launch if from_launcher else server.scratch / "open.html"
        _wait_for_quit(server, page, open_browser)


def _wait_for_quit(server: Server, page: Path, open_browser: bool) -> None:
    """The browser gets a private file that forwards it, as anyone can read its command line."""
    page.write_text(_FORWARDING_PAGE.format(address=server.address), encoding="ascii")
    try:
        if open_browser:
            # Some browsers do not return until they are closed.
            threading.Thread(target=_show, args=[page], daemon=True).start()
        # Windows delivers Ctrl-C only between waits.
        while not server.quit_asked.wait(_HEARTBEAT_SECONDS):
            with suppress(OSError):
                os.utime(page)
    finally:
        with suppress(OSError):
            page.unlink()


def _show(page: Path) -> None:
    if not webbrowser.open(str(page) if sys.platform == "win32" else page.as_uri()):
        print("No browser could be started. Open the address above yourself.", file=sys.stderr)


def _is_alive(page: Path) -> bool:
    with suppress(OSError):
        return time.time() - page.stat().st_mtime < _SILENT_SECONDS
    return False


def _own_folder() -> Path:
    """Where each system wants a program's logs."""
    if sys.platform == "win32":
        return Path(os.environ.get("LOCALAPPDATA") or Path.home(), "cfl-excel")
    if sys.platform == "darwin":
        return Path.home() / "Library/Logs/cfl-excel"
    return Path(os.environ.get("XDG_STATE_HOME") or Path.home() / ".local/state", "cfl-excel")


@contextmanager
def _output_to_log() -> Iterator[None]:
    """Send all output, and any failure, to a new app.log. Only this user can read its folder."""
    _own_folder().mkdir(mode=0o700, parents=True, exist_ok=True)
    log = (_own_folder() / "app.log").open("w", buffering=1, encoding="utf-8", errors="replace")
    with log, redirect_stdout(log), redirect_stderr(log):
        try:
            yield
        except Exception:
            logging.getLogger("cfl_excel").exception("The app could not run.")
            raise
