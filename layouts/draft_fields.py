"""The controls that edit the draft. They are the browser's own, and assets/form/fields.js works them."""

from __future__ import annotations

from typing import Any

from dash import html
from dash.development.base_component import Component
from markupsafe import Markup

from layouts import ids
from layouts.controls import YES_OR_NO, attributes, labelled
from layouts.markup import tag
from loadsched_core.drafts import FormField
from loadsched_core.scenario import Weights
from loadsched_core.scenario.declaration import About, declarations

WEIGHTS = tuple(f"controller.weights.{name}" for name in declarations(Weights))
_IN_LINES = ("price", "monthly")  # so that rows can be pasted
# The main numbers, each with the scale of its slider in assets/form/sliders.js.
_SLIDERS = {
    **dict.fromkeys(("battery.capacity_kwh", "battery.power_kw", "generation.sky.peak_kw"), "linear"),
    **dict.fromkeys(WEIGHTS, "decades"),
}


def draft_field(field: FormField, look: str = "", **data: Any) -> Component:
    id, about = ids.field(field.key), field.about
    control = _control(field, id=id, data_key=field.key)
    if scale := _SLIDERS.get(field.key):
        control += tag("input", type="range", data_scale=scale, aria_label=f"Adjust {about.label.lower()}")
    return labelled(
        id, about, control, "lines" if about.kind in _IN_LINES else look, data_place=field.key, **data
    )


def cell_field(id: str, column: str, about: About, when_empty: str) -> Component:
    """A cell of the chosen load."""
    return labelled(id, about, _text(id=id, data_column=column, placeholder=when_empty))


def switch(field: FormField) -> Component:
    id, about = ids.field(field.key), field.about
    options = [
        tag("label", [tag("input", type="radio", name=id, value=value, data_key=field.key), label])
        for value, label in about.choices.items()
    ]
    buttons = tag("div", options, id=id, className="segmented")
    return html.Div(buttons, role="group", **attributes(aria_label=about.label))


def _control(field: FormField, **names: str) -> Markup:
    about = field.about
    if choices := YES_OR_NO if about.kind == "flag" else about.choices:
        options = [tag("option", label, value=value) for value, label in choices.items()]
        return tag("select", options, data_default=field.default, **names)
    empty = field.default or field.hint or ("" if field.required or about.kind == "text" else "not set")
    if about.kind in _IN_LINES:
        return tag("textarea", placeholder=empty, rows=3, spellcheck="false", **names)
    return _text(placeholder=empty, **names)


def _text(**named: str) -> Markup:
    """Never type="number", which turns 1,5 into 15."""
    return tag("input", type="text", autocomplete="off", **named)
