"""The most that a site can call for, whatever is decided.

A remedy changes the schedule, so a power that just carries this run may not carry the next. These do.
"""

from __future__ import annotations

import math

import numpy as np

from loadsched_core.arrays import Floats
from loadsched_core.plant.sampling import peak_kw
from loadsched_core.plant.starts import starting_power
from loadsched_core.plant.transients import lasts_s, response_at
from loadsched_core.result.flows import Flows
from loadsched_core.scenario import Load, Scenario
from loadsched_core.scenario.timetable import open_intervals

_TAIL = 0.01  # of a load's power, which may be left after `lasts_s`
_MOST_SAMPLES = 10_000  # of a transient


def most_shortfall_kw(flows: Flows) -> float:
    """At any sample, with every load on whose hours allow it, and no battery."""
    scenario = flows.scenario
    unmet_kw = np.concatenate(
        [
            (piece.base_demand_kw - piece.generation_kw).reshape(len(piece.on), -1).max(axis=1)
            for piece in flows.pieces()
        ]
    )
    loads_kw = sum(_sampled_peak_kw(scenario, load) * _most_share(scenario, load) for load in scenario.loads)
    return float((unmet_kw + loads_kw).max())


def most_at_start_kw(scenario: Scenario, index: int) -> float:
    """As a load starts in the dark, together with every other whose hours allow it."""
    peaks_kw = zip(starting_power(scenario).peak_kw, scenario.loads, strict=True)
    loads_kw = sum(max(kw, load.power_kw) * _most_share(scenario, load) for kw, load in peaks_kw)
    may_start = open_intervals(scenario, scenario.loads[index], scenario.decisions)
    sun = scenario.aligned.get("generation")
    standby_kw = max(0.0, -float(sun.series.values.min())) if sun else 0.0
    return float(np.max(loads_kw * may_start)) + peak_kw(scenario, "base demand") + standby_kw


def _sampled_peak_kw(scenario: Scenario, load: Load) -> float:
    sample_s = scenario.steps.sample_s
    time_s = np.arange(1, min(_MOST_SAMPLES, lasts_s(load.on) / sample_s) + 2) * sample_s
    return load.power_kw * max(1.0, float(response_at(load.on, time_s).max()))


def _most_share(scenario: Scenario, load: Load) -> Floats:
    """Of its peak, that a load may draw in each decision's interval: in its hours, and as it winds down."""
    may_be_on = np.append(load.starts_on, open_intervals(scenario, load, scenario.decisions))
    interval = np.arange(len(may_be_on))
    since_on = interval - np.maximum.accumulate(np.where(may_be_on, interval, -np.inf))
    winding_down = math.ceil(lasts_s(load.off) / scenario.steps.interval_s)
    return np.where(since_on <= winding_down, 1.0, _TAIL * bool(winding_down))[1:]
