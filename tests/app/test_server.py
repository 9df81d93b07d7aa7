"""The guards and the command, against a server that each test module starts on loopback."""

import configparser
import json
import mimetypes
import os
import signal
import subprocess
import sys
from http.client import HTTPConnection
from pathlib import Path
from types import SimpleNamespace
from urllib.parse import parse_qs, urlsplit

import pytest

from cfl_excel import InputError
from cfl_excel.app import running
from cfl_excel.app.routes import LARGEST_REQUEST, make_application
from cfl_excel.app.server import Server
from cfl_excel.app.shortcut import make_shortcut

on_posix = pytest.mark.skipif(sys.platform == "win32", reason="needs signals and file modes")


@pytest.fixture(scope="module")
def server():
    with Server() as started:
        yield started


def ask(server, path, method="GET", body=None, token=True, **headers):
    headers = {name.replace("_", "-"): value for name, value in headers.items()}
    if token:
        headers["X-Token"] = server.token if token is True else token
    if body is not None:
        headers["Content-Type"], body = "application/json", json.dumps(body)
    connection = HTTPConnection("127.0.0.1", server.port, timeout=60)
    connection.request(method, path, body, headers)
    response = connection.getresponse()
    answer = SimpleNamespace(status=response.status, headers=response.headers, body=response.read())
    connection.close()
    return answer


def test_it_listens_on_loopback_only(server):
    assert server._socket.getsockname()[0] == "127.0.0.1"


def test_every_route_and_any_other_path_needs_the_token(server):
    rules = list(make_application(server.workspace, "", print).url_map.iter_rules())
    asked = [(rule.rule, "POST" if "POST" in rule.methods else "GET") for rule in rules]
    assert len(asked) > 15
    for path, method in [*asked, ("/nowhere", "GET"), ("/static/", "GET"), ("/", "OPTIONS")]:
        for token in (False, "wrong", "\xe9"):
            answer = ask(server, path, method, token=token)
            assert answer.status == 403 and server.token.encode() not in answer.body
    assert not server.quit_asked.is_set()


def test_the_token_counts_in_an_address_only_for_pages_and_never_in_a_cookie(server):
    page = ask(server, f"/?token={server.token}", token=False)
    assert page.status == 200 and "Set-Cookie" not in page.headers
    assert ask(server, f"/api/status?token={server.token}", token=False).status == 403
    assert ask(server, f"/api/stop?token={server.token}", "POST", token=False).status == 403
    assert ask(server, "/", token=False, Cookie=f"token={server.token}").status == 403


@pytest.mark.parametrize("host", ["foreign.invalid:{}", "127.0.0.1.invalid:{}", "127.0.0.1", ""])
def test_a_foreign_host_header_is_refused_before_routing(server, host):
    for path in ("/api/status", "/nowhere"):
        assert ask(server, path, Host=host.format(server.port)).status == 403
    assert ask(server, "/api/status", Host=f"localhost:{server.port}").status == 200


@pytest.mark.parametrize("origin", ["http://foreign.invalid", "null", "http://127.0.0.1:1"])
def test_a_foreign_origin_header_is_refused_on_anything_but_get(server, origin):
    for method in ("POST", "PUT", "OPTIONS"):
        assert ask(server, "/api/stop", method, Origin=origin).status == 403
    assert "Access-Control-Allow-Origin" not in ask(server, "/api/status", Origin=origin).headers
    assert ask(server, "/api/stop", "POST", Origin=f"http://127.0.0.1:{server.port}").status == 200


def test_every_answer_has_a_policy_that_allows_nothing_foreign_or_inline(server):
    for answer in (ask(server, "/"), ask(server, "/", token=False), ask(server, "/nowhere")):
        policy = answer.headers["Content-Security-Policy"]
        assert "default-src 'none'" in policy and "unsafe" not in policy and "http" not in policy
        assert answer.headers["X-Content-Type-Options"] == "nosniff"


def test_scripts_and_styles_have_their_types_whatever_the_system_says(server, monkeypatch):
    monkeypatch.setattr(mimetypes, "guess_type", lambda *_, **__: ("text/plain", None))
    for name, kind in (("main.js", "text/javascript"), ("styles/base.css", "text/css")):
        answer = ask(server, f"/static/{server.token}/{name}", token=False)
        assert (answer.status, answer.headers.get_content_type()) == (200, kind)


def test_no_route_takes_a_path(server, saved):
    path = str(saved("tiny"))
    assert ask(server, "/api/open/sample", "POST", {"name": path}).status == 400
    assert ask(server, "/api/open/again", "POST", {"path": path}).status >= 400
    assert ask(server, f"/static/{server.token}/../../report/templates/report.js").status == 404
    assert json.loads(ask(server, "/api/status").body)["input"] is None


def test_an_upload_over_the_readers_limit_is_refused_unread(server):
    too_long = str(LARGEST_REQUEST + 1)
    assert ask(server, "/api/open/upload", "POST", Content_Length=too_long).status == 413


def test_a_failure_is_put_into_words_and_the_server_lives_on(server, monkeypatch):
    monkeypatch.setattr(server.workspace, "explored", lambda: 1 / 0)
    answer = ask(server, "/api/solve", "POST")
    assert answer.status == 500 and b"your workbook is unchanged" in answer.body
    assert ask(server, "/api/status").status == 200


def test_a_port_in_use_gets_a_clear_message(server):
    with pytest.raises(InputError, match=f"Port {server.port} is in use"):
        Server(server.port)


@pytest.fixture
def home(tmp_path, monkeypatch):
    for name in ("HOME", "USERPROFILE", "LOCALAPPDATA", "XDG_STATE_HOME", "XDG_CONFIG_HOME"):
        monkeypatch.setenv(name, str(tmp_path))
    return tmp_path


def test_a_launch_logs_to_a_file_and_keeps_the_token_from_the_browsers_command(home, monkeypatch):
    opened, private = [], home / "cfl-excel"

    def launch():
        running.run(home / "missing.xlsx", 0, open_browser=True, from_launcher=True)

    def browser(address):
        opened.append(address)
        if len(opened) == 1:
            printed = (private / "app.log").read_text().splitlines()[0]
            assert printed in next(private.glob("*.html")).read_text()
            launch()  # a second click finds the first
            ask(at(printed), "/api/quit", "POST")
        return True

    monkeypatch.setattr(running.webbrowser, "open", browser)
    launch()
    assert opened[0] == opened[1] and opened[0].endswith(".html") and "token" not in opened[0]
    assert [path.name for path in private.iterdir()] == ["app.log"]


def at(address):
    parts = urlsplit(address.strip())
    assert parts.hostname == "127.0.0.1"
    return SimpleNamespace(port=parts.port, token=parse_qs(parts.query)["token"][0])


@on_posix
@pytest.mark.slow
def test_ctrl_c_ends_the_server_and_its_workers_and_leaves_no_files(saved, tmp_path):
    temporary = tmp_path / "temporary"
    temporary.mkdir()
    with subprocess.Popen(
        [sys.executable, "-m", "cfl_excel", "app", saved("france"), "--no-browser"],
        env=os.environ | {"TMPDIR": str(temporary), "PYTHONPATH": str(Path(__file__).parents[2])},
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as app:
        try:
            assert ask(at(app.stdout.readline()), "/api/solve", "POST").status == 200
            assert any(temporary.iterdir())
            app.send_signal(signal.SIGINT)
            # The pipes close only when every worker has ended too.
            _, messages = app.communicate(timeout=60)
        finally:
            app.kill()
    assert (app.returncode, list(temporary.iterdir())) == (0, [])
    assert "Traceback" not in messages


@pytest.mark.skipif(sys.platform != "linux", reason="it is Linux's launcher")
def test_the_launcher_replaces_only_its_own_kind(home):
    entry = configparser.ConfigParser(interpolation=None)
    entry.read(make_shortcut(home / '50% "plan".xlsx'))
    assert entry["Desktop Entry"]["Exec"].endswith(r'/50%% \\"plan\\".xlsx"')
    launcher = make_shortcut()
    assert launcher == make_shortcut() and os.access(launcher, os.X_OK)
    launcher.write_text("mine")
    with pytest.raises(InputError, match="already exists"):
        make_shortcut()


@on_posix
def test_the_launcher_of_macos_is_an_application(home, monkeypatch):
    monkeypatch.setattr(sys, "platform", "darwin")
    script = make_shortcut() / "Contents/MacOS/cfl-excel"
    assert "-m cfl_excel app --from-launcher" in script.read_text() and os.access(script, os.X_OK)
