"""The starts that the supply could not carry."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from loadsched_core.arrays import Flags, Floats, spells_of
from loadsched_core.formatting import NBSP, beside_limit
from loadsched_core.plant.sampling import instant_kw
from loadsched_core.plant.starts import battery_limit_kw, has_inrush, moments_of, power_at
from loadsched_core.result.flows import Flows
from loadsched_core.result.limits import POWER_ROUNDING_KW, SOC_ROUNDING
from loadsched_core.scenario.run_clock import Clock

_MOMENTS_AT_A_TIME = 2**16


@dataclass(frozen=True)
class FailedStart:
    """The figures are those of the moment at which supply falls shortest."""

    load: int
    name: str
    at_s: float
    at: str  # the same, on the run's clock
    demand_kw: float  # of the whole site
    supply_kw: float
    battery_kw: float  # what the battery would have had to give
    battery_is_empty: bool

    def __str__(self) -> str:
        demand, supply = (
            beside_limit(*pair, "kW")
            for pair in ((self.demand_kw, self.supply_kw), (self.supply_kw, self.demand_kw))
        )
        return f'Starting "{self.name}" at {self.at} calls for {demand}, and there is {supply}.'.replace(
            NBSP, " "
        )

    def to_dict(self) -> dict[str, Any]:
        return {**asdict(self), "message": str(self)}


def failed_starts(flows: Flows) -> tuple[FailedStart, ...]:
    """In order of time. With the connection not stated, shortfall may be import, so only inrush is judged."""
    scenario = flows.scenario
    if math.isinf(scenario.grid_limits_kw[0] + battery_limit_kw(scenario.battery, np.zeros(1))[0]):
        return ()
    judged = [index for index, load in enumerate(scenario.loads) if scenario.grid or has_inrush(load)]
    if not judged:
        return ()
    was_empty = _was_empty(flows)
    failures = (
        each
        for load in judged
        for spells_s in _spells_s(flows, load)
        for each in _of_spells(flows, load, spells_s, was_empty)
    )
    return tuple(sorted(failures, key=lambda each: each.at_s))


def _was_empty(flows: Flows) -> Flags:
    """Whether the battery had nothing to give as each sample began."""
    battery = flows.scenario.battery
    if battery.model != "real" or battery.is_absent:
        return np.zeros(len(flows.samples) + 1, np.bool_)
    after = (piece.soc <= SOC_ROUNDING for piece in flows.pieces())
    return np.concatenate([[battery.soc_start <= SOC_ROUNDING], *after])


def _spells_s(flows: Flows, index: int) -> Iterator[Floats]:
    """Rows of the start and the stop of each of a load's runs, some at a time."""
    scenario, load = flows.scenario, flows.scenario.loads[index]
    spells = spells_of(flows.on[:, index])
    spells = spells[(spells[:, 0] > 0) | (not load.starts_on)]
    count = max(1, _MOMENTS_AT_A_TIME // len(moments_of(load, scenario)))
    for first in range(0, len(spells), count):
        yield spells[first : first + count].astype(np.float64) * scenario.steps.interval_s


def _of_spells(flows: Flows, index: int, spells_s: Floats, was_empty: Flags) -> Iterator[FailedStart]:
    scenario, load = flows.scenario, flows.scenario.loads[index]
    steps, since_s = scenario.steps, moments_of(load, scenario)
    time_s = np.minimum(spells_s[:, :1] + since_s, spells_s[:, 1:])
    demand_kw = instant_kw(scenario, "base demand", time_s)
    for other, states in zip(scenario.loads, flows.on.T, strict=True):
        demand_kw += power_at(other, states, steps.interval_s, time_s)
    is_empty = was_empty[np.ceil(time_s / steps.sample_s).astype(np.int64) - 1]
    lack_kw = demand_kw - instant_kw(scenario, "generation", time_s) - scenario.grid_limits_kw[0]
    short_kw = lack_kw - np.where(is_empty, 0, battery_limit_kw(scenario.battery, since_s))
    clock = Clock.of(scenario)
    for row in np.flatnonzero((short_kw > POWER_ROUNDING_KW).any(axis=1)):
        worst, at_s = (row, short_kw[row].argmax()), float(spells_s[row, 0])
        figures = demand_kw[worst], max(0, demand_kw[worst] - short_kw[worst]), lack_kw[worst]
        demand, supply, battery = map(float, figures)
        yield FailedStart(
            index, load.name, at_s, clock.label(at_s), demand, supply, battery, bool(is_empty[worst])
        )
