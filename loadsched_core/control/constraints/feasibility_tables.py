"""Makes the tables that `reach` reads, from the last day back to the first."""

from __future__ import annotations

from collections.abc import Hashable

import numpy as np
from numpy.typing import NDArray

from loadsched_core.arrays import Flags, Integers
from loadsched_core.compiler import entry_point
from loadsched_core.control.constraints.feasibility import (
    CARRIED,
    ENDINGS,
    IMPOSSIBLE,
    OVERRUN,
    OVERRUN_RESTED,
    WHOLE_RUNS,
    WHOLE_RUNS_RESTED,
    DayTally,
    Feasibility,
    rate_handovers,
)
from loadsched_core.control.constraints.rules import NEVER, Rules


def feasibility_of(rules: Rules, min_intervals: Integers, decisions: int) -> Feasibility:
    columns = [_useful_starts(rules, load) + 1 if need.any() else 0 for load, need in enumerate(rules.need)]
    first = np.cumsum([0, *columns])
    feasibility = Feasibility(
        run_time=np.zeros((ENDINGS, decisions, first[-1], 2), np.int32),  # most days fill only two endings
        first_column=first,
        last_run=np.zeros((*rules.need.shape, ENDINGS, 2), np.int64),
        free_by=np.full((*rules.need.shape, 2), NEVER),
        best=np.ones_like(rules.need),
    )
    for load in np.flatnonzero(columns).tolist():
        min_off, min_on = min_intervals[load].tolist()
        known: dict[Hashable, DayTally] = {}
        for number in range(np.flatnonzero(rules.need[load])[-1], -1, -1):
            day = DayTally(load, min_off, min_on, number, 0, 0)
            if (like := known.setdefault(_kind_of(rules, feasibility, day), day)) is day:
                _tabulate_day(rules, feasibility, day)
                _ask_for_handover(rules, feasibility, day)
            else:
                _copy_day(rules, feasibility, like, day)
    return feasibility


def _kind_of(rules: Rules, feasibility: Feasibility, day: DayTally) -> Hashable:
    """All that a day's tables depend on, counted from its beginning. A year has few kinds of day."""
    begin, midnight = rules.day_start[day.load, day.number : day.number + 2].tolist()
    times = rules.due[day.load, day.number], midnight, *feasibility.free_by[day.load, day.number].tolist()
    # How far the hours go on matters only up to a run past the day's end.
    open_for = rules.open_for[rules.hours_row[day.load], begin:midnight].clip(
        max=2 * (midnight - begin) + day.min_on
    )
    since = tuple(NEVER if time == NEVER else time - begin for time in times)
    return (
        since,
        rules.need[day.load, day.number],
        open_for.tobytes(),
        midnight >= feasibility.run_time.shape[1],
    )


def _copy_day(rules: Rules, feasibility: Feasibility, like: DayTally, day: DayTally) -> None:
    load, (source, end), begin = (
        day.load,
        rules.day_start[day.load, like.number :][:2],
        rules.day_start[day.load, day.number],
    )
    columns = slice(*feasibility.first_column[load : load + 2])
    for ending in np.flatnonzero(feasibility.last_run[load, like.number, :, 0]):
        feasibility.run_time[ending, begin : begin + end - source, columns] = feasibility.run_time[
            ending, source:end, columns
        ]
    feasibility.last_run[load, day.number] = feasibility.last_run[load, like.number]
    feasibility.best[load, day.number] = feasibility.best[load, like.number]
    if day.number and (free_by := feasibility.free_by[load, like.number - 1])[0] != NEVER:
        feasibility.free_by[load, day.number - 1] = free_by + begin - source


def _useful_starts(rules: Rules, load: int) -> int:
    """The most windows that the load has in a day, or its cap if that is lower."""
    window_ends = np.flatnonzero(rules.open_for[rules.hours_row[load]] == 1)
    days = np.searchsorted(rules.day_start[load], window_ends, side="right")
    return int(min(rules.max_starts[load], np.bincount(days, minlength=1).max() + 1))


def _ask_for_handover(rules: Rules, feasibility: Feasibility, day: DayTally) -> None:
    """Note how the day before must end for this one to be at its best."""
    begin = rules.day_start[day.load, day.number]
    longest_on = min(day.min_on - 1, rules.open_for[rules.hours_row[day.load], begin])
    worths = [np.zeros(longest + 1, np.int64) for longest in (day.min_off, longest_on)]
    for on, worth in enumerate(worths):
        rate_handovers(rules, feasibility, day, on, worth)
    best = feasibility.best[day.load, day.number] = max(worth[0] for worth in worths)
    if day.number and any(worth[-1] < best for worth in worths):
        feasibility.free_by[day.load, day.number - 1] = [
            begin - 1 + (worth == best).sum() for worth in worths
        ]


def _tabulate_day(rules: Rules, feasibility: Feasibility, day: DayTally) -> None:
    begin, midnight = rules.day_start[day.load, day.number : day.number + 2]
    due, (off_by, on_by) = rules.due[day.load, day.number], feasibility.free_by[day.load, day.number]
    # A deadline that ends the day may cut an interval in two. A run started in it serves the next day.
    end = midnight if off_by != NEVER and midnight == due + 1 else due
    start = np.arange(begin, end)
    closes = start + rules.open_for[rules.hours_row[day.load], begin:end]
    free = start + day.min_on

    def tabulate(ending: int, runs_end_by: int, is_last: Flags, until: Integers) -> None:
        """Whole runs, then one from a start that `is_last`. That one takes today's allowance `until` then."""
        if ending in (WHOLE_RUNS, WHOLE_RUNS_RESTED):
            feasibility.last_run[day.load, day.number, ending] = day.min_on, 0
        elif is_last.any():
            taken, wasted = (until - start)[is_last].min(), (until - due)[is_last].min()
            feasibility.last_run[day.load, day.number, ending] = taken, wasted
        else:
            return
        left, right = feasibility.first_column[day.load : day.load + 2]
        shape = len(start) + day.min_off + day.min_on, right - left, 2
        table = np.full(shape, IMPOSSIBLE if is_last.any() else 0, np.int32)
        _fill(np.minimum(closes, runs_end_by) - start, is_last, due - begin, day, table)
        feasibility.run_time[ending, begin:end, left:right] = table[: len(start)]

    none, overruns = np.zeros(len(start), np.bool_), (start < due) & (due < free) & (free <= closes)
    tabulate(WHOLE_RUNS, due, none, free)
    tabulate(OVERRUN, due, overruns, np.minimum(free, midnight))
    if off_by != NEVER:
        stop_by = off_by - day.min_off if off_by >= midnight else begin
        carries = np.maximum(free, midnight) <= np.minimum(closes, on_by)
        tabulate(WHOLE_RUNS_RESTED, min(due, stop_by), none, free)
        tabulate(OVERRUN_RESTED, due, overruns & (free <= stop_by), free)
        tabulate(CARRIED, due, carries, np.full(len(start), midnight))


@entry_point
def _fill(open_for: Integers, is_last: Flags, due: int, day: DayTally, table: NDArray[np.int32]) -> None:
    """The most run time from each decision on, by starts left and state. Times count from the day's first."""
    min_off, min_on = day.min_off, day.min_on
    for now in range(len(open_for) - 1, -1, -1):
        for starts in range(table.shape[1]):
            off, on = table[now + 1, starts, 0], table[now + min_off, starts, 0]
            if starts and open_for[now] >= min_on:
                off = max(off, min_on + table[now + min_on, starts - 1, 1])
            if starts and is_last[now]:
                off = max(off, due - now)
            if open_for[now] > 0:
                on = max(on, 1 + table[now + 1, starts, 1])
            table[now, starts, 0], table[now, starts, 1] = off, on
