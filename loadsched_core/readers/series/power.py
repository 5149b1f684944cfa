"""Samples to a curve of power: periods, meters, gaps and negative values, each by a stated rule."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from loadsched_core.arrays import Floats
from loadsched_core.curves import Curve, Levels
from loadsched_core.formatting import counted, exact_duration
from loadsched_core.readers.cells.units import UNITS, is_solar
from loadsched_core.readers.context import ReadContext
from loadsched_core.readers.series.meters import metered_energy
from loadsched_core.readers.series.samples import Samples
from loadsched_core.scenario.clock import DAY_S, HOUR_S

LONGEST_BRIDGE_S = 2 * HOUR_S  # a longer gap may be a night
SHORTEST_NIGHT_S = 6 * HOUR_S  # nearer the poles, the power on both sides shows a night
DAYLIGHT = 0.1  # of the peak
NEGATIVE_NOISE = 0.05  # of the peak
_EARLIEST_DUSK_S = 15 * HOUR_S
_GAP_STEPS = 1.5
_NEIGHBOURS = 3
_SPIKE_RATIO = 10


def power_curve(samples: Samples, unit: str, stamps: str, context: ReadContext) -> Curve:
    """In the file's unit, with energy turned into energy an hour."""
    values = -samples.values if context.options.sign == "flip" else samples.values
    # Times elapsed are the corners of a drawn curve, and demand does not stop at night.
    zero_in_gaps = samples.is_dated and context.purpose == "generation"
    if context.settled.get("energy") == "counter":
        return _from_meter(samples.time_s, values, zero_in_gaps, context)
    values = _without_negative_noise(values, unit, context)
    _note_spike(values, context)
    if stamps == "instant":
        starts_s, stops_s = samples.time_s, samples.time_s
    elif stamps == "hold":
        starts_s, stops_s = samples.time_s, _hold_stops(samples, values, zero_in_gaps)
    else:
        starts_s, stops_s = periods(samples, stamps)
        values = values * HOUR_S / (stops_s - starts_s) if UNITS[unit].is_energy else values
    known = np.isfinite(values)
    # Between instants, one usual step is no gap.
    slack_s = _usual_steps(samples.time_s)[1] if stamps == "instant" else np.zeros(len(values))
    return _joined(starts_s[known], stops_s[known], values[known], slack_s[known], zero_in_gaps, context)


def retimed(samples: Samples, stamps: str, lag_s: float) -> Samples:
    """Values that were measured `lag_s` after their stamps, as the means of the stamps' own periods."""
    known, (starts_s, stops_s) = np.isfinite(samples.values), periods(samples, stamps)
    middles_s, half_s = samples.time_s[known] + lag_s, (stops_s - starts_s)[known] / 2
    levels = Levels(np.append(middles_s - half_s, middles_s[-1] + half_s[-1]), samples.values[known])
    return replace(samples, values=np.where(known, levels.means(starts_s, stops_s), np.nan))


def _usual_steps(time_s: Floats) -> tuple[Floats, Floats]:
    """For the step after each row, the shorter and the longer of the usual steps on its two sides."""
    steps = np.diff(time_s)
    if np.ptp(steps) == 0 or len(steps) < _NEIGHBOURS:
        usual = np.full(len(time_s), steps.min())
        return usual, usual
    padded = np.pad(steps, (_NEIGHBOURS, _NEIGHBOURS + 1), constant_values=np.nan)
    medians = np.median(sliding_window_view(padded, _NEIGHBOURS), axis=1)
    before, after = medians[: len(time_s)], medians[_NEIGHBOURS + 1 :]
    overall = np.median(steps)
    shorter, longer = np.fmin(before, after), np.fmax(before, after)
    return np.nan_to_num(shorter, nan=overall), np.nan_to_num(longer, nan=overall)


def periods(samples: Samples, stamps: str) -> tuple[Floats, Floats]:
    """A period reaches to the neighbouring row, unless rows are missing in between."""
    sign = 1 if stamps == "start" else -1
    time_s = sign * samples.time_s[::sign]
    shorter_s, longer_s = _usual_steps(time_s)
    next_s = np.append(time_s[1:], np.inf)
    stated_s = samples.length_s[::sign]
    length_s = np.where(next_s - time_s <= _GAP_STEPS * longer_s, np.inf, shorter_s)
    far_s = np.minimum(next_s, time_s + np.where(stated_s > 0, stated_s, length_s))
    return (time_s, far_s) if sign == 1 else (-far_s[::-1], samples.time_s)


def _hold_stops(samples: Samples, values: Floats, zero_in_gaps: bool) -> Floats:
    """A log of the sun's changes ends with the zero at dusk, which holds for the rest of that day."""
    time_s, last_clock_s = samples.time_s, samples.clock_s[-1] % DAY_S
    shorter_s, longer_s = _usual_steps(time_s)
    ends_at_dusk = zero_in_gaps and values[-1] == 0 and last_clock_s >= _EARLIEST_DUSK_S
    next_s = np.append(time_s[1:], time_s[-1] + (DAY_S - last_clock_s if ends_at_dusk else shorter_s[-1]))
    silent = next_s - time_s > np.maximum(SHORTEST_NIGHT_S, 3 * longer_s)
    return np.where(silent & (values != 0) & zero_in_gaps, time_s + shorter_s, next_s)


def _joined(
    starts_s: Floats,
    stops_s: Floats,
    values: Floats,
    slack_s: Floats,
    zero_in_gaps: bool,
    context: ReadContext,
) -> Curve:
    """Level over each period, a straight line across a short gap, and zero in a long one."""
    between_s, slack_s = starts_s[1:] - stops_s[:-1], slack_s[:-1]
    is_gap = between_s > _GAP_STEPS * slack_s + 1e-3
    in_daylight = np.minimum(values[1:], values[:-1]) > DAYLIGHT * values.max()
    longest_s = np.where(in_daylight, SHORTEST_NIGHT_S, LONGEST_BRIDGE_S)
    is_long = is_gap & (between_s - slack_s > longest_s) & zero_in_gaps
    if bridged := int(np.count_nonzero(is_gap & ~is_long & (between_s - slack_s < DAY_S))):
        context.note(f"{counted(bridged, 'gap')} in the values: bridged by a straight line.")
    if len(
        nights_s := (between_s - slack_s)[is_long & (between_s - slack_s < DAY_S)]
    ):  # `gaps` names the rest
        longest = exact_duration(round(nights_s.max() / 60) * 60)
        context.note(
            f"{counted(len(nights_s), 'long gap')}, such as a night: taken as zero. The longest is {longest}."
        )
    fade_s = np.append(np.minimum(slack_s, between_s / 2), 0)
    time_s = np.column_stack([starts_s, stops_s, stops_s + fade_s, np.append(starts_s[1:], 0) - fade_s])
    power = np.column_stack([values, values, np.zeros((len(values), 2))])
    is_long = np.append(is_long, False)
    kept = np.column_stack([np.ones(len(values), bool), stops_s > starts_s, is_long, is_long])
    return Curve(time_s[kept], power[kept])


def _from_meter(time_s: Floats, readings: Floats, zero_in_gaps: bool, context: ReadContext) -> Curve:
    time_s, energy = metered_energy(time_s, readings, context)
    spans_s, usual_s = np.diff(time_s), _usual_steps(time_s)[0][:-1]
    # What little a night's silence gathers came at dawn. A real outage's energy is spread over it.
    is_little = energy / usual_s <= np.max(energy / spans_s)
    at_dawn = (spans_s > usual_s + LONGEST_BRIDGE_S) & is_little & zero_in_gaps
    starts_s = np.where(at_dawn, time_s[1:] - usual_s, time_s[:-1])
    power = energy * HOUR_S / (time_s[1:] - starts_s)
    _note_spike(power, context)
    return _joined(starts_s, time_s[1:], power, np.zeros(len(power)), zero_in_gaps, context)


def _without_negative_noise(values: Floats, unit: str, context: ReadContext) -> Floats:
    lowest, peak = np.nanmin(values), np.nanmax(values)
    if lowest >= 0:
        return values
    negatives = counted(int(np.sum(values < 0)), "negative value")
    if context.options.behind_pv:  # they are export, however small
        return values
    if -lowest <= NEGATIVE_NOISE * peak or (is_solar(unit) and peak > 0):
        context.note(f"{negatives}, down to {lowest:g}: set to zero, as sensor noise or standby use.")
        return values.clip(min=0)
    if peak <= -NEGATIVE_NOISE * lowest and context.options.sign is None:
        context.ask(
            "sign", f"The values are negative, down to {lowest:g}. Is the {context.purpose} their reverse?"
        )
    context.note(f"{negatives}, down to {lowest:g}: kept, as net power.")
    return values


def _note_spike(values: Floats, context: ReadContext) -> None:
    positive = values[values > 0]
    if len(positive) > 20 and positive.max() > _SPIKE_RATIO * np.percentile(positive, 95, method="lower"):
        context.note(
            f"The peak is over {_SPIKE_RATIO} times the usual highs. It was kept: check the preview."
        )
