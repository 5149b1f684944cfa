"""The Dash application without pages or callbacks: everything about it that is HTTP."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from typing import Any

import flask
from dash import Dash
from dash.exceptions import DependencyException
from flask_compress import Compress
from werkzeug.exceptions import BadRequest, HTTPException, NotFound

from loadsched_core.machine import MB
from server import static_files
from server.backend import backend
from server.callback_requests import ValueShapes, check_callback_requests
from server.failures import explain, start_logging
from server.headers import add_security_headers
from server.jobs.choice import job_manager
from server.proxy import behind_proxy
from server.settings import settings
from server.shapes import StrictJson
from server.storage.contracts import StoreUnavailable, is_id
from server.visitors import with_visitor_cookie

_PAGE = """<!DOCTYPE html>
<html lang="en">
<head>{%metas%}<title>{%title%}</title>{%favicon%}{%css%}{%preload%}</head>
<body>
<noscript>The load scheduler needs JavaScript.</noscript>
{%app_entry%}{%config%}{%scripts%}{%renderer%}
</body>
</html>"""

# Dash adds its own table to every page.
_UNUSED_SCRIPTS = re.compile(r'<script src="[^"]*/dash/dash_table/[^"]*"></script>')

_routes = flask.Blueprint("service", __name__)


def _plain_text(text: str, status: int = 200) -> flask.Response:
    return flask.Response(text, status, mimetype="text/plain")


@_routes.get("/healthz")
def health() -> flask.Response:
    job_manager().board.check_store()
    return _plain_text("ok")


@_routes.get("/jobs/<job_id>")
def job_news(job_id: str) -> flask.Response:
    """For a browser that has lost Dash's own polling, to a reload or to a failed request."""
    if not is_id(job_id) or not job_manager().board.knows(job_id):
        job_manager().board.check_store()
        flask.abort(404)
    return flask.jsonify(job_manager().news(job_id))


@_routes.post("/jobs/<job_id>/stop")
def stop_job(job_id: str) -> flask.Response:
    """Only the browser that drew a job's id knows it."""
    if not is_id(job_id):
        flask.abort(404)
    job_manager().withdraw(job_id)
    return _plain_text("", 204)


@_routes.before_app_request
def _share_the_secret() -> None:
    """Dash signs job handles with it. Were two processes to differ, results would vanish."""
    flask.current_app.secret_key = settings().secret_key or backend().generated_secret()


@_routes.app_errorhandler(Exception)
def _failure(error: Exception) -> flask.Response | HTTPException:
    if isinstance(error, BadRequest):
        return _plain_text(str(error.description), 400)
    if isinstance(error, HTTPException):
        return error
    if isinstance(error, DependencyException):  # a script that Dash does not have
        return NotFound()
    return _plain_text(explain(error), 503 if isinstance(error, StoreUnavailable) else 500)


def _create_flask() -> flask.Flask:
    server = flask.Flask(__name__, static_folder=None)
    server.config["MAX_CONTENT_LENGTH"] = int(settings().max_request_mb * MB)
    server.wsgi_app = behind_proxy(server.wsgi_app, settings())  # type: ignore[method-assign, assignment]
    server.register_blueprint(_routes)
    Compress(server)
    server.register_blueprint(static_files.routes)
    server.json = StrictJson(server)
    server.after_request(with_visitor_cookie)
    return server


class _Dash(Dash):
    def interpolate_index(self, **parts: Any) -> str:  # type: ignore[override]
        return super().interpolate_index(**{**parts, "scripts": _UNUSED_SCRIPTS.sub("", parts["scripts"])})


def _preload(route: str) -> str:
    kind = 'as="script"' if route.endswith(".js") else 'as="fetch" crossorigin'
    return f'<link rel="preload" {kind} href="{settings().path_prefix}{route}">'


def create_dash(
    on_error: Callable[[Exception], None] | None = None,
    preloaded: Sequence[str] = (),
    shapes: ValueShapes | None = None,
) -> Dash:
    """`on_error` is called with any exception that escapes an ordinary callback.

    The browser asks for the `preloaded` routes while it still loads the scripts. A callback is not called
    with a value that does not fit its entry in `shapes`.
    """
    start_logging()
    app = _Dash(
        __name__,
        server=_create_flask(),  # type: ignore[arg-type]
        title="Load scheduler",
        update_title=None,
        index_string=_PAGE.replace("{%preload%}", "".join(map(_preload, preloaded))),
        meta_tags=[{"name": "viewport", "content": "width=device-width, initial-scale=1"}],
        include_pages_meta=False,
        assets_folder=str(static_files.ASSETS),
        assets_ignore=r"\.(css|js)$",  # they are served joined
        external_stylesheets=static_files.stylesheet_urls(for_dashboard=True),
        external_scripts=static_files.script_urls(for_dashboard=True),
        requests_pathname_prefix=settings().path_prefix,
        routes_pathname_prefix="/",
        suppress_callback_exceptions=True,
        background_callback_manager=job_manager(),
        on_error=on_error,
        add_log_handler=False,
        shared_storage=None,
        enable_mcp=False,
    )
    add_security_headers(app)
    check_callback_requests(app, shapes or {})
    return app
