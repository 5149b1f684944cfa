"""A run's curves, made short enough to store with a study and to draw over each other."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Literal

import numpy as np

from loadsched_core.arrays import Floats
from loadsched_core.scenario import Scenario
from loadsched_core.scenario.clock import DAY_S
from loadsched_core.scenario.run_clock import Clock

CURVE_POINTS = 800
_MOST_DAILY_MEANS = 120

Means = Literal["daily", "weekly"] | None


def means_for(scenarios: Iterable[Scenario]) -> Means:
    """In a long run, days and nights would merge into one block of colour."""
    longest = max(map(Clock.of, scenarios), key=lambda clock: clock.end_s)
    if not longest.is_long:
        return None
    return "daily" if longest.days <= _MOST_DAILY_MEANS else "weekly"


def drawn(values: Floats, scenario: Scenario, means: Means) -> Floats:
    """Each mean is over whole days, so that none has more noons than nights."""
    if not means:
        return thinned(values)
    per_day = DAY_S / scenario.steps.sample_s
    days = max(1, round(len(values) / per_day))
    count = days if means == "daily" else max(1, round(days / 7))
    firsts = np.unique((np.linspace(0, days, count, endpoint=False).round() * per_day).astype(int))
    return np.add.reduceat(values, firsts) / np.diff(firsts, append=len(values))


def thinned(values: Floats) -> Floats:
    """At most `CURVE_POINTS` evenly spaced values, with every peak: each stretch's lowest and highest.

    >>> spike = thinned(np.where(np.arange(100_000) == 77_777, 9.0, 1.0))
    >>> len(spike), float(spike.max()), int(spike.argmax()) // 2
    (800, 9.0, 311)
    """
    if len(values) <= CURVE_POINTS:
        return values
    edges = np.linspace(0, len(values), CURVE_POINTS // 2 + 1).astype(int)
    low, high = np.minimum.reduceat(values, edges[:-1]), np.maximum.reduceat(values, edges[:-1])
    rising = values[edges[:-1]] <= values[edges[1:] - 1]
    return np.where(rising, [low, high], [high, low]).T.ravel()


def energy_so_far_kwh(power_kw: Floats, scenario: Scenario) -> Floats:
    return thinned(np.cumsum(power_kw) * scenario.steps.sample_s / 3600)
