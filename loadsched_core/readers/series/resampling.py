"""A file's curve on the even steps of a series, with the same energy at the same times."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from loadsched_core.arrays import Floats
from loadsched_core.curves import Curve
from loadsched_core.scenario.clock import DAY_S
from loadsched_core.scenario.sections.series import MAX_POINTS

LONG_S = 31 * DAY_S  # a longer series is for a study of seasons, where a step of minutes is fine enough
_STEPS_S = (300, 60, 30, 20, 15, 10, 5, 2, 1)  # the first is for long series alone


class Resampled(NamedTuple):
    step_s: float
    power: Floats  # if it is held, the last value only marks the end
    is_held: bool


def resampled(curve: Curve, are_instants: bool) -> Resampled:
    """Instants on a regular grid stay. All else becomes means, at the file's own step if it has one."""
    elapsed_s = np.round(curve.time_s - curve.time_s[0], 3)
    spans_s, duration_s = np.diff(elapsed_s), float(elapsed_s[-1])
    has_jumps = bool(np.any((spans_s == 0) & (np.diff(curve.power) != 0)))
    spans_s, own = spans_s[spans_s > 0], Curve(elapsed_s, curve.power)
    step_s = float(np.gcd.reduce(np.round(elapsed_s * 1000).astype(np.int64))) / 1000
    steps_s, usual_s = _STEPS_S[duration_s <= LONG_S :], float(np.median(spans_s))
    fits = duration_s / step_s < MAX_POINTS - 1
    if are_instants and not has_jumps and fits and step_s >= min(usual_s, 60):
        return Resampled(
            step_s, own.at(np.round(np.arange(round(duration_s / step_s) + 1) * step_s, 3)), False
        )
    if not fits or step_s < min(usual_s / 4, steps_s[0]):
        step_s = _round_step_s(steps_s, float(np.percentile(spans_s, 25)), duration_s)
    edges_s = np.arange(max(math.ceil(duration_s / step_s - 1e-6), 1) + 1, dtype=float) * step_s
    means = (np.diff(own.area_until(edges_s)) / step_s).clip(min(own.power.min(), 0), own.power.max())
    return Resampled(step_s, np.append(means, means[-1]), True)


def _round_step_s(steps_s: tuple[int, ...], short_s: float, duration_s: float) -> float:
    """One that is fine enough for the shorter spans between knots, unless that takes too many points."""
    widest_s = short_s / 0.95
    step_s = next((step for step in steps_s if step <= widest_s), max(widest_s, 1e-3))
    step_s *= math.ceil(duration_s / step_s / (MAX_POINTS - 2))
    if duration_s < 100 * step_s and duration_s % step_s:  # a part of a step would count here
        return max(duration_s / math.ceil(duration_s / step_s), 1e-3)
    return float(step_s)
