"""What stored energy is worth at each slot's edge, and the levels of charge that follow from that.

Dynamic programming backwards in time, with no grid of levels. The worth of one more kWh falls in steps as the
battery fills, and so does a slot's price for each further kWh that the battery does not take. The steps
before a slot are those after it merged with the slot's own, in order. That is exact unless exporting pays
more than importing costs: such steps are pooled, and the slot then tries both sides of the meter.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from loadsched_core.arrays import Floats, Integers
from loadsched_core.compiler import inline_kernel, kernel
from loadsched_core.control.day_plan.slot_cost import (
    PlanWindow,
    Rates,
    SiteModel,
    charge_cost,
    rates_in,
    slot_cost,
)
from loadsched_core.plant.inverter import Setting, inverter_step, setting_at, store_setting

MOST_STEPS = 64  # beyond these, the last takes in the rest
SAME = 1e-9  # of the usual price, or of the capacity


class Values(NamedTuple):
    """A row for each slot's edge. Step `k` reaches from `soc[k]` to `soc[k + 1]`."""

    steps: Integers
    soc: Floats
    worth: Floats  # of a unit of energy, falling from step to step
    settings: Floats  # slots x `Setting`
    own: Floats  # room for one slot's steps: their widths, and their prices


def empty_values(slots: int) -> Values:
    table = slots + 1, MOST_STEPS + 2
    return Values(
        np.zeros(slots + 1, np.int64),
        np.zeros(table),
        np.zeros(table),
        np.zeros((slots, len(Setting._fields))),
        np.zeros((2, 8)),
    )


@kernel
def value_storage(
    site: SiteModel, window: PlanWindow, surplus_kw: Floats, cap_kw: float, lowest: float, values: Values
) -> None:
    """Fill `values` for a battery that is used down to the SOC `lowest`."""
    slots, highest = len(surplus_kw), max(site.storage.soc_max, window.soc)
    values.steps[slots], values.worth[slots, 0] = 1, window.leftover_price
    values.soc[slots, 0], values.soc[slots, 1] = lowest, highest
    _raise_worth(values, slots, window.soc_end, 0.0, window.end_price)
    for slot in range(slots - 1, -1, -1):
        rates = rates_in(window, slot, cap_kw)
        _raise_worth(values, slot + 1, window.soc_target[slot], window.exported_price, site.target_price)
        _write_setting(site, rates, values, slot)
        count, most_gain = _list_steps(site, rates, surplus_kw[slot], values.own)
        _merge(values, slot, count, most_gain, SAME * site.usual_price)


@kernel
def hedge(
    site: SiteModel, window: PlanWindow, cap_kw: float, dull: Values, bright: Values, mean: Values
) -> None:
    """Set the levels by the mean worth over two days that are as likely, so the dearer error weighs more."""
    for edge in range(1, len(window.surplus_kw) + 1):
        count, first, second = 0, 0, 0
        mean.soc[edge, 0] = dull.soc[edge, 0]
        while first < dull.steps[edge] and second < bright.steps[edge]:
            end = min(dull.soc[edge, first + 1], bright.soc[edge, second + 1])
            if count < MOST_STEPS:
                mean.worth[edge, count], count = (
                    (dull.worth[edge, first] + bright.worth[edge, second]) / 2,
                    count + 1,
                )
            mean.soc[edge, count] = end
            first, second = (
                first + (dull.soc[edge, first + 1] <= end),
                second + (bright.soc[edge, second + 1] <= end),
            )
        mean.steps[edge] = count
        _write_setting(site, rates_in(window, edge - 1, cap_kw), mean, edge - 1)


@inline_kernel
def value_at(values: Values, edge: int, soc: float) -> float:
    """Of all that is stored, as a share of the capacity times a price."""
    value, step = 0.0, 0
    while step < values.steps[edge] - 1 and soc > values.soc[edge, step + 1]:
        value += values.worth[edge, step] * (values.soc[edge, step + 1] - values.soc[edge, step])
        step += 1
    return value + values.worth[edge, step] * (soc - values.soc[edge, step])


@inline_kernel
def level_at(values: Values, edge: int, price: float) -> float:
    """The SOC up to which stored energy is worth more than `price`."""
    step = 0
    while step < values.steps[edge] and values.worth[edge, step] > price:
        step += 1
    return values.soc[edge, step]


@inline_kernel
def take_slot(
    site: SiteModel, window: PlanWindow, values: Values, slot: int, soc: float, surplus_kw: float
) -> tuple[float, float, float, Setting]:
    """The slot's cost, the battery's power, its SOC afterwards, and the setting that brings these about."""
    setting, storage = setting_at(values.settings, slot), site.storage
    rates = rates_in(window, slot, setting.import_cap_kw)
    battery_kw, after = inverter_step(storage, site.connection, setting, soc, surplus_kw, False)
    cost = slot_cost(site, rates, surplus_kw, battery_kw)
    if max(0.0, rates.export_price) > rates.import_price and (surplus_kw > 0 or site.may_export):
        charge_to, store_to, discharge_to, export_to, cap_kw = setting
        selling = Setting(min(charge_to, store_to), store_to, min(discharge_to, export_to), export_to, cap_kw)
        other_kw, other = inverter_step(storage, site.connection, selling, soc, surplus_kw, False)
        other_cost = slot_cost(site, rates, surplus_kw, other_kw)
        lost = value_at(values, slot + 1, after) - value_at(values, slot + 1, other)
        if other_cost + lost * storage.capacity_kw_samples < cost:
            cost, battery_kw, after, setting = other_cost, other_kw, other, selling
    return cost + charge_cost(site, window, slot, soc, after), battery_kw, after, setting


@inline_kernel
def _raise_worth(values: Values, edge: int, below_soc: float, least: float, price: float) -> None:
    """Below this SOC, to `price` more than its own worth or the `least`."""
    soc, worth = values.soc[edge], values.worth[edge]
    step = 0
    while step < values.steps[edge] and soc[step] < below_soc - SAME:
        if soc[step + 1] > below_soc + SAME:  # split the step
            for later in range(values.steps[edge], step, -1):
                soc[later + 1], worth[later] = soc[later], worth[later - 1]
            soc[step + 1] = below_soc
            values.steps[edge] += 1
        worth[step] = max(worth[step], least) + price
        step += 1


@inline_kernel
def _write_setting(site: SiteModel, rates: Rates, values: Values, slot: int) -> None:
    """Where it makes no difference, surplus is stored early and the grid's energy is bought late."""
    charging, discharging = 1 / site.storage.charge_efficiency, site.storage.discharge_efficiency
    edge, tie, charge_to, export_to = slot + 1, SAME * site.usual_price, 0.0, 1.0
    if site.grid_charging:
        charge_to = level_at(values, edge, rates.import_price * charging + tie)
    store_to = level_at(values, edge, max(0.0, rates.export_price) * charging - tie)
    discharge_to = max(
        charge_to, level_at(values, edge, (rates.import_price - site.wear) * discharging + tie)
    )
    if site.may_export and rates.export_price > 0:
        export_to = max(
            store_to, level_at(values, edge, (rates.export_price - site.wear) * discharging - tie)
        )
    store_setting(Setting(charge_to, store_to, discharge_to, export_to, rates.cap_kw), values.settings, slot)


@inline_kernel
def _list_steps(site: SiteModel, rates: Rates, surplus_kw: float, own: Floats) -> tuple[int, float]:
    """From the most charging down to the most discharging. Returns their count, and the most SOC gained."""
    storage, link = site.storage, site.connection
    headroom_kw = min(rates.cap_kw, link.import_limit_kw) if site.grid_charging else 0.0
    outlet_kw = link.export_limit_kw if site.may_export and rates.export_price > 0 else 0.0
    battery_kw = min(storage.power_kw, max(0.0, surplus_kw + headroom_kw))
    lowest_kw = -min(storage.power_kw, max(0.0, outlet_kw - surplus_kw))
    most_gain, count = battery_kw * storage.charge_efficiency / storage.capacity_kw_samples, 0
    while battery_kw > lowest_kw:
        next_kw = max(lowest_kw, 0.0) if battery_kw > 0 else lowest_kw
        for kink_kw in (link.import_limit_kw, rates.cap_kw, 0.0, -link.export_limit_kw):
            if next_kw < surplus_kw + kink_kw < battery_kw:
                next_kw = surplus_kw + kink_kw
        price = _price_at(site, rates, (battery_kw + next_kw) / 2 - surplus_kw)
        stored = storage.charge_efficiency if battery_kw > 0 else 1 / storage.discharge_efficiency
        width = (battery_kw - next_kw) * stored / storage.capacity_kw_samples
        price = (price if battery_kw > 0 else price - site.wear) / stored
        while count and price > own[1, count - 1]:
            count -= 1
            price = (price * width + own[1, count] * own[0, count]) / (width + own[0, count])
            width += own[0, count]
        own[0, count], own[1, count] = width, price
        battery_kw, count = next_kw, count + 1
    return count, most_gain


@inline_kernel
def _price_at(site: SiteModel, rates: Rates, grid_kw: float) -> float:
    if grid_kw <= 0:
        return max(0.0, rates.export_price) if grid_kw > -site.connection.export_limit_kw else 0.0
    price = rates.import_price + (rates.excess_price if grid_kw > rates.cap_kw else 0.0)
    return price + (site.unserved_price if grid_kw > site.connection.import_limit_kw else 0.0)


@inline_kernel
def _merge(values: Values, slot: int, own_count: int, most_gain: float, tie: float) -> None:
    """The merged steps begin `most_gain` below the lowest SOC. Those within the range are kept."""
    after, own, later_count = slot + 1, values.own, values.steps[slot + 1]
    lowest, highest = values.soc[after, 0], values.soc[after, later_count]
    values.soc[slot, 0], soc, count, mine, later = lowest, lowest - most_gain, 0, 0, 0
    while (mine < own_count or later < later_count) and soc < highest - SAME:
        if later == later_count or (mine < own_count and own[1, mine] > values.worth[after, later]):
            soc, worth, mine = soc + own[0, mine], own[1, mine], mine + 1
        else:
            soc += values.soc[after, later + 1] - values.soc[after, later]
            worth, later = values.worth[after, later], later + 1
        if soc > values.soc[slot, count] + SAME:
            if count == 0 or (worth < values.worth[slot, count - 1] - tie and count < MOST_STEPS):
                values.worth[slot, count], count = worth, count + 1
            values.soc[slot, count] = soc
    values.steps[slot] = max(1, count)
    values.soc[slot, max(1, count)] = highest
