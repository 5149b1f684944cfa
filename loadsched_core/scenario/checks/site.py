"""Checks of a site's rules and second series: what cannot work is refused before it runs."""

from __future__ import annotations

import math
from collections.abc import Iterator
from datetime import datetime

import numpy as np

from loadsched_core.errors import FieldPath, Problem
from loadsched_core.formatting import exact_duration, given_duration
from loadsched_core.scenario.inputs import Inputs, Role
from loadsched_core.scenario.sections.load import Load
from loadsched_core.scenario.steps import Steps

MAX_NEED_TABLE = 25_000_000  # a few hundred MB
Fault = tuple[str, str]  # a load's key, and the message
_ANOTHER_YEAR = "for the same dates of another year"
# What a series is called, what else would do, and its key.
_UNCOVERED: dict[Role, tuple[str, str, FieldPath]] = {
    "generation": ("generation", f" or {_ANOTHER_YEAR}, or change the period", ("generation",)),
    "forecast": ("forecast", "", ("forecast", "series")),
    "base demand": ("base demand", f", {_ANOTHER_YEAR}, or one whole day to repeat", ("base_demand_kw",)),
    "import price": ("price series", f", or {_ANOTHER_YEAR}", ("grid", "import_price")),
    "export price": ("price series", f", or {_ANOTHER_YEAR}", ("grid", "export_price")),
}


def loads_can_keep_their_rules(scenario: Inputs) -> Iterator[Problem]:
    for index, load in enumerate(scenario.loads):
        for check in (_run_fits_hours, _run_fits_maximum, _need_fits_hours, _need_fits_maximum, _may_start):
            if fault := check(load, scenario.steps):
                yield Problem(fault[1], ("loads", index, fault[0]))
                break


def needs_fit_memory(scenario: Inputs) -> Iterator[Problem]:
    size = scenario.decisions * sum(len(load.hours or ()) + 3 for load in scenario.loads if load.daily_min_s)
    if size > MAX_NEED_TABLE:
        yield Problem(
            f"Following the daily needs over {scenario.decisions:,} decisions takes {size:,} values, and the "
            f"limit is {MAX_NEED_TABLE:,}. Decide less often, or use a shorter period.",
            ("controller", "interval_s"),
        )


def series_cover_the_run(scenario: Inputs) -> Iterator[Problem]:
    run = f"the {'period' if scenario.period else scenario.lead} covers"
    run += f" {_span(scenario.duration_s, scenario.timeframe.start and scenario.calendar.origin)}"
    for role, series in scenario.series.items():
        in_run, (name, others, path) = scenario.aligned[role], _UNCOVERED[role]
        if not (in_run.lacks_only_night if role == "forecast" else in_run.covers_run):
            message = f"The {name} covers {_span(series.duration_s, series.start)}, but {run}."
            yield Problem(f"{message} Give a {name} for the same time{others}.", path)


def _span(duration_s: float, start: datetime | None) -> str:
    return exact_duration(duration_s) + (f" from {start.isoformat(' ', 'minutes')}" if start else "")


def _run_fits_hours(load: Load, steps: Steps) -> Fault | None:
    longest_s, run_s = load.longest_window_s, steps.rounded_up_s(load.min_on_s)
    if run_s <= longest_s or math.isclose(run_s, longest_s):
        return None
    return "hours", (
        f"Its longest window of hours is {exact_duration(longest_s)}, but a run takes at least "
        f"{exact_duration(run_s)}. Widen the hours, or shorten the minimum on time or the decision interval."
    )


def _run_fits_maximum(load: Load, steps: Steps) -> Fault | None:
    if not load.daily_max_s:  # 0 keeps a load off
        return None
    if steps.intervals_in(load.min_on_s) <= steps.intervals_within(load.daily_max_s):
        return None
    return "daily_max_s", (
        f"It may run {exact_duration(load.daily_max_s)} a day, but a run takes at least "
        f"{exact_duration(steps.rounded_up_s(load.min_on_s))}. Allow more, or shorten the minimum on "
        "time or the decision interval."
    )


def _need_fits_hours(load: Load, _: Steps) -> Fault | None:
    if not load.daily_min_s:
        return None
    day = np.roll(load.open_minutes, -load.day_start_s // 60)
    open_s = 60.0 * day[: load.due_after_s // 60].sum()
    if load.daily_min_s <= open_s:
        return None
    limits, remedies = [], []
    if load.hours:
        limits, remedies = ["within its hours"], ["widen the hours"]
    if load.deadline:
        limits, remedies = [*limits, f"before {load.deadline}"], [*remedies, "set a later deadline"]
    return "daily_min_s", (
        f"It needs {exact_duration(load.daily_min_s)} a day, but has only {exact_duration(open_s)} "
        f"{' and '.join(limits)}. Lower the need, or {' or '.join(remedies)}."
    )


def _need_fits_maximum(load: Load, steps: Steps) -> Fault | None:
    if not load.daily_min_s or load.daily_max_s is None:
        return None
    needs = f"It needs {exact_duration(load.daily_min_s)} a day"
    if load.daily_min_s > load.daily_max_s:
        allowed = exact_duration(load.daily_max_s)
        return (
            "daily_min_s",
            f"{needs}, but may run at most {allowed}. Lower the need, or raise that maximum.",
        )
    needed = steps.intervals_in(load.daily_min_s)
    if needed > steps.intervals_within(load.daily_max_s):
        return "daily_max_s", (
            f"{needs}, which in whole decision intervals is more than it may run. "
            f"Allow {given_duration(needed * steps.interval_s)}, or decide more often."
        )
    return None


def _may_start(load: Load, _: Steps) -> Fault | None:
    if load.max_starts_per_day != 0 or not load.daily_min_s or load.starts_on:
        return None
    return "max_starts_per_day", (
        f"It needs {exact_duration(load.daily_min_s)} a day, but may never start. "
        "Allow a start, or remove the need."
    )
