"""A scenario's sections, and the sizes of the run that follow from them."""

from __future__ import annotations

import math
from typing import Annotated, Any

from pydantic import BeforeValidator, field_validator

from loadsched_core.errors import FieldPath, InputError, Problem
from loadsched_core.scenario.declaration import About, Section, checked_number
from loadsched_core.scenario.sections.battery import Battery
from loadsched_core.scenario.sections.controller import RATIO_ROUNDING, Controller
from loadsched_core.scenario.sections.forecast import Forecast
from loadsched_core.scenario.sections.load import Load
from loadsched_core.scenario.sections.series import Generation, Series

FORMAT_VERSION = 1
MAX_LOADS = 200
BASE_DEMAND = About("Base demand", "Demand that cannot be switched: a constant, or a series.", "other", "kW")


def _constant_or_series(value: Any) -> Any:
    return (
        Series.model_validate(value)
        if isinstance(value, dict | Series)
        else checked_number(value, BASE_DEMAND)
    )


class Inputs(Section):
    """Each section is valid by itself. A `Scenario` has also passed the checks across them."""

    format_version: Annotated[int, About("Format version", "The version of this file format.", "other")] = (
        FORMAT_VERSION
    )
    name: Annotated[str, About("Name", "A title for results.", "text")] = ""
    base_kw: Annotated[
        float | None,
        About("Per-unit base", "1 PU in the cost. Left out, the sum of the loads.", unit="kW", low=1e-6),
    ] = None
    loads: Annotated[tuple[Load, ...], About("Loads", "The loads to switch.", "other")]
    battery: Annotated[Battery, About("Battery", "Left out, there is no battery.", "other")] = Battery(
        capacity_kwh=0, power_kw=0
    )
    controller: Annotated[Controller, About("Controller", "Timing and weights.", "other")] = Controller()
    forecast: Annotated[Forecast, About("Forecast", "What the controller expects.", "other")] = Forecast()
    base_demand_kw: Annotated[float | Series, BeforeValidator(_constant_or_series), BASE_DEMAND] = 0.0
    generation: Annotated[Generation, About("Generation", "The power that is available.", "other")]

    @property
    def per_unit_kw(self) -> float:
        return self.base_kw or sum(load.power_kw for load in self.loads)

    @property
    def horizon(self) -> int:
        """The horizon in intervals, with "auto" worked out."""
        if isinstance(self.controller.horizon, int):
            return self.controller.horizon
        longest_s = max(max(load.min_on_s, load.min_off_s) for load in self.loads)
        return self.controller.intervals_in(longest_s) + 1

    @property
    def decisions(self) -> int:
        return math.floor(self.generation.duration_s / self.controller.interval_s + RATIO_ROUNDING)

    @property
    def samples(self) -> int:
        return self.decisions * self.controller.samples_per_interval

    @field_validator("loads", mode="before")
    @classmethod
    def _check_load_count(cls, loads: Any) -> Any:
        if isinstance(loads, list | tuple):
            check_load_count(len(loads))
        return loads

    @field_validator("loads")
    @classmethod
    def _name_every_load(cls, loads: tuple[Load, ...]) -> tuple[Load, ...]:
        return tuple(
            load if load.name.strip() else load.model_copy(update={"name": f"Load {number}"})
            for number, load in enumerate(loads, start=1)
        )


def check_load_count(count: int, path: FieldPath = ()) -> None:
    if not 1 <= count <= MAX_LOADS:
        raise InputError(Problem(f"There are {count} loads. Give 1 to {MAX_LOADS}.", path))
