"""The inputs column: Power, Loads, Connection, Battery and Controller, with the advanced ones folded away."""

from __future__ import annotations

from dash import dcc, html
from dash.development.base_component import Component

from layouts import ids
from layouts.controls import attributes, folded
from layouts.draft_fields import WEIGHTS, draft_field, switch
from layouts.load_table import load_table
from layouts.series_slot import series_slot
from loadsched_core.drafts import FIELDS, SLOTS
from loadsched_core.drafts.fields import (
    CONNECTED,
    CONNECTION,
    DEMAND_FORM,
    PRICE_FORMS,
    SERIES_TERMS,
    SOURCE,
    WEIGHTS_FORM,
    Condition,
)
from loadsched_core.scenario import Costs, YearlyDemand
from loadsched_core.scenario.declaration import declarations
from loadsched_core.scenario.sections.yearly_demand import PROFILES_ARE_GERMAN


def inputs() -> Component:
    name = draft_field(FIELDS["name"], look="name")
    loads = _section("Loads", load_table(), _base_demand())
    sections = [name, _power(), loads, _connection(), _battery(), _controller()]
    return html.Section(sections, className="inputs", id="inputs", **attributes(aria_label="Inputs"))


def _power() -> Component:
    return _section(
        "Power",
        _fields("generation.sky.", "kind", "peak_kw", "seed"),
        _slot("generation"),
        _fields("", "period.start", "period.days", "time_zone"),
        folded(
            "Day and forecast",
            _fields("generation.sky.", "sunrise", "sunset", "days"),
            _fields("forecast.", "kind", "error", "day_error", "correlation_s", "seed"),
            _slot("forecast"),
        ),
        aside=switch(FIELDS[SOURCE]),
    )


def _base_demand() -> Component:
    """Its value shows while it is folded, since it can outweigh all the loads."""
    title = ["Base demand ", html.Span(id=ids.DEMAND_IN_BRIEF)]
    total = (f"base_demand_kw.{name}" for name in declarations(YearlyDemand))
    whose = html.P(
        f"{PROFILES_ARE_GERMAN} Give the monthly use to follow your own seasons.",
        className="small",
        **attributes(data_when=_when((DEMAND_FORM, "total"))),
    )
    return folded(title, _fields("", DEMAND_FORM, "base_demand_kw", *total), whose, _slot("demand"))


def _battery() -> Component:
    return _section(
        "Battery",
        _fields("battery.", "capacity_kwh", "power_kw", "soc_start", "soc_min", "soc_max", "soc_target"),
        _fields("battery.", "grid_charging", "may_export", "wear_per_kwh"),
        folded(
            "Model, losses and surge",
            _fields("battery.", "model", "charge_efficiency", "discharge_efficiency", "surge_kw", "surge_s"),
        ),
    )


def _connection() -> Component:
    limits = "import_limit_kw", "export_limit_kw", "currency"
    charges = "fixed_per_month", "demand_per_kw_month", "demand_window_s"
    tariff = [
        *(part for name in PRICE_FORMS for part in _price(name)),
        html.Div(id=ids.PRICE_PREVIEW, className="price-preview"),
        dcc.Store(id=ids.PREVIEWED_PRICES),
        folded("Limits, charges and currency", _fields("grid.", *limits, *charges)),
        folded("Costs", _fields("costs.", *declarations(Costs))),
    ]
    connected = html.Div(tariff, className="stack", **attributes(data_when=_when(CONNECTED)))
    return _section(
        "Connection",
        html.P(FIELDS[CONNECTION].about.help, className="help"),
        connected,
        aside=switch(FIELDS[CONNECTION]),
    )


def _price(name: str) -> list[Component]:
    parts = "", ".otherwise", ".periods", ".clock", *(f".{term}" for term in SERIES_TERMS)
    return [_fields("", PRICE_FORMS[name], *(f"grid.{name}{part}" for part in parts)), _slot(name)]


def _controller() -> Component:
    usual = (f"controller.{name}" for name in ("kind", "margin_kw", "fewer_starts", "horizon"))
    advanced = (f"controller.{name}" for name in ("interval_s", "sample_s", "soc_check", "ignore_transients"))
    return _section(
        "Controller",
        _fields("", *usual),
        _weights(),
        folded("Advanced", _fields("", *advanced, "base_kw")),
    )


def _weights() -> Component:
    """They show under Auto too, where assets/form/weights.js fills in the automatic values."""
    form = FIELDS[WEIGHTS_FORM]
    parts = [
        html.Div([html.H3(form.about.label), switch(form)], className="section-head"),
        html.P(form.about.help, className="help"),
        html.Div([draft_field(FIELDS[key]) for key in WEIGHTS], className="fields two"),
    ]
    return html.Div(parts, className="stack weights")


def _section(title: str, *children: Component, aside: Component | None = None) -> Component:
    return html.Section(
        [html.Div([html.H2(title), aside], className="section-head"), *children], className="card stack"
    )


def _fields(prefix: str, *names: str) -> Component:
    fields = [FIELDS[prefix + name] for name in names]
    return html.Div([draft_field(each, data_when=_when(each.when)) for each in fields], className="fields")


def _slot(name: str) -> Component:
    return series_slot(name, _when(SLOTS[name].when))


def _when(condition: Condition | None) -> str | None:
    return "=".join(condition) if condition else None
