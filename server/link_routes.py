"""The read-only page of a shared link, `/r/<id>`."""

from __future__ import annotations

import flask

from loadsched_core import InputError
from loadsched_core.reporting.frozen import Cover
from loadsched_core.reporting.page import Site, report_html, shared_html
from loadsched_core.reporting.rendering import render
from server import static_files
from server.links import opened_link
from server.run_routes import attachment, run_routes
from server.settings import settings
from server.storage.contracts import StoreUnavailable


def link_routes() -> flask.Blueprint:
    routes = run_routes("r", lambda link_id: opened_link(link_id).result)
    routes.add_url_rule("", "page", _page)
    routes.add_url_rule("/files/report.html", "report", _report)
    return routes


def _page(run_id: str) -> tuple[str, int]:
    home = settings().path_prefix
    site = Site(
        static_files.stylesheet_urls(),
        static_files.script_urls(),
        f"{home}r/{run_id}",
        f"{home}?open={run_id}",
    )
    try:
        return shared_html(opened_link(run_id), site), 200
    except InputError as error:
        cover = Cover("This link cannot be opened")
        page = render("missing.html", cover=cover, summary=str(error), site=site._replace(edit_url=home))
        return page, 503 if isinstance(error, StoreUnavailable) else 404


def _report(run_id: str) -> flask.Response:
    """With the author's title and notes."""
    frozen = opened_link(run_id)
    return attachment(report_html(frozen), "text/html", frozen.cover.title, "report.html")
