"""Refuses a daily need that fits a load's hours, but not with its minimum times, cap and maximum.

Each day is judged alone, minute by minute, and whatever is in doubt counts in the load's favour. So a need
that some schedule meets is never refused. What one day costs the next is reported after the run.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from operator import itemgetter
from typing import NamedTuple

import numpy as np

from loadsched_core.errors import Problem
from loadsched_core.formatting import counted, exact_duration, listed
from loadsched_core.scenario.checks.run_time import Day, most_run_time_s
from loadsched_core.scenario.clock import DAY_S
from loadsched_core.scenario.inputs import Inputs
from loadsched_core.scenario.sections.controller import RATIO_ROUNDING
from loadsched_core.scenario.sections.load import Load
from loadsched_core.scenario.timetable import timetable_of


class _Limit(NamedTuple):
    day: Day  # under this limit and those before it
    cause: str
    remedy: str


def needs_are_within_reach(scenario: Inputs) -> Iterator[Problem]:
    for index, load in enumerate(scenario.loads):
        if load.hours and _is_needed(scenario, load) and (message := _refusal(scenario, load)):
            yield Problem(message, ("loads", index, "daily_min_s"))


def _is_needed(scenario: Inputs, load: Load) -> bool:
    return bool(load.daily_min_s and timetable_of(scenario, load).need.any())


def _refusal(scenario: Inputs, load: Load) -> str | None:
    days = [(list(_limits(scenario, load, day)), when) for day, when in _days_with_a_need(scenario, load)]
    most_s, limits, when = min(
        ((most_run_time_s(limits[-1].day), limits, when) for limits, when in days), key=itemgetter(0)
    )
    if most_s >= load.daily_min_s:
        return None
    _, causes, remedies = zip(*_costly(limits, load.daily_min_s), strict=True)
    before = f" before {load.deadline}" if load.deadline else ""
    return (
        f"It needs {exact_duration(load.daily_min_s)} a day, but{when} can run at most "
        f"{exact_duration(most_s)} within its hours{before}, as {listed(causes)}. "
        f"Lower the need, widen the hours, or {listed([*dict.fromkeys(remedies)])}."
    )


def _days_with_a_need(scenario: Inputs, load: Load) -> Iterator[tuple[Day, str]]:
    """Each kind of day, with words for it. They differ only in whether the load may be found running."""
    need, is_open = timetable_of(scenario, load).need, np.roll(load.open_minutes, -load.day_start_s // 60)
    day = Day(is_open, due=load.due_after_s // 60 + (0 if load.deadline else _overhang_minutes(scenario)))
    if need[1:].any() or not load.starts_on:
        yield day._replace(running_at=0 if day.may_run_overnight else None), ""
    if need[0] and load.starts_on:
        yield day._replace(running_at=int((scenario.calendar.begins_s - load.day_start_s) % DAY_S // 60)), ""
    elif need[0] and day.may_run_overnight:
        yield day, " on the first day, when it is not already running,"


def _overhang_minutes(scenario: Inputs) -> int:
    """How far past midnight a day's last decision interval may reach."""
    interval_s = scenario.steps.interval_s
    return math.ceil(interval_s / 60) if DAY_S % interval_s or scenario.calendar.begins_s % interval_s else 0


def _limits(scenario: Inputs, load: Load, day: Day) -> Iterator[_Limit]:
    on_s, off_s = map(scenario.steps.rounded_up_s, (load.min_on_s, load.min_off_s))
    day = day._replace(min_on=max(1, int(on_s // 60)))
    yield _Limit(day, f"a run takes at least {exact_duration(on_s)}", _shorten(scenario, "on", on_s))
    day = day._replace(min_off=int(off_s // 60))
    yield _Limit(day, f"a rest takes at least {exact_duration(off_s)}", _shorten(scenario, "off", off_s))
    if (cap := load.max_starts_per_day) is not None:
        day = day._replace(starts=cap)
        yield _Limit(day, f"it may make only {counted(cap, 'start')} a day", "allow more starts")
    if load.daily_max_s is not None:
        runs = math.floor(load.daily_max_s / on_s + RATIO_ROUNDING)
        day = day._replace(
            starts=min(day.starts, runs + day.may_run_overnight)
        )  # that run is shared by two days
        cause = f"its daily maximum has room for only {counted(runs, 'run')} of {exact_duration(on_s)}"
        yield _Limit(day, cause, "allow more run time a day")


def _shorten(scenario: Inputs, state: str, minimum_s: float) -> str:
    is_one_interval = minimum_s == scenario.steps.interval_s
    return "decide more often" if is_one_interval else f"shorten the minimum {state} time"


def _costly(limits: list[_Limit], need_s: float) -> Iterator[_Limit]:
    """Those that leave less of the need than the limits before them did."""
    for limit in limits:
        if (most_s := most_run_time_s(limit.day)) < need_s:
            need_s = most_s
            yield limit
