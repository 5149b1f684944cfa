"""Power as a function of time, with jumps where the file has them, and its faithful resampling."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from loadsched_core.arrays import Floats
from loadsched_core.scenario.clock import DAY_S
from loadsched_core.scenario.sections.series import MAX_POINTS

_STEPS_S = (60, 30, 20, 15, 10, 5, 2, 1)
LONG_S = 31 * DAY_S  # a longer series is for a study of seasons, where a step of minutes is fine enough
_LONG_STEP_S = 300


@dataclass(frozen=True)
class Curve:
    """Linear between knots. Two knots at one time make a jump."""

    time_s: Floats
    power: Floats

    @classmethod
    def of_levels(cls, edges_s: Floats, levels: Floats) -> Curve:
        """Level from each edge to the next."""
        return cls(np.repeat(edges_s, 2)[1:-1], np.repeat(levels, 2))

    @cached_property
    def _areas(self) -> Floats:
        return np.append(0, np.cumsum(np.diff(self.time_s) * (self.power[1:] + self.power[:-1]) / 2))

    def area_until(self, time_s: Floats) -> Floats:
        """Power times seconds since the first knot, exactly."""
        time_s = np.clip(time_s, self.time_s[0], self.time_s[-1])
        knot = np.searchsorted(self.time_s, time_s, "right") - 1
        mean = (self.power[knot] + np.interp(time_s, self.time_s, self.power)) / 2
        return self._areas[knot] + mean * (time_s - self.time_s[knot])

    def between(self, start_s: float, stop_s: float) -> Curve:
        first, stop = np.searchsorted(self.time_s, start_s, "right"), np.searchsorted(self.time_s, stop_s)
        opening = np.interp(start_s, self.time_s[first - 1 : first + 1], self.power[first - 1 : first + 1])
        closing = np.interp(stop_s, self.time_s[stop - 1 : stop + 1], self.power[stop - 1 : stop + 1])
        return Curve(
            np.concatenate([[start_s], self.time_s[first:stop], [stop_s]]),
            np.concatenate([[opening], self.power[first:stop], [closing]]),
        )

    def resampled(self) -> tuple[float, Floats]:
        """A regular step, and values whose straight joins carry the same energy at the same times.

        Where every knot lies on a regular grid, that is the curve itself. Otherwise each value is the mean
        over the step centred on it, which keeps the trapezoid sum and shifts nothing.
        """
        elapsed_s = np.round(self.time_s - self.time_s[0], 3)
        spans_s = np.diff(elapsed_s)
        duration_s, usual_s = elapsed_s[-1], float(np.median(spans_s[spans_s > 0]))
        common_s = float(np.gcd.reduce(np.round(elapsed_s * 1000).astype(np.int64))) / 1000
        has_jumps = bool(np.any((spans_s == 0) & (np.diff(self.power) != 0)))
        if not has_jumps and common_s >= min(usual_s, 60) and duration_s / common_s < MAX_POINTS:
            grid_s = np.arange(round(duration_s / common_s) + 1) * common_s
            return common_s, np.interp(np.round(grid_s, 3), elapsed_s, self.power)
        step_s = _mean_step_s(spans_s[spans_s > 0], common_s, duration_s)
        count = max(math.ceil(duration_s / step_s - 1e-6), 1)
        edges_s = np.clip((np.arange(count + 2) - 0.5) * step_s, 0, count * step_s)
        areas = Curve(elapsed_s, self.power).area_until(edges_s)
        means = np.diff(areas) / np.diff(edges_s)
        return float(step_s), means.clip(min(self.power.min(), 0), self.power.max())


def _mean_step_s(spans_s: Floats, common_s: float, duration_s: float) -> float:
    """A round step that is fine enough for these spans between knots, unless that takes too many points."""
    usual_s, short_s = float(np.median(spans_s)), float(np.percentile(spans_s, 25))
    is_regular = common_s >= usual_s / 4
    widest_s = short_s / (2 if is_regular else 0.95)
    steps_s = (_LONG_STEP_S, *_STEPS_S) if duration_s > LONG_S else _STEPS_S
    step_s = next((step for step in steps_s if step <= widest_s), max(widest_s, 1e-3))
    step_s *= math.ceil(duration_s / step_s / (MAX_POINTS - 2))
    if duration_s < 100 * step_s and duration_s % step_s:  # a part of a step would count here
        return max(duration_s / math.ceil(duration_s / step_s), 1e-3)
    return step_s
