"""Starts the app on Windows as a planner would, solves a workbook in it, and quits.

    python .ci/app_on_windows.py WORKBOOK

It does so twice: with cfl-excel.exe in a console, and from the desktop's launcher, under pythonw.
The launcher is real, and is removed afterwards.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from urllib.parse import parse_qs, urlsplit
from urllib.request import ProxyHandler, Request, build_opener

PATIENCE_SECONDS = 180
PROGRAM = Path(sys.prefix, "Scripts", "cfl-excel.exe")


def wait_for(look, complaint):
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not (found := look()):
        if time.monotonic() > deadline:
            sys.exit(complaint)
        time.sleep(0.2)
    return found


def solve_and_quit(address):
    parts = urlsplit(address.strip())
    token = parse_qs(parts.query)["token"][0]

    def ask(path, method="GET"):
        url = f"http://127.0.0.1:{parts.port}{path}"
        request = Request(url, method=method, headers={"X-Token": token})
        return build_opener(ProxyHandler({})).open(request, timeout=PATIENCE_SECONDS)

    if ask(f"/static/{token}/main.js").headers.get_content_type() != "text/javascript":
        sys.exit("The page's script has the wrong type.")
    ask("/api/solve", "POST")
    job = wait_for(lambda: json.load(ask("/api/status"))["last_job"], "The solve did not end.")
    if job["faults"]:
        sys.exit(f"The solve failed: {job['faults']}")
    if not json.load(ask("/api/what-if?prove"))["proven"]:
        sys.exit("The what-if is not proven.")
    if b"</html>" not in ask("/api/files/report").read():
        sys.exit("The report is not whole.")
    ask("/api/quit", "POST")


def in_console(workbook):
    command = [PROGRAM, "app", workbook, "--no-browser"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as app:
        try:
            solve_and_quit(app.stdout.readline())
            if code := app.wait(PATIENCE_SECONDS):
                sys.exit(f"The app ended with code {code}.")
        finally:
            app.kill()


def from_launcher(workbook, folder):
    said = subprocess.check_output([PROGRAM, "app", workbook, "--shortcut"], text=True)
    launcher, log = Path(said.strip().split(" launcher ")[1]), folder / "cfl-excel" / "app.log"
    try:
        os.startfile(launcher, arguments="--no-browser")
        solve_and_quit(wait_for(lambda: first_line(log), "The launcher started nothing."))
    finally:
        launcher.unlink()


def first_line(log):
    text = log.read_text(encoding="utf-8") if log.exists() else ""
    return text.partition("\n")[0] if "\n" in text else ""


def main(workbook):
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as name:
        folder = Path(name)
        os.environ.update(LOCALAPPDATA=name, TMP=name, TEMP=name)
        in_console(workbook)
        from_launcher(workbook, folder)
        wait_for(lambda: not list(folder.glob("cfl-excel-app-*")), "Temporary files are left.")
    print("The app solved and quit, from a console and from its launcher.")


if __name__ == "__main__":
    main(*sys.argv[1:])
