"""The web server, on this computer alone."""

import errno
import logging
import secrets
import socket
import sys
import threading
from contextlib import ExitStack
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, Self

from waitress import wasyncore
from waitress.server import create_server

from cfl_excel.app.guards import Guards
from cfl_excel.app.routes import LARGEST_REQUEST, make_application
from cfl_excel.interactive.workspace import Workspace
from cfl_excel.model.errors import Fault, InputError

_LOOPBACK = "127.0.0.1"
# A browser opens six connections at most, and a proof may hold one for long.
_THREADS = 8


class Server:
    """Serves inside a `with` block. Its end stops all work, and deletes the temporary files."""

    def __init__(self, port: int = 0) -> None:
        self._socket = _bound_socket(port)
        self.port: int = self._socket.getsockname()[1]
        self.token = secrets.token_urlsafe(32)
        self.address = f"http://{_LOOPBACK}:{self.port}/?token={self.token}"
        self.quit_asked = threading.Event()
        self._to_undo = ExitStack()
        folder = TemporaryDirectory(prefix="cfl-excel-app-", ignore_cleanup_errors=True)
        # Only this user can read it.
        self.scratch = Path(self._to_undo.enter_context(folder))
        self.workspace = Workspace(self.scratch)
        self._to_undo.callback(self.workspace.close)

    def __enter__(self) -> Self:
        logging.getLogger("waitress.queue").setLevel(logging.ERROR)
        routes = make_application(self.workspace, self.token, self.quit_asked.set)
        connections: dict[int, Any] = {}
        server: Any = create_server(
            Guards(routes, self.token, self.port),
            map=connections,
            sockets=[self._socket],
            threads=_THREADS,
            max_request_body_size=LARGEST_REQUEST,
            ident="cfl-excel",
        )
        thread = threading.Thread(target=server.run, daemon=True)

        def stop_serving() -> None:
            self.workspace.end_scoring()
            server.task_dispatcher.shutdown(timeout=1)
            # Only the server's own thread may close its sockets. With none left, its loop ends.
            server.trigger.pull_trigger(lambda: wasyncore.close_all(connections))
            thread.join(timeout=2)

        thread.start()
        self._to_undo.callback(stop_serving)
        return self

    def __exit__(self, *_: object) -> None:
        self._to_undo.close()


def _bound_socket(port: int) -> socket.socket:
    listener = socket.socket()
    if sys.platform == "win32":
        # Without this, a second server could bind the same port and take our requests.
        listener.setsockopt(socket.SOL_SOCKET, socket.SO_EXCLUSIVEADDRUSE, 1)
    else:
        # Here it only lets a restart have the port at once.
        listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
    try:
        listener.bind((_LOOPBACK, port))
        listener.listen()
    except OSError as error:
        listener.close()
        why = "is in use" if error.errno == errno.EADDRINUSE else "is in use or reserved"
        remedy = "Give another --port, or leave the option out to get a free one."
        raise InputError([Fault(f"Port {port} {why}.", remedy)]) from None
    return listener
