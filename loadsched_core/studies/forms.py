"""A study's settings as typed into a form. An empty field takes the suggestion that it shows as a hint."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

from loadsched_core.drafts import typed_unit, typed_value
from loadsched_core.errors import InputError, Problem
from loadsched_core.scenario import Forecast, Scenario
from loadsched_core.scenario.declaration import About, checked_number, declarations
from loadsched_core.scenario.sections.grid import OFF_GRID
from loadsched_core.scenario.typed import to_text
from loadsched_core.studies import Sizing, Split, Study, split, spread
from loadsched_core.studies.batch import MAX_RUNS, Cost
from loadsched_core.studies.budget import peak_generation_kw
from loadsched_core.studies.comparison import compare_controllers, controllers_cost
from loadsched_core.studies.inputs import (
    SCALE,
    USUAL_VALUES,
    Input,
    numeric_input,
    numeric_inputs,
    suggested_range,
)
from loadsched_core.studies.ranges import evenly, ladder, round_up
from loadsched_core.studies.sizing import defaults, plan
from loadsched_core.studies.sizing.study import carry_out
from loadsched_core.studies.sizing.value import periods_a_year
from loadsched_core.studies.sweeps import Sweep, sweep, sweep_cost

Texts = Mapping[str, str | None]

_COUNT = About("Values", "How many, evenly spaced, with both ends.", "count", low=2, high=MAX_RUNS)
_FROM, _TO = About("From", "The first value."), About("To", "The last value.")

SPREAD_FIELDS = {
    "error": declarations(Forecast)["error"],
    "day_error": declarations(Forecast)["day_error"],
    "seeds": About("Forecasts", "How many random forecasts to try.", "count", low=2, high=spread.MAX_SEEDS),
}
SWEEP_FIELDS = {
    "x": About("Vary", "The input along the bottom of the chart.", "choice"),
    **{"x_from": _FROM, "x_to": _TO, "x_count": _COUNT},
    "y": About("And also", "A second input makes a heat map.", "choice"),
    **{"y_from": _FROM, "y_to": _TO, "y_count": _COUNT},
}
SIZING_FIELDS = {
    "goal": plan.GOAL,
    "capacity_from": About("Capacity from", "The smallest to try, after no battery.", unit="kWh", low=1e-6),
    "capacity_to": About("Capacity to", "The largest to try.", unit="kWh", low=1e-6),
    "power_from": About("Power from", "The lowest power limit to try.", unit="kW", low=1e-6),
    "power_to": About("Power to", "The highest power limit to try.", unit="kW", low=1e-6),
    "shortfall": plan.SHORTFALL_GOAL,
    "spill": plan.SPILL_GOAL,
    "pv_from": About("PV from", "Give a range of peak powers to size the PV too.", unit="kW", low=1e-6),
    "pv_to": About("PV to", "The largest PV to try. Savings are then against no PV.", unit="kW", low=1e-6),
}
SPLIT_FIELDS = {
    "like": About("Units switch like", "The load whose transients and minimum times they have.", "choice"),
    "loads": About("Units, up to", "Each number from 1 is sized.", "count", low=1, high=split.MAX_UNITS),
}
_OF_GOAL = {"smallest": ("shortfall", "spill"), "value": ("pv_from", "pv_to")}
_OFF_GRID_LABELS = {"shortfall": "Blackouts at most", "spill": "Curtailed at most"}


class Posed(NamedTuple):
    cost: Cost
    run: Callable[..., Study]  # takes `progress` and `max_seconds`
    has_interims: bool = False  # whether it takes `interim` too


class Form:
    """Reads the settings for one scenario, and collects what its fields show: labels, hints and menus."""

    def __init__(self, scenario: Scenario, texts: Texts) -> None:
        self.scenario, self._texts = scenario, texts
        self.hints: dict[str, str] = {}
        self.labels: dict[str, str] = {}  # of fields whose name depends on the site
        self.units: dict[str, str] = {}
        self.menus: dict[str, Mapping[str, str]] = {}
        self.suggested: dict[str, str] = {}  # the choice that an empty menu stands for
        self.unused: list[str] = []  # fields that do not apply
        self.goal = ""  # of a sizing, chosen or suggested
        self.wants_a_year = False  # whether a real site is about to be sized on less
        self._problems: list[Problem] = []

    def controllers(self) -> Posed:
        return Posed(controllers_cost(self.scenario), partial(compare_controllers, self.scenario))

    def spread(self) -> Posed:
        forecast = self.scenario.forecast
        usual = {
            "error": forecast.error,
            "day_error": forecast.day_error or spread.USUAL_DAY_ERROR,
            "seeds": spread.SEEDS,
        }
        settings = {key: self._read(key, SPREAD_FIELDS[key], value) for key, value in usual.items()}
        self._raise_problems()
        cost = spread.spread_cost(self.scenario, **settings)
        return Posed(cost, partial(spread.forecast_spread, self.scenario, **settings))

    def sweep(self) -> Posed:
        usual = SCALE if self.scenario.battery.is_absent else "battery.capacity_kwh"
        keys = {"x": self._texts.get("x") or usual, "y": self._texts.get("y")}
        labels = {key: each.about.label for key, each in numeric_inputs(self.scenario).items()}
        self.menus |= {"x": labels, "y": labels}
        self.suggested["x"] = usual
        self.hints["x"] = numeric_input(self.scenario, usual).about.label
        axes = {key: self._axis(name, numeric_input(self.scenario, key)) for name, key in keys.items() if key}
        if keys["x"] == keys["y"]:
            self._problems.append(Problem("The two inputs are the same. Choose another, or none.", ("y",)))
        self._raise_problems()
        return Posed(sweep_cost(self.scenario, axes), partial(sweep, self.scenario, axes))

    def sizing(self) -> Posed:
        days = [self.scenario]
        self.hints["goal"] = plan.GOAL.choices[defaults.goal_kind(days)]
        self.goal = goal = self._texts.get("goal") or defaults.goal_kind(days)
        self.wants_a_year = bool(self.scenario.grid) and periods_a_year(self.scenario.duration_s) > 1
        self.unused = [key for kind, keys in _OF_GOAL.items() if kind != goal for key in keys]
        settings: dict[str, Any] = {
            "capacities_kwh": self._ladder("capacity", *defaults.capacity_range_kwh(days)),
            "powers_kw": self._ladder("power", *defaults.power_range_kw(days)),
        }
        if goal == "smallest":
            settings["max_shortfall_share"] = self._limit("shortfall", defaults.shortfall_share(days))
            settings["max_spilled_share"] = self._limit("spill", None)
        if goal == "value":
            settings["pvs_kw"] = self._pvs_kw()
        self._raise_problems()
        planned = plan.sizing_plan(days, goal=goal, **settings)
        return Posed(planned.cost, partial(carry_out, planned), has_interims=True)

    def split(self) -> Posed:
        loads = self.scenario.loads
        usual = split.model_load(self.scenario, None)
        self.menus["like"] = {load.name: load.name for load in loads}
        self.hints["like"] = "An instant switch" if usual is None else loads[usual].name
        count = self._read("loads", SPLIT_FIELDS["loads"], split.MAX_UNITS)
        settings = self.scenario, count, self._texts.get("like") or None
        self._raise_problems()
        return Posed(split.split_cost(*settings), partial(split.best_split, *settings))

    def _limit(self, key: str, suggested: float | None) -> Any:
        about = SIZING_FIELDS[key]
        if self.scenario.grid == OFF_GRID:
            about = replace(about, label=_OFF_GRID_LABELS[key])
        self.labels[key] = about.label
        return self._read(key, about, suggested)

    def _pvs_kw(self) -> tuple[float, ...] | None:
        """None unless an end is typed."""
        keys = _OF_GOAL["value"]
        if any(str(self._texts.get(key) or "").strip() for key in keys):
            peak_kw = max(peak_generation_kw([self.scenario]), 0) or 1
            return self._ladder("pv", round_up(peak_kw / 3, finely=True), round_up(2 * peak_kw, finely=True))
        self.hints |= dict.fromkeys(keys, "as it is")
        return None

    def _axis(self, name: str, varied: Input) -> tuple[float, ...]:
        about, ends = varied.about, []
        for end, suggested in zip(("from", "to"), suggested_range(self.scenario, varied), strict=True):
            self.units[f"{name}_{end}"] = typed_unit(about)
            ends.append(self._read(f"{name}_{end}", about, float(f"{suggested:.10g}")))
        return evenly(
            ends[0], ends[1], self._read(f"{name}_count", _COUNT, USUAL_VALUES), whole=about.kind == "count"
        )

    def _ladder(self, name: str, low: float, high: float) -> tuple[float, ...]:
        """A suggested end gives way to a typed one that passes it."""
        first, last = f"{name}_from", f"{name}_to"
        typed_high = self._read(last, SIZING_FIELDS[last], high)
        typed_low = self._read(first, SIZING_FIELDS[first], low if low < typed_high else typed_high / 10)
        typed_high = self._read(last, SIZING_FIELDS[last], high if typed_low < high else typed_low * 10)
        if typed_low <= typed_high:
            return ladder(typed_low, typed_high)
        self._problems.append(Problem("The range ends below where it begins. Swap the two.", (last,)))
        return ()

    def _read(self, key: str, about: About, suggested: float | None) -> Any:
        self.hints[key] = "auto" if suggested is None else to_text(suggested, about)
        text = str(self._texts.get(key) or "").strip()
        if text.lower() in ("", "auto"):
            return suggested
        try:
            value = typed_value(text, about)
        except InputError as error:
            self._problems.append(Problem(f"{about.label}: {error}", (key,)))
            return suggested
        try:
            return checked_number(value, about)
        except InputError as error:
            self._problems.append(Problem(str(error), (key,)))
            return suggested

    def _raise_problems(self) -> None:
        if self._problems:
            raise InputError(*dict.fromkeys(self._problems))


def texts_of(study: Study) -> dict[str, str]:
    """What to type to ask for this study again."""
    if isinstance(study, Sweep):
        texts = dict.fromkeys(SWEEP_FIELDS, "")
        for name, axis in zip("xy", study.axes, strict=False):
            about = numeric_input(study.scenario, axis.key).about
            ends = {f"{name}_from": axis.values[0], f"{name}_to": axis.values[-1]}
            texts |= {key: to_text(value, about) for key, value in ends.items()}
            texts |= {name: axis.key, f"{name}_count": str(max(2, len(axis.values)))}
        return texts
    if isinstance(study, spread.Spread):
        forecast = study.scenario.forecast
        return _typed(
            SPREAD_FIELDS, error=forecast.error, day_error=forecast.day_error, seeds=len(study.noisy)
        )
    if isinstance(study, Split):
        like = "" if study.like is None else study.scenario.loads[study.like].name
        return {"like": like, "loads": str(len(study.options))}
    return _sizing_texts(study) if isinstance(study, Sizing) else {}


def _sizing_texts(study: Sizing) -> dict[str, str]:
    values = {
        f"{name}_{end}": sizes[at]
        for name, sizes in zip(("capacity", "power", "pv"), study.lattice, strict=True)
        for end, at in (("from", 0), ("to", -1))
        if sizes
    }
    if study.goal.kind == "smallest":
        values |= {"shortfall": study.goal.max_shortfall_share, "spill": study.goal.max_spilled_share}
    return dict.fromkeys(SIZING_FIELDS, "") | {"goal": study.goal.kind} | _typed(SIZING_FIELDS, **values)


def _typed(fields: Mapping[str, About], **values: float) -> dict[str, str]:
    return {key: to_text(value, fields[key]) for key, value in values.items()}
