"""A frozen run as a page of its own: served under a link, or as one self-contained report file."""

from __future__ import annotations

from collections.abc import Sequence
from importlib import resources
from typing import NamedTuple

from plotly.offline import get_plotlyjs

from loadsched_core.reporting.assumptions import load_table, settings_of
from loadsched_core.reporting.frozen import FrozenRun
from loadsched_core.reporting.rendering import render
from loadsched_core.reporting.traces import BUCKETS
from loadsched_core.reporting.view import view_of

_REPORT_BUCKETS = 4 * BUCKETS  # a report cannot fetch more detail when zoomed


class Site(NamedTuple):
    """Where a served page finds what it needs."""

    stylesheets: Sequence[str]
    scripts: Sequence[str]
    own_url: str
    edit_url: str


def shared_html(frozen: FrozenRun, site: Site) -> str:
    return _page(frozen, BUCKETS, site=site)


def report_html(frozen: FrozenRun) -> str:
    files = sorted(
        resources.files(__package__).joinpath("static").iterdir(),
        key=lambda each: (each.name != "theme.css", each.name),
    )
    css, js = (
        [each.read_text("utf-8") for each in files if each.name.endswith(ending)]
        for ending in (".css", ".js")
    )
    return _page(frozen, _REPORT_BUCKETS, site=None, css=css, js=[get_plotlyjs(), *js])


def _page(frozen: FrozenRun, buckets: int, **surroundings: object) -> str:
    scenario = frozen.result.scenario
    return render(
        "page.html",
        cover=frozen.cover,
        summary=frozen.headline.verdict,
        view=view_of(frozen.result, frozen.headline, buckets),
        loads=load_table(scenario),
        settings=settings_of(scenario),
        **surroundings,
    )
