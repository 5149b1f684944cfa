"""Why a load had no choice: the rule that settled what it does, with the figures behind it."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from loadsched_core.control.constraints.admissible import Constraint
from loadsched_core.control.constraints.rules import KW_SOC_ROUNDING
from loadsched_core.plant.sampling import base_demand_at, generation_at
from loadsched_core.result.explanation.battery import is_buying
from loadsched_core.result.explanation.causes import Cause, Reason
from loadsched_core.result.explanation.needs import need_at_stake
from loadsched_core.result.explanation.options import Weighing
from loadsched_core.result.explanation.planned_runs import planned_reason


def restraint_on(weighing: Weighing, load: int) -> Reason:
    return _REASONS[weighing.decision.settled_by(load)](weighing, load)


def _minimum_time(weighing: Weighing, load: int) -> Reason:
    """Unless a rule that lasts longer holds a resting load too: it would not be free after its rest."""
    decision = weighing.decision
    rules, tally = decision.model.policy.rules, decision.moment.tally
    locked = int((decision.plans.barred[load] == Constraint.MINIMUM_TIME).sum())
    if not weighing.was_on(load):
        free = weighing.index + locked
        is_same_day = free < rules.day_start[load, tally.day[load] + 1]
        if is_same_day and tally.run[load] >= rules.allowance[load]:
            return _daily_max(weighing, load)
        if is_same_day and tally.starts[load] >= rules.max_starts[load]:
            return _starts_used(weighing, load)
        if not rules.open_for[rules.hours_row[load], weighing.index : free + 1].any():
            return _hours(weighing, load)
    return Reason(Cause.MINIMUM_TIME, time_s=weighing.time_in(locked))


def _hours(weighing: Weighing, load: int) -> Reason:
    rules = weighing.decision.model.policy.rules
    is_open = rules.open_for[rules.hours_row[load], weighing.index : weighing.scenario.decisions] > 0
    return Reason(
        Cause.HOURS_CLOSED, time_s=weighing.time_in(int(is_open.argmax())) if is_open.any() else None
    )


def _would_not_finish(weighing: Weighing, load: int) -> Reason:
    model, stop = weighing.decision.model, int(weighing.decision.plans.stop_at[load, 0])
    rules, min_on_s = model.policy.rules, int(model.fleet.min_intervals[load, 1]) * weighing.interval_s
    if stop == rules.open_for[rules.hours_row[load], weighing.index]:
        return Reason(Cause.HOURS_TOO_SHORT, time_s=weighing.time_in(stop), against=min_on_s)
    return Reason(Cause.DAILY_MAX_TOO_SHORT, amount=stop * weighing.interval_s, against=min_on_s)


def _daily_max(weighing: Weighing, load: int) -> Reason:
    return Reason(Cause.DAILY_MAX, amount=int(weighing.decision.moment.tally.run[load]) * weighing.interval_s)


def _starts_used(weighing: Weighing, load: int) -> Reason:
    return Reason(Cause.STARTS_USED, amount=int(weighing.decision.moment.tally.starts[load]))


def _starts_rationed(weighing: Weighing, load: int) -> Reason:
    decision = weighing.decision
    left = decision.model.policy.rules.max_starts[load] - decision.moment.tally.starts[load]
    return Reason(Cause.STARTS_RATIONED, amount=int(left))


def _shortfall(weighing: Weighing, load: int) -> Reason:
    """As far ahead as `steering.hold_back` looks."""
    model = weighing.decision.model
    start_lasts = max(int(model.fleet.min_intervals[load, 1]), model.policy.steering.worthwhile_run)
    ahead = weighing.scenario.horizon if weighing.was_on(load) else start_lasts
    offered_kw = float(weighing.decision.plans.offered_kw[load])
    if offered_kw >= weighing.scenario.loads[load].power_kw and is_buying(weighing):
        return Reason(Cause.BATTERY_TAKES_SPARE, amount=offered_kw)
    return Reason(Cause.SHORTFALL_AHEAD, time_s=weighing.time_in(ahead), amount=offered_kw)


def _later_demand(weighing: Weighing, load: int) -> Reason:
    floor = float(weighing.decision.plans.soc_floor[load])
    reserve = weighing.scenario.battery.soc_min
    return Reason(Cause.CHARGE_KEPT, amount=reserve if abs(floor - reserve) < KW_SOC_ROUNDING else floor)


def _soc_target(weighing: Weighing, load: int) -> Reason:
    return Reason(Cause.CHARGE_TARGET, amount=weighing.scenario.battery.soc_target)


def _surplus(weighing: Weighing, load: int) -> Reason:
    return Reason(Cause.SURPLUS, amount=float(weighing.decision.plans.offered_kw[load]))


def _timer(weighing: Weighing, load: int) -> Reason:
    return Reason(Cause.TIMER, time_s=weighing.time_in(int(weighing.decision.plans.planned_in[load])))


def _start_would_fail(weighing: Weighing, load: int) -> Reason:
    """If it would succeed alone, with a load in its way.

    The supply is shared out before the search, so room may be kept for a start that is then not made.
    """
    decision, guard = weighing.decision, weighing.decision.model.policy.guard
    reason = Reason(Cause.START_WOULD_FAIL, amount=float(guard.peak_kw[load]))

    def switches(other: int) -> bool:
        return weighing.switch_at(weighing.chosen, other) == 0

    in_way = [
        other
        for other in range(len(weighing.scenario.loads))
        if (switches(other) if weighing.was_on(other) else not decision.plans.barred[other, 0])
    ]
    if not (in_way and _could_start_alone(weighing, load)):
        return reason
    other = max(in_way, key=lambda each: (not weighing.was_on(each), switches(each), guard.peak_kw[each]))
    return reason._replace(cause=Cause.AWAITS_STOP if weighing.was_on(other) else reason.cause, load=other)


def _could_start_alone(weighing: Weighing, load: int) -> bool:
    """Beside the loads that stay on."""
    scenario, decision, now_s = weighing.scenario, weighing.decision, np.array([weighing.time_s])
    guard = decision.model.policy.guard
    surplus_kw = min(
        (generation_at(scenario, now_s) - base_demand_at(scenario, now_s))[0],
        decision.forecast_kw[0] - decision.base_demand_kw[0],
    )
    running_kw = sum(
        each.power_kw
        for other, each in enumerate(scenario.loads)
        if weighing.was_on(other) and weighing.is_on(weighing.chosen, other)
    )
    takes_kw = guard.beyond_battery_kw if decision.moment.soc > KW_SOC_ROUNDING else guard.peak_kw
    return bool(takes_kw[load] <= surplus_kw + guard.supply_kw - running_kw)


def _makes_way(weighing: Weighing, load: int) -> Reason:
    """Starts that are due go first, and of those one that is in fact made is named."""
    decision = weighing.decision
    may_start = [
        other
        for other in range(len(weighing.scenario.loads))
        if not weighing.was_on(other)
        and decision.plans.barred[other, 0] in (Constraint.NONE, Constraint.START_WOULD_FAIL)
    ]

    def claim(other: int) -> tuple[bool, bool]:
        has_worth = decision.model.policy.steering.has_worth[other]
        is_due = has_worth or decision.need_left(other) or decision.settled_by(other) is Constraint.NEED
        return bool(is_due), weighing.is_on(weighing.chosen, other)

    return Reason(Cause.MAKES_WAY, load=max(may_start, key=claim))


_REASONS: dict[Constraint, Callable[[Weighing, int], Reason]] = {
    Constraint.MINIMUM_TIME: _minimum_time,
    Constraint.HOURS: _hours,
    Constraint.WOULD_NOT_FINISH: _would_not_finish,
    Constraint.DAILY_MAX: _daily_max,
    Constraint.STARTS_USED: _starts_used,
    Constraint.NEED: need_at_stake,
    Constraint.DAY_PLAN: planned_reason,
    Constraint.NOT_NEEDED: lambda *_: Reason(Cause.NOT_NEEDED),
    Constraint.STARTS_RATIONED: _starts_rationed,
    Constraint.SHORTFALL: _shortfall,
    Constraint.LATER_DEMAND: _later_demand,
    Constraint.SOC_TARGET: _soc_target,
    Constraint.SURPLUS: _surplus,
    Constraint.TIMER: _timer,
    Constraint.START_WOULD_FAIL: _start_would_fail,
    Constraint.MAKES_WAY: _makes_way,
}
