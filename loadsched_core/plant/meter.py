"""What a demand meter records."""

from __future__ import annotations

import numpy as np

from loadsched_core.arrays import Floats


def peak_demand_kw(import_kw: Floats, step_s: float, begins_s: float, window_s: float) -> float:
    """The highest mean over the clock's windows, or over a step if that is longer. It begins at a wall time.

    >>> [peak_demand_kw(np.array([0.0, 4, 4, 0]), 450, begins_s, 900) for begins_s in (0, 450)]
    [2.0, 4.0]
    """
    if window_s <= step_s or not len(import_kw):
        return float(import_kw.max(initial=0))
    end_s = len(import_kw) * step_s
    inner_s = np.arange(window_s - begins_s % window_s, end_s - step_s / 2, window_s)
    edges_s = np.concatenate([[0], inner_s[inner_s > step_s / 2], [end_s]])
    energy = np.interp(
        edges_s, np.arange(len(import_kw) + 1) * step_s, np.append(0, np.cumsum(import_kw)) * step_s
    )
    return float((np.diff(energy) / np.diff(edges_s)).max())
