"""The battery as the day plan sees it: a slot at a time, with energy in kW·slots."""

from __future__ import annotations

from typing import NamedTuple

from loadsched_core.arrays import Floats
from loadsched_core.compiler import entry_point, kernel


class SlotBattery(NamedTuple):
    """With no battery, all but the efficiencies are 0."""

    energy: float
    reserve: float
    full: float
    power_kw: float
    charge_efficiency: float
    discharge_efficiency: float


@kernel
def stored_gain(battery: SlotBattery, surplus_kw: float) -> float:
    """What a slot adds to a battery that is neither empty nor full."""
    flow = min(max(surplus_kw, -battery.power_kw), battery.power_kw)
    return flow * battery.charge_efficiency if flow > 0 else flow / battery.discharge_efficiency


@entry_point
def raise_floors(
    battery: SlotBattery, capacity: float, soc_max: float, trust: float, left_kw: Floats, floors: Floats
) -> None:
    """Going backwards, raise each floor to the SOC from which the next is reached."""
    for slot in range(len(left_kw) - 1, -1, -1):
        gain = stored_gain(battery, left_kw[slot]) / capacity
        for row in range(len(floors)):
            needed = floors[row, slot + 1] - (trust * gain if gain > 0 else gain)
            floors[row, slot] = min(soc_max, max(floors[row, slot], needed))
