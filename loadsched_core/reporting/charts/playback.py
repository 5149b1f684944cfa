"""What the browser needs to play a result at once. The controller's plans follow, from `plans`."""

from __future__ import annotations

from typing import Any

import numpy as np

from loadsched_core.reporting.charts.plans import PACK, has_plans, looks_ahead
from loadsched_core.reporting.charts.traces import Window
from loadsched_core.result import Result
from loadsched_core.scenario.run_clock import Clock


def playback_of(result: Result, window: Window) -> dict[str, Any]:
    scenario = result.scenario
    clock, decisions = Clock.of(scenario), window.decisions(result)
    return {
        "origin": clock.iso(0),
        "changes_s": scenario.calendar.changes_s.tolist(),
        "shifts_s": scenario.calendar.shifts_s.tolist(),
        "is_elapsed": clock.is_elapsed,
        "spans_days": clock.spans_days and not clock.is_long,  # a long run's day is named above its charts
        "span_s": [window.start_s, window.end_s],
        "decisions": decisions,
        "interval_s": scenario.steps.interval_s,
        "horizon_s": scenario.horizon * scenario.steps.interval_s * looks_ahead(scenario),
        "plans_a_pack": PACK * has_plans(scenario),
        "per_unit_kw": scenario.per_unit_kw,
        "loads": [_switching(result, index, *decisions) for index in range(len(scenario.loads))],
    }


def _switching(result: Result, index: int, first: int, end: int) -> dict[str, Any]:
    """A load's switches and minimum times, counted in decisions, from the last that can still lock it."""
    scenario, load, on = result.scenario, result.scenario.loads[index], result.on[:, index]
    min_on, min_off = map(scenario.steps.intervals_in, (load.min_on_s, load.min_off_s))
    first = max(0, first - max(min_on, min_off))
    was_on = bool(on[first - 1]) if first else load.starts_on
    return {
        "starts_on": was_on,
        "switches": (first + np.flatnonzero(np.diff(on[first:end], prepend=was_on))).tolist(),
        "min_on": min_on,
        "min_off": min_off,
    }
