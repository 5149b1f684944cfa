"""The prices that a plan goes by: the tariff's, or 1 for shortfall, and small ones for its preferences."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from loadsched_core.arrays import Floats
from loadsched_core.control.day_plan.placement import LoadCosts
from loadsched_core.control.day_plan.slot_cost import SiteModel
from loadsched_core.control.day_plan.slots import Slots
from loadsched_core.plant.battery import Storage, storage_of
from loadsched_core.plant.inverter import connection_of
from loadsched_core.plant.loads import Fleet
from loadsched_core.plant.prices import prices_between
from loadsched_core.plant.sampling import peak_kw
from loadsched_core.plant.starts import starting_power
from loadsched_core.scenario import Scenario
from loadsched_core.scenario.clock import DAY_S, HOUR_S


class Preferences(NamedTuple):
    """As shares of the usual price of energy."""

    detour: float  # for demand that the sun does not meet directly
    delay: float  # for running a whole day later
    start_s: float  # a start is as bad as this long a run


# By whether there are prices, and whether the forecast is perfect. With both, they only break ties.
PREFERENCES = {
    (True, True): Preferences(0.001, 0.001, 5),
    (True, False): Preferences(0.06, 0.005, 60),
    (False, True): Preferences(0.25, 0.01, 90),
    (False, False): Preferences(0.25, 0.01, 600),
}
CALM_START_S = 300  # more for each start, with "fewer starts" at its highest
RESERVE = 0.06  # less than a trip through the battery loses
TARGET = 0.1
PEAK_MARGIN = 0.05  # of the battery's range
FAILED_START_S = DAY_S
LEFTOVER = 0.004  # for what is stored when a run with no prices ends: less than `SPARE_PRICE`
KEPT = 0.8  # of the cheapest import that it could replace, for what is stored when a plan ends sooner


class Tariff(NamedTuple):
    """For each slot of the run."""

    import_price: Floats
    export_price: Floats
    peak_price: float  # of a kW for a whole month


def tariff_of(scenario: Scenario, slots: Slots) -> Tariff:
    grid, edges_s = scenario.connection, slots.edges.astype(float) * scenario.steps.interval_s
    if grid is None or grid.import_price is None:
        return Tariff(np.ones(len(slots)), np.zeros(len(slots)), 0.0)
    export_price = prices_between("export price", scenario, edges_s)
    if scenario.battery.may_export:  # it must not discharge into a sample in which nothing is exported
        samples_s = np.arange(scenario.samples + 1.0) * scenario.steps.sample_s
        is_shut = prices_between("export price", scenario, samples_s) < 0
        export_price[slots.means(is_shut.astype(float), scenario.steps.samples_per_interval) > 0] = -1
    peak_price = grid.demand_per_kw_month * HOUR_S / slots.length_s
    return Tariff(prices_between("import price", scenario, edges_s), export_price, peak_price)


def site_of(scenario: Scenario, slots: Slots, tariff: Tariff, end_price: float) -> SiteModel:
    battery, connection = scenario.battery, connection_of(scenario)
    usual = float(np.abs(tariff.import_price).mean()) or float(np.abs(tariff.export_price).mean()) or 1.0
    return SiteModel(
        storage=_slot_storage(scenario, slots),
        connection=connection,
        grid_charging=battery.grid_charging and connection.is_connected,
        may_export=battery.may_export and connection.is_connected,
        reserve=battery.soc_min,
        lowest=connection.soc_min + _peak_margin(scenario, slots, tariff) * connection.is_connected,
        wear=battery.wear_per_kwh * scenario.has_prices,
        usual_price=usual,
        unserved_price=10 * end_price,
        reserve_price=RESERVE * usual,
        target_price=TARGET * usual * battery.has_target,
        detour_price=_preferences(scenario).detour * usual,
        start_supply_kw=start_supply_kw(scenario),
    )


def load_costs_of(scenario: Scenario, fleet: Fleet, slots: Slots, usual_price: float) -> LoadCosts:
    loads, power_kw, likes = scenario.loads, fleet.rating_kw, _preferences(scenario)
    start_s = likes.start_s + scenario.controller.fewer_starts**2 * CALM_START_S
    own_kws = np.array([load.start_cost for load in loads]) * scenario.per_unit_kw * 60
    starting = starting_power(scenario)
    return LoadCosts(
        power_kw=power_kw,
        min_slots=-(-fleet.min_intervals // slots.intervals),
        start_price=usual_price * (power_kw * start_s + own_kws) / slots.length_s,
        delay_price=usual_price * likes.delay * power_kw * slots.length_s / DAY_S,
        worth=worths_of(scenario),
        peak_kw=starting.peak_kw,
        beyond_battery_kw=starting.beyond_battery_kw,
        winding_down_kw=starting.winding_down_kw,
        failure_price=usual_price * power_kw * FAILED_START_S / slots.length_s,
    )


def worths_of(scenario: Scenario) -> Floats:
    """NaN for a load whose optional running takes only surplus."""
    return np.array(
        [load.worth_per_kwh if scenario.has_prices else None for load in scenario.loads], np.float64
    )


def start_supply_kw(scenario: Scenario) -> float:
    """With the connection not stated, there may be a grid that carries any start."""
    return math.inf if scenario.grid is None else scenario.grid_limits_kw[0]


def end_price(scenario: Scenario, tariff: Tariff) -> float:
    """For charge that is missing at the run's end: more than any use of it could gain."""
    battery = scenario.battery
    worths = [load.worth_per_kwh or 0 for load in scenario.loads]
    dearest = max(np.abs(tariff.import_price).max(), tariff.export_price.max(), *worths, 0) or 1.0
    return 2 * float(dearest + 2 * tariff.peak_price) / battery.charge_efficiency


def _peak_margin(scenario: Scenario, slots: Slots, tariff: Tariff) -> float:
    """A battery that just runs out sets a new peak, so some is kept for what a slot's mean hides."""
    most_kw = peak_kw(scenario, "base demand") + starting_power(scenario).peak_kw.sum()
    is_capped = tariff.peak_price > 0 or bool(scenario.grid_limits_kw[0] < most_kw)
    is_exact = scenario.forecast.is_perfect and slots.length_s == scenario.steps.sample_s
    return PEAK_MARGIN * (scenario.battery.soc_max - scenario.battery.soc_min) * (is_capped and not is_exact)


def _preferences(scenario: Scenario) -> Preferences:
    return PREFERENCES[scenario.has_prices, scenario.forecast.is_perfect]


def _slot_storage(scenario: Scenario, slots: Slots) -> Storage:
    """An ideal battery is planned as a real one without losses, so that the plan keeps to its limits."""
    storage = storage_of(scenario)
    capacity = scenario.battery.capacity_kwh * HOUR_S / slots.length_s
    storage = storage._replace(capacity_kw_samples=capacity or 1.0)
    return (
        storage._replace(ideal=False, charge_efficiency=1.0, discharge_efficiency=1.0)
        if storage.ideal
        else storage
    )
