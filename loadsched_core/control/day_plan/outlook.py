"""The generation that a plan expects, as a mean and a spread for each slot."""

from __future__ import annotations

import math
from functools import cached_property

import numpy as np

from loadsched_core.arrays import Floats
from loadsched_core.control.day_plan.slots import Slots
from loadsched_core.control.forecasts import Actual, Outlook
from loadsched_core.plant.sampling import error_growth
from loadsched_core.plant.solar_day import solar_midnight_s
from loadsched_core.scenario import Scenario
from loadsched_core.scenario.clock import DAY_S, HOUR_S
from loadsched_core.scenario.sections.skies import clear_sky

USUAL_DAYS = 7  # the course is the mean of this many
SMOOTHING_S = 0.5 * HOUR_S  # either side, over their clouds
USUAL_SUNRISE_S = 6 * HOUR_S
SHORTEST_DAYLIGHT_S = 8 * HOUR_S
DAYLIGHT_SHARE = 0.005  # of the site's size: the sun is up
MEMORY_S = 2 * HOUR_S  # of the sky's brightness
SKY_LASTS_S = 12 * HOUR_S
PRESENT_LASTS_S = 0.5 * HOUR_S
PRIOR_WEIGHT = 0.02  # of the usual brightness, against two hours of noon sun: a dim dawn says little
FIRST_PEAK = 0.8  # of the site's size, until the sun has shown more
DOUBT, DOUBT_GROWS_S = 0.2, HOUR_S  # the spread of a forecast that is not perfect, as a share of it


class Persistence:
    """What persistence expects of the next days. Holding the present power would say nothing of the evening.

    The sun keeps its usual course. The sky stays as bright as it has lately been, and slowly returns to it.
    Only `measured_kw` before the present slot is ever read.
    """

    def __init__(self, measured_kw: Floats, slot_s: float, begins_s: float, site_kw: float) -> None:
        self._measured_kw, self._slot_s, self._begins_s = measured_kw.clip(0), slot_s, begins_s
        self._site_kw, self._a_day = site_kw, max(1, round(DAY_S / slot_s))

    def ahead_kw(self, now: int, count: int, present_kw: float) -> tuple[Floats, Floats]:
        """What is expected in the slots from `now` on, and what is usual in them."""
        past = min(now, math.ceil(3 * MEMORY_S / self._slot_s))
        lead = np.arange(-past, count)
        usual_kw = (
            self._usual_kw(now, lead) if now >= self._a_day else self._guessed_kw(now, lead, present_kw)
        )
        peak_kw, lead_s = max(float(usual_kw.max()), DAYLIGHT_SHARE * self._site_kw), lead * self._slot_s
        weights = usual_kw[:past] / peak_kw * np.exp(lead_s[:past] / MEMORY_S) * self._slot_s / MEMORY_S
        seen_kw, prior_kw = weights @ self._measured_kw[now - past : now], PRIOR_WEIGHT * peak_kw
        brightness = (seen_kw + prior_kw) / (weights @ usual_kw[:past] + prior_kw)
        usual_kw, lead_s = usual_kw[past:], lead_s[past:]
        mean_kw = usual_kw * (1 + (brightness - 1) * np.exp(-lead_s / SKY_LASTS_S))
        return np.maximum(
            0, mean_kw + (present_kw - mean_kw[0]) * np.exp(-lead_s / PRESENT_LASTS_S)
        ), usual_kw

    def _usual_kw(self, now: int, lead: np.ndarray) -> Floats:
        days, reach = min(USUAL_DAYS, now // self._a_day), int(SMOOTHING_S // self._slot_s)
        day_kw = self._measured_kw[now - days * self._a_day : now].reshape(days, -1).sum(axis=0)
        around_kw = day_kw[np.arange(-reach, self._a_day + reach) % self._a_day]
        smooth_kw = np.convolve(around_kw, np.full(2 * reach + 1, 1 / (2 * reach + 1) / days), "valid")
        return smooth_kw[lead % self._a_day]

    def _guessed_kw(self, now: int, lead: np.ndarray, present_kw: float) -> Floats:
        """On the first day: symmetric about noon from the sunrise seen, and sized for the site."""
        now_s = (self._begins_s + now * self._slot_s) % DAY_S
        midnight = max(0, now - int(now_s // self._slot_s))
        today_kw = np.append(self._measured_kw[midnight:now], present_kw)
        light = np.flatnonzero(today_kw > DAYLIGHT_SHARE * self._site_kw)
        sunrise_s = (
            now_s - (now - midnight - light[0] + 1) * self._slot_s
            if len(light)
            else max(now_s, USUAL_SUNRISE_S)
        )
        if len(light) and midnight + light[0] == 0:  # the run began in daylight
            sunrise_s = min(self._begins_s, USUAL_SUNRISE_S)
        sunset_s = max(DAY_S - sunrise_s, sunrise_s + SHORTEST_DAYLIGHT_S)
        course = clear_sky((now_s + (lead + 0.5) * self._slot_s) % DAY_S, sunrise_s, sunset_s)
        return course * max(
            FIRST_PEAK * self._site_kw, float(self._measured_kw[:now].max(initial=present_kw))
        )


class DayOutlook:
    def __init__(self, scenario: Scenario, actual: Actual, outlook: Outlook, slots: Slots) -> None:
        self._scenario, self._actual, self._slots = scenario, actual, slots
        self._begins_s = scenario.calendar.begins_s + slots.first * scenario.steps.interval_s
        self.slots_a_day = max(1, round(DAY_S / slots.length_s))
        self.measured_kw = self._slot_means(actual.generation_kw)
        base_kw = outlook.base_demand_kw
        self.base_demand_kw = self._slot_means(base_kw) if len(base_kw) else np.zeros_like(self.measured_kw)
        self._expected_kw = self._slot_means(outlook.generation_kw)
        self._lead_s = (np.arange(slots.ahead) + 0.5) * slots.length_s
        self._doubt = -DOUBT * np.expm1(-self._lead_s / DOUBT_GROWS_S)
        site_kw = sum(load.power_kw for load in scenario.loads) + float(self.base_demand_kw.mean())
        self._persistence = Persistence(self.measured_kw, slots.length_s, self._begins_s, site_kw or 1.0)

    def ahead_kw(self, now: int) -> tuple[Floats, Floats]:
        """The mean and the spread in each slot of the plan that begins with slot `now`."""
        ahead, forecast = slice(now, now + len(self._lead_s)), self._scenario.forecast
        mean_kw = scale_kw = self._expected_kw[ahead]
        if forecast.is_perfect:
            return mean_kw, self._flicker_kw[ahead]
        if forecast.kind == "persistence":
            sample = self._slots.edges[now] * self._scenario.steps.samples_per_interval
            mean_kw, usual_kw = self._persistence.ahead_kw(
                now, len(mean_kw), self._actual.generation_kw[sample]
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
        mean_square = self._slot_means(np.square(self._actual.generation_kw))
        return np.sqrt(np.maximum(0, mean_square - np.square(self.measured_kw)))
