"""Daylight saving in stamps that name no zone: the hour that is skipped, and the one that comes twice."""

from __future__ import annotations

import re
from collections.abc import Callable
from datetime import date, timedelta, timezone, tzinfo
from typing import NamedTuple

import numpy as np

from loadsched_core.arrays import Floats, Integers
from loadsched_core.readers.context import ReadContext
from loadsched_core.readers.formats.grid import Cells
from loadsched_core.readers.tables.layout import Table
from loadsched_core.readers.times.timeline import Timeline
from loadsched_core.scenario import zones
from loadsched_core.scenario.clock import DAY_S, HOUR_S

_NIGHT_S = (-3 * HOUR_S, 5 * HOUR_S)  # around midnight: the rows that show a change
_MAX_ENTITIES = 20


class Change(NamedTuple):
    hour_s: float  # where the hour begins that is skipped, or comes twice
    is_forward: bool


def day_of(clock_s: float) -> date:
    return date(1970, 1, 1) + timedelta(days=clock_s // DAY_S)


def clock_changes(
    table: Table, timeline: Timeline, entities_of: Callable[[Cells], Cells], context: ReadContext
) -> list[Change]:
    """All registers of a file keep one clock, though only that of the night sees it change."""
    clock_s = timeline.clock_s
    is_steady = isinstance(context.zone, timezone) or context.zone == "standard"
    if not timeline.is_dated or timeline.offset_s is not None or is_steady:
        return []
    values = [i for i, kind in enumerate(table.kinds) if kind == "number" and i not in timeline.columns]
    changes: list[Change] = []
    for midnight_s, ways in _nights_of_change(clock_s).items():
        night = _rows_in_night(clock_s, midnight_s)
        back = _went_back(clock_s[night], entities_of(table.body[night])) if False in ways else []
        changes += back or (
            _went_forward(clock_s[night], table.body[night][:, values]) if True in ways else []
        )
    changes = _of_one_zone(changes)
    for change in changes:
        context.note(
            f"The clock went forward on {day_of(change.hour_s)}, so that day has 23 hours."
            if change.is_forward
            else f"The clock went back on {day_of(change.hour_s)}. "
            "Both passes of the repeated hour were kept."
        )
    return changes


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
            night = _rows_in_night(clock_s, round(hour_s / DAY_S) * DAY_S)
            again = night[_second_time_round(clock_s[night])]
            offsets[again[clock_s[again] < hour_s + HOUR_S]] -= HOUR_S
    return offsets


def on_wall_clock(dates_s: Floats, elapsed_s: Floats, period_s: float) -> Floats:
    """Numbered periods count on through a change: such a day has 23 or 25 hours of them."""
    clock_s = elapsed_s.copy()
    for date_s, ways in _nights_of_change(dates_s).items():
        is_today = dates_s == date_s
        longer_s = np.nanmax(elapsed_s[is_today], initial=0) + period_s - DAY_S
        if abs(longer_s) == HOUR_S and (longer_s < 0) in ways:
            clock_s[is_today & (elapsed_s >= (3 if longer_s > 0 else 2) * HOUR_S)] -= longer_s
    return clock_s


def _runs_backwards(clock_s: Floats) -> bool:
    return bool(np.count_nonzero(np.diff(clock_s) < 0) > np.count_nonzero(np.diff(clock_s) > 0))


def _nights_of_change(clock_s: Floats) -> dict[float, set[bool]]:
    """The midnights around which some zone changes its clock, each with whether it goes forward."""
    known_s = clock_s[np.abs(clock_s) < 230 * 365 * DAY_S]
    days = np.unique(np.round(known_s / DAY_S))
    years = {day_of(day * DAY_S).year for day in days.tolist()}
    nights: dict[float, set[bool]] = {}
    for each in (each for zone in zones.changing_zones() for each in zones.transitions(zone, years)):
        nights.setdefault(round((each.epoch_s + each.before_s) / DAY_S), set()).add(each.by_s > 0)
    return {day * DAY_S: nights[day] for day in sorted(nights.keys() & days.tolist())}


def _of_one_zone(changes: list[Change]) -> list[Change]:
    """An hour's outage may fall in a night in which some other country skips one."""

    def is_due(change: Change, zone: tzinfo) -> bool:
        return any(
            (each.by_s > 0) == change.is_forward
            and abs(each.epoch_s + min(each.before_s, each.after_s) - change.hour_s) <= HOUR_S
            for each in zones.transitions(zone, [day_of(change.hour_s).year])
        )

    by_zone = ([each for each in changes if is_due(each, zone)] for zone in zones.changing_zones())
    return max(by_zone, key=lambda due: (sum(not each.is_forward for each in due), len(due)))


def _rows_in_night(clock_s: Floats, midnight_s: float) -> Integers:
    return np.flatnonzero((clock_s >= midnight_s + _NIGHT_S[0]) & (clock_s <= midnight_s + _NIGHT_S[1]))


def _went_back(clock_s: Floats, entities: Cells) -> list[Change]:
    for entity in list(dict.fromkeys(entities.tolist()))[:_MAX_ENTITIES]:
        own_s = clock_s[entities == entity]
        own_s = own_s[::-1] if _runs_backwards(own_s) else own_s
        if len(again := _second_time_round(own_s)):
            first_s = own_s[again].min()  # past the full hour, where stamps end their periods
            comes_twice = np.count_nonzero(own_s == first_s) > 1
            return [Change(first_s if comes_twice else first_s // HOUR_S * HOUR_S, False)]
    return []


def _went_forward(clock_s: Floats, values: Cells) -> list[Change]:
    """The skipped hour has no rows, or none with a value."""
    has_value = np.array([bool(re.search(r"\d", "".join(row))) for row in values.tolist()], bool)
    resumed_s = _after_skipped_hour(clock_s) or _after_skipped_hour(clock_s[has_value])
    return [Change(resumed_s - HOUR_S, True)] if resumed_s else []


def _second_time_round(clock_s: Floats) -> Integers:
    """Positions of the rows that repeat one hour of the night."""
    if len(clock_s) < 3:
        return np.array([], dtype=int)
    order = np.argsort(clock_s, kind="stable")
    again = order[1:][np.diff(clock_s[order]) == 0]
    if len(again) == 0 and len(jumps := np.flatnonzero(np.diff(clock_s) < 0)) == 1:
        after = np.arange(jumps[0] + 1, len(clock_s))  # stamps at odd steps never coincide
        again = after[clock_s[after] < clock_s[after[0]] // HOUR_S * HOUR_S + HOUR_S]
        return again if clock_s[jumps[0]] // HOUR_S == clock_s[after[0]] // HOUR_S else again[:0]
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
