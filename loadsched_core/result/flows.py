"""The power and charge at every sample, which follow from a scenario and its loads' switching."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from loadsched_core.arrays import Flags, Floats, Integers, read_only
from loadsched_core.plant.sampling import base_demand_at, forecast_at
from loadsched_core.scenario import Scenario


@dataclass(frozen=True, eq=False)
class Flows:
    """Each array is read-only, and worked out on first use. Numba is not imported until then."""

    scenario: Scenario
    on: Flags = field(repr=False)  # decisions x loads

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
    def starts(self) -> Integers:
        """How often each load was switched on."""
        was_on = np.array([load.starts_on for load in self.scenario.loads])
        return read_only((self.on[1:] & ~self.on[:-1]).sum(axis=0) + (self.on[0] & ~was_on))

    @cached_property
    def _battery(self) -> tuple[Floats, Floats]:
        from loadsched_core.plant.battery import battery_response

        battery_kw, soc = battery_response(self.scenario, self._surplus_kw())
        return read_only(battery_kw), read_only(soc)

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
