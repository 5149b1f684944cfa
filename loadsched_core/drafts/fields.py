"""The form's fields, taken from the scenario's declarations, and when each applies."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

from loadsched_core.errors import InputError
from loadsched_core.scenario import (
    Battery,
    Controller,
    Costs,
    Forecast,
    Grid,
    PriceSeries,
    RunPeriod,
    Scenario,
    Sky,
    TimeOfUse,
    Weights,
    YearlyDemand,
)
from loadsched_core.scenario.declaration import About, Section, declarations
from loadsched_core.scenario.sections.price import RATE
from loadsched_core.scenario.sections.yearly_demand import YEARLY_UNIT
from loadsched_core.scenario.typed import from_text, to_text
from loadsched_core.scenario.typed_prices import format_periods, parse_periods, parse_rate
from loadsched_core.scenario.typed_totals import (
    format_monthly_kwh,
    format_total_kwh,
    parse_monthly_kwh,
    parse_total_kwh,
)

Condition = tuple[str, str]  # another field's key, and the text that it must have
SeriesHook = Callable[[dict[str, Any]], dict[str, Any]]  # between a series and what a draft holds for it

# These choose between a key's forms. They are not keys of the scenario themselves.
SOURCE, DEMAND_FORM, WEIGHTS_FORM = "choose.generation", "choose.demand", "choose.weights"
CONNECTION = "choose.grid"
PRICE_FORMS = {"import_price": "choose.import_price", "export_price": "choose.export_price"}
SWITCHES = (SOURCE, DEMAND_FORM, WEIGHTS_FORM, CONNECTION, *PRICE_FORMS.values())
CONNECTED: Condition = (CONNECTION, "grid")

SERIES_TERMS = ("factor", "add")  # of a price series, which are typed and so outlast a change of file
_COSTS = tuple(f"costs.{name}" for name in declarations(Costs))
_CONNECTION_HELP = "On a grid, importing is ordinary and may have a price. Off it, a shortfall is a blackout."
_PERIOD_EXAMPLES = {
    "import_price": "One a line, such as\n0.42 17:00-20:00 Mon-Fri Jun-Sep\n0.12 11pm-6am",
    "export_price": "One a line, such as\n0.15 16:00-21:00 weekdays",
}
_PERIODS_HELP = (
    "One a line: a price, with any of hours, days and months. The first line that matches wins, and days run "
    "from midnight to midnight. Rows from a spreadsheet can be pasted."
)
# By kind, or else by unit.
_OWN_PARSERS: dict[str, Callable[[str], Any]] = {
    "price": parse_periods,
    "monthly": parse_monthly_kwh,
    RATE.unit: parse_rate,
    YEARLY_UNIT: parse_total_kwh,
}
_OWN_FORMATS: dict[str, Callable[[Any], str]] = {
    "price": format_periods,
    "monthly": format_monthly_kwh,
    YEARLY_UNIT: format_total_kwh,
}
_HINTS = {
    "base_demand_kw.yearly_kwh": "e.g. 4,000",
    "base_demand_kw.monthly_kwh": "Optional: 420; 370; 350; …",
}


class FormField(NamedTuple):
    key: str  # its dotted path in the scenario
    about: About
    default: str = ""  # what an empty field means
    required: bool = False
    when: Condition | None = None
    hint: str = ""  # shown in an empty field that has no default

    def applies(self, texts: Mapping[str, Any]) -> bool:
        """Whether its condition holds, and that of the field which it depends on. Costs may be left out."""
        if self.key in _COSTS and not any(text_at(texts, key) for key in _COSTS):
            return False
        if self.when is None:
            return True
        switch = FIELDS[self.when[0]]
        return texts.get(switch.key, switch.default) == self.when[1] and switch.applies(texts)


def text_at(texts: Mapping[str, Any], key: str) -> str:
    return str(texts.get(key) or "").strip()


def typed_unit(about: About) -> str:
    """What a field's label says that its number is in."""
    return {"share": "%", "duration": "s, min or h"}.get(about.kind, about.unit)


def lacks_unit(text: str, about: About) -> bool:
    """Whether a duration is a bare number other than 0."""
    return about.kind == "duration" and re.fullmatch(r"[0.,]*[1-9][\d.,]*", text) is not None


def typed_value(text: str, about: About) -> Any:
    """Files give durations in seconds, but whoever types a daily need of 2 means hours."""
    if lacks_unit(text, about):
        raise InputError(f'"{text}" needs a unit. Write {text} s, {text} min or {text} h.')
    parse = _OWN_PARSERS.get(about.kind) or _OWN_PARSERS.get(about.unit)
    return parse(text) if parse else from_text(text, about)


def typed_text(value: Any, about: About) -> str:
    """The inverse of `typed_value`."""
    write = _OWN_FORMATS.get(about.kind) or _OWN_FORMATS.get(about.unit)
    return write(value) if write else to_text(value, about)


def read_fields(fields: Iterable[FormField], texts: Mapping[str, Any]) -> Iterator[tuple[str, Any]]:
    """The key of each that is filled or required, with its value or the `InputError` that stands for it."""
    for field in fields:
        if text := text_at(texts, field.key):
            try:
                yield field.key, typed_value(text, field.about)
            except InputError as error:
                yield field.key, error
        elif field.required:
            yield field.key, InputError(f"{field.about.label} is empty. Enter {field.about.allowed()}.")


def fields_in(section: type[Section], prefix: str = "", when: Condition | None = None) -> Iterator[FormField]:
    """A section's keys that can be typed. Nested sections, series and prices take several fields."""
    for name, about in declarations(section).items():
        info = section.model_fields[name]
        if about.kind not in ("other", "price"):
            default = "" if info.is_required() else info.default
            text = to_text(default.model_dump() if isinstance(default, Section) else default, about)
            yield FormField(
                prefix + name, about, text, info.is_required(), when, _HINTS.get(prefix + name, "")
            )


def _switch(key: str, label: str, help: str, **choices: str) -> FormField:
    return FormField(key, About(label, help, "choice", choices=choices), next(iter(choices)))


def _price_fields(name: str) -> Iterator[FormField]:
    """The switch between a price's three forms, and the fields of each."""
    key, form, about = f"grid.{name}", PRICE_FORMS[name], declarations(Grid)[name]
    noun, side = about.label.lower(), about.label.split()[0]
    switch = _switch(
        form, f"{about.label} is", about.help, rate="One rate", timetable="Timetable", series="File"
    )
    yield switch._replace(when=CONNECTED)
    rate = replace(RATE, label=about.label, help=about.help)
    yield FormField(key, rate, to_text(Grid.model_fields[name].default, rate), when=(form, "rate"))
    usual = replace(RATE, label=f"Usual {noun}", help="At times that no period covers.")
    yield FormField(f"{key}.otherwise", usual, when=(form, "timetable"))
    periods = About(f"{side} periods", _PERIODS_HELP, "price")
    yield FormField(f"{key}.periods", periods, when=(form, "timetable"), hint=_PERIOD_EXAMPLES[name])
    clock = replace(declarations(TimeOfUse)["clock"], label=f"{side} hours are on")
    yield FormField(f"{key}.clock", clock, "wall", when=(form, "timetable"))
    for field in fields_in(PriceSeries, f"{key}.", (form, "series")):
        if field.key.endswith(SERIES_TERMS):
            yield field._replace(about=replace(field.about, label=f"{side} {field.about.label.lower()}"))


def _all_fields() -> Iterator[FormField]:
    top = declarations(Scenario)
    yield from fields_in(Scenario)
    yield from fields_in(RunPeriod, "period.")
    yield _switch(
        SOURCE, "Generation", top["generation"].help, sky="Synthetic sky", series="File", none="No PV"
    )
    yield from fields_in(Sky, "generation.sky.", (SOURCE, "sky"))
    yield _switch(
        DEMAND_FORM,
        "Base demand is",
        top["base_demand_kw"].help,
        constant="Constant",
        total="Yearly total",
        series="File",
    )
    constant_demand = replace(top["base_demand_kw"], kind="number", help="Demand that cannot be switched.")
    yield FormField("base_demand_kw", constant_demand, "0", when=(DEMAND_FORM, "constant"))
    yield from fields_in(YearlyDemand, "base_demand_kw.", (DEMAND_FORM, "total"))
    yield from fields_in(Battery, "battery.")
    yield from fields_in(Controller, "controller.")
    weights = declarations(Controller)["weights"]
    yield _switch(WEIGHTS_FORM, weights.label, weights.help, auto="Auto", own="My own")
    yield from fields_in(Weights, "controller.weights.", (WEIGHTS_FORM, "own"))
    yield from fields_in(Forecast, "forecast.")
    yield _switch(
        CONNECTION, "Connection", _CONNECTION_HELP, unstated="Not stated", grid="Grid", none="Off-grid"
    )
    for name in PRICE_FORMS:
        yield from _price_fields(name)
    yield from fields_in(Grid, "grid.", CONNECTED)
    yield from (field._replace(default="", hint=field.default) for field in fields_in(Costs, "costs."))


# Keys that a scenario holds in any case, and that have an effect in one.
CONDITIONS: dict[str, Condition] = {
    "battery.charge_efficiency": ("battery.model", "real"),
    "battery.discharge_efficiency": ("battery.model", "real"),
    "controller.margin_kw": ("controller.kind", "rule"),
    "forecast.error": ("forecast.kind", "noisy"),
    "forecast.correlation_s": ("forecast.kind", "noisy"),
    "forecast.seed": ("forecast.kind", "noisy"),
    "forecast.day_error": ("forecast.kind", "noisy"),
    **dict.fromkeys(
        ("battery.grid_charging", "battery.may_export", "battery.wear_per_kwh", *_COSTS), CONNECTED
    ),
}
FIELDS = {each.key: each._replace(when=CONDITIONS.get(each.key, each.when)) for each in _all_fields()}

# The places where a scenario takes a series.
SLOTS = {
    "generation": FormField("generation", declarations(Scenario)["generation"], when=(SOURCE, "series")),
    "demand": FormField(
        "base_demand_kw", declarations(Scenario)["base_demand_kw"], when=(DEMAND_FORM, "series")
    ),
    "forecast": FormField(
        "forecast.series", declarations(Forecast)["series"], when=("forecast.kind", "series")
    ),
    **{
        name: FormField(f"grid.{name}", declarations(Grid)[name], when=(form, "series"))
        for name, form in PRICE_FORMS.items()
    },
}
