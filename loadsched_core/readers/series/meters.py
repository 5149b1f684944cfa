"""Readings of an energy meter to the energy between them."""

from __future__ import annotations

import numpy as np

from loadsched_core.arrays import Flags, Floats
from loadsched_core.formatting import counted
from loadsched_core.readers.context import ReadContext

_LONGEST_TICK_S = 7200


def metered_energy(time_s: Floats, readings: Floats, context: ReadContext) -> tuple[Floats, Floats]:
    """The times of the readings that count, and the energy between each and the next."""
    known = np.isfinite(readings)
    time_s, readings = time_s[known], readings[known]
    for unwanted in (_dropouts, _blips):
        if (wrong := unwanted(readings)).any():
            context.note(
                f"Left out {counted(int(wrong.sum()), 'reading')} that the meter's next ones contradict."
            )
            time_s, readings = time_s[~wrong], readings[~wrong]
    if (waiting := _between_ticks(time_s, readings)).any():
        context.note("The meter moves in coarse steps, so each was spread over the time since the last.")
        time_s, readings = time_s[~waiting], readings[~waiting]
    energy, spans_s = np.diff(readings), np.diff(time_s)
    resets = (energy < 0) & (readings[1:] < 0.5 * readings[:-1])
    if resets.any():
        context.note(f"The meter was reset {counted(int(resets.sum()), 'time')}.")
    if slips := int(np.count_nonzero((energy < 0) & ~resets)):
        context.note(f"The meter ran backwards in {counted(slips, 'row')}; those count as no energy.")
    # A reset meter has counted up from zero, unless it shows more than it can have: then it is another meter.
    from_zero = resets & (readings[1:] / spans_s <= 2 * np.max(energy / spans_s))
    return time_s, np.where(from_zero, readings[1:], energy).clip(min=0)


def _dropouts(readings: Floats) -> Flags:
    """Zeros after which a meter carries on where it was: it was offline, not reset."""
    counting = np.flatnonzero(readings > 0)
    if len(counting) < 3:
        return np.zeros(len(readings), bool)
    following = np.searchsorted(counting, np.arange(len(readings)))
    before = readings[counting[(following - 1).clip(0)]]
    after = readings[counting[following.clip(max=len(counting) - 1)]]
    inside = (following > 0) & (following < len(counting))
    is_lifetime = readings[counting].min() > 10 * np.abs(np.diff(readings[counting])).max()
    return (readings == 0) & (after >= before) & (inside | is_lifetime)


def _blips(readings: Floats) -> Flags:
    """Single readings that lie outside two neighbours which agree with each other."""
    before, here, after = readings[:-2], readings[1:-1], readings[2:]
    outside = np.maximum(before - here, here - after)
    wrong = np.zeros(len(readings), bool)
    wrong[1:-1] = (after >= before) & (before > 0) & (outside > after - before)
    return wrong


def _between_ticks(time_s: Floats, readings: Floats) -> Flags:
    """Repeats of a reading, where the meter is read more often than it moves. They would make spikes."""
    steps = np.diff(readings)
    repeats = np.append(False, steps == 0)
    rises = np.flatnonzero(steps > 0)
    if len(rises) < 5 or np.mean(repeats[rises]) < 0.3:
        return np.zeros(len(readings), bool)
    moved = np.flatnonzero(~repeats)
    run = np.cumsum(~repeats) - 1
    lasts_s = np.append(np.diff(time_s[moved]), np.inf)
    ends_in_rise = np.append(np.diff(readings[moved]) > 0, False)
    # After a long standstill, such as a night, the step is spread over the last hour alone.
    is_late = np.append(time_s[moved][1:], np.inf)[run] - time_s < _LONGEST_TICK_S / 2
    return repeats & ends_in_rise[run] & ((lasts_s[run] <= _LONGEST_TICK_S) | is_late)
