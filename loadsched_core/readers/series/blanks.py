"""Empty cells that are no gaps: the rows between a coarser column's values, and those that stand for zero."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from loadsched_core.formatting import counted, exact_duration
from loadsched_core.readers.context import ReadContext
from loadsched_core.readers.series.null_days import in_blank_days
from loadsched_core.readers.series.samples import Samples
from loadsched_core.scenario.clock import HOUR_S


def on_own_step(samples: Samples, context: ReadContext) -> Samples:
    """An hourly value on every fourth row is for the whole hour, so the rows between are dropped."""
    known = np.flatnonzero(np.isfinite(samples.values))
    spans_s, rows = np.diff(samples.time_s[known]), np.diff(known)
    if len(rows) < 6 or not np.any(rows > 1):
        return samples
    span_s = float(np.quantile(spans_s[rows > 1], 0.5, method="lower"))
    is_coarse = (rows > 1) & (spans_s == span_s)
    repeats = is_coarse[1:] & is_coarse[:-1]
    if HOUR_S % span_s or rows[1:][repeats].sum() < len(samples.values) / 4:
        return samples
    opening = known[np.append(is_coarse, False) | np.append(False, is_coarse)]
    time_s, fine_s = samples.time_s.copy(), float(np.median(np.diff(samples.time_s)))
    if span_s > 2 * fine_s and np.all((samples.clock_s[opening] + fine_s) % span_s == 0):
        time_s[opening] -= span_s - fine_s  # it stands on the last row of its period
    context.note(f"The column has a value every {exact_duration(span_s)}, and the rows between are empty.")
    length_s = samples.length_s.copy()
    length_s[opening] = span_s
    kept = known[np.append(True, np.diff(time_s[known]) > 0)]
    return replace(
        samples,
        time_s=time_s[kept],
        offset_s=samples.offset_s[kept],
        values=samples.values[kept],
        length_s=length_s[kept],
    )


def with_blanks_settled(samples: Samples, context: ReadContext) -> Samples:
    """A report of energy by interval may leave its zeros out."""
    values = samples.values
    blanks = int(np.count_nonzero(np.isnan(values)))
    energy = context.settled.get("energy")
    if energy == "interval" and blanks and _are_often_blank(samples) and not np.any(values == 0):
        context.note(f"The column never holds a zero, so its {counted(blanks, 'empty cell')} count as zero.")
        return replace(samples, values=np.nan_to_num(values))
    if blanks and energy != "counter":
        context.note(f"No value in {counted(blanks, 'row')}.")
    return samples


def _are_often_blank(samples: Samples) -> bool:
    """Whole days without a value are an outage, and do not show how zeros are written."""
    is_blank = np.isnan(samples.values)
    is_blank = is_blank[~in_blank_days(samples.time_s, is_blank)]
    return 4 * int(is_blank.sum()) > len(is_blank)
