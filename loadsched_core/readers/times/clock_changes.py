"""Daylight saving in stamps that name no zone: the hour that is skipped, and the one that comes twice."""

from __future__ import annotations

import re
from collections.abc import Callable
from datetime import UTC, date, datetime, timedelta
from typing import NamedTuple
from zoneinfo import ZoneInfo

import numpy as np

from loadsched_core.arrays import Flags, Floats, Integers
from loadsched_core.readers.context import ReadContext
from loadsched_core.readers.formats.grid import Cells
from loadsched_core.readers.tables.layout import Table
from loadsched_core.readers.times.timeline import Timeline
from loadsched_core.scenario.clock import DAY_S, HOUR_S

_LATEST_CHANGE_S = 4 * HOUR_S
_MAX_ENTITIES = 20
_FIRST_SUNDAY = 3  # days since 1970
# When clocks change in Europe, the Americas and Oceania, as (month, first day, last day).
_FORWARD = ((3, 8, 31), (4, 1, 7), (9, 24, 30), (10, 1, 7))
_BACK = ((10, 25, 31), (11, 1, 7), (4, 1, 7))
# One for each set of rules, to foresee a change from those that a file shows.
_ZONES = (
    "Europe/Berlin", "Europe/London", "Europe/Athens",
    "America/New_York", "Australia/Sydney", "Pacific/Auckland",
)  # fmt: skip


class Change(NamedTuple):
    hour_s: float  # where the hour begins that is skipped, or comes twice
    is_forward: bool

    @property
    def day(self) -> float:
        return self.hour_s // DAY_S


def day_of(clock_s: float) -> date:
    return date(1970, 1, 1) + timedelta(days=clock_s // DAY_S)


def clock_changes(
    table: Table, timeline: Timeline, entities_of: Callable[[Cells], Cells], context: ReadContext
) -> list[Change]:
    """All registers of a file keep one clock, though only that of the night sees it change."""
    clock_s = timeline.clock_s
    if not timeline.is_dated or timeline.offset_s is not None or not np.isfinite(clock_s).any():
        return []
    rows = np.flatnonzero(_on_sunday_nights(clock_s))
    values = [i for i, kind in enumerate(table.kinds) if kind == "number" and i not in timeline.columns]
    changes: list[Change] = []
    for number in np.unique(clock_s[rows] // DAY_S):
        night = rows[clock_s[rows] // DAY_S == number]
        if _falls_in(day_of(number * DAY_S), _BACK):
            changes += _went_back(clock_s[night], entities_of(table.body[night]))
        if _falls_in(day_of(number * DAY_S), _FORWARD) and not (changes and changes[-1].day == number):
            changes += _went_forward(clock_s[night], table.body[night][:, values])
    hidden = _hidden(changes, (np.nanmin(clock_s), np.nanmax(clock_s)))
    _note(changes, hidden, context)
    return changes + hidden


def _note(changes: list[Change], hidden: list[Change], context: ReadContext) -> None:
    for change in changes:
        context.note(
            f"The clock went forward on {day_of(change.hour_s)}, so that day has 23 hours."
            if change.is_forward
            else f"The clock went back on {day_of(change.hour_s)}. "
            "Both passes of the repeated hour were kept."
        )
    for change in hidden:
        context.note(
            f"The clock must also have gone {'forward' if change.is_forward else 'back'} on "
            f"{day_of(change.hour_s)}, though the rows do not show it."
        )


def summer_offsets(clock_s: Floats, changes: list[Change]) -> Floats:
    """How far each row's clock has been moved since the file's earliest time. NaN in a skipped hour."""
    if _runs_backwards(clock_s):
        return summer_offsets(clock_s[::-1], changes)[::-1]
    offsets = np.zeros(len(clock_s))
    for hour_s, is_forward in changes:
        offsets[clock_s >= hour_s + HOUR_S] += HOUR_S if is_forward else -HOUR_S
        if is_forward:
            offsets[(clock_s >= hour_s) & (clock_s < hour_s + HOUR_S)] = np.nan
        else:
            night = np.flatnonzero(_on_sunday_nights(clock_s) & (clock_s // DAY_S == hour_s // DAY_S))
            again = night[_second_time_round(clock_s[night])]
            offsets[again[clock_s[again] < hour_s + HOUR_S]] -= HOUR_S
    return offsets


def on_wall_clock(dates_s: Floats, elapsed_s: Floats, period_s: float) -> Floats:
    """Numbered periods count on through a change: such a day has 23 or 25 hours of them."""
    clock_s = elapsed_s.copy()
    for date_s in np.unique(dates_s[_on_sunday_nights(dates_s)]):
        is_today = dates_s == date_s
        longer_s = np.nanmax(elapsed_s[is_today], initial=0) + period_s - DAY_S
        if abs(longer_s) == HOUR_S and _falls_in(day_of(date_s), _BACK if longer_s > 0 else _FORWARD):
            clock_s[is_today & (elapsed_s >= (3 if longer_s > 0 else 2) * HOUR_S)] -= longer_s
    return clock_s


def _runs_backwards(clock_s: Floats) -> bool:
    return bool(np.count_nonzero(np.diff(clock_s) < 0) > np.count_nonzero(np.diff(clock_s) > 0))


def _on_sunday_nights(clock_s: Floats) -> Flags:
    return (clock_s // DAY_S % 7 == _FIRST_SUNDAY) & (clock_s % DAY_S <= _LATEST_CHANGE_S + HOUR_S)


def _went_back(clock_s: Floats, entities: Cells) -> list[Change]:
    for entity in list(dict.fromkeys(entities.tolist()))[:_MAX_ENTITIES]:
        own_s = clock_s[entities == entity]
        own_s = own_s[::-1] if _runs_backwards(own_s) else own_s
        if len(again := _second_time_round(own_s)):
            first_s = own_s[again].min()  # past the full hour, where stamps end their periods
            return [Change(first_s if first_s % 300 == 0 else first_s // HOUR_S * HOUR_S, False)]
    return []


def _went_forward(clock_s: Floats, values: Cells) -> list[Change]:
    """The skipped hour has no rows, or none with a value."""
    has_value = np.array([bool(re.search(r"\d", "".join(row))) for row in values.tolist()])
    resumed_s = _after_skipped_hour(clock_s) or _after_skipped_hour(clock_s[has_value])
    return [Change(resumed_s - HOUR_S, True)] if resumed_s else []


def _hidden(shown: list[Change], span_s: tuple[float, float]) -> list[Change]:
    """A file may skip spring's hour and fold autumn's into one. Half the year would then be an hour out."""
    if not shown or span_s[1] - span_s[0] > 50 * 365 * DAY_S:
        return []
    days = {(change.day, change.is_forward) for change in shown}
    by_zone = (_changes_of(ZoneInfo(name), span_s) for name in _ZONES)
    fitting = [each for each in by_zone if days <= {(c.day, c.is_forward) for c in each}]
    due = max(fitting, key=lambda each: len(set(each) & set(shown)), default=[])
    return [change for change in due if (change.day, change.is_forward) not in days]


def _changes_of(zone: ZoneInfo, span_s: tuple[float, float]) -> list[Change]:
    def offset(clock_s: float, fold: int) -> timedelta:
        return datetime.fromtimestamp(clock_s, UTC).replace(tzinfo=zone, fold=fold).utcoffset() or timedelta()

    hours_s = np.arange(span_s[0] // HOUR_S + 1, span_s[1] // HOUR_S) * HOUR_S
    return [
        Change(hour_s, offset(hour_s, 0) < offset(hour_s, 1))
        for hour_s in hours_s[_on_sunday_nights(hours_s)].tolist()
        if offset(hour_s, 0) != offset(hour_s, 1)
    ]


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
