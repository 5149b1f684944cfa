"""What one slot costs. Energy is in kW·slots, and cost is price times that."""

from __future__ import annotations

import math
from typing import NamedTuple

from loadsched_core.arrays import Floats
from loadsched_core.compiler import kernel
from loadsched_core.plant.battery import Storage
from loadsched_core.plant.inverter import Connection


class SiteModel(NamedTuple):
    """The battery and the grid as every plan of a run sees them."""

    storage: Storage  # in steps of a slot
    connection: Connection
    grid_charging: bool
    may_export: bool
    reserve: float
    lowest: float  # the SOC down to which the plan counts on the battery
    wear: float
    usual_price: float  # the scale of all preferences that are not money
    unserved_price: float
    reserve_price: float  # for energy out of the reserve
    target_price: float  # for energy missing from the evening target
    detour_price: float  # for demand that the sun does not meet directly
    start_supply_kw: float  # what a start can draw from the grid; infinite where starts cannot fail


class PlanWindow(NamedTuple):
    """The slots that one plan covers."""

    surplus_kw: Floats  # expected generation less base demand
    spread_kw: Floats  # how far the generation may stray from that
    import_price: Floats
    export_price: Floats  # nothing is exported where it is negative
    soc_target: Floats  # at the slot's end; 0 except at dusk
    exported_price: float  # what storing may forgo: charge below the target is worth more than this
    soc: float  # at the beginning
    soc_end: float  # to be reached by the end,
    end_price: float  # at this price for what is missing
    leftover_price: float  # of all energy that is stored then
    peak_kw: float  # the month's peak import so far; infinite with no demand charge
    peak_price: float  # for each kW by which that is raised


class Rates(NamedTuple):
    """The price of a kW at the connection in one slot."""

    import_price: float
    export_price: float
    cap_kw: float
    excess_price: float  # on top, for import above the cap


@kernel
def rates_in(window: PlanWindow, slot: int, cap_kw: float) -> Rates:
    # More than the peak's own price, so that raising the cap beats passing it.
    return Rates(window.import_price[slot], window.export_price[slot], cap_kw, 2 * window.peak_price)


@kernel
def slot_cost(site: SiteModel, rates: Rates, surplus_kw: float, battery_kw: float) -> float:
    grid_kw, wear = battery_kw - surplus_kw, site.wear * max(0.0, -battery_kw)
    if grid_kw <= 0:
        return wear + max(0.0, rates.export_price) * max(grid_kw, -site.connection.export_limit_kw)
    beyond_cap, beyond_limit = (
        max(0.0, grid_kw - rates.cap_kw),
        max(0.0, grid_kw - site.connection.import_limit_kw),
    )
    return (
        wear
        + rates.import_price * grid_kw
        + rates.excess_price * beyond_cap
        + site.unserved_price * beyond_limit
    )


@kernel
def charge_cost(site: SiteModel, window: PlanWindow, slot: int, before: float, after: float) -> float:
    """For dipping into the reserve, and for being short of the target."""
    dip, short = max(0.0, min(before, site.reserve) - after), max(0.0, window.soc_target[slot] - after)
    short_price = site.target_price + max(0.0, window.exported_price - window.leftover_price)
    return (site.reserve_price * dip + short_price * short) * site.storage.capacity_kw_samples


@kernel
def risk_cost(site: SiteModel, window: PlanWindow, slot: int, surplus_kw: float) -> float:
    """What the sun's straying adds to the cost of its mean. It draws loads to bright and steady slots."""
    spread_kw, beyond_kw = window.spread_kw[slot], -surplus_kw - site.storage.power_kw
    margin = max(0.0, window.import_price[slot] - max(0.0, window.export_price[slot]))
    straying_kw = _expected_excess(beyond_kw, spread_kw) - max(0.0, beyond_kw)
    return margin * straying_kw + site.detour_price * _expected_excess(-surplus_kw, spread_kw)


@kernel
def _expected_excess(mean: float, spread: float) -> float:
    """The mean of the positive part, for a bell-shaped distribution with about this standard deviation."""
    if abs(mean) >= 6 * spread:
        return max(0.0, mean)
    scale = 0.55 * spread
    return max(0.0, mean) + scale * math.log1p(math.exp(-abs(mean) / scale))
