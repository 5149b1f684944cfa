"""The generation that the controller expects over the next day, as a mean for each slot.

Holding the present power says nothing about the evening, so persistence extends to the day like this: the
sky stays as it has lately been, under a sun that follows yesterday's course, or on the first day a usual one.
"""

from __future__ import annotations

import math
from functools import cached_property

import numpy as np

from loadsched_core.arrays import Floats
from loadsched_core.control.day_plan.slots import Slots
from loadsched_core.control.forecasts import Outlook
from loadsched_core.plant.sampling import error_growth
from loadsched_core.plant.solar_day import solar_midnight_s
from loadsched_core.scenario import Scenario
from loadsched_core.scenario.clock import DAY_S, HOUR_S
from loadsched_core.scenario.sections import skies

USUAL_SUNRISE_S = 6 * HOUR_S
SHORTEST_DAYLIGHT_S = 8 * HOUR_S
DAYLIGHT_SHARE = 0.005  # of the loads' total: the sun is up
SMOOTHING_S = HOUR_S  # either side, over yesterday's clouds
MEMORY_S = 2 * HOUR_S  # of the sky's brightness
PRESENT_LASTS_S = 0.5 * HOUR_S
DOUBT, DOUBT_GROWS_S = 0.25, HOUR_S  # the spread of a forecast that is not perfect, as a share of it
PRIOR_WEIGHT = 0.002  # of the expected peak, against an hour of noon sun


class DayOutlook:
    def __init__(self, scenario: Scenario, outlook: Outlook, slots: Slots) -> None:
        self._scenario, self._outlook, self._slots = scenario, outlook, slots
        self.slot_s = slots.length_s
        self._begins_s = scenario.calendar.begins_s + slots.first * scenario.steps.interval_s
        self.slots_a_day = max(1, round(DAY_S / self.slot_s))
        self.measured_kw = self._slot_means(outlook.generation_kw)
        base_kw = outlook.base_demand_kw
        self.base_demand_kw = self._slot_means(base_kw) if len(base_kw) else np.zeros_like(self.measured_kw)
        self._expected_kw = self._slot_means(outlook.expected_kw)
        self._lead_s = (np.arange(slots.ahead) + 0.5) * self.slot_s
        self._loads_kw = (
            sum(load.power_kw for load in scenario.loads) or float(self.base_demand_kw.max()) or 1.0
        )

    def ahead_kw(self, now: int) -> tuple[Floats, Floats]:
        """The mean and the spread in each slot of the plan that begins with slot `now`."""
        mean_kw = self._mean_kw(now)
        if self._scenario.forecast.kind == "perfect":
            return mean_kw, self._flicker_kw[now : now + len(mean_kw)]
        return mean_kw, np.abs(mean_kw) * self._doubt[: len(mean_kw)]

    def slots_to_solar_midnight(self, now: int, ahead_kw: Floats) -> int:
        """Judged by the last day as measured, and by the next as expected."""
        first, start_s = max(0, now - self.slots_a_day), self._begins_s
        sun_kw = np.append(self.measured_kw[first:now], ahead_kw[: self.slots_a_day])
        clock_s = start_s + (first + np.arange(len(sun_kw))) * self.slot_s
        since_s = (start_s + now * self.slot_s - solar_midnight_s(clock_s, sun_kw)) % DAY_S
        return math.ceil((DAY_S - since_s) / self.slot_s)

    def _mean_kw(self, now: int) -> Floats:
        slots = slice(now, now + len(self._lead_s))
        measured_kw, forecast = self.measured_kw[slots], self._scenario.forecast
        if forecast.kind == "persistence":
            return self._persisting_kw(now, len(measured_kw))
        if forecast.kind == "noisy":
            growth = error_growth(forecast, self._lead_s[: len(measured_kw)])
            return measured_kw + growth * (self._expected_kw[slots] - measured_kw)
        return self._expected_kw[slots]

    def _slot_means(self, samples_kw: Floats) -> Floats:
        return self._slots.means(samples_kw[1:], self._scenario.steps.samples_per_interval)

    def _persisting_kw(self, now: int, count: int) -> Floats:
        first = max(0, now - math.ceil(3 * MEMORY_S / self.slot_s))
        slots, past = np.arange(first, now + count), now - first
        course, peak_kw = self._yesterday(now, slots) if now > self.slots_a_day else self._usual(now, slots)
        weights = (
            course[:past]
            * np.exp((np.arange(-past, 0) + 0.5) * self.slot_s / MEMORY_S)
            * self.slot_s
            / MEMORY_S
        )
        seen_kw = weights @ self.measured_kw[first:now] + PRIOR_WEIGHT * peak_kw
        ahead_kw = course[past:] * max(0.0, float(seen_kw)) / (weights @ course[:past] + PRIOR_WEIGHT)
        present_kw = self._outlook.generation_kw[
            self._slots.edges[now] * self._scenario.steps.samples_per_interval
        ]
        return np.maximum(0, ahead_kw + (present_kw - ahead_kw[0]) * self._fading[:count])

    def _yesterday(self, now: int, slots: np.ndarray) -> tuple[Floats, float]:
        """The sun's course over these slots as a share of its peak, and that peak."""
        known = max(0, now - 1 - self._smoothing_slots)
        course_kw = self._smoothed_kw[
            (
                now - self.slots_a_day + np.where(slots < now, slots - now, (slots - now) % self.slots_a_day)
            ).clip(0, known)
        ]
        peak_kw = max(float(course_kw.max()), DAYLIGHT_SHARE * self._loads_kw)
        return course_kw / peak_kw, peak_kw

    def _usual(self, now: int, slots: np.ndarray) -> tuple[Floats, float]:
        """The same for a day that is symmetric about noon, and bright enough for all the loads."""
        start_s = self._begins_s
        now_s = (start_s + now * self.slot_s) % DAY_S
        midnight = max(0, now - int(now_s // self.slot_s))
        light = np.flatnonzero(self.measured_kw[midnight:now] > DAYLIGHT_SHARE * self._loads_kw)
        sunrise_s = max(now_s, USUAL_SUNRISE_S)
        if len(light):
            sunrise_s = now_s - (now - midnight - light[0] + 1) * self.slot_s
        if self._outlook.generation_kw[0] > DAYLIGHT_SHARE * self._loads_kw and midnight == 0:
            sunrise_s = min(start_s, USUAL_SUNRISE_S)  # the run began in daylight
        sunset_s = max(DAY_S - sunrise_s, sunrise_s + SHORTEST_DAYLIGHT_S)
        course = skies.clear_sky((start_s + (slots + 0.5) * self.slot_s) % DAY_S, sunrise_s, sunset_s)
        return course, self._loads_kw + float(self.base_demand_kw[now])

    @property
    def _smoothing_slots(self) -> int:
        return int(SMOOTHING_S // self.slot_s)

    @cached_property
    def _smoothed_kw(self) -> Floats:
        reach = self._smoothing_slots
        window = np.full(2 * reach + 1, 1 / (2 * reach + 1))
        return np.convolve(np.pad(np.maximum(self.measured_kw, 0), reach, "edge"), window, "valid")

    @cached_property
    def _flicker_kw(self) -> Floats:
        mean_square = self._slot_means(np.square(self._outlook.generation_kw))
        return np.sqrt(np.maximum(0, mean_square - np.square(self.measured_kw)))

    @cached_property
    def _doubt(self) -> Floats:
        return -DOUBT * np.expm1(-self._lead_s / DOUBT_GROWS_S)

    @cached_property
    def _fading(self) -> Floats:
        return np.exp((self._lead_s[0] - self._lead_s) / PRESENT_LASTS_S)
