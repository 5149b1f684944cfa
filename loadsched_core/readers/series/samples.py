"""One series out of a table: its rows in time order, each time once."""

from __future__ import annotations

from dataclasses import dataclass, replace
from datetime import date, datetime, timedelta, timezone

import numpy as np

from loadsched_core.arrays import Floats, Integers
from loadsched_core.errors import InputError
from loadsched_core.formatting import counted
from loadsched_core.readers.cells.kinds import kind_of
from loadsched_core.readers.cells.numbers import counts_up
from loadsched_core.readers.cells.units import UNITS
from loadsched_core.readers.columns.candidates import Candidate
from loadsched_core.readers.columns.labels import labels_in
from loadsched_core.readers.context import ReadContext, are_too_many
from loadsched_core.readers.options import mention
from loadsched_core.readers.series.null_days import Part, with_nulls_filled
from loadsched_core.readers.series.values import read_numbers
from loadsched_core.readers.tables.layout import Table
from loadsched_core.readers.times.clock_changes import Change, clock_changes, day_of, summer_offsets
from loadsched_core.readers.times.timeline import Timeline
from loadsched_core.scenario.clock import DAY_S, HOUR_S
from loadsched_core.scenario.declaration import quoted


@dataclass(frozen=True)
class Samples:
    time_s: Floats  # runs on evenly through clock changes
    offset_s: Floats  # the file's clock minus `time_s`
    values: Floats  # in the file's unit; NaN where missing
    length_s: Floats  # of the row's period; NaN unless the file gives both ends
    is_dated: bool
    is_zoned: bool  # `time_s` is UTC

    @property
    def clock_s(self) -> Floats:
        return self.time_s + self.offset_s


def offset_at(samples: Samples, time_s: Floats | float) -> Floats:
    return samples.offset_s[(np.searchsorted(samples.time_s, time_s, "right") - 1).clip(0)]


def time_at(samples: Samples, clock_s: Floats | float) -> Floats:
    """When the file's clock shows these times."""
    return clock_s - offset_at(samples, clock_s - offset_at(samples, clock_s))


def day_at(samples: Samples, time_s: float) -> date:
    return day_of(time_s + float(offset_at(samples, time_s)))


def moment_at(samples: Samples, time_s: float) -> datetime:
    offset_s = float(offset_at(samples, time_s))
    zone = timezone(timedelta(seconds=offset_s)) if samples.is_zoned else None
    return datetime(1970, 1, 1, tzinfo=zone) + timedelta(milliseconds=round((time_s + offset_s) * 1000))


def samples_of(table: Table, timeline: Timeline, chosen: Candidate, context: ReadContext) -> Samples:
    _check_times(table, timeline, context)
    labels = chosen.label_columns
    changes = clock_changes(table, timeline, lambda cells: labels_in(cells, labels), context)
    parts, values = [], 0
    for entity in dict.fromkeys(entity for _, entity in chosen.sources):
        wanted = np.isfinite(timeline.clock_s)
        if labels:
            wanted &= labels_in(table.body, labels) == entity
        rows = np.flatnonzero(wanted)
        columns = [
            read_numbers(table, index, rows, context) for index, owner in chosen.sources if owner == entity
        ]
        columns = with_nulls_filled(columns, Part(chosen, entity, rows), table, timeline, context)
        offset_s = _offsets(timeline, rows, changes)
        real = np.isfinite(offset_s)  # some files fill the hour that the clock skips
        if np.isfinite(total := _sum(columns)[real]).any():
            parts.append(_in_order(timeline, rows[real], offset_s[real], total, context))
            values += int(np.isfinite(total).sum())
    if values < 2:
        raise InputError(
            f'"{chosen.name}" has fewer than two values with a time. '
            f"Give a longer series, or choose another {mention('column')}."
        )
    samples = parts[0]
    if len(parts) > 1:
        samples = _sum_of_entities(parts, _are_held(parts, timeline, chosen, context))
    _check_step(samples, context)
    return samples


def _sum(columns: list[Floats]) -> Floats:
    if len(columns) == 1:
        return columns[0]
    return np.where(np.isnan(columns).all(axis=0), np.nan, np.nansum(columns, axis=0).round(9))


def _check_times(table: Table, timeline: Timeline, context: ReadContext) -> None:
    """Rows without a time are skipped with a note. Many that hold values are a refusal."""
    timed = np.flatnonzero(np.isfinite(timeline.clock_s))
    untimed = np.flatnonzero(np.isnan(timeline.clock_s))
    untimed = untimed[(table.body[untimed] != "").any(axis=1)]
    if not timeline.columns or len(untimed) == 0:
        return
    cells = [" ".join(row).strip() for row in table.body[untimed][:, list(timeline.columns)].tolist()]
    last = timed[-1] if len(timed) else len(table.body)
    lost = [
        (row, cell)
        for row, cell in zip(untimed, cells, strict=True)
        if (cell[:1].isdigit() or row < last)
        and any(kind_of(each.strip()) == "number" for each in table.body[row])
    ]
    if lost:
        first = f"{quoted(lost[0][1] or None)} in {table.place(lost[0][0])}"
        if are_too_many(len(lost), len(timed)):
            raise InputError(
                f"The time of {counted(len(lost), 'row')} cannot be read, such as {first}. Write times like "
                f"2026-06-01 13:30, or check {mention('time_column')} and {mention('date_order')}."
            )
        context.note(f"Skipped {counted(len(lost), 'row')} with an unreadable time, such as {first}.")
    if len(untimed) > len(lost):
        context.note(
            f"Skipped {counted(len(untimed) - len(lost), 'row')} without a time, such as totals or remarks."
        )


def _offsets(timeline: Timeline, rows: Integers, changes: list[Change]) -> Floats:
    """A row without a zone takes that of the next row with one, or of the last."""
    if timeline.offset_s is None:
        return summer_offsets(timeline.clock_s[rows], changes)
    stated = np.flatnonzero(np.isfinite(timeline.offset_s))
    return timeline.offset_s[stated[np.searchsorted(stated, rows).clip(max=len(stated) - 1)]]


def _in_order(
    timeline: Timeline, rows: Integers, offset_s: Floats, values: Floats, context: ReadContext
) -> Samples:
    clock_s, is_zoned = timeline.clock_s[rows], timeline.offset_s is not None
    time_s, firsts, slots = np.unique(
        _spread(clock_s - offset_s, values, context), return_index=True, return_inverse=True
    )
    if np.any(np.diff(slots) < 0):
        context.note("The rows were put in time order.")
    merged = values[firsts] if len(time_s) == len(rows) else _merged(values, slots, context)
    length_s = np.full(len(time_s), np.nan) if timeline.length_s is None else timeline.length_s[rows][firsts]
    return Samples(time_s, offset_s[firsts], merged, length_s, timeline.is_dated, is_zoned)


def _spread(time_s: Floats, values: Floats, context: ReadContext) -> Floats:
    """A spreadsheet that drops the seconds leaves runs of rows with one stamp. Each row gets its share."""
    steps = np.diff(time_s)
    if context.purpose == "price" or len(steps) == 0:
        return time_s
    if np.mean((steps == 0) & (np.abs(np.diff(values)) > 0)) < 0.1 or steps.min() * steps.max() < 0:
        return time_s
    distinct, firsts, slots, counts = np.unique(
        time_s, return_index=True, return_inverse=True, return_counts=True
    )
    if len(distinct) < 2 or counts.max() > 1000:
        return time_s
    places = np.arange(len(time_s)) - firsts[slots]
    places = places if steps.max() > 0 else counts[slots] - 1 - places
    context.note("Several rows share each time, so they were spread evenly until the next one.")
    return time_s + places / counts[slots] * np.diff(distinct).min()


def _merged(values: Floats, slots: Integers, context: ReadContext) -> Floats:
    known = np.isfinite(values)
    counts = np.bincount(slots, known)
    means = np.bincount(slots, np.where(known, values, 0)) / np.where(counts, counts, np.nan)
    differing = known & ~np.isclose(values, means[slots])
    goes_both_ways = np.any(np.diff(slots) < 0) and np.any(np.diff(slots) > 0)
    if (goes_both_ways or context.purpose == "price") and np.count_nonzero(differing) > len(values) / 4:
        raise InputError(
            "Most times come round more than once, with different values. Give one series a file, "
            f"with its dates and any AM and PM, or choose another {mention('time_column')}."
        )
    repeats = counted(len(values) - len(means), "row")
    context.note(
        f"{repeats} repeated a time; " + ("their mean was used." if differing.any() else "each counts once.")
    )
    return means


def _are_held(parts: list[Samples], timeline: Timeline, chosen: Candidate, context: ReadContext) -> bool:
    """Sensors and meters keep their value between reports. A period's amount belongs to its own row alone."""
    unit = context.options.unit or chosen.unit
    if unit in UNITS and UNITS[unit].is_energy:
        energy = context.options.energy
        return energy == "counter" if energy else any(counts_up(part.values) for part in parts)
    return timeline.stamps is None and not _take_turns(parts)


def _take_turns(parts: list[Samples]) -> bool:
    """Like a meter's day and night registers: one even run of times, each with a row of one of them."""
    steps = np.diff(np.sort(np.concatenate([part.time_s for part in parts])))
    own_steps = np.concatenate([np.diff(part.time_s) for part in parts])
    return bool(len(own_steps) and steps.min() > 0 and np.mean(own_steps == np.median(steps)) > 0.75)


def _sum_of_entities(parts: list[Samples], are_held: bool) -> Samples:
    time_s, firsts = np.unique(np.concatenate([part.time_s for part in parts]), return_index=True)
    columns = []
    for part in parts:
        latest = np.searchsorted(part.time_s, time_s, "right") - 1
        counts = latest >= 0 if are_held else part.time_s[latest] == time_s
        columns.append(np.where(counts, part.values[latest], np.nan))
    return replace(
        parts[0],
        time_s=time_s,
        offset_s=np.concatenate([part.offset_s for part in parts])[firsts],
        length_s=np.concatenate([part.length_s for part in parts])[firsts],
        values=_sum(columns),
    )


def _check_step(samples: Samples, context: ReadContext) -> None:
    if np.count_nonzero(np.isfinite(samples.values)) < 2:
        raise InputError(f"All rows have the same time. Choose another {mention('time_column')}.")
    if samples.is_dated and context.purpose != "price" and np.diff(samples.time_s).min() >= DAY_S - HOUR_S:
        raise InputError(
            "The file has at most one value a day, which cannot show the course of the sun. "
            "Export it with a step of an hour or less."
        )
