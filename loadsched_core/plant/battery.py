"""What the battery does with the difference between generation and load."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from loadsched_core.arrays import Floats
from loadsched_core.compiler import entry_point, kernel
from loadsched_core.scenario import Scenario


class Storage(NamedTuple):
    """The battery in the units of one sample. With no battery, `power_kw` is 0."""

    ideal: bool
    power_kw: float
    capacity_kw_samples: float
    soc_max: float
    charge_efficiency: float
    discharge_efficiency: float


def storage_of(scenario: Scenario) -> Storage:
    battery = scenario.battery
    return Storage(
        ideal=battery.model == "ideal" and not battery.is_absent,
        power_kw=0.0 if battery.is_absent else battery.power_kw,
        capacity_kw_samples=battery.capacity_kwh * 3600 / scenario.steps.sample_s,
        soc_max=battery.soc_max,
        charge_efficiency=battery.charge_efficiency,
        discharge_efficiency=battery.discharge_efficiency,
    )


def battery_response(scenario: Scenario, surplus_kw: Floats) -> tuple[Floats, Floats]:
    """Battery power in kW (positive is charging) and SOC at each sample of a run."""
    battery_kw, soc = np.empty_like(surplus_kw), np.empty_like(surplus_kw)
    _respond(storage_of(scenario), scenario.battery.soc_start, surplus_kw, battery_kw, soc)
    return battery_kw, soc


@kernel
def battery_step(storage: Storage, soc: float, surplus_kw: float) -> tuple[float, float]:
    """The power that the battery takes for one sample, and its SOC afterwards."""
    capacity = storage.capacity_kw_samples
    if storage.power_kw == 0:
        return 0.0, soc
    if storage.ideal:
        return surplus_kw, soc + surplus_kw / capacity
    if surplus_kw >= 0:
        room_kw = max(0.0, storage.soc_max - soc) * capacity / storage.charge_efficiency
        taken_kw = min(surplus_kw, min(storage.power_kw, room_kw))
        charged = soc + taken_kw * storage.charge_efficiency / capacity
        return taken_kw, min(charged, max(soc, storage.soc_max))
    given_kw = min(-surplus_kw, min(storage.power_kw, soc * capacity * storage.discharge_efficiency))
    drained = soc - given_kw / storage.discharge_efficiency / capacity
    return 0.0 - given_kw, max(0.0, drained)  # a plain minus would write -0.0 for an empty battery


@entry_point
def _respond(storage: Storage, soc_now: float, surplus_kw: Floats, battery_kw: Floats, soc: Floats) -> None:
    for sample in range(len(surplus_kw)):
        battery_kw[sample], soc_now = battery_step(storage, soc_now, surplus_kw[sample])
        soc[sample] = soc_now
