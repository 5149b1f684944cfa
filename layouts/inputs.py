"""The inputs column: the connection and the period, and then cards that fold to one line each."""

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
    cards = [
        draft_field(FIELDS["name"], look="name"),
        _site(),
        _sun(),
        _base_demand(),
        _card("loads", "Loads", load_table(), is_open=True),
        _tariff(),
        _battery(),
        _card("costs", "Costs", _fields("costs.", *declarations(Costs)), when=CONNECTED),
        _controller(),
        _weights(),
    ]
    return html.Section(cards, className="inputs", id="inputs", **attributes(aria_label="Inputs"))


def _site() -> Component:
    """It never folds: all else is read in its light."""
    connection = FIELDS[CONNECTION]
    parts = [
        html.Div([html.H2(connection.about.label), switch(connection)], className="section-head"),
        html.P(connection.about.help, className="help"),
        html.Div(_fields("", "period.start", "period.days", "time_zone"), className="period"),
    ]
    return html.Section(parts, className="card stack site")


def _sun() -> Component:
    return _card(
        "sun",
        "Sun",
        switch(FIELDS[SOURCE]),
        _fields("generation.sky.", "kind", "peak_kw", "seed", "sunrise", "sunset", "days"),
        _slot("generation"),
    )


def _base_demand() -> Component:
    total = (f"base_demand_kw.{name}" for name in declarations(YearlyDemand))
    whose = html.P(
        f"{PROFILES_ARE_GERMAN} Give the monthly use to follow your own seasons.",
        className="small muted",
        **attributes(data_when=_when((DEMAND_FORM, "total"))),
    )
    parts = switch(FIELDS[DEMAND_FORM]), _fields("", "base_demand_kw", *total), whose, _slot("demand")
    return _card("demand", "Base demand", *parts)


def _tariff() -> Component:
    charges = "fixed_per_month", "demand_per_kw_month", "demand_window_s"
    return _card(
        "tariff",
        "Tariff",
        *(part for name in PRICE_FORMS for part in _price(name)),
        html.Div(id=ids.PRICE_PREVIEW, className="price-preview"),
        dcc.Store(id=ids.PREVIEWED_PRICES),
        _fields("grid.", *charges, "import_limit_kw", "export_limit_kw", "currency", look="two"),
        when=CONNECTED,
    )


def _price(name: str) -> list[Component]:
    parts = "", ".otherwise", ".clock", ".periods", *(f".{term}" for term in SERIES_TERMS)
    return [_fields("", PRICE_FORMS[name], *(f"grid.{name}{part}" for part in parts)), _slot(name)]


def _battery() -> Component:
    return _card(
        "battery",
        "Battery",
        _fields("battery.", "capacity_kwh", "power_kw", "soc_start", "soc_min", "soc_max", "soc_target"),
        _fields("battery.", "grid_charging", "may_export", "wear_per_kwh"),
        folded(
            "Model, losses and surge",
            _fields("battery.", "model", "charge_efficiency", "discharge_efficiency", "surge_kw", "surge_s"),
        ),
    )


def _controller() -> Component:
    usual = (f"controller.{name}" for name in ("kind", "margin_kw", "fewer_starts", "horizon"))
    advanced = (f"controller.{name}" for name in ("interval_s", "sample_s", "soc_check", "ignore_transients"))
    return _card(
        "controller",
        "Controller",
        _fields("", *usual),
        _fields("forecast.", "kind", "error", "day_error", "correlation_s", "seed"),
        _slot("forecast"),
        folded("Advanced", _fields("", *advanced, "base_kw")),
    )


def _weights() -> Component:
    """They show under Auto too, where assets/form/weights.js fills in the automatic values."""
    form = FIELDS[WEIGHTS_FORM]
    return _card(
        "weights",
        "Penalties",
        switch(form),
        html.P(form.about.help, className="help"),
        html.Div([draft_field(FIELDS[key]) for key in WEIGHTS], className="fields two"),
    )


def _card(
    name: str, title: str, *children: Component, when: Condition | None = None, is_open: bool = False
) -> Component:
    """assets/form/cards.js writes its summary."""
    line = [html.H2(title), html.Span(className="brief"), html.Span(className="more")]
    return html.Details(
        [html.Summary(line), html.Div(list(children), className="stack")],
        className=f"card {name}",
        open=is_open,
        **attributes(data_card=name, data_when=_when(when)),
    )


def _fields(prefix: str, *names: str, look: str = "") -> Component:
    fields = [FIELDS[prefix + name] for name in names]
    return html.Div(
        [draft_field(each, data_when=_when(each.when)) for each in fields], className=f"fields {look}".strip()
    )


def _slot(name: str) -> Component:
    return series_slot(name, _when(SLOTS[name].when))


def _when(condition: Condition | None) -> str | None:
    return "=".join(condition) if condition else None
