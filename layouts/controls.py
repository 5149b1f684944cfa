"""Form controls and small building blocks that every page uses."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from dash import dcc, html
from dash.development.base_component import Component, stringify_id

from loadsched_core.drafts import typed_unit
from loadsched_core.readers import MAX_BYTES
from loadsched_core.reporting.charts import style
from loadsched_core.scenario.declaration import About

Id = str | dict[str, Any]
TYPING_PAUSE_S = 0.15
YES_OR_NO = {"no": "No", "yes": "Yes"}


def attributes(**values: Any) -> dict[str, Any]:
    """Hyphenated HTML attributes, for `**`."""
    return {name.replace("_", "-"): value for name, value in values.items() if value is not None}


def button(text: str | list[Component], id: Id | None = None, look: str = "", **props: Any) -> Component:
    return html.Button(text, className=f"button {look}".strip(), type="button", **attributes(id=id), **props)


def by_pointer(mouse: str, touch: str) -> list[Component]:
    """Words of which a screen shows those that can be followed on it."""
    return [html.Span(mouse, className="by-mouse"), html.Span(touch, className="by-touch")]


def text_input(id: Id, value: str = "", placeholder: str = "", on_leaving: bool = False) -> Component:
    """Never type="number", which turns 1,5 into 15."""
    return dcc.Input(
        id=id,
        value=value,
        placeholder=placeholder,
        type="text",
        debounce=on_leaving or TYPING_PAUSE_S,
        autoComplete="off",
    )


def dropdown(id: Id, choices: Mapping[str, str], value: Any = None, **props: Any) -> Component:
    settings: dict[str, Any] = {
        "clearable": False,
        "searchable": len(choices) > 12,
        "maxHeight": 360,
        **props,
    }
    return dcc.Dropdown(id=id, options=options_of(choices), value=value, **settings)


def segmented(id: Id, choices: Mapping[str, str], label: str, value: str | None = None) -> Component:
    buttons = dcc.RadioItems(
        id=id, options=options_of(choices), value=value, inline=True, className="segmented"
    )
    return html.Div(buttons, role="group", **attributes(aria_label=label))


def options_of(choices: Mapping[str, str]) -> list[Any]:
    return [{"label": label, "value": value} for value, label in choices.items()]


def labelled(id: Id, about: About, control: Component | str, look: str = "", **data: Any) -> Component:
    """A control with its label, unit, help and a place for its error."""
    name = stringify_id(id)
    unit = typed_unit(about)
    label = about.label + (f" ({about.symbol})" if about.symbol else "")
    return html.Div(
        [
            html.Label(
                [label, html.Span(f" {unit}" if unit else "", className="unit")],
                htmlFor=name,
                title=about.help,
            ),
            control,
            html.P(about.help, className="help"),
            html.P(className="error", role="alert"),
        ],
        className=f"field {look}".strip(),
        **attributes(**data),
    )


def declared_field(id: Id, about: About, value: str = "", placeholder: str = "", **data: Any) -> Component:
    choices = YES_OR_NO if about.kind == "flag" else about.choices
    control = dropdown(id, choices, value or None) if choices else text_input(id, value, placeholder)
    return labelled(id, about, control, **data)


def folded(title: str | list[Any], *children: Component) -> Component:
    return html.Details(
        [html.Summary(title), html.Div(list(children), className="stack")], className="folded"
    )


def upload(id: str, content: Component, message_id: str) -> Component:
    """dcc.Upload refuses a large file silently, so assets/form/uploads.js says so in `message_id`."""
    return html.Div(
        dcc.Upload(content, id=id, max_size=MAX_BYTES, className="upload", className_active="upload active"),
        **attributes(data_max_bytes=MAX_BYTES, data_message=message_id),
    )


def notice(text: str, tone: str = "") -> Component:
    return html.P(text, className=f"notice {tone}".strip())


def message_area(id: str) -> Component:
    return html.Div(id=id, role="alert", className="stack messages")


def graph(figure: style.Figure, height_px: int, description: str, id: Id | None = None) -> Component:
    config: Any = style.CONFIG
    chart = dcc.Graph(figure=figure, config=config, style={"height": height_px}, **attributes(id=id))
    return html.Div(chart, role="img", **attributes(aria_label=description))
