"""Reasons in terms of prices and peaks: for a load that follows the day plan, and for the battery."""

from __future__ import annotations

import numpy as np

from loadsched_core.formatting import energy, percent, price, quantity
from loadsched_core.result.explanation.options import Weighing
from loadsched_core.result.explanation.plan_ahead import PlanAhead
from loadsched_core.scenario.clock import DAY_S
from loadsched_core.scenario.run_clock import Clock

_IDLE_KW = 1e-3
_AT_LEVEL = 2e-3  # of SOC
_AT_CAP = 0.99


def why_runs_now(weighing: Weighing, ahead: PlanAhead) -> str:
    """Completes "… and …" for a load that the plan has on."""
    if ahead.spare_kw[0] >= 0:
        earns = f", which would earn only {_price(weighing, ahead.export_price[0])}"
        return "the sun covers it now" + earns * bool(0 < ahead.export_price[0] < ahead.import_price[0])
    if ahead.import_kw[0] <= _IDLE_KW:
        return "the day's plan finds this the cheapest time, on sun and stored energy"
    now = _price(weighing, ahead.import_price[0])
    return f"the day's plan finds this the cheapest time, with power at {now}"


def why_waits(weighing: Weighing, ahead: PlanAhead, load: int) -> str:
    """The same for a load that it has off."""
    later = np.flatnonzero(ahead.runs[load, 1:]) + 1
    if not len(later):
        return (
            f"the day's plan has no run for it, with power at {_price(weighing, ahead.import_price[0])} now"
        )
    slot, power_kw = int(later[0]), weighing.scenario.loads[load].power_kw
    waits, now, then = f"waits for {_when(weighing, ahead, slot)}", *ahead.import_price[[0, slot]]
    if ahead.spare_kw[slot] >= -power_kw / 2 and ahead.spare_kw[slot] + power_kw > ahead.spare_kw[0]:
        return f"{waits}, when more sun is expected to be spare"
    if then < now:
        return f"{waits}, when power costs {_price(weighing, then)} and not {_price(weighing, now)}"
    if ahead.import_kw[0] + power_kw > ahead.import_cap_kw:
        return f"{waits}, to keep the month's peak at {quantity(ahead.import_cap_kw, 'kW')}"
    if ahead.import_kw[0] + power_kw > weighing.scenario.grid_limits_kw[0]:
        return f"{waits}, when there is more room under the import limit"
    return f"{waits}, which the day's plan finds no dearer"


def battery_reason(weighing: Weighing) -> tuple[str, str]:
    """What the battery of a connected site does in the decision's interval, and why."""
    flows = weighing.result.during(weighing.index)
    battery_kw, short_kw, spilled_kw = (
        float(each.mean()) for each in (flows.battery_kw, flows.shortfall_kw, flows.spilled_kw)
    )
    buying, selling = float(flows.import_price.mean()), float(flows.export_price.mean())
    if battery_kw > _IDLE_KW:
        bought = f" at {_price(weighing, buying)}" * weighing.scenario.has_prices
        source = f"buying power{bought}" if short_kw > _IDLE_KW else "storing surplus sun"
        return "charges", source + _purpose(weighing, buying if short_kw > _IDLE_KW else selling)
    if battery_kw < -_IDLE_KW:
        if spilled_kw > _IDLE_KW and weighing.scenario.battery.may_export:
            return (
                "discharges",
                f"selling at {_price(weighing, selling)}, which is more than keeping it would save",
            )
        return "discharges", _why_discharging(weighing, short_kw, buying)
    return "rests", _why_resting(weighing, short_kw, spilled_kw, buying, selling)


def _why_discharging(weighing: Weighing, import_kw: float, buying: float) -> str:
    ahead, limit_kw = weighing.decision.ahead, weighing.scenario.grid_limits_kw[0]
    if import_kw >= _AT_CAP * limit_kw:
        return f"covering what is beyond the import limit of {quantity(limit_kw, 'kW')}"
    if ahead and import_kw >= _AT_CAP * ahead.import_cap_kw > 0:
        return f"holding down the month's peak, which is planned at {quantity(ahead.import_cap_kw, 'kW')}"
    cost = f" at {_price(weighing, buying)}" * weighing.scenario.has_prices
    return f"covering demand that would otherwise be imported{cost}"


def _why_resting(
    weighing: Weighing, short_kw: float, spilled_kw: float, buying: float, selling: float
) -> str:
    battery, soc = weighing.scenario.battery, weighing.decision.soc
    if spilled_kw > _IDLE_KW:
        if soc >= battery.soc_max - _AT_LEVEL:
            return f"it is full, at {percent(soc)}"
        if selling > 0:
            return f"exporting at {_price(weighing, selling)} earns at least what storing more now would save"
        return "leaving room for energy that is cheaper later"
    if short_kw <= _IDLE_KW:
        return "there is neither surplus nor demand left for it"
    if soc <= battery.soc_min + _AT_LEVEL:
        return f"it is down to its {percent(battery.soc_min)} reserve" if battery.soc_min else "it is empty"
    held = energy((soc - battery.soc_min) * battery.capacity_kwh, 2)
    wear = ", since using it now would save less than its wear" * (battery.wear_per_kwh >= buying)
    return f"holding {held}{_purpose(weighing, buying) or wear}"


def _purpose(weighing: Weighing, price_now: float) -> str:
    """What the plan keeps the energy for: the next use that is worth more than `price_now`."""
    ahead, scenario = weighing.decision.ahead, weighing.scenario
    if ahead is not None:
        worth = np.where(ahead.import_kw < -_IDLE_KW, ahead.export_price, ahead.import_price)
        is_capped = ahead.import_kw >= _AT_CAP * min(ahead.import_cap_kw, scenario.grid_limits_kw[0])
        uses = np.flatnonzero((ahead.battery_kw < -_IDLE_KW) & (is_capped | (worth > price_now + 1e-9)))
        for slot in uses[uses > 0][:1].tolist():
            when = _when(weighing, ahead, slot)
            if is_capped[slot]:
                return f" for {when}, to hold import at {quantity(ahead.import_kw[slot], 'kW')}"
            verb = "earns" if ahead.import_kw[slot] < -_IDLE_KW else "costs"
            return (
                f" for {when}" + f", when power {verb} {_price(weighing, worth[slot])}" * scenario.has_prices
            )
    ends_soon = scenario.duration_s - weighing.time_s <= 2 * DAY_S
    if scenario.has_prices and ends_soon and weighing.decision.soc <= scenario.battery.soc_start + _AT_LEVEL:
        return f" to end the run with the {percent(scenario.battery.soc_start)} that it began with"
    return ""


def _when(weighing: Weighing, ahead: PlanAhead, slot: int) -> str:
    clock, time_s = Clock.of(weighing.scenario), float(ahead.begins_s[slot])
    return clock.time(time_s) if time_s - weighing.time_s < DAY_S else clock.label(time_s)


def _price(weighing: Weighing, per_kwh: float) -> str:
    grid = weighing.scenario.connection
    return price(float(per_kwh), grid.currency if grid else "")
