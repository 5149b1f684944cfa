"""The most that a load can run in one day. It is plain NumPy, so that a refusal waits for no compiler."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from loadsched_core.arrays import Flags, Floats, Integers


class Day(NamedTuple):
    """A load's day, in minutes since it began. The defaults leave the hours as its only limit."""

    is_open: Flags  # for each minute of the 24 hours, which repeat
    due: int
    running_at: int | None = None  # when the load may be found running, with no start made that day
    min_on: int = 1
    min_off: int = 0
    starts: float = math.inf

    @property
    def may_run_overnight(self) -> bool:
        return bool(self.is_open[-1] and self.is_open[0])


def most_run_time_s(day: Day) -> int:
    """Dynamic programming that adds a run at a time, until the starts are used or a run adds nothing.

    >>> hours = np.repeat([False, True, True, False, True, False], 240)  # 04:00-12:00 and 16:00-20:00
    >>> [most_run_time_s(Day(hours, due=1440, min_off=300, starts=cap)) / 3600 for cap in (0, 1, 2)]
    [0.0, 8.0, 11.0]
    """
    minute = np.arange(day.due + day.min_on + 1)
    window = np.append(0, np.cumsum(~np.resize(day.is_open, len(minute) - 1)))  # the same all through a run
    counted = np.minimum(minute, day.due)
    stopped = np.zeros(len(minute))  # the most run time of a load that is off from each minute on
    if day.running_at is not None and day.running_at < day.due:
        stopped = np.where(window == window[day.running_at], counted - day.running_at, 0).clip(0)
    for _ in range(int(min(day.starts, day.due))):
        stopped, before = np.maximum(stopped, _after_another_run(day, window, counted, stopped)), stopped
        if np.array_equal(stopped, before):
            break
    return 60 * int(stopped.max())


def _after_another_run(day: Day, window: Integers, counted: Integers, stopped: Floats) -> Floats:
    """The most run time by each minute at which that run stops, or less than 0 where none can."""
    rested = _delayed(np.maximum.accumulate(stopped), day.min_off, 0)
    # Raising each window far above the one before lets one running maximum find the best start within each.
    raised = 2 * len(window) * window
    best_start = _delayed(np.maximum.accumulate(rested - counted + raised), day.min_on, -math.inf) - raised
    return best_start + counted


def _delayed(values: Floats, minutes: int, filler: float) -> Floats:
    return np.append(np.full(minutes, filler), values)[: len(values)]
