"""Synthetic skies: a clear-day curve and seeded clouds, one value a minute.

Scenario files store a sky's settings, not its values, so what these functions return must never change.
"""

from __future__ import annotations

import random

import numpy as np
from numpy.typing import NDArray

STEP_S = 60
_FRONT_MINUTES = 90  # how slowly the amount of cloud changes


def clear_sky(time_of_day_s: NDArray[np.number], sunrise_s: float, sunset_s: float) -> NDArray[np.float64]:
    """Share of the noon power: a half sine, narrowed a little for the long path of low sun through air."""
    phase = (time_of_day_s - sunrise_s) / (sunset_s - sunrise_s)
    return np.where((phase > 0) & (phase < 1), np.sin(np.pi * np.clip(phase, 0, 1)) ** 1.3, 0.0)


def cloud_factor(kind: str, minutes: int, seed: int) -> NDArray[np.float64]:
    """Share of the clear-sky power that gets through, minute by minute."""
    if kind == "clear":
        return np.ones(minutes)
    front, cloud, edge, depth = (
        _wander(minutes, scale, seed * 4 + layer) for layer, scale in enumerate((_FRONT_MINUTES, 14, 4, 30))
    )
    if kind == "overcast":
        return 0.24 + 0.10 * front + 0.04 * cloud + 0.01 * edge
    shade = np.clip(0.2 + 2.5 * (0.5 * front + cloud + 0.4 * edge), 0, 1)
    return 1 - shade * (0.62 + 0.14 * depth)


def _wander(minutes: int, scale: int, seed: int) -> NDArray[np.float64]:
    """A smooth curve in -1…1 through random points `scale` minutes apart."""
    generator = random.Random(seed)  # Python promises this stream across versions; NumPy does not
    points = np.array([2 * generator.random() - 1 for _ in range(minutes // scale + 2)])
    index, remainder = np.divmod(np.arange(minutes), scale)
    blend = (1 - np.cos(np.pi * remainder / scale)) / 2
    return points[index] * (1 - blend) + points[index + 1] * blend
