"""A scenario's inputs as readable tables."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from datetime import datetime

import numpy as np

from loadsched_core.drafts import FIELDS, LOAD_FIELDS, SLOTS, FormField, draft_of
from loadsched_core.formatting import energy, number, period, quantity, short_date
from loadsched_core.scenario import Scenario, YearlyDemand
from loadsched_core.scenario.clock import HOUR_S

NO_PV = "no PV"
_GROUPS = {
    "Power": ("generation", "base_demand_kw", "forecast", "period", "time_zone"),
    "Grid": ("choose.grid", "grid"),
    "Battery": ("battery",),
    "Controller": ("controller", "base_kw", "choose.weights"),
    "Costs": ("costs",),
}
# Most sites use few of these, so they are listed only where they are set.
_LISTED_IF_SET = (
    "choose.grid", "forecast.day_error", "battery.surge", "battery.wear", "grid.fixed", "grid.demand",
    "grid.import_price.", "grid.export_price.", "costs.price_growth", "costs.battery_fade",
    "base_demand_kw.southern",
)  # fmt: skip


def title_of(scenario: Scenario) -> str:
    """The scenario's name, with where its sun comes from."""
    return " · ".join(filter(None, (scenario.name, source_of(scenario)))) or "Load schedule"


def source_of(scenario: Scenario) -> str:
    sun = scenario.generation
    if sun is None or sun.sky:
        return "synthetic sky" if scenario.sky and scenario.sky.peak_kw else NO_PV
    return sun.source if scenario.is_replayed else _with_rating(sun.source, sun.plant_kw)


def _with_rating(source: str, plant_kw: float | None) -> str:
    return ", ".join(filter(None, (source, quantity(plant_kw, "kWp", 4) if plant_kw else "")))


def settings_of(scenario: Scenario, varied: Collection[str] = ()) -> dict[str, dict[str, str]]:
    """By group, the label and value of each setting that applies and is set. `varied` keys show no value."""
    draft = draft_of(scenario)
    texts = draft["fields"]
    if scenario.is_replayed and draft["series"]["generation"]:
        draft["series"]["generation"].pop("plant_kw", None)  # its label says it
    rows = [
        (slot, _with_energy(draft["series"][name])) for name, slot in SLOTS.items() if slot.applies(texts)
    ]
    rows += [
        (field, "varied" if key in varied else _with_unit(field, texts[key]))
        for key, field in FIELDS.items()
        if field.applies(texts) and texts[key] and (key in varied or not _goes_without_saying(field, texts))
    ]
    order = [key for key in FIELDS if key.startswith(_GROUPS["Grid"])]  # a price file beside its terms
    rows.sort(key=lambda row: order.index(row[0].key) if row[0].key in order else 0)
    groups = {
        title: {_label(field): text for field, text in rows if field.key.startswith(prefixes)}
        for title, prefixes in _GROUPS.items()
    }
    groups = {title: settings for title, settings in groups.items() if settings}
    no_battery = scenario.battery.is_absent and not any(key.startswith("battery.") for key in varied)
    if isinstance(scenario.base_demand_kw, YearlyDemand):
        groups["Power"] |= {"Standard profile": _about_profile(scenario.base_demand_kw)}
    if source_of(scenario) == NO_PV and "generation.sky.peak_kw" not in varied:
        of_the_sky = {_label(field) for field, _ in rows if field.key.startswith("generation.sky.")}
        others = {label: text for label, text in groups.get("Power", {}).items() if label not in of_the_sky}
        groups = {"Power": {}, **groups}
        groups["Power"] = {"Generation": "None", **others}
    return groups | ({"Battery": {"Battery": "None"}} if no_battery else {})


def _goes_without_saying(field: FormField, texts: Mapping[str, str]) -> bool:
    qualifies = {"battery.surge_s": "battery.surge_kw", "grid.demand_window_s": "grid.demand_per_kw_month"}
    field = FIELDS[qualifies.get(field.key, field.key)]
    return field.key.startswith(_LISTED_IF_SET) and texts[field.key] == (field.default or field.hint)


def load_table(scenario: Scenario) -> dict[str, list[str]]:
    """By heading, each load's entry. Columns that no load uses are left out."""
    rows = draft_of(scenario)["loads"]
    return {
        field.about.label: [_with_unit(field, row[key]) if row[key] else "" for row in rows]
        for key, field in LOAD_FIELDS.items()
        if key == "name" or any(row[key] for row in rows)
    }


def describe_series(series: dict) -> str:
    """
    >>> describe_series({"kw": [0, 4.5, 0], "step_s": 3600, "source": "pv.csv"}).split()
    ['pv.csv:', '2', 'h,', 'peak', '4.5', 'kW']
    """
    prices = series.get("per_kwh")
    span = period((len(prices) if prices else len(series["kw"]) - 1) * series["step_s"])
    if start := series.get("start"):
        span += f" from {short_date(datetime.fromisoformat(start), with_year=True)}"
    if prices:
        source = series.get("source") or "The scenario’s own prices"
        return f"{source}: {span}, {number(min(prices), 3)} to {number(max(prices), 3)} per kWh"
    source = _with_rating(series.get("source") or "The scenario’s own curve", series.get("plant_kw"))
    return f"{source}: {span}, peak {quantity(max(series['kw']), 'kW')}"


def series_in_brief(series: dict) -> str:
    """For one line, whose end may be cut off.

    >>> series_in_brief({"kw": [0, 4.5, 0], "step_s": 3600, "source": "pv.csv"}).replace(chr(160), " ")
    '4.5 kW peak, 2 h, pv.csv'
    """
    if prices := series.get("per_kwh"):
        size, steps = f"{number(sum(prices) / len(prices), 3)} per kWh on average", len(prices)
    else:
        rating, steps = series.get("plant_kw"), len(series["kw"]) - 1
        size = quantity(rating, "kWp", 4) if rating else f"{quantity(max(series['kw']), 'kW')} peak"
    source = "example weather of Greensboro" if series.get("example") else series.get("source")
    return ", ".join(filter(None, (size, period(steps * series["step_s"]), source)))


def describe_total(demand: YearlyDemand) -> str:
    return f"{energy(demand.total_kwh, 4)} a year. Its {demand.profile} profile is {_about_profile(demand)}"


def _about_profile(demand: YearlyDemand) -> str:
    seasons = "scaled to the twelve monthly totals" if demand.monthly_kwh else "highest in winter"
    return f"German (BDEW 2025), and {seasons}"


def _with_energy(series: dict) -> str:
    """By which a reader checks it against a bill or a quote."""
    about = describe_series(series)
    if "kw" not in series:
        return about
    kw = series["kw"]
    area = sum(kw[:-1]) if series.get("interpolation") == "hold" else np.trapezoid(kw)
    return f"{about}, {energy(area * series['step_s'] / HOUR_S)} in all"


def _label(field: FormField) -> str:
    label = "Synthetic sky" if field.key == "generation.sky.kind" else field.about.label
    return label + (f" ({field.about.symbol})" if field.about.symbol else "")


def _with_unit(field: FormField, text: str) -> str:
    about = field.about
    if about.kind == "price":
        return "; ".join(
            line.replace("  ", " per kWh, ", 1).replace("  ", ", ") for line in text.splitlines()
        )
    unit = "%" if about.kind == "share" else about.unit
    return about.choices.get(text, text) if text == "auto" or not unit else f"{text} {unit}"
