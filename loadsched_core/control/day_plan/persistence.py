"""What persistence expects of the next days. Holding the present power would say nothing about the evening.

The sun keeps its usual course. The sky stays as bright as it has lately been, and slowly returns to usual.
"""

from __future__ import annotations

import math

import numpy as np

from loadsched_core.arrays import Floats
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


class Persistence:
    """Slot by slot. Only `measured_kw` before the present slot is ever read."""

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
