"""A load's hours, days and limits, counted in decision intervals."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from loadsched_core.arrays import Flags, Floats, Integers
from loadsched_core.curves import TIME_ROUNDING_S
from loadsched_core.scenario.clock import DAY_S, edges_s, seconds_of_day
from loadsched_core.scenario.inputs import Inputs
from loadsched_core.scenario.sections.controller import RATIO_ROUNDING
from loadsched_core.scenario.sections.load import Load

UNLIMITED = 2**40


class Timetable(NamedTuple):
    """An interval belongs to the day in which it begins. The arrays have an entry for each day of the run."""

    edges: Integers  # each day's first decision, and then the last day's end, which may lie past the run
    due: Integers  # intervals before this one count towards the day's need
    need: Integers  # 0 on a day of which the run covers too little
    covered_share: Floats  # of the time in which the need could be met, how much lies inside the run
    calendar_day: Integers  # on which each ends, counted from the day of the run's start
    applies: Flags  # whether it is one of the load's days and months
    allowance: int  # intervals a day
    max_starts: int


def timetable_of(scenario: Inputs, load: Load) -> Timetable:
    steps, calendar = scenario.steps, scenario.calendar
    walls_s = day_walls_s(scenario, load.day_start_s)
    begins_s, due_s = calendar.time_s(walls_s), calendar.time_s(walls_s[:-1] + load.due_after_s)
    edges = np.ceil(begins_s / steps.interval_s - RATIO_ROUNDING).clip(0).astype(np.int64)
    due = edges[1:].clip(0, scenario.decisions)
    if load.deadline:
        due = np.floor(due_s / steps.interval_s + RATIO_ROUNDING).clip(edges[:-1], due).astype(np.int64)
    covered_share = _covered_share(scenario, load, np.array([begins_s[:-1], due_s]))
    counts = covered_share > 0.5 + RATIO_ROUNDING
    counts[covered_share.argmax()] = True
    calendar_day = np.ceil(walls_s[:-1] / DAY_S - RATIO_ROUNDING).astype(np.int64)
    applies = calendar.falls_on(calendar_day, load.days, load.months)
    return Timetable(
        edges=edges,
        due=due,
        need=(counts & applies) * (steps.intervals_in(load.daily_min_s) if load.daily_min_s else 0),
        covered_share=covered_share,
        calendar_day=calendar_day,
        applies=applies,
        allowance=UNLIMITED if load.daily_max_s is None else steps.intervals_within(load.daily_max_s),
        max_starts=UNLIMITED if load.max_starts_per_day is None else load.max_starts_per_day,
    )


def day_walls_s(scenario: Inputs, day_start_s: float = 0) -> Floats:
    """The wall time at which each day with a decision in it begins, and at which the last ends."""
    calendar = scenario.calendar
    first_s = calendar.begins_s - (calendar.begins_s - day_start_s) % DAY_S
    last_decision_s = calendar.wall_s((scenario.decisions - 1 + RATIO_ROUNDING) * scenario.steps.interval_s)
    return first_s + DAY_S * np.arange(max(0, last_decision_s - first_s) // DAY_S + 2)


def timer_decisions(scenario: Inputs, load: Load) -> Integers:
    """For each of its days, the first decision at or after its timer's time."""
    walls_s = (
        day_walls_s(scenario, load.day_start_s)[:-1]
        + (seconds_of_day(load.timer_at) - load.day_start_s) % DAY_S
    )
    return np.ceil(scenario.calendar.time_s(walls_s) / scenario.steps.interval_s - RATIO_ROUNDING).astype(
        np.int64
    )


def open_intervals(scenario: Inputs, load: Load, count: int) -> Flags:
    """Whether each of the first `count` intervals lies wholly within the load's hours, days and months."""
    interval_s = scenario.steps.interval_s
    open_s = _open_time_s(scenario, load, np.arange(count + 1.0) * interval_s, on_its_days=True)
    return np.diff(open_s) > interval_s - TIME_ROUNDING_S


def _covered_share(scenario: Inputs, load: Load, spans_s: Floats) -> Floats:
    end_s = scenario.decisions * scenario.steps.interval_s
    open_s = _open_time_s(scenario, load, np.array([spans_s, spans_s.clip(0, end_s)]), on_its_days=False)
    whole_s, inside_s = open_s[:, 1] - open_s[:, 0]
    return inside_s / np.maximum(whole_s, 1)


def _open_time_s(scenario: Inputs, load: Load, time_s: Floats, on_its_days: bool) -> Floats:
    """The time within the load's hours up to each of these times of the run, from any one beginning."""
    by_day = on_its_days and bool(load.days or load.months)
    if load.hours is None and not by_day:
        return time_s
    calendar = scenario.calendar
    pieces = calendar.pieces({*edges_s(load.hours), load.day_start_s}, time_s.min(), time_s.max())
    is_open = load.open_minutes[pieces.minute]
    if by_day:
        ends_tomorrow = (load.day_start_s > 0) & (pieces.minute * 60 >= load.day_start_s)
        is_open &= calendar.falls_on(pieces.day + ends_tomorrow, load.days, load.months)
    return np.interp(time_s, pieces.edges_s, np.append(0, np.cumsum(is_open * np.diff(pieces.edges_s))))
