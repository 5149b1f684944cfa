"""The bar above the inputs: examples, scenario files, undo and Run."""

from __future__ import annotations

from dash import dcc, html
from dash.development.base_component import Component

from layouts import ids
from layouts.controls import attributes, button, dropdown, message_area, upload
from layouts.job import job_status
from loadsched_core.presets import PRESETS, title_of
from loadsched_core.presets.new_sites import SITE_KINDS


def toolbar() -> Component:
    examples = {name: title_of(name) for name in PRESETS}
    live = dcc.Checklist(
        id=ids.LIVE, options=[{"label": "Live", "value": "live"}], value=["live"], persistence=True
    )
    first_row = [
        html.Label("Load an example", htmlFor=ids.EXAMPLE, className="visually-hidden"),
        html.Div(dropdown(ids.EXAMPLE, examples, placeholder="Load an example…"), className="examples"),
        html.Div(live, className="live", title="Run again after each edit, while that is quick"),
        button("Run", ids.RUN, "primary run"),
    ]
    second_row = [
        button("Undo", ids.UNDO, "quiet", title="Ctrl+Z", disabled=True),
        button("Redo", ids.REDO, "quiet", title="Ctrl+Shift+Z", disabled=True),
        button(
            "New",
            ids.NEW_SCENARIO,
            "quiet",
            title="Start a site of your own",
            **attributes(aria_expanded="false"),
        ),
        upload(
            ids.OPEN_SCENARIO, button("Open", look="quiet", title="Open a scenario file"), ids.FILE_MESSAGE
        ),
        button("Save", ids.SAVE_SCENARIO, "quiet", title="Save the inputs as a scenario file"),
        button("Links", look="quiet show-links", title="The links that you have made"),
        html.Span(className="spacer"),
        html.A("Inputs", href="#inputs", className="button quiet narrow-only"),
        button(
            "Help", look="quiet help-toggle", title="Explain every field", **attributes(aria_pressed="false")
        ),
    ]
    return html.Section(
        [
            html.Div(first_row, className="row"),
            html.Div(second_row, className="row tight"),
            _site_kinds(),
            dcc.Store(id=ids.NEW_KIND),
            html.Div([html.Span("Your work, set aside:"), html.Ul()], className="set-aside", hidden=True),
            job_status(ids.RUN_JOB),
            message_area(ids.FILE_MESSAGE),
            html.P(className="notice bad unplaced-errors", role="alert"),
        ],
        className="toolbar",
        **attributes(aria_label="Scenario"),
    )


def _site_kinds() -> Component:
    """What New offers."""
    kinds = (
        html.Button(
            [html.B(kind.title), html.Span(kind.about)], className="button", type="button", value=name
        )
        for name, kind in SITE_KINDS.items()
    )
    return html.Div(
        [html.P("What kind of site is it?"), *kinds],
        className="choices site-kinds",
        hidden=True,
        role="group",
        **attributes(aria_label="Kinds of site"),
    )
