"""Where one solar day ends and the next begins, on a clock that may be far from local time."""

from __future__ import annotations

import numpy as np

from loadsched_core.arrays import Floats
from loadsched_core.scenario.clock import DAY_S, HOUR_S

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
