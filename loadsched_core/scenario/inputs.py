"""A scenario's sections, and the sizes of the run that follow from them."""

from __future__ import annotations

import math
from dataclasses import replace
from functools import cached_property
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BeforeValidator, field_validator

from loadsched_core.errors import FieldPath, InputError, Problem
from loadsched_core.scenario.alignment import Aligned, aligned
from loadsched_core.scenario.calendar import Calendar
from loadsched_core.scenario.clock import DAY_S
from loadsched_core.scenario.declaration import About, Section, checked_number
from loadsched_core.scenario.sections.battery import Battery
from loadsched_core.scenario.sections.controller import RATIO_ROUNDING, Controller
from loadsched_core.scenario.sections.costs import Costs
from loadsched_core.scenario.sections.forecast import Forecast
from loadsched_core.scenario.sections.grid import Grid, read_connection
from loadsched_core.scenario.sections.load import Load
from loadsched_core.scenario.sections.period import RunPeriod
from loadsched_core.scenario.sections.price import PriceSeries, TimeOfUse
from loadsched_core.scenario.sections.series import Generation, OnAClock, Series, Sky
from loadsched_core.scenario.sections.yearly_demand import YearlyDemand
from loadsched_core.scenario.site_time import Placed, placed
from loadsched_core.scenario.standard_profiles import spread
from loadsched_core.scenario.steps import Steps, Timing, steps_for
from loadsched_core.scenario.timeframe import Timeframe, no_timeframe, timeframe_of
from loadsched_core.scenario.zones import SiteZone, named_zone, site_zone

Role = Literal["generation", "forecast", "base demand", "import price", "export price"]
FORMAT_VERSION = 1
MAX_LOADS = 200
BASE_DEMAND = About(
    "Base demand", "Demand that cannot be switched: a constant, a series or a yearly total.", "other", "kW"
)
SUN: tuple[Role, ...] = ("generation", "forecast")


def _base_demand(value: Any) -> Any:
    if isinstance(value, YearlyDemand) or (
        isinstance(value, dict) and value.keys() & YearlyDemand.model_fields
    ):
        return YearlyDemand.model_validate(value)
    if isinstance(value, dict | Series):
        return Series.model_validate(value)
    return checked_number(value, BASE_DEMAND)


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
    loads: Annotated[tuple[Load, ...], About("Loads", "The loads to switch, if any.", "other")] = ()
    battery: Annotated[Battery, About("Battery", "Left out, there is no battery.", "other")] = Battery(
        capacity_kwh=0, power_kw=0
    )
    controller: Annotated[Controller, About("Controller", "Timing and weights.", "other")] = Controller()
    forecast: Annotated[Forecast, About("Forecast", "What the controller expects.", "other")] = Forecast()
    grid: Annotated[
        Grid | Literal["none"] | None,
        BeforeValidator(read_connection),
        About(
            "Connection",
            'An object if connected, "none" if off the grid. Left out, it is not stated.',
            "other",
        ),
    ] = None
    costs: Annotated[Costs | None, About("Costs", "For sizing by value.", "other")] = None
    time_zone: Annotated[
        str | None,
        AfterValidator(lambda name: named_zone(name).key if name else None),
        About(
            "Time zone",
            "An IANA name, such as Europe/Berlin. Hours, prices and files in local time follow its clock.",
            "text",
        ),
    ] = None
    period: Annotated[
        RunPeriod | None,
        About("Period", "Left out, it is the generation's, or with no PV the base demand's.", "other"),
    ] = None
    base_demand_kw: Annotated[float | Series | YearlyDemand, BeforeValidator(_base_demand), BASE_DEMAND] = 0.0
    generation: Annotated[
        Generation | None,
        About("Generation", "The power that is available. Left out, there is no PV.", "other"),
    ] = None

    @property
    def connection(self) -> Grid | None:
        """The grid, if the site is on one."""
        return self.grid if isinstance(self.grid, Grid) else None

    @property
    def sky(self) -> Sky | None:
        """The generation's, if it is synthetic."""
        return self.generation.sky if self.generation else None

    @property
    def grid_limits_kw(self) -> tuple[float, float]:
        """The most import and export. With no connection there is neither."""
        grid = self.connection
        limits_kw = (grid.import_limit_kw, grid.export_limit_kw) if grid else (0.0, 0.0)
        most_in, most_out = (math.inf if each is None else each for each in limits_kw)
        return most_in, most_out

    @property
    def has_prices(self) -> bool:
        return self.connection is not None and self.connection.import_price is not None

    @property
    def has_inverter_settings(self) -> bool:
        """Whether a real battery shares the work with a grid, so that each decision must say how."""
        return self.connection is not None and not self.battery.is_absent and self.battery.model == "real"

    @cached_property
    def is_replayed(self) -> bool:
        """Whether it came with a result of release 0.2 or before. `Scenario` sets it, and files have no say.

        Those took each sample at its end alone, and knew no clock but the zone's or the generation's.
        """
        return False

    @property
    def series(self) -> dict[Role, Series | PriceSeries]:
        """Those in use, beginning with the one that best shows the site's clock."""
        grid, forecast = self.connection or Grid(), self.forecast
        given: dict[Role, Any] = {
            "base demand": self.base_demand_kw,
            "import price": grid.import_price,
            "export price": grid.export_price,
            "generation": self.generation,
            "forecast": forecast.series if forecast.kind == "series" else None,
        }
        return {role: each for role, each in given.items() if isinstance(each, Series | PriceSeries)}

    @property
    def lead(self) -> Role | None:
        """The series that sets the period, as far as `period` does not."""
        series = self.series
        roles: tuple[Role, ...] = ("generation", "base demand", "import price", "export price")
        return next((role for role in roles if role in series), None)

    @cached_property
    def timeframe(self) -> Timeframe:
        period = self.period or RunPeriod()
        if not (self.lead or period.days or isinstance(self.base_demand_kw, YearlyDemand)):
            raise no_timeframe()
        frame = timeframe_of(period, self._placed[self.lead] if self.lead else None, self._site_zone)
        return replace(frame, is_replayed=self.is_replayed)

    @property
    def calendar(self) -> Calendar:
        return self.timeframe.calendar

    @property
    def duration_s(self) -> float:
        return self.timeframe.duration_s

    @cached_property
    def aligned(self) -> dict[Role, Aligned]:
        """Every series on the run's clock, and a yearly total too."""
        frame, sky = self.timeframe, self.sky
        cycles_s = {"base demand": DAY_S, "generation": DAY_S * (sky.days if sky else 1)}
        found = {
            role: Aligned(each, frame)  # a forecast is for its own dates alone
            if role == "forecast"
            else aligned(each, frame, cycles_s.get(role, 0), role in SUN)
            for role, each in self._placed.items()
        }
        if isinstance(self.base_demand_kw, YearlyDemand):
            found["base demand"] = Aligned(spread(self.base_demand_kw, frame), frame)
        return found

    @cached_property
    def steps(self) -> Steps:
        powers = {role: each for role, each in self.aligned.items() if role in ("generation", "base demand")}
        held_s = {role: each.edges_s for role, each in powers.items() if each.series.is_held}
        timing = Timing(
            loads=self.loads,
            duration_s=self.duration_s,
            begins_s=self.calendar.begins_s,
            series_step_s=min((each.series.step_s for each in powers.values()), default=math.inf),
            price_edges_s=self._price_edges_s(),
            sun_edges_s=held_s.get("generation", set()),
            demand_edges_s=held_s.get("base demand", set()),
        )
        return steps_for(self.controller, timing)

    @cached_property
    def _site_zone(self) -> SiteZone:
        series, first_day = self.series, (self.period or RunPeriod()).start
        start = series[self.lead].start if self.lead else None
        if self.lead and not (start or first_day):
            return SiteZone(None, "nothing")  # the run has no dates
        if self.is_replayed and not self.time_zone:
            return SiteZone(start.tzinfo if start else None, "offset")
        return site_zone(self.time_zone, [*series.values(), OnAClock(start=first_day)])

    @cached_property
    def _placed(self) -> dict[Role, Placed]:
        return {role: placed(each, self._site_zone, role in SUN) for role, each in self.series.items()}

    def _price_edges_s(self) -> set[int]:
        grid, edges_s = self.connection, set()
        for price in (grid.import_price, grid.export_price) if grid else ():
            if isinstance(price, TimeOfUse):
                edges_s |= price.edges_s
            elif isinstance(price, PriceSeries):
                edges_s |= {0, int(price.step_s)}
        return edges_s

    @property
    def per_unit_kw(self) -> float:
        return self.base_kw or sum(load.power_kw for load in self.loads) or 1.0

    @property
    def horizon(self) -> int:
        """The horizon in intervals, with "auto" worked out."""
        if isinstance(self.controller.horizon, int):
            return self.controller.horizon
        longest_s = max((max(load.min_on_s, load.min_off_s) for load in self.loads), default=0)
        return self.steps.intervals_in(longest_s) + 1

    @property
    def decisions(self) -> int:
        return math.floor(self.duration_s / self.steps.interval_s + RATIO_ROUNDING)

    @property
    def samples(self) -> int:
        return self.decisions * self.steps.samples_per_interval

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
    if count > MAX_LOADS:
        raise InputError(Problem(f"There are {count} loads. Give up to {MAX_LOADS}.", path))
