"""Why the day plan has a load on or off now: what differs, in that plan, between now and its other times.

The plan is found by a search, which keeps no reasons. So only what its own figures bear out is claimed.
"""

from __future__ import annotations

import numpy as np

from loadsched_core.arrays import Floats
from loadsched_core.result.explanation.causes import Cause, Reason
from loadsched_core.result.explanation.options import Weighing
from loadsched_core.result.explanation.plan_ahead import IDLE_KW, PlanAhead

_SAME_PRICE = 1e-9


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
    due = decision.model.policy.rules.due[load, decision.moment.tally.day[load]]
    return int(ahead.begins_s.searchsorted((due - 0.5) * weighing.interval_s))


def _why_runs(weighing: Weighing, ahead: PlanAhead, load: int, spare_kw: Floats) -> Reason:
    scenario, price = weighing.scenario, float(ahead.import_price[0])
    if ahead.spare_kw[0] >= 0:
        earns = scenario.has_prices and 0 < ahead.export_price[0] < price and scenario.grid_limits_kw[1] > 0
        return Reason(
            Cause.SUN_COVERS,
            amount=float(spare_kw[0]),
            against=float(ahead.export_price[0]) if earns else None,
        )
    if ahead.import_kw[0] <= IDLE_KW:
        return Reason(Cause.BATTERY_COVERS, amount=float(spare_kw[0]))
    if not scenario.has_prices:
        return Reason(Cause.PLANNED_RUN)
    others = ahead.import_price[: len(spare_kw)]
    is_lowest = (
        weighing.decision.need_left(load) and price - others.min() < _SAME_PRICE < others.max() - price
    )
    return Reason(Cause.LOWEST_PRICE if is_lowest else Cause.PLANNED_RUN, amount=price)


def _why_waits(weighing: Weighing, ahead: PlanAhead, load: int, spare_kw: Floats) -> Reason:
    scenario, runs = weighing.scenario, np.flatnonzero(ahead.runs[load, : len(spare_kw)])
    price_now = float(ahead.import_price[0]) if scenario.has_prices else None
    if not len(runs):
        return Reason(Cause.NOT_PLANNED, amount=price_now)
    slot, power_kw = int(runs[0]), scenario.loads[load].power_kw
    time_s, price_then = float(ahead.begins_s[slot]), float(ahead.import_price[slot])
    now_kw, then_kw = float(spare_kw[0]), float(spare_kw[slot])
    is_brighter = now_kw < power_kw and then_kw > max(0.0, now_kw) + IDLE_KW
    sunnier = Reason(Cause.MORE_SUN_LATER, time_s=time_s, amount=then_kw, against=now_kw)
    if is_brighter and then_kw >= power_kw / 2:
        return sunnier
    if price_now is not None and price_then < price_now - _SAME_PRICE:
        return Reason(Cause.CHEAPER_LATER, time_s=time_s, amount=price_then, against=price_now)
    caps_kw = {Cause.ABOVE_PEAK: ahead.import_cap_kw, Cause.ABOVE_IMPORT_LIMIT: scenario.grid_limits_kw[0]}
    for cause, cap_kw in caps_kw.items() if scenario.connection and then_kw > now_kw + IDLE_KW else ():
        if power_kw - now_kw > cap_kw + IDLE_KW:
            return Reason(cause, time_s=time_s, amount=power_kw - now_kw, against=cap_kw)
    return sunnier if is_brighter else Reason(Cause.PLANNED_LATER, time_s=time_s)
