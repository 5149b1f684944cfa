"""How much of a day's need can still be met, so that no plan gives up a need that another would keep.

A table made backwards from each deadline holds the most run time that hours and minimum times leave, for
a load that is free to switch. Runs can be shortened down to the minimum on time, so the daily maximum
only limits how many of them fit. Two runs in one window are never better than one, so few columns do.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from loadsched_core.arrays import Integers
from loadsched_core.compiler import entry_point, kernel
from loadsched_core.site.rules import Rules, Tally


class Reach(NamedTuple):
    run_time: NDArray[np.int32]  # decisions x columns x (off, on)
    first_column: Integers  # of each load, for no further start; the next is for one, and so on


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
    reach = Reach(np.zeros((decisions, first[-1], 2), np.int32), first)
    for load, day in np.argwhere(rules.need):
        min_off, min_on = min_intervals[load]
        begin, due = rules.day_start[load, day], rules.due[load, day]
        open_for = rules.open_for[rules.hours_row[load], begin:due]
        table = np.zeros((due - begin + min_off + min_on, columns[load], 2), np.int32)
        _fill(open_for, min_off, min_on, False, table)
        runs = min(columns[load] - 1, rules.max_starts[load], rules.allowance[load] // min_on)
        if table[0, runs, 0] < rules.need[load, day]:
            # A run across the deadline uses up allowance that the table cannot see: a last resort.
            _fill(open_for, min_off, min_on, True, table)
        reach.run_time[begin:due, first[load] : first[load + 1]] = table[: due - begin]
    return reach


def _useful_starts(rules: Rules, load: int) -> int:
    """The most windows that the load has in a day, or its cap if that is lower."""
    open_for = rules.open_for[rules.hours_row[load]]
    window_ends = np.flatnonzero(open_for == 1)
    days = np.searchsorted(rules.day_start[load], window_ends, side="right")
    return int(min(rules.max_starts[load], np.bincount(days, minlength=1).max() + 1))


@entry_point
def _fill(
    open_for: NDArray[np.int32], min_off: int, min_on: int, may_overrun: bool, table: NDArray[np.int32]
) -> None:
    due = len(open_for)
    for now in range(due - 1, -1, -1):
        may_start = open_for[now] >= min_on and (may_overrun or now + min_on <= due)
        for starts in range(table.shape[1]):
            off, on = table[now + 1, starts, 0], table[now + min_off, starts, 0]
            if may_start and starts:
                off = max(off, min(min_on, due - now) + table[now + min_on, starts - 1, 1])
            if open_for[now]:
                on = max(on, 1 + table[now + 1, starts, 1])
            table[now, starts, 0], table[now, starts, 1] = off, on


@kernel
def need_kept(
    rules: Rules, reach: Reach, tally: Tally, load: int, min_off: int, min_on: int, course: Course
) -> int:
    """A score for how much of today's need, and then of tomorrow's, can be met after `course`."""
    day, run, starts = tally.day[load], tally.run[load], tally.starts[load]
    today = _met(rules, reach, load, min_on, day, run, starts, course)
    midnight = rules.day_start[load, day + 1]
    if not rules.need[load, day + 1]:
        return today << 32
    begin, end, started, free, on, forced_stop = course
    if free >= midnight:
        return (today << 32) + _met(rules, reach, load, min_on, day + 1, 0, 0, course)
    rested = Course(begin, end, started, max(midnight, free + on * min_off), 0, forced_stop)
    tomorrow = _met(rules, reach, load, min_on, day + 1, 0, 0, rested)
    if rested.free > midnight and forced_stop >= midnight:
        ran_on = Course(begin, end, started, midnight, 1, forced_stop)
        tomorrow = max(tomorrow, _met(rules, reach, load, min_on, day + 1, 0, 0, ran_on))
    return (today << 32) + tomorrow


@kernel
def _met(
    rules: Rules, reach: Reach, load: int, min_on: int, day: int, run: int, starts: int, course: Course
) -> int:
    """The most of a day's need that can be met, having had `run` and `starts` before `course`."""
    begin, due = max(course.begin, rules.day_start[load, day]), rules.due[load, day]
    run += max(0, min(course.end, due) - begin)
    if course.free < due and rules.need[load, day]:
        allowed, first = rules.allowance[load] - run, reach.first_column[load]
        starts += course.starts * (begin == course.begin)
        runs = min(rules.max_starts[load] - starts, allowed // min_on)
        column = min(first + max(0, runs), reach.first_column[load + 1] - 1)
        run += min(allowed, reach.run_time[course.free, column, course.on])
    return min(run, rules.need[load, day])
