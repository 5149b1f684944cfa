"""What the battery does with the difference between generation and load."""

from __future__ import annotations

from typing import NamedTuple

from loadsched_core.compiler import kernel
from loadsched_core.scenario import Scenario
from loadsched_core.scenario.sections.controller import RATIO_ROUNDING


class Storage(NamedTuple):
    """The battery in the units of one sample. With no battery, `power_kw` is 0."""

    ideal: bool
    power_kw: float
    surge_kw: float
    surge_samples: int  # after a start
    capacity_kw_samples: float
    soc_max: float
    charge_efficiency: float
    discharge_efficiency: float


def storage_of(scenario: Scenario) -> Storage:
    battery = scenario.battery
    return Storage(
        ideal=battery.model == "ideal" and not battery.is_absent,
        power_kw=0.0 if battery.is_absent else battery.power_kw,
        surge_kw=battery.peak_kw,
        surge_samples=surge_samples(scenario),
        capacity_kw_samples=battery.capacity_kwh * 3600 / scenario.steps.sample_s,
        soc_max=battery.soc_max,
        charge_efficiency=battery.charge_efficiency,
        discharge_efficiency=battery.discharge_efficiency,
    )


def surge_samples(scenario: Scenario) -> int:
    battery = scenario.battery
    return int(battery.surge_s / scenario.steps.sample_s + RATIO_ROUNDING) * (
        battery.peak_kw > battery.power_kw
    )


@kernel
def battery_step(storage: Storage, soc: float, surplus_kw: float, surges: bool) -> tuple[float, float]:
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
    limit_kw = storage.surge_kw if surges else storage.power_kw
    given_kw = min(-surplus_kw, min(limit_kw, soc * capacity * storage.discharge_efficiency))
    drained = soc - given_kw / storage.discharge_efficiency / capacity
    return 0.0 - given_kw, max(0.0, drained)  # a plain minus would write -0.0 for an empty battery
