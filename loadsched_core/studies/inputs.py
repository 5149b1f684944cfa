"""The numeric inputs of a scenario that a sweep can vary, and a range worth trying for each."""

from __future__ import annotations

import difflib
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

from loadsched_core.drafts import FIELDS, LOAD_FIELDS, draft_of
from loadsched_core.errors import InputError
from loadsched_core.formatting import duration, number, quantity
from loadsched_core.plant.sampling import peak_kw
from loadsched_core.scenario import Scenario, TimeOfUse
from loadsched_core.scenario.declaration import NUMERIC_KINDS, About, checked_number, declarations, quoted
from loadsched_core.scenario.sections.price import RATE, rates_of
from loadsched_core.scenario.sections.transient import Transient
from loadsched_core.studies.budget import base_demand_kw
from loadsched_core.studies.ranges import round_up

USUAL_VALUES = 11
SCALE = "generation.scale"  # no key of a scenario: it multiplies the series
_SCALE = About("Size of the solar plant", "A multiple of the generation as it is.", "share", high=1000)
_PREFIXES = {"battery.capacity_kwh": "Battery", "battery.power_kw": "Battery"}
_NEED_PRICES = ("wear_per_kwh", "worth_per_kwh", "fixed_per_month", "demand_per_kw_month", "demand_window_s")


class Input(NamedTuple):
    key: str
    about: About  # its label names the load, if it belongs to one
    value: float | None  # at present; None if it is not set

    @property
    def noun(self) -> str:
        """Its label within a sentence. A load's name stays as it is."""
        label = self.about.label
        if self.key.startswith("loads"):
            return "’s ".join(label.rsplit(": ", 1))
        return label[0].lower() + label[1:]

    def show(self, value: float) -> str:
        if self.about.kind == "duration":
            return duration(value)
        if self.about.kind == "share":
            return quantity(value * 100, "%", 4)
        return quantity(value, self.about.unit, 4) if self.about.unit else number(value, 4)


def numeric_inputs(scenario: Scenario) -> dict[str, Input]:
    """By key, those that have a bearing on this scenario."""
    declared = (*_settings(scenario), *_of_periods(scenario), Input(SCALE, _SCALE, 1.0), *_of_loads(scenario))
    found = (each for each in declared if not _why_no_effect(scenario, each.key))
    return {each.key: each for each in sorted(found, key=lambda each: not each.key.startswith("battery"))}


def numeric_input(scenario: Scenario, key: str) -> Input:
    inputs = numeric_inputs(scenario)
    if key in inputs:
        return inputs[key]
    if reason := _why_no_effect(scenario, str(key)):
        raise InputError(f"{key} has no effect here. {reason}")
    if key in FIELDS and FIELDS[key].about.kind in NUMERIC_KINDS and (when := FIELDS[key].when):
        switch = FIELDS[when[0]].about
        raise InputError(
            f'{key} has no effect here. First set "{switch.label}" to "{switch.choices[when[1]]}".'
        )
    nearest = difflib.get_close_matches(str(key), inputs, n=1, cutoff=0)[0]
    raise InputError(f'{quoted(key)} is not a numeric input of this scenario. Did you mean "{nearest}"?')


def _why_no_effect(scenario: Scenario, key: str) -> str:
    if key.startswith("costs."):
        return "Costs bear only on sizing by value."
    if key.startswith("period."):
        return "Runs of different lengths cannot be compared."
    if key == "base_demand_kw.yearly_kwh" and getattr(scenario.base_demand_kw, "monthly_kwh", None):
        return "The monthly use sets the total. First clear that."
    if key == SCALE and scenario.generation is None:
        return "The site has no PV. First give it a generation."
    if key.endswith(_NEED_PRICES) and not scenario.has_prices:
        return "First give the grid an import price."
    return ""


def changes_for(scenario: Scenario, values: Mapping[str, float]) -> dict[str, Any]:
    """What `Scenario.with_changes` takes to set these inputs."""
    # Steps that were left out would turn automatic at a point that they do not suit, and change two things.
    steps = {f"controller.{key}": getattr(scenario.controller, key) for key in ("sample_s", "interval_s")}
    changes: dict[str, Any] = {**steps, **values}
    if SCALE not in changes:
        return changes
    factor, generation = checked_number(changes.pop(SCALE), _SCALE), scenario.generation
    if generation is None:
        return changes
    if generation.sky:
        peak = "generation.sky.peak_kw"
        changes[peak] = changes.get(peak, generation.sky.peak_kw) * factor
    else:
        changes["generation.kw"] = [kw * factor for kw in generation.kw]
    if generation.plant_kw:
        changes["generation.plant_kw"] = round(generation.plant_kw * factor, 9)
    if scenario.forecast.series:
        changes["forecast.series.kw"] = [kw * factor for kw in scenario.forecast.series.kw]
    return changes


def suggested_range(scenario: Scenario, varied: Input) -> tuple[float, float]:
    """Ends around the present value, between which `USUAL_VALUES` values come out round."""
    about, name = varied.about, varied.key.rpartition(".")[2]
    interval_s, sample_s = scenario.steps.interval_s, scenario.steps.sample_s
    particular = {
        "scale": (0.5, 1.5),
        "horizon": (scenario.horizon, scenario.horizon + 10),
        "interval_s": (interval_s, 11 * interval_s),
        "sample_s": (sample_s, 11 * sample_s),
        "soc_min": (0, min(0.5, scenario.battery.soc_max / 2)),
        "soc_max": (max(0.5, scenario.battery.soc_target or 0), 1),
        "soc_target": (0, scenario.battery.soc_max),
        "factor": (0.5 * (varied.value or 1), 1.5 * (varied.value or 1)),
        "demand_window_s": (300, 3300),
        "surge_s": (0, 20),
        "charge_efficiency": (0.5, 1),
        "discharge_efficiency": (0.5, 1),
    }
    if name in particular:
        return min(particular[name]), max(particular[name])
    if about.kind == "share":
        return 0, 1
    if about.kind == "count":
        return max(about.low, 0), max(about.low, 0) + 10
    if about.kind == "duration":
        unset_s = 36_000 if name.startswith("daily") else 10 * interval_s
        high = 2 * varied.value if varied.value else unset_s
    else:
        high = round_up(2 * abs(varied.value or _typical(scenario, varied)), finely=True)
    high = min(high, about.high)
    from_above_zero = about.low > 0 or (varied.key in _PREFIXES and scenario.battery.model == "ideal")
    return (high / 10, min(high * 1.1, about.high)) if from_above_zero else (0, high)


def _typical(scenario: Scenario, varied: Input) -> float:
    """A size for an input that is not set."""
    grid, name = scenario.connection, varied.key.rpartition(".")[2]
    rate = max(map(abs, rates_of(grid.import_price))) if grid and grid.import_price else 0.25
    site_kw = sum(load.power_kw for load in scenario.loads) + float(base_demand_kw(scenario).max()) or 1
    particular = {
        "fixed_per_month": 50 * rate,
        "demand_per_kw_month": 50 * rate,
        "import_limit_kw": site_kw / 2,
        "export_limit_kw": peak_kw(scenario, "generation") / 2,
        "surge_kw": 2 * scenario.battery.power_kw,
    }
    usual = rate / 2 if varied.about.unit == RATE.unit else scenario.per_unit_kw / 4
    return max(particular.get(name, usual), 0) or 1


def _of_periods(scenario: Scenario) -> Iterator[Input]:
    for side in ("import", "export"):
        price = getattr(scenario.connection, f"{side}_price", None)
        for index, period in enumerate(price.periods if isinstance(price, TimeOfUse) else ()):
            hours = ", ".join("–".join(window) for window in period.hours or ())
            label = f"{side.capitalize()} price of period {index + 1}" + (f" ({hours})" if hours else "")
            yield Input(f"grid.{side}_price.periods[{index}].price", replace(RATE, label=label), period.price)


def _settings(scenario: Scenario) -> Iterator[Input]:
    texts = draft_of(scenario)["fields"]
    for key, field in FIELDS.items():
        if field.about.kind in NUMERIC_KINDS and field.applies(texts):
            value: Any = scenario
            for part in key.split("."):
                value = getattr(value, part, None)
            label = f"{_PREFIXES[key]} {field.about.label.lower()}" if key in _PREFIXES else field.about.label
            yield Input(key, replace(field.about, label=label), None if isinstance(value, str) else value)


def _of_loads(scenario: Scenario) -> Iterator[Input]:
    time_constant = declarations(Transient)["time_constant_s"]
    for index, load in enumerate(scenario.loads):
        for key, field in LOAD_FIELDS.items():
            about, value = field.about, getattr(load, key)
            if about.kind == "transient" and value.time_constant_s:
                about = replace(time_constant, label=f"{key} time constant")
                key, value = f"{key}.time_constant_s", value.time_constant_s
            if about.kind in NUMERIC_KINDS:
                label = f"{load.name}: {about.label.lower()}"
                yield Input(f"loads[{index}].{key}", replace(about, label=label), value)
