"""The days of a series, and the choice among them."""

from __future__ import annotations

from datetime import date

import numpy as np

from loadsched_core.arrays import Floats
from loadsched_core.errors import InputError
from loadsched_core.readers.clock_changes import HOUR_S, day_of
from loadsched_core.readers.curve import Curve
from loadsched_core.readers.inquiry import Inquiry
from loadsched_core.readers.options import mention
from loadsched_core.readers.samples import Samples
from loadsched_core.scenario.clock import DAY_S

LONGEST_WHOLE_S = 2 * DAY_S + HOUR_S  # a file up to this long is used whole


def choose_days(samples: Samples, curve: Curve, inquiry: Inquiry) -> tuple[tuple[date, ...], float, float]:
    """The days that have values, and where the chosen ones begin and end."""
    options, (start_s, stop_s) = inquiry.options, curve.time_s[[0, -1]]
    if not samples.is_dated:
        if options.first_day or options.last_day or options.shift_h:
            inquiry.note("The file has no dates, so all of it is used, on no clock.")
        return (), start_s, stop_s
    # A stamp at the end of a period belongs to the day before, if it is midnight.
    clock_s = samples.clock_s[np.isfinite(samples.values)] - (inquiry.settled["stamps"] == "end") * 1e-3
    numbers, counts = np.unique(clock_s // DAY_S, return_counts=True)
    opens_s = _midnights(numbers, samples).clip(start_s, stop_s)
    closes_s = _midnights(numbers + 1, samples).clip(start_s, stop_s)
    energy = curve.area_until(closes_s) - curve.area_until(opens_s)
    # A lone midnight row with nothing in it makes no day of its own.
    covered = (closes_s - opens_s >= 1e-3) & ((counts > 1) | (energy != 0) | (counts.max() == 1))
    numbers, counts, energy, opens_s, closes_s = (
        each[covered] for each in (numbers, counts, energy, opens_s, closes_s)
    )
    days = tuple(day_of(number * DAY_S) for number in numbers)
    if not days:
        raise InputError("The values span no time. Give a longer series.")
    first, last = options.first_day or options.last_day, options.last_day or options.first_day
    if first is None or last is None:
        first, last = days[0], days[-1]
        if closes_s[-1] - opens_s[0] > LONGEST_WHOLE_S:
            first = last = days[_typical(energy, counts, closes_s - opens_s)]
            inquiry.note(
                f"Of the file's {len(days)} days, {first} was chosen: a full day of middling energy. "
                f"For another, set {mention('first_day')}."
            )
    chosen = [index for index, day in enumerate(days) if first <= day <= last]
    if not chosen:
        wanted = f"on {first}" if first == last else f"from {first} to {last}"
        raise InputError(
            f"The file has no values {wanted}. Set {mention('first_day')} to one of its days, "
            f"from {days[0]} to {days[-1]}."
        )
    if first < days[0] or last > days[-1]:
        inquiry.note(f"The file runs from {days[0]} to {days[-1]}, so the chosen days were cut to that.")
    inquiry.settled |= {"first_day": days[chosen[0]], "last_day": days[chosen[-1]]}
    return days, opens_s[chosen[0]], closes_s[chosen[-1]]


def offset_at(samples: Samples, time_s: Floats | float) -> Floats:
    return samples.offset_s[(np.searchsorted(samples.time_s, time_s, "right") - 1).clip(0)]


def _midnights(day_numbers: Floats, samples: Samples) -> Floats:
    clock_s = day_numbers * DAY_S
    return clock_s - offset_at(samples, clock_s - offset_at(samples, clock_s))


def _typical(energy: Floats, counts: np.ndarray, lengths_s: Floats) -> int:
    """The day of median energy, among those that are whole, 24 hours long and have some."""
    eligible = np.arange(len(energy))
    for wanted in (
        energy != 0,
        lengths_s > 0.9 * DAY_S,
        counts >= 0.8 * np.median(counts),
        abs(lengths_s - DAY_S) < HOUR_S,
    ):
        eligible = eligible[wanted[eligible]] if wanted[eligible].any() else eligible
    return int(eligible[np.argsort(energy[eligible], kind="stable")[len(eligible) // 2]])
