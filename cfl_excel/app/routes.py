"""The page, its static files, and a route for each thing that it can ask of the workspace."""

import json
import logging
from collections.abc import Callable
from functools import partial
from pathlib import PurePosixPath
from typing import Any

from flask import Blueprint, Flask, Response, abort, render_template, request, send_from_directory
from markupsafe import Markup
from werkzeug.exceptions import HTTPException

from cfl_excel.app.guards import BRIEF_POLICY
from cfl_excel.interactive import downloads
from cfl_excel.interactive.answers import Answers
from cfl_excel.interactive.views import failures
from cfl_excel.interactive.views.data import Data
from cfl_excel.interactive.views.workbook import LARGEST_UPLOAD, samples
from cfl_excel.interactive.workspace import Workspace
from cfl_excel.model.errors import InputError

_log = logging.getLogger("cfl_excel")
# Windows' registry can give other types, and a browser runs no module that has the wrong one.
_TYPES = {".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml"}
# With room for the form around the files.
LARGEST_REQUEST = LARGEST_UPLOAD + 1_000_000


def make_application(workspace: Workspace, token: str, on_quit: Callable[[], None]) -> Flask:
    """All the routes. They trust their callers, so wrap them in `Guards`."""
    application = Flask("cfl_excel.app", static_folder=None)
    application.config["MAX_CONTENT_LENGTH"] = LARGEST_REQUEST
    application.register_blueprint(_pages(workspace, token))
    for routes in (_views(workspace), _commands(workspace, on_quit), _files(workspace)):
        application.register_blueprint(routes, url_prefix="/api")
    application.register_error_handler(Exception, _failure)
    return application


def _pages(workspace: Workspace, token: str) -> Blueprint:
    routes = Blueprint("pages", __name__)

    @routes.get("/")
    def page() -> str:
        setup = {"token": token, "samples": samples(), "largest_upload": LARGEST_UPLOAD}
        return render_template("page.html", static=f"/static/{token}", setup=json.dumps(setup))

    @routes.get("/brief")
    def brief() -> tuple[str, dict[str, str]]:
        html, css = map(Markup, downloads.brief(workspace))
        page = render_template("brief.html", brief=html, stylesheet=css)
        return page, {"Content-Security-Policy": BRIEF_POLICY}

    @routes.get("/static/<_token>/<path:name>")
    def static(_token: str, name: str) -> Response:
        content_type = _TYPES.get(PurePosixPath(name).suffix) or abort(404)
        return send_from_directory("static", name, mimetype=content_type)

    return routes


def _views(workspace: Workspace) -> Blueprint:
    def answers() -> Answers:
        return Answers(workspace, prove="prove" in request.args)

    views: dict[str, Callable[..., Data]] = {
        "/status": workspace.status,
        "/workbook": workspace.workbook,
        "/controls": lambda: workspace.controls(request.args.get("market", "")),
        "/what-if": lambda: answers().what_if(),
        "/customers/<int:index>": workspace.customer,
        "/best-so-far": lambda: answers().best_so_far(),
        "/comparison": lambda: answers().comparison(),
    }
    routes = Blueprint("views", __name__)
    for rule, view in views.items():
        routes.add_url_rule(rule, rule, view)
    return routes


def _commands(workspace: Workspace, on_quit: Callable[[], None]) -> Blueprint:
    def upload() -> None:
        files = [(file.filename or "", file.stream) for file in request.files.getlist("files")]
        workspace.open_upload(files, request.form.get("folder", ""))

    commands: dict[str, Callable[..., str | None]] = {
        "/open/upload": upload,
        "/open/sample": workspace.open_sample,
        "/open/again": workspace.open_again,
        "/solve": workspace.solve,
        "/search": workspace.search,
        "/evaluate": workspace.evaluate,
        "/stop": workspace.stop,
        "/act": workspace.act,
    }

    def carry_out(command: Callable[..., str | None]) -> Data:
        arguments: dict[str, Any] = request.get_json() if request.is_json else {}
        return {"remark": command(**arguments), "status": workspace.status()}

    routes = Blueprint("commands", __name__)
    for rule, command in commands.items():
        routes.add_url_rule(rule, rule, partial(carry_out, command), methods=["POST"])

    @routes.post("/quit")
    def quit_app() -> Response:
        response = Response("{}", mimetype="application/json")
        response.call_on_close(on_quit)
        return response

    return routes


def _files(workspace: Workspace) -> Blueprint:
    files: dict[str, Callable[[], downloads.Download]] = {
        "template-costs": lambda: downloads.template("costs"),
        "template-profits": lambda: downloads.template("profits"),
        "sample": lambda: downloads.sample(workspace),
        "report": lambda: downloads.report(workspace.solved),
        "results": lambda: downloads.results(workspace.solved),
        "plan-report": lambda: downloads.report(workspace.evaluated),
        "plan-results": lambda: downloads.results(workspace.evaluated),
        "copy": lambda: downloads.copy(workspace),
    }
    routes = Blueprint("files", __name__)

    @routes.get("/files/<kind>")
    def file(kind: str) -> Response:
        name, content, notes = (files.get(kind) or abort(404))()
        about = json.dumps({"name": name, "notes": notes})
        headers = {"X-File": about, "Content-Disposition": "attachment"}
        return Response(content, mimetype="application/octet-stream", headers=headers)

    return routes


def _failure(error: Exception) -> tuple[Data, int]:
    """Whatever goes wrong, the page gets words for it, and the server goes on."""
    if isinstance(error, HTTPException):
        fault = {"where": "", "found": error.description, "remedy": ""}
        return {"faults": [fault]}, error.code or 500
    if not isinstance(error, InputError):
        _log.error("A request failed.", exc_info=error)
    return {"faults": failures.of_error(error)}, 400 if isinstance(error, InputError) else 500
