"""The loads' hard rules as arrays, and the count of what each load has used today."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from loadsched_core.arrays import Flags, Integers
from loadsched_core.compiler import kernel
from loadsched_core.scenario import Load, Scenario
from loadsched_core.scenario.timetable import open_intervals, timetable_of

NEVER = 2**40  # a decision that no run reaches
KW_SOC_ROUNDING = 1e-9  # two powers in kW, or two SOCs, that are this close are equal


class Rules(NamedTuple):
    """Times are decision numbers. The tables of days end with one that never begins."""

    open_for: NDArray[np.int32]  # distinct hours x decisions: how many intervals the hours go on from each
    hours_row: Integers  # for each load
    day_start: Integers  # loads x days
    due: Integers  # loads x days
    need: Integers  # loads x days
    allowance: Integers  # this and the next: for each load, a day
    max_starts: Integers


class Tally(NamedTuple):
    """Each load's present day, and the intervals and starts that it has had in it."""

    day: Integers
    run: Integers
    starts: Integers


def rules_of(scenario: Scenario, loads: Sequence[Load]) -> Rules:
    timetables = [timetable_of(scenario, load) for load in loads]
    hours = [(load.hours, load.days, load.months, load.day_start_s) for load in loads]
    distinct = dict(zip(hours, loads, strict=True))
    reach = scenario.decisions + 2 * scenario.horizon + 1
    days = max((len(table.due) for table in timetables), default=0) + 2

    def padded(rows: list[Integers], filler: int) -> Integers:
        filled = [np.append(row, np.full(days - len(row), filler)) for row in rows]
        return np.array(filled, np.int64).reshape(-1, days)

    open_for = [_run_lengths(open_intervals(scenario, load, reach)) for load in distinct.values()]
    return Rules(
        open_for=np.array(open_for, np.int32).reshape(-1, reach),
        hours_row=np.array([list(distinct).index(each) for each in hours], np.int64),
        day_start=padded([table.edges for table in timetables], NEVER),
        due=padded([table.due for table in timetables], 0),
        need=padded([table.need for table in timetables], 0),
        allowance=np.array([table.allowance for table in timetables], np.int64),
        max_starts=np.array([table.max_starts for table in timetables], np.int64),
    )


def empty_tally(loads: int) -> Tally:
    return Tally(*np.zeros((3, loads), np.int64))


def tally_after(rules: Rules, was_on: Flags, on: Flags) -> Tally:
    """The tally of loads that began as `was_on` and were then `on` (decisions x loads)."""
    day = (rules.day_start <= len(on)).sum(axis=1) - 1
    run, starts = np.zeros_like(day), np.zeros_like(day)
    for load, first in enumerate(rules.day_start[np.arange(len(day)), day]):
        states = np.append(on[first - 1, load] if first else was_on[load], on[first:, load])
        run[load], starts[load] = states[1:].sum(), (states[1:] > states[:-1]).sum()
    return Tally(day, run, starts)


def _run_lengths(is_open: Flags) -> NDArray[np.int32]:
    """
    >>> _run_lengths(np.array([True, True, False, True])).tolist()
    [2, 1, 0, 1]
    """
    index = np.arange(len(is_open), dtype=np.int32)
    return np.minimum.accumulate(np.where(is_open, len(index), index)[::-1])[::-1] - index


@kernel
def count_interval(rules: Rules, tally: Tally, load: int, now: int, was_on: int, on: bool) -> None:
    tally.run[load] += on
    tally.starts[load] += on and not was_on
    if now + 1 >= rules.day_start[load, tally.day[load] + 1]:
        tally.day[load] += 1
        tally.run[load] = tally.starts[load] = 0


@kernel
def need_left(rules: Rules, tally: Tally, load: int, now: int) -> int:
    day = tally.day[load]
    return max(0, rules.need[load, day] - tally.run[load]) if now < rules.due[load, day] else 0


@kernel
def starts_left(rules: Rules, tally: Tally, load: int, start: int) -> int:
    """The starts that a load has on the day of decision `start`, if it makes none until then."""
    today = start < rules.day_start[load, tally.day[load] + 1]
    return rules.max_starts[load] - (tally.starts[load] if today else 0)


@kernel
def hours_end(rules: Rules, load: int, start: int) -> int:
    """When the hours stop a run that goes on from decision `start`."""
    return start + rules.open_for[rules.hours_row[load], start]


@kernel
def allowance_end(rules: Rules, tally: Tally, load: int, start: int) -> int:
    """When the daily maximum stops a run that goes on from `start`, today or in the day after it."""
    day, used = tally.day[load], tally.run[load]
    while start >= rules.day_start[load, day + 1]:
        day, used = day + 1, 0
    stop, midnight = start + rules.allowance[load] - used, rules.day_start[load, day + 1]
    return stop if stop < midnight else midnight + rules.allowance[load]


@kernel
def forced_stop(rules: Rules, tally: Tally, load: int, start: int) -> int:
    return min(hours_end(rules, load, start), allowance_end(rules, tally, load, start))
