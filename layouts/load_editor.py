"""All the settings of the load that is chosen in the table, and its transient."""

from __future__ import annotations

from dataclasses import replace

from dash import dcc, html
from dash.development.base_component import Component

from layouts import ids
from layouts.controls import attributes, button
from layouts.draft_fields import cell_field
from loadsched_core.drafts import LOAD_FIELDS
from loadsched_core.presets import TRANSIENT_TEMPLATES
from loadsched_core.readers.loads.headings import SHORT_HEADINGS
from loadsched_core.scenario.typed import format_transient

_SETTINGS = (
    "name", "power_kw", "priority",
    "daily_min_s", "daily_max_s", "deadline",
    "hours", "days", "months",
    "min_on_s", "min_off_s", "max_starts_per_day",
    "timer_at", "worth_per_kwh", "starts_on",
)  # fmt: skip
_SHORTHANDS = {
    "daily_min_s": "Write a time (2 h), an energy (10 kWh) or an unbroken run (one run of 2 h).",
    "daily_max_s": "Write a time or an energy.",
    "days": "Write them like Mon–Fri or weekends.",
    "months": "Write them like Nov–Mar.",
}
_WHEN_EMPTY = {
    "hours": "any time",
    "days": "every day",
    "months": "all year",
    "worth_per_kwh": "sun only",
    "daily_max_s": "no limit",
    "max_starts_per_day": "no limit",
    **dict.fromkeys(("min_on_s", "min_off_s", "daily_min_s", "deadline"), "none"),
}
_TRANSIENT_FORMS = (
    "Write instant, an inrush (6x for 3 s), a time constant (40 s), poles in 1/s (-0.05 ± j0.06; -0.2), "
    "or measured seconds:share points that end at 1 (0:0; 1:3; 6:1)."
)


def heading_of(key: str) -> str:
    return SHORT_HEADINGS.get(key, LOAD_FIELDS[key].about.label)


def help_on(key: str) -> str:
    return f"{LOAD_FIELDS[key].about.help} {_SHORTHANDS.get(key, '')}".strip()


def when_empty(key: str) -> str:
    return _WHEN_EMPTY.get(key, LOAD_FIELDS[key].default)


def load_editor() -> Component:
    """assets/form/load_editor.js opens it."""
    head = [
        html.Select(className="chosen-load", **attributes(aria_label="The load to edit")),
        button("Duplicate", ids.DUPLICATE_LOAD, "quiet"),
        button("Move up", ids.RAISE_LOAD, "quiet"),
        button("Remove", ids.REMOVE_LOAD, "quiet"),
        button("Close", look="quiet close-editor"),
    ]
    templates = [
        button(name, **attributes(data_on=format_transient(on), data_off=format_transient(off)))
        for name, (on, off) in TRANSIENT_TEMPLATES.items()
    ]
    parts = [
        html.Div(head, className="row tight"),
        _fields(*_SETTINGS),
        _fields("on", "off", "start_cost"),
        html.P(_TRANSIENT_FORMS, className="help"),
        html.Div([html.Span("Start like", className="small muted"), *templates], className="row templates"),
        html.Div(id=ids.TRANSIENT_PREVIEW),
        dcc.Store(id=ids.PREVIEWED_LOAD),
    ]
    return html.Div(
        parts,
        className="stack load-editor",
        hidden=True,
        role="group",
        **attributes(aria_label="The chosen load"),
    )


def _fields(*keys: str) -> Component:
    def field(key: str) -> Component:
        about = LOAD_FIELDS[key].about
        label = about.label if about.unit else heading_of(key)  # a short heading may be the unit itself
        shown = replace(about, label=label, help=help_on(key))
        return cell_field(ids.load_field(key), key, shown, when_empty(key))

    return html.Div([field(key) for key in keys], className="fields")
