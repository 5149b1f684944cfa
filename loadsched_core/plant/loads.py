"""The loads as arrays, and how their power follows from their switching."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from loadsched_core.arrays import Flags, Floats, Integers
from loadsched_core.compiler import entry_point, kernel
from loadsched_core.plant.transients import share_left
from loadsched_core.scenario import Scenario

LONG_AGO = 2**40  # samples: settled and free to switch


class Fleet(NamedTuple):
    """Tables with two columns are indexed by a load's state: 0 for off, 1 for on."""

    rating_kw: Floats
    min_intervals: Integers
    share_left: Floats  # every distinct transient's samples, end to end
    transient_start: Integers  # where in `share_left` the transient into each state lies
    transient_stop: Integers
    samples_per_interval: int


class LoadState(NamedTuple):
    """All that one load's future power depends on."""

    on: int
    age: int  # samples since it switched
    from_kw: float  # what it drew then


class FleetState(NamedTuple):
    """A `LoadState` for each load."""

    on: Integers
    age: Integers
    from_kw: Floats


def fleet_of(scenario: Scenario) -> Fleet:
    loads, intervals = scenario.loads, scenario.steps.intervals_in
    reach = scenario.samples + scenario.horizon * scenario.steps.samples_per_interval
    distinct = dict.fromkeys(transient for load in loads for transient in (load.off, load.on))
    position = {transient: index for index, transient in enumerate(distinct)}
    tables = [share_left(transient, scenario.steps.sample_s, reach) for transient in distinct]
    edges = np.cumsum([0, *map(len, tables)])
    table_of = np.array([(position[load.off], position[load.on]) for load in loads], np.int64).reshape(-1, 2)
    return Fleet(
        rating_kw=np.array([load.power_kw for load in loads]),
        min_intervals=np.array(
            [(intervals(load.min_off_s), intervals(load.min_on_s)) for load in loads], np.int64
        ).reshape(-1, 2),
        share_left=np.concatenate([*tables, np.zeros(0)]),
        transient_start=edges[table_of],
        transient_stop=edges[table_of + 1],
        samples_per_interval=scenario.steps.samples_per_interval,
    )


def without_transients(fleet: Fleet) -> Fleet:
    return fleet._replace(transient_stop=fleet.transient_start)


def starting_state(scenario: Scenario) -> FleetState:
    on = np.array([load.starts_on for load in scenario.loads], np.int64)
    return FleetState(on, np.full(len(on), LONG_AGO), np.zeros(len(on)))


@kernel
def state_of(states: FleetState, load: int) -> LoadState:
    return LoadState(states.on[load], states.age[load], states.from_kw[load])


@kernel
def aged(state: LoadState, samples: int) -> LoadState:
    return LoadState(state.on, state.age + samples, state.from_kw)


@kernel
def switched(fleet: Fleet, load: int, state: LoadState) -> LoadState:
    """The state just after a switch. Power is continuous: the new transient starts from the present draw."""
    power_kw = fleet.rating_kw[load] * state.on
    latest = fleet.transient_start[load, state.on] + state.age - 1
    if latest < fleet.transient_stop[load, state.on]:
        power_kw = max(0.0, power_kw + (state.from_kw - power_kw) * fleet.share_left[latest])
    return LoadState(1 - state.on, 0, power_kw)


@kernel
def add_power(fleet: Fleet, load: int, state: LoadState, scale: float, total: Floats) -> None:
    """Add `scale` times the kW that the load draws at each of the next samples, if left alone."""
    target_kw = fleet.rating_kw[load] * state.on
    start, stop = fleet.transient_start[load, state.on], fleet.transient_stop[load, state.on]
    left = fleet.share_left[min(start + state.age, stop) : stop]
    moving = min(len(left), len(total))
    for sample in range(moving):
        total[sample] += scale * max(0.0, target_kw + (state.from_kw - target_kw) * left[sample])
    settled = total[moving:]
    for sample in range(len(settled)):
        settled[sample] += scale * target_kw


@kernel
def run_interval(fleet: Fleet, states: FleetState, load: int, on: bool, total_kw: Floats) -> None:
    """Take a load through one interval, on or off, and add what it draws to `total_kw`."""
    state = state_of(states, load)
    if state.on != on:
        state = switched(fleet, load, state)
    add_power(fleet, load, state, 1.0, total_kw)
    states.on[load], states.age[load], states.from_kw[load] = aged(state, fleet.samples_per_interval)


@entry_point
def replay(fleet: Fleet, states: FleetState, load: int, on: Flags, total_kw: Floats) -> None:
    """Take a load through a state for each interval. `total_kw` may be empty, to move `states` alone."""
    width = fleet.samples_per_interval
    for interval in range(len(on)):
        run_interval(fleet, states, load, on[interval], total_kw[interval * width : (interval + 1) * width])
