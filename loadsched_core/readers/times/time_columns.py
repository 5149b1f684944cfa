"""Times from columns of stamps: one, a date beside a time of day, or the two ends of a period."""

from __future__ import annotations

import re
from dataclasses import replace

import numpy as np

from loadsched_core.arrays import Floats
from loadsched_core.readers.cells.stamp_patterns import TO_SHAPE, pattern_of
from loadsched_core.readers.cells.vocabulary import UTC, plain
from loadsched_core.readers.context import ReadContext
from loadsched_core.readers.tables.layout import Table
from loadsched_core.readers.times.stamps import Stamps, read_stamps
from loadsched_core.readers.times.time_parts import dates_in_numbers, with_hour_parts
from loadsched_core.readers.times.timeline import STAND_IN_STEP_S, Timeline
from loadsched_core.scenario.clock import DAY_S

STAND_IN_DAY = "2026-06-01"
_PROBE_ROWS = 2000


def from_stamps(table: Table, context: ReadContext, chosen: int | None = None) -> Timeline | None:
    stamped = [index for index, kind in enumerate(table.kinds) if kind == "stamp"]
    # The local clock for preference, and the start of a period before its end.
    stamped.sort(key=lambda index: (index != chosen, _is_utc(table.headings[index].text)))
    dated = [index for index in stamped if _spells(table, index, "has_date")]
    timed = [index for index in stamped if _spells(table, index, "has_time")]
    both = [index for index in dated if index in timed and len(set(table.sample[index])) > 1]
    clocks, days = [i for i in timed if i not in dated], [i for i in dated if i not in timed]
    both = both if chosen is not None else _finest(table, both, [*days[:1], *clocks[:1]])
    if both and chosen in (None, both[0]):
        return _from_full_stamps(table, both, clocks, context)
    if clocks:
        return _from_time_of_day(
            table, clocks, [chosen] if chosen in dated else days[:2] or dated[:1], context
        )
    if not dated:
        return None
    dates = _read(table, dated[0], context).date_s
    return with_hour_parts(table, dates, (dated[0],), context) or _from_dates_alone(dates, dated[0], context)


def _finest(table: Table, stamped: list[int], date_and_time: list[int]) -> list[int]:
    """Without stamps that many rows share where others tell them apart: those say when rows were revised."""

    def distinct(columns: list[int]) -> int:
        return len(set(map(tuple, table.body[:_PROBE_ROWS, columns].tolist())))

    counts = {index: distinct([index]) for index in stamped}
    most = max([*counts.values(), distinct(date_and_time) if len(date_and_time) == 2 else 0])
    return [index for index in stamped if 2 * counts[index] >= most]


def _is_utc(heading: str) -> bool:
    return bool(UTC.search(plain(heading))) and "local" not in plain(heading)


def _spells(table: Table, index: int, part: str) -> bool:
    patterns = (pattern_of(cell.translate(TO_SHAPE)) for cell in table.sample[index])
    return any(pattern and getattr(pattern, part) for pattern in patterns)


def _read(table: Table, index: int, context: ReadContext) -> Stamps:
    return read_stamps(table.column(index), table.headings[index].text, context)


def _from_full_stamps(
    table: Table, indices: list[int], clocks: list[int], context: ReadContext
) -> Timeline | None:
    stamps = _read(table, indices[0], context)
    clock_s = stamps.date_s + np.where(np.isnan(stamps.time_s), 0, stamps.time_s)
    if not np.any(clock_s[np.isfinite(clock_s)] % DAY_S):  # a date that a spreadsheet gave a midnight
        if clocks:
            return _from_time_of_day(table, clocks, indices[:1], context)
        if with_hours := with_hour_parts(table, stamps.date_s, (indices[0],), context):
            return with_hours
    return _with_ends(table, _timeline(clock_s, stamps, (indices[0],)), indices[1:2], context)


def _from_time_of_day(table: Table, clocks: list[int], dated: list[int], context: ReadContext) -> Timeline:
    stamps = _read(table, clocks[0], context)
    time_s, used = stamps.time_s, (*dated[:1], clocks[0])
    if dated:
        dates = _filled_down(_read(table, dated[0], context).date_s, table.column(dated[0]))
    elif found := dates_in_numbers(table, context):
        dates, used = found[0], (*found[1], clocks[0])
    else:
        known = np.isfinite(time_s)
        dates = np.full(len(time_s), day_in_preamble(table, context))
        steps = np.diff(time_s[known], prepend=time_s[known][:1])
        dates[known] += DAY_S * np.cumsum(steps < -DAY_S / 2) * (np.sum(steps < 0) <= np.sum(steps > 0))
    return _with_ends(
        table, _timeline(dates + time_s, stamps, used), clocks[1:2] and [clocks[1], *dated[1:]], context
    )


def _timeline(clock_s: Floats, stamps: Stamps, columns: tuple[int, ...]) -> Timeline:
    timeline = Timeline(np.where(np.isfinite(clock_s), clock_s, np.nan), columns)
    if np.isfinite(stamps.offset_s).any():
        timeline = replace(timeline, offset_s=stamps.offset_s)
    if np.any(stamps.length_s > 0):
        return replace(timeline, length_s=stamps.length_s, stamps="start")
    if np.any(stamps.time_s == DAY_S) and not np.any(stamps.time_s == 0):
        return replace(timeline, stamps="end")
    return timeline


def _with_ends(table: Table, timeline: Timeline, others: list[int], context: ReadContext) -> Timeline:
    """A second column of stamps may hold the other end of each row's period, and a third its date."""
    if not others or timeline.length_s is not None:
        return timeline
    trial = context.trial(date_order=context.settled.get("date_order"))
    other = _read(table, others[0], trial)
    after_s = (np.where(np.isfinite(other.time_s), other.time_s, np.nan) - timeline.clock_s) % DAY_S
    distinct = np.unique(timeline.clock_s[np.isfinite(timeline.clock_s)])
    if len(distinct) < 2 or not np.isfinite(after_s).any():
        return timeline
    step_s, usual_s = np.median(np.diff(distinct)), np.nanmedian(after_s)
    if _is_utc(table.headings[timeline.columns[-1]].text) != _is_utc(table.headings[others[0]].text):
        return timeline
    for stamps, sign, length_s in (("start", 1, usual_s), ("end", -1, DAY_S - usual_s)):
        if abs(length_s - step_s) <= min(60, step_s / 10):
            dates = _read(table, others[1], trial).date_s if others[1:] else other.date_s
            other_s = dates + np.nan_to_num(other.time_s, posinf=np.nan)
            longer_s = _longer_than(step_s, sign * (other_s - timeline.clock_s))
            return replace(timeline, stamps=stamps, length_s=longer_s)
    return timeline


def _longer_than(step_s: float, lengths_s: Floats) -> Floats | None:
    """The lengths of the periods that last several steps. An end such as 23:59 stands for the full step."""
    is_longer = lengths_s > 1.5 * step_s
    if not 0 < np.mean(is_longer) < 0.5:  # if most do, the second date is of something else
        return None
    return np.where(is_longer, np.round(lengths_s / step_s) * step_s, np.nan)


def _filled_down(dates: Floats, cells: list[str]) -> Floats:
    """People write a date once and leave the cells below it empty."""
    written = np.fromiter((bool(cell.strip()) for cell in cells), bool, len(cells))
    return dates[np.maximum.accumulate(np.where(written, np.arange(len(dates)), 0))]


def day_in_preamble(table: Table, context: ReadContext) -> float:
    found = set(re.findall(r"\d{4}-\d\d-\d\d|\d\d\.\d\d\.\d{4}", table.preamble))
    if len(found) == 1:
        day_s = read_stamps(list(found), "dd.mm", context.trial()).date_s[0]
        if np.isfinite(day_s):
            context.note(f"The rows have no dates, so the date above the table, {found.pop()}, was used.")
            return float(day_s)
    day = context.options.first_day or STAND_IN_DAY
    context.note(f"The file has times of day but no dates. It is shown from {day} on.")
    return float(np.datetime64(day, "s").astype(float))


def _from_dates_alone(dates: Floats, index: int, context: ReadContext) -> Timeline:
    known = np.flatnonzero(np.isfinite(dates))
    _, firsts, inverse = np.unique(dates[known], return_index=True, return_inverse=True)
    if len(firsts) == len(known):
        return Timeline(dates, (index,))
    if context.options.step_s is None:
        context.ask("step_s", "The rows have dates but no times. How far apart are the rows of one day?")
    context.settled["step_s"] = context.options.step_s
    clock_s = dates.copy()
    clock_s[known] += np.abs(np.arange(len(known)) - firsts[inverse]) * (
        context.options.step_s or STAND_IN_STEP_S
    )
    return Timeline(clock_s, (index,))
