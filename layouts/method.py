"""The Method page. Its text is the package's own method.md, which the manual links to as well."""

from __future__ import annotations

from importlib import resources

from dash import dcc, html
from dash.development.base_component import Component

from layouts import ids


def method_page() -> Component:
    """Empty until it is opened, since the equations' renderer is a large download."""
    return html.Div([html.Article(id=ids.METHOD, className="card method"), dcc.Store(id=ids.METHOD_WANTED)])


def method_text() -> Component:
    text = resources.files("loadsched_core.lessons").joinpath("method.md").read_text("utf-8")
    return dcc.Markdown(text, mathjax=True)
