"""Security headers. The page may load from, and talk to, this server alone."""

from __future__ import annotations

import functools

import flask
from dash import Dash

_POLICY = (
    "default-src 'self'",
    "style-src 'self' 'unsafe-inline'",  # Dash, Plotly, the grid and MathJax all write style elements
    "img-src 'self' data: blob:",  # Plotly exports an image by way of both
    "font-src 'self' data:",
    "object-src 'none'",
    "base-uri 'none'",
    "form-action 'self'",
    "frame-ancestors 'self'",
)
_HEADERS = {
    "Cache-Control": "no-store",
    "Permissions-Policy": "camera=(), geolocation=(), microphone=()",
    "Referrer-Policy": "no-referrer",  # a shared link's address is its only protection
    "X-Content-Type-Options": "nosniff",
    "X-Frame-Options": "SAMEORIGIN",
}


def add_security_headers(app: Dash) -> None:
    """Give every response the headers that its route has not set itself."""

    @functools.cache  # at the first response, when all inline callbacks are known
    def policy() -> str:
        return "; ".join([*_POLICY, " ".join(["script-src 'self'", *app.csp_hashes()])])

    @app.server.after_request
    def secure(response: flask.Response) -> flask.Response:
        headers = {**_HEADERS, "Content-Security-Policy": policy()}
        if "ETag" in response.headers:
            headers["Cache-Control"] = "no-cache"
        for name, value in headers.items():
            response.headers.setdefault(name, value)
        return response
