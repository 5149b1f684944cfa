"""What the battery of a connected site does in a decision's interval, and what for."""

from __future__ import annotations

import numpy as np

from loadsched_core.arrays import Floats, spells_of
from loadsched_core.result.explanation.causes import Cause, Choice, Purpose, Reason, Use
from loadsched_core.result.explanation.options import Weighing
from loadsched_core.result.explanation.plan_ahead import IDLE_KW, PlanAhead
from loadsched_core.result.flows import Flows
from loadsched_core.scenario.clock import HOUR_S

_AT_LEVEL = 2e-3  # of SOC
_AT_CAP = 0.99
_LEAST_SHARE = 0.1  # a use of less of the charge is not what it is for


def battery_choice(weighing: Weighing) -> Choice:
    flows = weighing.result.during(weighing.index)
    if flows.battery_kw.mean() > IDLE_KW:
        return Choice(None, "charges", _why_charging(weighing, flows))
    if flows.battery_kw.mean() < -IDLE_KW:
        return Choice(None, "discharges", _why_discharging(weighing, flows))
    return Choice(None, "rests", _why_resting(weighing, flows))


def is_buying(weighing: Weighing) -> bool:
    """Throughout the decision's interval."""
    flows = weighing.result.during(weighing.index)
    return (
        weighing.scenario.has_inverter_settings
        and np.minimum(flows.battery_kw, flows.import_kw).min() > IDLE_KW
    )


def _is_most(part_kw: Floats, whole_kw: Floats) -> bool:
    return bool(np.minimum(part_kw, whole_kw).sum() > whole_kw.sum() / 2)


def _why_charging(weighing: Weighing, flows: Flows) -> Reason:
    taken_kw, purpose = flows.battery_kw.clip(0), _purpose(weighing, is_charging=True)
    if _is_most(flows.shortfall_kw, taken_kw):
        return Reason(Cause.BUYS, amount=_price(weighing, flows.import_price, taken_kw), purpose=purpose)
    return Reason(Cause.STORES_SUN, purpose=purpose)


def _why_discharging(weighing: Weighing, flows: Flows) -> Reason:
    given_kw, ahead = (-flows.battery_kw).clip(0), weighing.decision.ahead
    if _is_most(flows.spilled_kw, given_kw):
        return Reason(Cause.SELLS, amount=_price(weighing, flows.export_price, given_kw))
    caps_kw = {
        Cause.HOLDS_IMPORT_LIMIT: weighing.scenario.grid_limits_kw[0],
        Cause.HOLDS_PEAK: ahead.import_cap_kw if ahead else np.inf,
    }
    for cause, cap_kw in caps_kw.items():
        is_held = flows.shortfall_kw >= _AT_CAP * cap_kw
        if (cap_kw or cause is Cause.HOLDS_IMPORT_LIMIT) and _is_most(given_kw * is_held, given_kw):
            return Reason(cause, amount=cap_kw)
    return Reason(Cause.COVERS_DEMAND, amount=_price(weighing, flows.import_price, given_kw))


def _why_resting(weighing: Weighing, flows: Flows) -> Reason:
    short_kw, spilled_kw = flows.shortfall_kw, flows.spilled_kw
    if max(short_kw.mean(), spilled_kw.mean()) <= IDLE_KW or np.abs(flows.battery_kw).mean() > 2 * IDLE_KW:
        return Reason(Cause.BALANCED)
    if spilled_kw.mean() > short_kw.mean():
        is_sold = flows.curtailed_kw.mean() <= IDLE_KW
        return _why_not_storing(
            weighing, _price(weighing, flows.export_price, spilled_kw) if is_sold else None
        )
    return _why_not_giving(weighing, _price(weighing, flows.import_price, short_kw))


def _why_not_storing(weighing: Weighing, price: float | None) -> Reason:
    ahead, soc = weighing.decision.ahead, weighing.decision.moment.soc
    if soc >= weighing.scenario.battery.soc_max - _AT_LEVEL:
        return Reason(Cause.FULL, amount=soc)
    if price is not None and price > 0:
        return Reason(Cause.EXPORT_PAYS, amount=price)
    if ahead is None or not (is_paid := (ahead.import_price < 0) & (ahead.battery_kw > IDLE_KW)).any():
        return Reason(Cause.KEEPS_ROOM)
    slot = int(is_paid.argmax())
    return Reason(
        Cause.KEEPS_ROOM, time_s=float(ahead.begins_s[slot]), amount=float(ahead.import_price[slot])
    )


def _why_not_giving(weighing: Weighing, price: float | None) -> Reason:
    battery, ahead, soc = weighing.scenario.battery, weighing.decision.ahead, weighing.decision.moment.soc
    held_kwh = (soc - battery.soc_min) * battery.capacity_kwh
    if soc <= battery.soc_min + _AT_LEVEL:
        return Reason(Cause.AT_RESERVE, amount=soc)
    if ahead and price is not None and price <= battery.wear_per_kwh:
        return Reason(Cause.WEAR, amount=price, against=battery.wear_per_kwh)
    if ahead and soc <= ahead.lowest_soc + _AT_LEVEL:
        return Reason(Cause.PEAK_MARGIN, amount=held_kwh)
    return Reason(Cause.HOLDS_CHARGE, amount=held_kwh, purpose=_purpose(weighing, is_charging=False))


def _price(weighing: Weighing, prices: Floats, power_kw: Floats) -> float | None:
    return float(np.average(prices, weights=power_kw)) if weighing.scenario.has_prices else None


def _purpose(weighing: Weighing, is_charging: bool) -> Purpose | None:
    """The main use of the charge in the day plan, unless most of it is kept for something else."""
    ahead = weighing.decision.ahead
    if not weighing.decision.is_complete:
        return None
    if ahead is None:  # it then stores all surplus, and holds only what it must hand back
        return None if is_charging else _kept_for(weighing, None, is_charging)
    if is_charging and weighing.decision.moment.soc < ahead.lowest_soc - _AT_LEVEL:
        return "reserve" if ahead.lowest_soc == weighing.scenario.battery.soc_min else "peak_margin"
    spells, shares = _uses_of_charge(ahead)
    if sum(shares) < 1 / 2 and (kept_for := _kept_for(weighing, ahead, is_charging)):
        return kept_for
    if max(shares, default=0) < _LEAST_SHARE:
        return None
    return _use(weighing, ahead, spells[int(np.argmax(shares))])


def _kept_for(weighing: Weighing, ahead: PlanAhead | None, is_charging: bool) -> Purpose | None:
    scenario, battery = weighing.scenario, weighing.scenario.battery
    soc = weighing.decision.moment.soc + (_AT_LEVEL if is_charging else -_AT_LEVEL)
    ends_run = ahead is None or ahead.begins_s[-1] + ahead.slot_s >= scenario.decisions * weighing.interval_s
    if scenario.has_prices and ends_run and soc <= battery.soc_start:
        return "starting_charge"
    target = battery.soc_target if battery.has_target else None
    return "evening_target" if ahead and target and soc <= target <= ahead.soc.max() + _AT_LEVEL else None


def _uses_of_charge(ahead: PlanAhead) -> tuple[list[slice], list[float]]:
    """The slots of each spell of discharging to come, and its share of the charge that the first one finds.

    First in is first out, so the spells after that charge is gone have no share.
    """
    gives = np.append(False, ahead.battery_kw[1:] < -IDLE_KW)
    begin, end = spells_of(gives).T
    held = max(_AT_LEVEL, ahead.soc[begin[0]] - ahead.lowest_soc) if len(begin) else 1.0
    used = np.cumsum((ahead.soc[begin] - ahead.soc[end]) / held).clip(max=1)
    return list(map(slice, begin, end)), np.diff(used, prepend=0).tolist()


def _use(weighing: Weighing, ahead: PlanAhead, spell: slice) -> Use:
    given_kw, import_kw = -ahead.battery_kw[spell], ahead.import_kw[spell]
    cap_kw = min(ahead.import_cap_kw, weighing.scenario.grid_limits_kw[0])
    is_capped, exports = (import_kw >= _AT_CAP * cap_kw) & (cap_kw > 0), import_kw < -IDLE_KW
    use = Use(
        kind="demand",
        from_s=float(ahead.begins_s[spell.start]),
        to_s=float(ahead.begins_s[spell.stop - 1] + ahead.slot_s),
        energy_kwh=float(given_kw.sum() * ahead.slot_s / HOUR_S),
        span=_span(ahead.import_price[spell]),
    )
    if is_capped.any():
        return use._replace(kind="peak", span=_span(import_kw[is_capped]))
    if _is_most((-import_kw).clip(0), given_kw):
        return use._replace(kind="export", span=_span(ahead.export_price[spell][exports]))
    return use


def _span(values: Floats) -> tuple[float, float]:
    return float(values.min()), float(values.max())
