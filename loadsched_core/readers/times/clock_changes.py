"""Daylight saving in stamps that name no zone: the hour that is skipped, and the one that comes twice."""

from __future__ import annotations

from datetime import date, timedelta

import numpy as np

from loadsched_core.arrays import Floats, Integers
from loadsched_core.readers.context import ReadContext
from loadsched_core.scenario.clock import DAY_S, HOUR_S

_LATEST_CHANGE_S = 4 * HOUR_S
_SUNDAY = 6
# When clocks change in Europe, the Americas and Oceania, as (month, first day, last day).
_FORWARD = ((3, 8, 31), (4, 1, 7), (9, 24, 30), (10, 1, 7))
_BACK = ((10, 25, 31), (11, 1, 7), (4, 1, 7))


def day_of(clock_s: float) -> date:
    return date(1970, 1, 1) + timedelta(days=clock_s // DAY_S)


def summer_offsets(clock_s: Floats, context: ReadContext) -> Floats:
    """How far each row's clock has been moved since the file's earliest time."""
    if np.count_nonzero(np.diff(clock_s) < 0) > np.count_nonzero(np.diff(clock_s) > 0):
        return summer_offsets(clock_s[::-1], context)[::-1]
    offsets = np.zeros(len(clock_s))
    nightly = np.flatnonzero(clock_s % DAY_S <= _LATEST_CHANGE_S + HOUR_S)
    nights = clock_s[nightly] // DAY_S
    for number in np.unique(nights):
        day = day_of(number * DAY_S)
        if day.weekday() != _SUNDAY:
            continue
        rows = nightly[nights == number]
        if _falls_in(day, _BACK) and len(again := _second_time_round(clock_s[rows])):
            moved = clock_s >= (clock_s[rows[again[0]]] // HOUR_S + 1) * HOUR_S
            moved[rows[again]] = True
            offsets[moved] -= HOUR_S
            context.note(f"The clock went back on {day}. Both passes of the repeated hour were kept.")
        elif _falls_in(day, _FORWARD) and (resumed_s := _after_skipped_hour(clock_s[rows])):
            offsets[clock_s >= resumed_s] += HOUR_S
            context.note(f"The clock went forward on {day}, so that day has 23 hours.")
    return offsets


def _falls_in(day: date, seasons: tuple[tuple[int, int, int], ...]) -> bool:
    return any(day.month == month and first <= day.day <= last for month, first, last in seasons)


def _second_time_round(clock_s: Floats) -> Integers:
    """Positions of the rows that repeat one hour of the night."""
    if len(clock_s) < 3:
        return np.array([], dtype=int)
    order = np.argsort(clock_s, kind="stable")
    again = order[1:][np.diff(clock_s[order]) == 0]
    if len(again) == 0 and np.count_nonzero(np.diff(clock_s) < 0) == 1:  # irregular stamps never coincide
        again = np.flatnonzero(clock_s < np.maximum.accumulate(clock_s))
    step_s = np.median(np.diff(np.unique(clock_s))) if np.ptp(clock_s) else 0
    covers_an_hour = len(again) and HOUR_S / 2 <= np.ptp(clock_s[again]) + step_s <= 1.1 * HOUR_S
    return again if covers_an_hour else again[:0]


def _after_skipped_hour(clock_s: Floats) -> float | None:
    times = np.unique(clock_s)
    steps = np.diff(times)
    if len(steps) < 3:
        return None
    skips = np.flatnonzero(steps == np.median(steps) + HOUR_S)
    return float(times[skips[0] + 1]) if len(skips) == 1 else None
