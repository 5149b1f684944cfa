"""Where the solar day has its midnight and its noon, on a clock that may be far from local time."""

from __future__ import annotations

import numpy as np

from loadsched_core.arrays import Floats
from loadsched_core.scenario.alignment import Aligned
from loadsched_core.scenario.clock import DAY_S, HOUR_S

NOON_H = (9, 16)  # where the middle of a sunny day may lie on a local clock
DUSK_SHARE = 0.05  # of the day's peak: darker than this, the sun is down


def solar_midnight_s(clock_s: Floats, sun_kw: Floats) -> float:
    """00:00, unless the sun is up then, as it can be in UTC: then the middle of the dark hours.

    >>> hours = np.arange(24)
    >>> [solar_midnight_s(HOUR_S * hours, np.cos((hours - at) / 12 * np.pi)) / HOUR_S for at in (12, 2)]
    [0.0, 14.0]
    """
    hour = (clock_s // HOUR_S).astype(np.int64) % (DAY_S // HOUR_S)
    counts = np.bincount(hour)
    mean_kw = np.bincount(hour, sun_kw) / np.maximum(counts, 1)
    is_light = mean_kw > DUSK_SHARE * max(0, mean_kw.max())
    dark = np.flatnonzero(~is_light & (counts > 0))
    return float(dark[len(dark) // 2] * HOUR_S) if is_light[0] and len(dark) else 0.0


def odd_noon_of(sun: Aligned) -> float | None:
    """By the site's clock. A part of a day says nothing, and a year is enough."""
    hours = min(sun.frame.duration_s // HOUR_S, 366 * 24)
    ends_s = (np.arange(hours, dtype=float) + 1) * HOUR_S
    clock_s = sun.frame.calendar.wall_s(ends_s - HOUR_S / 2)
    return odd_noon_s(clock_s, sun.means(ends_s - HOUR_S, ends_s)) if hours > 20 else None


def odd_noon_s(clock_s: Floats, energy: Floats) -> float | None:
    """The time of day on which the energy centres, if it does so clearly, and not where a local noon can be.

    >>> hours = np.arange(24)
    >>> [odd_noon_s(HOUR_S * hours, np.cos((hours - at) / 12 * np.pi)) for at in (13, 2)]
    [None, 7200.0]
    """
    energy = energy.clip(min=0)
    centre = np.sum(energy * np.exp(2j * np.pi * clock_s / DAY_S))
    noon_s = float(np.round(np.angle(centre) / (2 * np.pi) * DAY_S) % DAY_S)
    is_odd = abs(centre) > 0.6 * energy.sum() > 0 and not NOON_H[0] <= noon_s / HOUR_S <= NOON_H[1]
    return noon_s if is_odd else None
