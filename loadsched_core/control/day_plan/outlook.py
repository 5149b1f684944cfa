"""The generation that a plan expects, as a mean and a spread for each slot."""

from __future__ import annotations

import math
from functools import cached_property

import numpy as np

from loadsched_core.arrays import Floats
from loadsched_core.control.day_plan.persistence import Persistence
from loadsched_core.control.day_plan.slots import Slots
from loadsched_core.control.forecasts import Outlook
from loadsched_core.plant.sampling import error_growth
from loadsched_core.plant.solar_day import solar_midnight_s
from loadsched_core.scenario import Scenario
from loadsched_core.scenario.clock import DAY_S, HOUR_S

DOUBT, DOUBT_GROWS_S = 0.2, HOUR_S  # the spread of a forecast that is not perfect, as a share of it


class DayOutlook:
    def __init__(self, scenario: Scenario, outlook: Outlook, slots: Slots) -> None:
        self._scenario, self._outlook, self._slots = scenario, outlook, slots
        self._begins_s = scenario.calendar.begins_s + slots.first * scenario.steps.interval_s
        self.slots_a_day = max(1, round(DAY_S / slots.length_s))
        self.measured_kw = self._slot_means(outlook.generation_kw)
        base_kw = outlook.base_demand_kw
        self.base_demand_kw = self._slot_means(base_kw) if len(base_kw) else np.zeros_like(self.measured_kw)
        self._expected_kw = self._slot_means(outlook.expected_kw)
        self._lead_s = (np.arange(slots.ahead) + 0.5) * slots.length_s
        self._doubt = -DOUBT * np.expm1(-self._lead_s / DOUBT_GROWS_S)
        site_kw = sum(load.power_kw for load in scenario.loads) + float(self.base_demand_kw.mean())
        self._persistence = Persistence(self.measured_kw, slots.length_s, self._begins_s, site_kw or 1.0)

    def ahead_kw(self, now: int) -> tuple[Floats, Floats]:
        """The mean and the spread in each slot of the plan that begins with slot `now`."""
        ahead, forecast = slice(now, now + len(self._lead_s)), self._scenario.forecast
        mean_kw = scale_kw = self._expected_kw[ahead]
        if forecast.kind == "perfect":
            return mean_kw, self._flicker_kw[ahead]
        if forecast.kind == "persistence":
            sample = self._slots.edges[now] * self._scenario.steps.samples_per_interval
            mean_kw, usual_kw = self._persistence.ahead_kw(
                now, len(mean_kw), self._outlook.generation_kw[sample]
            )
            scale_kw = (usual_kw + mean_kw) / 2  # a dull day may still clear up
        elif forecast.kind == "noisy":
            measured_kw, growth = (
                self.measured_kw[ahead],
                error_growth(forecast, self._lead_s[: len(mean_kw)]),
            )
            mean_kw = scale_kw = measured_kw + growth * (mean_kw - measured_kw)
        return mean_kw, np.abs(scale_kw) * self._doubt[: len(mean_kw)]

    def slots_to_solar_midnight(self, now: int, ahead_kw: Floats) -> int:
        """Judged by the last day as measured, and by the next as expected."""
        first, slot_s = max(0, now - self.slots_a_day), self._slots.length_s
        sun_kw = np.append(self.measured_kw[first:now], ahead_kw[: self.slots_a_day])
        clock_s = self._begins_s + (first + np.arange(len(sun_kw), dtype=float)) * slot_s
        since_s = (self._begins_s + now * slot_s - solar_midnight_s(clock_s, sun_kw)) % DAY_S
        return math.ceil((DAY_S - since_s) / slot_s)

    def _slot_means(self, samples_kw: Floats) -> Floats:
        return self._slots.means(samples_kw[1:], self._scenario.steps.samples_per_interval)

    @cached_property
    def _flicker_kw(self) -> Floats:
        mean_square = self._slot_means(np.square(self._outlook.generation_kw))
        return np.sqrt(np.maximum(0, mean_square - np.square(self.measured_kw)))
