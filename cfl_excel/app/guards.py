"""The checks that every request passes before it is routed, as in Jupyter Server.

Other users of this computer can reach the port, and any web page can make the browser send to it.
"""

import hmac
from collections.abc import Iterable
from typing import Any
from urllib.parse import parse_qs
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

_PAGE_POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
    "frame-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
)
# The brief carries its styles with it. It runs no script, and only the page may frame it.
BRIEF_POLICY = (
    "default-src 'none'; style-src 'unsafe-inline'; base-uri 'none'; form-action 'none'; "
    "frame-ancestors 'self'; sandbox"
)
_HEADERS = {
    "Content-Security-Policy": _PAGE_POLICY,
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Cache-Control": "no-store",
}
_NO_TOKEN = (
    "This address lacks the token of the app that is running. "
    "Use the whole address that 'cfl-excel app' printed, or start the app again."
)


class Guards:
    """Wraps the application. It refuses strangers, and adds the headers that every answer has."""

    def __init__(self, application: WSGIApplication, token: str, port: int) -> None:
        self._application = application
        self._token = token.encode()
        names = ("127.0.0.1", "localhost")
        # A browser leaves the default port out.
        self._hosts = {f"{name}:{port}" for name in names} | set(names if port == 80 else ())

    def __call__(self, request: WSGIEnvironment, start: StartResponse) -> Iterable[bytes]:
        """Answer one request."""

        def start_with_headers(status: str, headers: list[tuple[str, str]], *rest: Any) -> Any:
            return start(status, list((_HEADERS | dict(headers)).items()), *rest)

        if reason := self._reason_to_refuse(request):
            start_with_headers("403 Forbidden", [("Content-Type", "text/plain; charset=utf-8")])
            return [reason.encode()]
        return self._application(request, start_with_headers)

    def _reason_to_refuse(self, request: WSGIEnvironment) -> str:
        # A foreign name that resolves to this computer would otherwise count as our own origin.
        host = request.get("HTTP_HOST", "").lower()
        if host not in self._hosts:
            return "The app answers only at 127.0.0.1 and localhost."
        own_origin = f"http://{host}"
        is_foreign = request.get("HTTP_ORIGIN", own_origin).lower() != own_origin
        if is_foreign and request["REQUEST_METHOD"] != "GET":
            return "The app takes no requests from other pages."
        given = _token_in(request).encode(errors="replace")
        return "" if hmac.compare_digest(given, self._token) else _NO_TOKEN


def _token_in(request: WSGIEnvironment) -> str:
    """The header's. What the browser loads by itself can have none, and has it in its address.

    A cookie will not do, because the browser would send it to every port of this computer.
    """
    in_header: str = request.get("HTTP_X_TOKEN", "")
    path: str = request.get("PATH_INFO", "")
    if in_header or request["REQUEST_METHOD"] not in ("GET", "HEAD") or path.startswith("/api/"):
        return in_header
    if path.startswith("/static/"):
        return path.split("/")[2]
    query: str = request.get("QUERY_STRING", "")
    return parse_qs(query).get("token", [""])[0]
