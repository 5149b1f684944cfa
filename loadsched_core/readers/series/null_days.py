"""Days on which a channel measured nothing. Each channel is filled alone, since a sum would hide its gap."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from loadsched_core.arrays import Flags, Floats, Integers, spells_of
from loadsched_core.formatting import counted
from loadsched_core.readers.cells.numbers import counts_up
from loadsched_core.readers.columns.candidates import Candidate
from loadsched_core.readers.context import ReadContext
from loadsched_core.readers.options import mention
from loadsched_core.readers.tables.layout import Table
from loadsched_core.readers.times.clock_changes import day_of
from loadsched_core.readers.times.timeline import Timeline
from loadsched_core.scenario.clock import DAY_S

_FARTHEST_DAYS = 366


class Part(NamedTuple):
    """The rows of one entity of the chosen series."""

    chosen: Candidate
    entity: str | None
    rows: Integers


class _Channel(NamedTuple):
    """In time order."""

    name: str
    clock_s: Floats
    values: Floats
    length_s: Floats  # by which an energy scales; ones for power
    is_summed: bool


def with_nulls_filled(
    columns: list[Floats], part: Part, table: Table, timeline: Timeline, context: ReadContext
) -> list[Floats]:
    """Where the format marks values as null, or one of several columns that run together stops for days."""
    if not timeline.is_dated or not (table.grid.marks_nulls or _run_together(columns)):
        return columns
    order = np.argsort(timeline.clock_s[part.rows], kind="stable")
    rows, is_summed = part.rows[order], len(part.chosen.sources) > 1
    stated_s = timeline.length_s if part.chosen.is_energy and table.grid.marks_nulls else None
    length_s = np.ones(len(rows)) if stated_s is None else stated_s[rows]
    names = [
        part.entity or table.headings[i].name for i, owner in part.chosen.sources if owner == part.entity
    ]
    has_others = np.isfinite(columns).sum(axis=0)[order] > 0
    filled = [values.copy() for values in columns]
    for name, values in zip(names, filled, strict=True):
        channel = _Channel(name, timeline.clock_s[rows], values[order], length_s, is_summed)
        wanted = _nulls(channel) if table.grid.marks_nulls else _outages(channel) & has_others
        if wanted.any():
            values[order] = _filled(channel, wanted, context)
    return filled


def in_blank_days(clock_s: Floats, is_blank: Flags) -> Flags:
    """The rows, given in time order, of each run of blanks that lasts a day or more."""
    edges = spells_of(is_blank)
    step_s = np.median(np.diff(clock_s)) if len(clock_s) > 1 else 0
    found = np.zeros(len(is_blank), bool)
    for first, stop in edges[clock_s[edges[:, 1] - 1] - clock_s[edges[:, 0]] + step_s >= DAY_S]:
        found[first:stop] = True
    return found


def _run_together(columns: list[Floats]) -> bool:
    """Unlike registers that take turns, and meters, whose readings cannot be borrowed from another day."""
    if len(columns) < 2 or any(counts_up(each) or counts_up(each[::-1]) for each in columns):
        return False
    known = np.isfinite(columns)
    return bool(2 * known.all(axis=0).sum() > known.any(axis=0).sum())


def _at_either_end(is_blank: Flags) -> Flags:
    return np.logical_and.accumulate(is_blank) | np.logical_and.accumulate(is_blank[::-1])[::-1]


def _nulls(channel: _Channel) -> Flags:
    """A lone channel's short gaps are bridged later, like any others."""
    is_null = np.isnan(channel.values)
    return is_null if channel.is_summed else in_blank_days(channel.clock_s, is_null) | _at_either_end(is_null)


def _outages(channel: _Channel) -> Flags:
    """A column that is blank at an end may not have existed then, and one that is often blank means zero."""
    is_blank = np.isnan(channel.values)
    in_days = in_blank_days(channel.clock_s, is_blank)
    is_steady = 4 * np.sum(is_blank & ~in_days) < np.sum(~in_days)
    return in_days & ~_at_either_end(is_blank) & is_steady


def _filled(channel: _Channel, wanted: Flags, context: ReadContext) -> Floats:
    days = np.unique(channel.clock_s[wanted] // DAY_S)
    named = (
        f'"{channel.name}" has a gap of {counted(int(wanted.sum()), "missing value")} '
        f"on {counted(len(days), 'day')}, first on {day_of(days[0] * DAY_S)}."
    )
    rule = context.settled["gaps"] = context.options.gaps or "fill"
    if rule == "zero":
        context.note(f"{named} That time counts as zero, as you chose.")
        return np.where(wanted, 0, channel.values)
    values, rows = channel.values.copy(), np.flatnonzero(_fillable(wanted, np.isnan(channel.values)))
    if len(rows):
        values[rows] = _borrowed(channel, rows, keeps_weekdays=context.purpose != "generation")
    context.note(f"{named} {_remedy(np.isnan(values[wanted]), channel.is_summed)}")
    return values


def _fillable(wanted: Flags, is_blank: Flags) -> Flags:
    """No more is made up than was measured. The ends go first: the meter may not have been there."""
    choices = (wanted, wanted & ~_at_either_end(is_blank))
    return next((each for each in choices if each.sum() <= np.sum(~is_blank)), np.zeros_like(wanted))


def _remedy(is_left: Flags, is_summed: bool) -> str:
    unfilled = "add nothing to the sum" if is_summed else "stay missing"
    if is_left.all():
        return f"Too little was measured to fill them, so they {unfilled}."
    rest = f" For {is_left.sum():,} of them too little was measured, so they {unfilled}." * bool(
        is_left.any()
    )
    return (
        f"That time was filled with the same hours of the nearest measured days.{rest} "
        f"If it was truly zero, set {mention('gaps')} to zero."
    )


def _borrowed(channel: _Channel, rows: Integers, keeps_weekdays: bool) -> Floats:
    """For each row, the value at its time of the nearest day that has one. People keep weekdays."""
    clock_s, rates = channel.clock_s, channel.values / channel.length_s
    days = np.arange(1, min(int(np.ptp(clock_s) // DAY_S) + 1, _FARTHEST_DAYS) + 1)
    if keeps_weekdays:
        days = days[np.argsort(days % 7 != 0, kind="stable")]
    reach_s = np.maximum(channel.length_s, np.median(np.diff(clock_s)))
    found, left = np.full(len(rows), np.nan), np.arange(len(rows))
    for shift_s in np.column_stack([-days, days]).ravel() * DAY_S:
        tried_s = clock_s[rows[left]] + shift_s
        source = np.searchsorted(clock_s, tried_s, "right") - 1
        fits = (source >= 0) & (tried_s - clock_s[source] < reach_s[source]) & np.isfinite(rates[source])
        found[left[fits]], left = rates[source[fits]], left[~fits]
    return np.round(found * channel.length_s[rows], 9)
