"""A load's hours, days and limits, counted in decision intervals."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from loadsched_core.arrays import Flags, Floats, Integers
from loadsched_core.scenario.clock import DAY_S
from loadsched_core.scenario.inputs import Inputs
from loadsched_core.scenario.sections.controller import RATIO_ROUNDING
from loadsched_core.scenario.sections.load import Load

UNLIMITED = 2**40
TIME_ROUNDING_S = 1e-6


class Timetable(NamedTuple):
    """An interval belongs to the day in which it begins. The arrays have an entry for each day of the run."""

    edges: Integers  # each day's first decision, and then the last day's end, which may lie past the run
    due: Integers  # intervals before this one count towards the day's need
    need: Integers  # 0 on a day of which the run covers too little
    covered_share: Floats  # of the time in which the need could be met, how much lies inside the run
    calendar_day: Integers  # on which each ends, counted from the day of the run's start
    allowance: int  # intervals a day
    max_starts: int


def timetable_of(scenario: Inputs, load: Load) -> Timetable:
    controller, start_s = scenario.controller, scenario.generation.clock_s
    begins_s = day_beginnings_s(scenario, load.day_start_s)
    edges = np.ceil(np.append(begins_s, begins_s[-1] + DAY_S) / controller.interval_s - RATIO_ROUNDING)
    edges = edges.clip(0).astype(np.int64)
    due = edges[1:].clip(0, scenario.decisions)
    if load.deadline:
        before_deadline = np.floor((begins_s + load.due_after_s) / controller.interval_s + RATIO_ROUNDING)
        due = before_deadline.clip(edges[:-1], due).astype(np.int64)
    covered_share = _covered_share(scenario, load, begins_s)
    counts = covered_share > 0.5 + RATIO_ROUNDING
    counts[covered_share.argmax()] = True
    return Timetable(
        edges=edges,
        due=due,
        need=counts * (controller.intervals_in(load.daily_min_s) if load.daily_min_s else 0),
        covered_share=covered_share,
        calendar_day=np.ceil((start_s + begins_s) / DAY_S - RATIO_ROUNDING).astype(np.int64),
        allowance=UNLIMITED if load.daily_max_s is None else controller.intervals_within(load.daily_max_s),
        max_starts=UNLIMITED if load.max_starts_per_day is None else load.max_starts_per_day,
    )


def day_beginnings_s(scenario: Inputs, day_start_s: float = 0) -> Floats:
    """When each day with a decision in it begins, in the run's time: the first at or before 0."""
    first_s = -((scenario.generation.clock_s - day_start_s) % DAY_S)
    last_decision_s = (scenario.decisions - 1 + RATIO_ROUNDING) * scenario.controller.interval_s
    return first_s + DAY_S * np.arange((last_decision_s - first_s) // DAY_S + 1)


def open_intervals(scenario: Inputs, load: Load, count: int) -> Flags:
    """Whether each of the first `count` intervals lies wholly within the load's hours."""
    interval_s = scenario.controller.interval_s
    open_s = _open_time_s(load, scenario.generation.clock_s + np.arange(count + 1.0) * interval_s)
    return np.diff(open_s) > interval_s - TIME_ROUNDING_S


def _covered_share(scenario: Inputs, load: Load, begins_s: Floats) -> Floats:
    start_s, end_s = scenario.generation.clock_s, scenario.decisions * scenario.controller.interval_s
    spans_s = np.array([begins_s, begins_s + load.due_after_s])
    whole_s, inside_s = (
        np.diff(_open_time_s(load, start_s + times_s), axis=0)[0]
        for times_s in (spans_s, spans_s.clip(0, end_s))
    )
    return inside_s / np.maximum(whole_s, 1)


def _open_time_s(load: Load, clock_s: Floats) -> Floats:
    """The time within the load's hours from the first midnight to each of these times."""
    if load.hours is None:
        return clock_s
    by_minute_s = 60.0 * np.append(0, np.cumsum(load.open_minutes))
    days, time_of_day_s = np.divmod(clock_s, DAY_S)
    return days * by_minute_s[-1] + np.interp(time_of_day_s / 60, np.arange(len(by_minute_s)), by_minute_s)
