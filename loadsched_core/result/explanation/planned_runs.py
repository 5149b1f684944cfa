"""Why the day plan has a load on or off now: what differs, in that plan, between now and its other times.

The plan is found by a search, which keeps no reasons. So only what its own figures bear out is claimed.
"""

from __future__ import annotations

import numpy as np

from loadsched_core.arrays import Floats
from loadsched_core.result.explanation.causes import Cause, Reason
from loadsched_core.result.explanation.options import Weighing
from loadsched_core.result.explanation.plan_ahead import IDLE_KW, PlanAhead
from loadsched_core.scenario.clock import HOUR_S

_SAME_PRICE = 1e-9
_LEAST_GAIN = 0.1  # of a load's power: less sun than this is not what it waits for


def planned_reason(weighing: Weighing, load: int) -> Reason:
    ahead, is_on = weighing.decision.ahead, weighing.is_on(weighing.chosen, load)
    assert ahead is not None  # the rule cannot apply without a plan
    if is_on != ahead.runs[load, 0]:
        finishes = is_on and weighing.was_on(load) and weighing.decision.need_left(load)
        return Reason(Cause.FINISHES_NEED if finishes else Cause.NEAREST_TO_PLAN)
    spare_kw = ahead.spare_kw + weighing.scenario.loads[load].power_kw * ahead.runs[load]
    spare_kw = spare_kw[: _slots_until_due(weighing, ahead, load)]
    return (_why_runs if is_on else _why_waits)(weighing, ahead, load, spare_kw)


def _slots_until_due(weighing: Weighing, ahead: PlanAhead, load: int) -> int:
    """A load with no need left follows the whole plan, for its worth."""
    decision = weighing.decision
    if not decision.need_left(load):
        return len(ahead.begins_s)
    return int(ahead.begins_s.searchsorted((decision.due(load) - 0.5) * weighing.interval_s))


def _exports(weighing: Weighing, ahead: PlanAhead, slot: int) -> bool:
    """Whether a little more demand would only take from export that is paid for."""
    is_within_limit = IDLE_KW < -ahead.import_kw[slot] <= weighing.scenario.grid_limits_kw[1]
    return bool(weighing.scenario.has_prices and is_within_limit and ahead.export_price[slot] > 0)


def _why_runs(weighing: Weighing, ahead: PlanAhead, load: int, spare_kw: Floats) -> Reason:
    """Spare sun is no reason while the plan imports, since the battery then buys what the load takes."""
    price, import_kw = float(ahead.import_price[0]), float(ahead.import_kw[0])
    if import_kw <= IDLE_KW:
        if ahead.spare_kw[0] < 0:
            return Reason(Cause.BATTERY_COVERS, amount=float(spare_kw[0]))
        earns = _exports(weighing, ahead, 0) and ahead.export_price[0] < price
        export_price = float(ahead.export_price[0]) if earns else None
        return Reason(Cause.SUN_COVERS, amount=float(spare_kw[0]), against=export_price)
    if not weighing.scenario.has_prices:
        return Reason(Cause.PLANNED_RUN)
    others = ahead.import_price[: len(spare_kw)]
    if weighing.decision.need_left(load) and price - others.min() < _SAME_PRICE < others.max() - price:
        return Reason(Cause.LOWEST_PRICE, amount=price)
    if price > 0 and import_kw < weighing.scenario.loads[load].power_kw - IDLE_KW:
        return Reason(Cause.BUYS_PART, amount=import_kw, against=price)
    return Reason(Cause.PLANNED_RUN, amount=price)


def _why_waits(weighing: Weighing, ahead: PlanAhead, load: int, spare_kw: Floats) -> Reason:
    scenario, runs = weighing.scenario, np.flatnonzero(ahead.runs[load, : len(spare_kw)])
    if not len(runs):
        return Reason(Cause.NOT_PLANNED, amount=float(ahead.import_price[0]) if scenario.has_prices else None)
    slot, power_kw = int(runs[0]), scenario.loads[load].power_kw
    now_kw, then_kw = float(spare_kw[0]), float(spare_kw[slot])
    gain_kw = min(power_kw, then_kw) - max(0.0, now_kw)
    sunnier = Reason(Cause.MORE_SUN_LATER, amount=then_kw, against=now_kw)
    reason = (
        (sunnier if gain_kw > IDLE_KW and then_kw >= power_kw / 2 else None)
        or _better_price(weighing, ahead, load, slot)
        or _no_room(weighing, ahead, power_kw - now_kw, slot)
        or (sunnier if gain_kw >= _LEAST_GAIN * power_kw else Reason(Cause.PLANNED_LATER))
    )
    return reason._replace(time_s=float(ahead.begins_s[slot]))


def _better_price(weighing: Weighing, ahead: PlanAhead, load: int, slot: int) -> Reason | None:
    """A price is a reason only where the plan buys or sells at it, and a load's worth would pay it."""
    (buys_now, buys), (sells_now, sells) = (
        each[[0, slot]].tolist() for each in (ahead.import_price, ahead.export_price)
    )
    pays = weighing.decision.need_left(load) or buys <= (weighing.scenario.loads[load].worth_per_kwh or 0)
    if pays and ahead.import_kw[slot] > IDLE_KW and buys < buys_now - _SAME_PRICE:
        return Reason(Cause.CHEAPER_LATER, amount=buys, against=buys_now)
    if _exports(weighing, ahead, 0) and ahead.import_kw[slot] <= IDLE_KW and ahead.spare_kw[slot] >= 0:
        is_less = sells < sells_now - _SAME_PRICE
        return Reason(Cause.EARNS_MORE_NOW, amount=max(0.0, sells), against=sells_now) if is_less else None
    return None


def _no_room(weighing: Weighing, ahead: PlanAhead, lacks_kw: float, slot: int) -> Reason | None:
    """Whether import would pass a cap now, with all that the battery could give, and does not in the run."""
    scenario, battery = weighing.scenario, weighing.scenario.battery
    for cause, cap_kw, lowest_soc in (
        (Cause.ABOVE_IMPORT_LIMIT, scenario.grid_limits_kw[0], 0.0),
        (Cause.ABOVE_PEAK, ahead.import_cap_kw, battery.soc_min),
    ):
        held_kwh = max(0.0, ahead.soc[0] - lowest_soc) * battery.capacity_kwh * battery.discharge_efficiency
        import_kw = float(lacks_kw - min(battery.power_kw, held_kwh * HOUR_S / ahead.slot_s))
        if scenario.connection and ahead.import_kw[slot] <= cap_kw + IDLE_KW < import_kw:
            return Reason(cause, amount=import_kw, against=cap_kw)
    return None
