"""What the browser needs to play a result with no further requests."""

from __future__ import annotations

from typing import Any

import numpy as np

from loadsched_core.result import Result
from loadsched_core.scenario.run_clock import Clock


def playback_of(result: Result) -> dict[str, Any]:
    scenario = result.scenario
    clock = Clock.of(scenario)
    return {
        "origin": clock.iso(0),
        "is_elapsed": clock.is_elapsed,
        "spans_days": clock.spans_days,
        "interval_s": scenario.steps.interval_s,
        "decisions": scenario.decisions,
        "horizon_s": scenario.horizon * scenario.steps.interval_s * (scenario.controller.kind == "mpc"),
        "per_unit_kw": scenario.per_unit_kw,
        "loads": [_switching(result, index) for index in range(len(scenario.loads))],
    }


def _switching(result: Result, index: int) -> dict[str, Any]:
    """A load's switches and minimum times, counted in decisions."""
    scenario, load = result.scenario, result.scenario.loads[index]
    return {
        "starts_on": load.starts_on,
        "switches": np.flatnonzero(np.diff(result.on[:, index], prepend=load.starts_on)).tolist(),
        "min_on": scenario.steps.intervals_in(load.min_on_s),
        "min_off": scenario.steps.intervals_in(load.min_off_s),
    }
