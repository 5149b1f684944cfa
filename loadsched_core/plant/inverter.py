"""How the battery shares the work with a grid.

The inverter is given levels of charge, not power, so it answers a cloud or a kettle as it comes. Levels
lose less than planned power does when the forecast is wrong.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from loadsched_core.arrays import Floats, Integers
from loadsched_core.compiler import entry_point, kernel
from loadsched_core.plant.battery import Storage, battery_step, storage_of
from loadsched_core.scenario import Scenario


class Setting(NamedTuple):
    """What the inverter is told for one decision interval. The levels are states of charge."""

    charge_to: float  # from the grid
    store_to: float  # from surplus that could be exported
    discharge_to: float  # in place of import
    export_to: float
    import_cap_kw: float  # it charges no faster than this allows, and discharges to hold it


class Connection(NamedTuple):
    is_connected: bool  # otherwise the battery takes up every difference, and ignores its setting
    import_limit_kw: float
    export_limit_kw: float
    soc_min: float


def connection_of(scenario: Scenario) -> Connection:
    grid, battery = scenario.connection, scenario.battery
    if grid is None or battery.model == "ideal":
        return Connection(False, math.inf, math.inf, 0.0)
    return Connection(True, *scenario.grid_limits_kw, battery.soc_min)


def self_consumption(scenario: Scenario) -> Floats:
    """A row of `Setting` for each decision, as an inverter has with no plan. Without a grid, no rows."""
    setting = Setting(0.0, 1.0, scenario.battery.soc_min, 1.0, math.inf)
    return np.tile(setting, (scenario.decisions * scenario.has_inverter_settings, 1))


def battery_response(
    scenario: Scenario, settings: Floats, surge_left: Integers, surplus_kw: Floats, soc: float
) -> Floats:
    """Two rows: battery power in kW (positive is charging) and SOC at each sample, starting from `soc`."""
    flows = np.empty((2, len(surplus_kw)))
    plant = storage_of(scenario), connection_of(scenario)
    _respond(*plant, np.array(settings), surge_left, soc, surplus_kw, flows)
    return flows


@kernel
def setting_at(settings: Floats, row: int) -> Setting:
    if row >= len(settings):
        return Setting(0.0, 1.0, 0.0, 1.0, math.inf)
    return Setting(settings[row, 0], settings[row, 1], settings[row, 2], settings[row, 3], settings[row, 4])


@kernel
def store_setting(setting: Setting, settings: Floats, row: int) -> None:
    for field in range(len(setting)):
        settings[row, field] = setting[field]


@kernel
def inverter_step(
    storage: Storage, connection: Connection, setting: Setting, soc: float, surplus_kw: float, surges: bool
) -> tuple[float, float]:
    """The power that the battery takes for one sample, and its SOC afterwards."""
    wanted_kw = surplus_kw
    if connection.is_connected:
        wanted_kw = _towards(storage, soc, setting.charge_to, setting.discharge_to)
        if wanted_kw <= surplus_kw:  # the site need not import
            wanted_kw = min(surplus_kw, _towards(storage, soc, setting.store_to, setting.export_to))
        wanted_kw = min(
            wanted_kw,
            max(surplus_kw + setting.import_cap_kw, _towards(storage, soc, 0.0, connection.soc_min)),
        )
        wanted_kw = max(wanted_kw, surplus_kw - connection.export_limit_kw)
        wanted_kw = min(wanted_kw, surplus_kw + connection.import_limit_kw)
    return battery_step(storage, soc, wanted_kw, surges)


@kernel
def _towards(storage: Storage, soc: float, low: float, high: float) -> float:
    """The power that would bring the charge between two levels in one sample."""
    if soc < low:
        return (low - soc) * storage.capacity_kw_samples / storage.charge_efficiency
    return min(0.0, high - soc) * storage.capacity_kw_samples * storage.discharge_efficiency


@entry_point
def _respond(
    storage: Storage,
    connection: Connection,
    settings: Floats,
    surge_left: Integers,
    soc: float,
    surplus_kw: Floats,
    flows: Floats,
) -> None:
    width = len(surplus_kw) // len(surge_left)
    for decision in range(len(surge_left)):
        setting = setting_at(settings, decision)
        for step in range(width):
            sample, surges = decision * width + step, step < surge_left[decision]
            flows[0, sample], soc = inverter_step(
                storage, connection, setting, soc, surplus_kw[sample], surges
            )
            flows[1, sample] = soc
