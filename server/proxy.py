"""Serving behind a reverse proxy: the path prefix, and the visitor's own address."""

from __future__ import annotations

from collections.abc import Iterable
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

import flask
from werkzeug.middleware.proxy_fix import ProxyFix

from server.settings import Settings


def behind_proxy(application: WSGIApplication, settings: Settings) -> WSGIApplication:
    """Mount the application at the prefix, whether or not the proxy strips that from the path."""
    mount = settings.path_prefix.rstrip("/")

    def mounted(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        path = environ.get("PATH_INFO", "")
        if f"{path}/".startswith(settings.path_prefix):
            environ["PATH_INFO"] = path.removeprefix(mount) or "/"
        environ["SCRIPT_NAME"] = mount
        return application(environ, start_response)

    return ProxyFix(mounted, x_for=settings.proxies, x_proto=min(settings.proxies, 1))


def visitor_address() -> str:
    """Where the current request comes from, as far as the trusted proxies can tell."""
    return flask.request.remote_addr or "unknown"
