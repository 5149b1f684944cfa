"""How much of a day's need can still be met, so that no plan gives up a need that another would keep.

A table made backwards from each deadline holds the most run time that hours and minimum times leave, for
a load that is free to switch. Runs can be shortened down to the minimum on time, so the daily maximum
only limits how many of them fit. Two runs in one window are never better than one, so few columns do.

An overrun is a run whose minimum on time ends after the deadline. It ties up the next day or uses allowance
for nothing, so it is counted on only where whole runs cannot meet the need.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from loadsched_core.arrays import Integers
from loadsched_core.compiler import entry_point, kernel
from loadsched_core.site.rules import Rules, Tally

WHOLE_RUNS, WITH_OVERRUN = range(2)
IMPOSSIBLE = -(2**30)


class Reach(NamedTuple):
    run_time: NDArray[np.int32]  # (whole runs, with an overrun) x decisions x columns x (off, on)
    first_column: Integers  # of each load, for no further start; the next is for one, and so on
    overrun: Integers  # loads x days x (the least allowance that an overrun takes, and that it wastes)


class Course(NamedTuple):
    """What a plan commits a load to: it runs from `begin` to `end`, and is free again at `free`."""

    begin: int
    end: int
    starts: int
    free: int
    on: int  # its state at `free`
    forced_stop: int  # of that run, if it is on


def reach_of(rules: Rules, min_intervals: Integers, decisions: int) -> Reach:
    columns = [_useful_starts(rules, load) + 1 if need.any() else 0 for load, need in enumerate(rules.need)]
    first = np.cumsum([0, *columns])
    run_time = np.zeros((2, decisions, first[-1], 2), np.int32)
    reach = Reach(run_time, first, np.zeros((*rules.need.shape, 2), np.int64))
    for load, day in np.argwhere(rules.need):
        min_off, min_on = min_intervals[load]
        begin, due = rules.day_start[load, day], rules.due[load, day]
        open_for = rules.open_for[rules.hours_row[load], begin:due]
        tables = run_time[:, begin:due, first[load] : first[load + 1]]
        tables[WHOLE_RUNS] = _table(open_for, min_off, min_on, columns[load], WHOLE_RUNS)
        runs = min(columns[load] - 1, rules.allowance[load] // min_on)
        in_time = 1 + np.flatnonzero(open_for[::-1][: min_on - 1] >= min_on)  # of each possible overrun
        if len(in_time) and tables[WHOLE_RUNS, 0, runs, 0] < rules.need[load, day]:
            tables[WITH_OVERRUN] = _table(open_for, min_off, min_on, columns[load], WITH_OVERRUN)
            late = np.minimum(min_on - in_time, rules.day_start[load, day + 1] - due)
            reach.overrun[load, day] = (in_time + late).min(), late.min()
    return reach


def _useful_starts(rules: Rules, load: int) -> int:
    """The most windows that the load has in a day, or its cap if that is lower."""
    window_ends = np.flatnonzero(rules.open_for[rules.hours_row[load]] == 1)
    days = np.searchsorted(rules.day_start[load], window_ends, side="right")
    return int(min(rules.max_starts[load], np.bincount(days, minlength=1).max() + 1))


def _table(
    open_for: NDArray[np.int32], min_off: int, min_on: int, columns: int, kind: int
) -> NDArray[np.int32]:
    shape = len(open_for) + min_off + min_on, columns, 2
    table = np.full(shape, IMPOSSIBLE if kind == WITH_OVERRUN else 0, np.int32)
    _fill(open_for, min_off, min_on, kind, table)
    return table[: len(open_for)]


@entry_point
def _fill(
    open_for: NDArray[np.int32], min_off: int, min_on: int, kind: int, table: NDArray[np.int32]
) -> None:
    due = len(open_for)
    for now in range(due - 1, -1, -1):
        for starts in range(table.shape[1]):
            off, on = table[now + 1, starts, 0], table[now + min_off, starts, 0]
            if starts and open_for[now] >= min_on:
                if now + min_on <= due:
                    off = max(off, min_on + table[now + min_on, starts - 1, 1])
                elif kind == WITH_OVERRUN:
                    off = max(off, due - now)
            if open_for[now]:
                on = max(on, 1 + table[now + 1, starts, 1])
            table[now, starts, 0], table[now, starts, 1] = off, on


@kernel
def need_kept(
    rules: Rules, reach: Reach, tally: Tally, load: int, min_off: int, min_on: int, course: Course
) -> int:
    """A score for how much of today's need, and then of tomorrow's, can be met after `course`."""
    day, run, starts = tally.day[load], tally.run[load], tally.starts[load]
    today = _met(rules, reach, load, min_on, day, run, starts, course) << 32
    midnight = rules.day_start[load, day + 1]
    if not rules.need[load, day + 1]:
        return today
    begin, end, started, free, on, forced_stop = course
    if free >= midnight:
        return today + _met(rules, reach, load, min_on, day + 1, 0, 0, course)
    rested = Course(begin, end, started, max(midnight, free + on * min_off), 0, forced_stop)
    tomorrow = _met(rules, reach, load, min_on, day + 1, 0, 0, rested)
    if forced_stop >= midnight:
        ran_on = Course(begin, end, started, midnight, 1, forced_stop)
        tomorrow = max(tomorrow, _met(rules, reach, load, min_on, day + 1, 0, 0, ran_on))
    return today + tomorrow


@kernel
def _met(
    rules: Rules, reach: Reach, load: int, min_on: int, day: int, run: int, starts: int, course: Course
) -> int:
    """The most of a day's need that can be met, having had `run` and `starts` before `course`."""
    begin, due = max(course.begin, rules.day_start[load, day]), rules.due[load, day]
    run += max(0, min(course.end, due) - begin)
    if course.free >= due or not rules.need[load, day]:
        return min(run, rules.need[load, day])
    allowed, first = rules.allowance[load] - run, reach.first_column[load]
    starts += course.starts * (begin == course.begin)
    most_runs = min(rules.max_starts[load] - starts, reach.first_column[load + 1] - 1 - first)
    runs = max(0, min(most_runs, allowed // min_on))
    more = min(allowed, reach.run_time[WHOLE_RUNS, course.free, first + runs, course.on])
    taken, wasted = reach.overrun[load, day, 0], reach.overrun[load, day, 1]
    if 0 < taken <= allowed:
        runs = max(0, min(most_runs, 1 + (allowed - taken) // min_on))
        more = max(
            more, min(allowed - wasted, reach.run_time[WITH_OVERRUN, course.free, first + runs, course.on])
        )
    return min(run + more, rules.need[load, day])
