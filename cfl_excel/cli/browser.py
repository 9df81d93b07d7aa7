"""Opening the report, for `--show`."""

import os
import sys
import webbrowser
from pathlib import Path

_STDOUT, _STDERR = 1, 2


def show_in_browser(report: Path) -> None:
    """Open the page in the default browser, or say that there is none."""
    # Windows opens the path itself, and macOS needs a URI.
    address = str(report.absolute()) if sys.platform == "win32" else report.absolute().as_uri()
    # A browser inherits standard output, and would add its chatter to the JSON.
    sys.stdout.flush()
    kept = os.dup(_STDOUT)
    try:
        os.dup2(_STDERR, _STDOUT)
        opened = webbrowser.open(address)
    finally:
        os.dup2(kept, _STDOUT)
        os.close(kept)
    if not opened:
        print("Note: No browser could be started. Open the report yourself.", file=sys.stderr)
