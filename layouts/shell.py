"""The frame around all pages. Every page stays mounted, so that changing page loses nothing."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from dash import dcc, get_relative_path, html
from dash.development.base_component import Component

from layouts import ids
from layouts.controls import attributes, button
from layouts.explore import explore_page
from layouts.inputs import inputs
from layouts.job import failure_notice
from layouts.learn import learn_page
from layouts.markup import flattened
from layouts.method import method_page
from layouts.share import share_dialog
from layouts.studies import compare_page, size_page, split_page, study_stores, sweep_page
from layouts.toolbar import toolbar
from loadsched_core.drafts import FIELDS, Draft


class Page(NamedTuple):
    path: str
    title: str
    build: Callable[[], Component]
    beside_inputs: bool = True


PAGES = (
    Page("/", "Explore", explore_page),
    Page("/compare", "Compare", compare_page),
    Page("/sweep", "Sweep", sweep_page),
    Page("/size", "Battery size", size_page),
    Page("/split", "Best split", split_page),
    Page("/learn", "Learn", learn_page, beside_inputs=False),
    Page("/method", "Method", method_page, beside_inputs=False),
)


def shell_layout(opening: Draft) -> Component:
    pages = html.Div([_page(page) for page in PAGES], className="pages", id="pages", tabIndex=-1)
    why = html.Div(className="side-why")  # the result view puts its "why" panel here
    stores = [dcc.Store(id=name) for name in (ids.DRAFT, ids.PATCH)]
    layout = html.Div(
        [
            _header(),
            failure_notice(),
            html.Main([html.Div([toolbar(), inputs(), why], className="side"), pages], className="workbench"),
            share_dialog(),
            dcc.Location(id=ids.LOCATION, refresh=False),
            dcc.Download(id=ids.DOWNLOAD),
            dcc.Store(
                id=ids.OPENING_DRAFT,
                data={"draft": opening, "blank": {key: field.default for key, field in FIELDS.items()}},
            ),
            *stores,
            *study_stores(),
        ]
    )
    return flattened(layout)


def _header() -> Component:
    links = [dcc.Link(page.title, href=get_relative_path(page.path)) for page in PAGES]
    return html.Header(
        [
            html.A("Skip to the results", href="#pages", className="button skip"),
            html.Span("Load scheduler", className="brand"),
            html.Nav(links, **attributes(aria_label="Pages")),
            button("Dark", ids.THEME, "quiet", title="Switch between light and dark"),
        ],
        className="masthead",
    )


def _page(page: Page) -> Component:
    data = attributes(
        data_path=get_relative_path(page.path), data_title=page.title, data_inputs=str(page.beside_inputs)
    )
    return html.Div(page.build(), className="page", **data)
