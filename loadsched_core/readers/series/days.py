"""The days of a series, and the choice among them."""

from __future__ import annotations

from datetime import date
from typing import NamedTuple

import numpy as np

from loadsched_core.arrays import Floats, Integers
from loadsched_core.curves import Curve
from loadsched_core.errors import InputError
from loadsched_core.readers.context import ReadContext
from loadsched_core.readers.options import mention
from loadsched_core.readers.series.samples import Samples, time_at
from loadsched_core.readers.times.clock_changes import day_of
from loadsched_core.scenario.clock import DAY_S, HOUR_S

LONGEST_WHOLE_S = 2 * DAY_S + HOUR_S  # a file up to this long is used whole
YEAR_DAYS = 360  # a year's export may lack its last few
SPANS_NO_TIME = "The values span no time. Give a longer series."


class _Days(NamedTuple):
    """The days that have values."""

    dates: tuple[date, ...]
    opens_s: Floats
    closes_s: Floats
    energy: Floats
    rows: Integers
    span_s: tuple[float, float]  # of all of them, with any part of a period that lies beyond their midnights


def choose_days(
    samples: Samples, curve: Curve, context: ReadContext
) -> tuple[tuple[date, ...], float, float]:
    """The days that have values, and where the chosen ones begin and end."""
    options = context.options
    if not samples.is_dated:
        if options.first_day or options.last_day or options.shift_h:
            context.note("The file has no dates, so all of it is used, on no clock.")
        return (), curve.time_s[0], curve.time_s[-1]
    days = _days_of(samples, curve, stamps_end=context.settled["stamps"] == "end")
    if context.purpose == "price" and not (options.first_day or options.last_day):
        context.settled["whole"] = True
        return days.dates, curve.time_s[0], curve.time_s[-1]
    dates, (first, last) = days.dates, _wanted_days(days, context)
    chosen = [index for index, day in enumerate(dates) if first <= day <= last]
    if not chosen:
        wanted = f"on {first}" if first == last else f"from {first} to {last}"
        raise InputError(
            f"The file has no values {wanted}. Set {mention('first_day')} to one of its days, "
            f"from {dates[0]} to {dates[-1]}."
        )
    if first < dates[0] or last > dates[-1]:
        context.note(f"The file runs from {dates[0]} to {dates[-1]}, so the chosen days were cut to that.")
    if not options.whole:
        context.settled |= {"first_day": dates[chosen[0]], "last_day": dates[chosen[-1]]}
    if len(chosen) == len(dates) and not (options.first_day or options.last_day):
        return dates, *days.span_s
    return dates, days.opens_s[chosen[0]], days.closes_s[chosen[-1]]


def _days_of(samples: Samples, curve: Curve, stamps_end: bool) -> _Days:
    # A stamp at the end of a period belongs to the day before, if it is midnight.
    clock_s = samples.clock_s[np.isfinite(samples.values)] - stamps_end * 1e-3
    numbers, rows = np.unique(clock_s // DAY_S, return_counts=True)
    opens_s = time_at(samples, numbers * DAY_S).clip(curve.time_s[0], curve.time_s[-1])
    closes_s = time_at(samples, (numbers + 1) * DAY_S).clip(curve.time_s[0], curve.time_s[-1])
    energy = curve.area_until(closes_s) - curve.area_until(opens_s)
    # A file from midnight to midnight has one stamp too many. If it is empty, it makes no day of its own.
    is_spare = (rows == 1) & (energy == 0) & (rows.max() > 1) & (not np.any(samples.clock_s[[0, -1]] % DAY_S))
    kept = (closes_s - opens_s >= 1e-3) & ~is_spare
    if not kept.any():
        raise InputError(SPANS_NO_TIME)
    dates = tuple(day_of(number * DAY_S) for number in numbers[kept])
    first_s = opens_s[kept][0] if is_spare[0] else curve.time_s[0]
    last_s = closes_s[kept][-1] if is_spare[-1] else curve.time_s[-1]
    return _Days(dates, opens_s[kept], closes_s[kept], energy[kept], rows[kept], (first_s, last_s))


def _wanted_days(days: _Days, context: ReadContext) -> tuple[date, date]:
    """The first and the last: as given, or else all of a short file and a typical day of a long one."""
    options = context.options
    if first := options.first_day or options.last_day:
        return first, options.last_day or first
    if options.whole or days.closes_s[-1] - days.opens_s[0] <= LONGEST_WHOLE_S:
        return days.dates[0], days.dates[-1]
    day = days.dates[_typical(days.energy, days.rows, days.closes_s - days.opens_s)]
    context.note(
        f"Of the file's {len(days.dates)} days, {day} was chosen: a full day of middling energy. "
        f"For another, set {mention('first_day')}, and for all of them {mention('whole')}."
    )
    return day, day


def _typical(energy: Floats, counts: Integers, lengths_s: Floats) -> int:
    """The day of median energy, among those that are whole, 24 hours long and have some.

    Of two in the middle it is the poorer, which flatters no battery.
    """
    eligible = np.arange(len(energy))
    for wanted in (
        energy != 0,
        lengths_s > 0.9 * DAY_S,
        counts >= 0.8 * np.median(counts),
        abs(lengths_s - DAY_S) < HOUR_S,
    ):
        eligible = eligible[wanted[eligible]] if wanted[eligible].any() else eligible
    return int(eligible[np.argsort(energy[eligible], kind="stable")[(len(eligible) - 1) // 2]])
