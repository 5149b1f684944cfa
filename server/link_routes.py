"""The read-only page of a shared link, `/r/<id>`."""

from __future__ import annotations

import flask

from loadsched_core import InputError
from loadsched_core.reporting.pages.frozen import Cover, FrozenStudy
from loadsched_core.reporting.pages.page import Site, shared_html
from loadsched_core.reporting.rendering import render
from server import static_files
from server.links import opened, opened_run
from server.run_routes import run_routes
from server.settings import settings
from server.storage.contracts import StoreUnavailable
from server.study_routes import report_file, table_file

_PAGE_OF = {"comparison": "compare", "spread": "compare", "sweep": "sweep", "sizing": "size"}


def link_routes() -> flask.Blueprint:
    routes = run_routes("r", lambda link_id: opened_run(link_id).result)
    routes.add_url_rule("", "page", _page)
    routes.add_url_rule("/files/report.html", "report", lambda run_id: report_file(opened(run_id)))
    routes.add_url_rule("/files/study.csv", "table", lambda run_id: table_file(opened(run_id)))
    return routes


def _page(run_id: str) -> tuple[str, int]:
    home = settings().path_prefix
    site = Site(static_files.stylesheet_urls(), static_files.script_urls(), f"{home}r/{run_id}", home)
    try:
        frozen = opened(run_id)
    except InputError as error:
        page = render(
            "missing.html", cover=Cover("This link cannot be opened"), summary=str(error), site=site
        )
        return page, 503 if isinstance(error, StoreUnavailable) else 404
    page = _PAGE_OF[frozen.study.kind] if isinstance(frozen, FrozenStudy) else ""
    return shared_html(frozen, site._replace(edit_url=f"{home}{page}?open={run_id}")), 200
