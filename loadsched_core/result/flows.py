"""The power and charge at every sample, which follow from a scenario and what was decided."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from loadsched_core.arrays import Flags, Floats, Integers, read_only
from loadsched_core.plant.prices import prices_between
from loadsched_core.plant.sampling import base_demand_at, forecast_at
from loadsched_core.scenario import Scenario


@dataclass(frozen=True, eq=False)
class Flows:
    """Each array is read-only, and worked out on first use. Numba is not imported until then."""

    scenario: Scenario
    on: Flags = field(repr=False)  # decisions x loads
    # Decisions x `Setting`. It has no rows unless the battery shares the work with a grid.
    settings: Floats = field(repr=False, kw_only=True, default_factory=lambda: np.zeros((0, 5)))

    @cached_property
    def time_s(self) -> Floats:
        """The time of each sample, from one sample time on."""
        return read_only(np.arange(1.0, self.scenario.samples + 1) * self.scenario.steps.sample_s)

    @cached_property
    def generation_kw(self) -> Floats:
        return read_only(self.scenario.generation.at(self.time_s))

    @cached_property
    def forecast_kw(self) -> Floats | None:
        """A `series` forecast, or a `noisy` one as it stood long before each sample. None for the others."""
        forecast_kw = forecast_at(self.scenario, self.time_s)
        return None if forecast_kw is None else read_only(forecast_kw)

    @cached_property
    def base_demand_kw(self) -> Floats:
        return read_only(base_demand_at(self.scenario, self.time_s))

    @cached_property
    def load_kw(self) -> Floats:
        """All demand: the switched loads and the base demand."""
        total_kw = np.zeros(self.scenario.samples)
        for power_kw in self._each_load_kw():
            total_kw += power_kw
        if self.scenario.base_demand_kw:
            total_kw += self.base_demand_kw
        return read_only(total_kw)

    @cached_property
    def load_power_kw(self) -> Floats:
        """Loads x samples."""
        power_kw = np.zeros((len(self.scenario.loads), self.scenario.samples))
        for load, each_kw in enumerate(self._each_load_kw()):
            power_kw[load] = each_kw
        return read_only(power_kw)

    @property
    def battery_kw(self) -> Floats:
        """Positive is charging."""
        return self._battery[0]

    @property
    def soc(self) -> Floats:
        return self._battery[1]

    @cached_property
    def spilled_kw(self) -> Floats:
        return read_only(np.maximum(self._surplus_kw() - self.battery_kw, 0))

    @cached_property
    def shortfall_kw(self) -> Floats:
        return read_only(np.maximum(self.battery_kw - self._surplus_kw(), 0))

    @cached_property
    def import_kw(self) -> Floats:
        return read_only(np.minimum(self.shortfall_kw, self.scenario.grid_limits_kw[0]))

    @cached_property
    def export_kw(self) -> Floats:
        limit_kw = np.where(self.export_price < 0, 0, self.scenario.grid_limits_kw[1])
        return read_only(np.minimum(self.spilled_kw, limit_kw))

    @property
    def unserved_kw(self) -> Floats:
        return read_only(self.shortfall_kw - self.import_kw)

    @property
    def curtailed_kw(self) -> Floats:
        return read_only(self.spilled_kw - self.export_kw)

    @cached_property
    def import_price(self) -> Floats:
        """Of the span that each sample ends. It is 0 if there are no prices."""
        return self._prices("import_price")

    @cached_property
    def export_price(self) -> Floats:
        return self._prices("export_price")

    def kwh(self, power_kw: Floats) -> float:
        return float(power_kw.sum()) * self.scenario.steps.sample_s / 3600

    @cached_property
    def surge_left(self) -> Integers:
        """At each decision, for how many more samples the battery may give its surge power."""
        from loadsched_core.plant.battery import surge_samples

        left, decision = np.zeros(len(self.on), np.int64), np.arange(len(self.on))
        for load, on in (
            zip(self.scenario.loads, self.on.T, strict=True) if surge_samples(self.scenario) else ()
        ):
            started = np.maximum.accumulate(
                np.where(on > np.append(load.starts_on, on[:-1]), decision, -(2**31))
            )
            age = (decision - started) * self.scenario.steps.samples_per_interval
            left = np.maximum(left, on * (surge_samples(self.scenario) - age))
        return left

    @cached_property
    def starts(self) -> Integers:
        """How often each load was switched on."""
        was_on = np.array([load.starts_on for load in self.scenario.loads], np.bool_)
        return read_only((self.on[1:] & ~self.on[:-1]).sum(axis=0) + (self.on[0] & ~was_on))

    @cached_property
    def _battery(self) -> tuple[Floats, Floats]:
        from loadsched_core.plant.inverter import battery_response

        battery_kw, soc = battery_response(self.scenario, self.settings, self.surge_left, self._surplus_kw())
        return read_only(battery_kw), read_only(soc)

    def _prices(self, key: str) -> Floats:
        price = getattr(self.scenario.connection, key, None) or 0.0
        return read_only(prices_between(price, self.scenario, np.append(0, self.time_s)))

    def _surplus_kw(self) -> Floats:
        return self.generation_kw - self.load_kw

    def _each_load_kw(self) -> Iterator[Floats]:
        """Each load's power in turn, so that a large fleet's need not be held at once."""
        from loadsched_core.plant.loads import fleet_of, replay, starting_state

        fleet, states = fleet_of(self.scenario), starting_state(self.scenario)
        for load in range(len(self.scenario.loads)):
            power_kw = np.zeros(self.scenario.samples)
            replay(fleet, states, load, self.on[:, load].copy(), power_kw)
            yield power_kw
