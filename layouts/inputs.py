"""The inputs column: Power, Loads, Battery and Controller, with the advanced ones folded away."""

from __future__ import annotations

from dash import html
from dash.development.base_component import Component

from layouts import ids
from layouts.controls import attributes, declared_field, folded, segmented
from layouts.load_table import load_table
from layouts.series_slot import series_slot
from loadsched_core.drafts import FIELDS, SLOTS, FormField
from loadsched_core.drafts.fields import DEMAND_FORM, SOURCE, WEIGHTS_FORM


def inputs() -> Component:
    name = declared_field(ids.field("name"), FIELDS["name"].about, look="name", data_place="name")
    sections = [name, _power(), _section("Loads", load_table(), _base_demand()), _battery(), _controller()]
    return html.Section(sections, className="inputs", id="inputs", **attributes(aria_label="Inputs"))


def _power() -> Component:
    return _section(
        "Power",
        _fields("generation.sky.", "kind", "peak_kw", "seed"),
        _slot("generation"),
        folded(
            "Day and forecast",
            _fields("generation.sky.", "sunrise", "sunset", "days"),
            _fields("forecast.", "kind", "error", "correlation_s", "seed"),
            _slot("forecast"),
        ),
        aside=_switch(SOURCE),
    )


def _base_demand() -> Component:
    """Its value shows while it is folded, since it can outweigh all the loads."""
    title = ["Base demand ", html.Span(id=ids.DEMAND_IN_BRIEF)]
    return folded(title, _fields("", DEMAND_FORM, "base_demand_kw"), _slot("demand"))


def _battery() -> Component:
    return _section(
        "Battery",
        _fields("battery.", "capacity_kwh", "power_kw", "soc_start", "soc_min", "soc_max", "soc_target"),
        folded("Model and losses", _fields("battery.", "model", "charge_efficiency", "discharge_efficiency")),
    )


def _controller() -> Component:
    return _section(
        "Controller",
        _fields("controller.", "fewer_starts", "horizon", "interval_s"),
        _fields(
            "", WEIGHTS_FORM, *(f"controller.weights.{name}" for name in ("power", "empty", "high", "low"))
        ),
        folded(
            "Advanced",
            _fields("controller.", "kind", "margin_kw", "soc_check", "sample_s", "ignore_transients"),
            _fields("", "base_kw"),
        ),
    )


def _section(title: str, *children: Component, aside: Component | None = None) -> Component:
    return html.Section(
        [html.Div([html.H2(title), aside], className="section-head"), *children], className="card stack"
    )


def _fields(prefix: str, *names: str) -> Component:
    return html.Div([_field(FIELDS[prefix + name]) for name in names], className="fields")


def _field(field: FormField) -> Component:
    placeholder = field.default or ("" if field.required or field.about.kind == "text" else "not set")
    return declared_field(
        ids.field(field.key), field.about, "", placeholder, data_place=field.key, data_when=_when(field)
    )


def _switch(key: str) -> Component:
    return segmented(ids.field(key), FIELDS[key].about.choices, FIELDS[key].about.label)


def _slot(name: str) -> Component:
    return series_slot(name, _when(SLOTS[name]))


def _when(field: FormField) -> str | None:
    return "=".join(field.when) if field.when else None
