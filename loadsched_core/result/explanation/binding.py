"""What stops a load from switching at a decision, or makes it switch, with the numbers behind it."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any, Literal, cast

from loadsched_core.control.constraints.admissible import AdmissiblePlans, Constraint
from loadsched_core.control.constraints.rules import NEVER
from loadsched_core.control.policy import Policy, SiteState
from loadsched_core.scenario import Scenario

Kind = Literal[
    "minimum_time",  # it must keep its state `until_s`
    "hours",  # its hours end now, or are closed `until_s` (None if they do not open again in the run)
    "would_not_finish",  # its hours or daily maximum would stop it at `until_s`, within its minimum on time
    "daily_max",  # it has had its daily maximum, `run_today_s`; a new day begins at `until_s`
    "starts_used",  # it has had its `starts_today`; a new day begins at `until_s`
    "need",  # otherwise less of `need_left_s` could be met by `until_s`, or less of the next day's need
    "day_plan",  # the day's plan for `need_left_s` switches it at `until_s` (None if it has no run for it)
    "starts_rationed",  # its remaining `starts_kept` are kept for later in the day
    "shortfall",  # optional running on `available_kw` would soon cause shortfall
    "later_demand",  # optional running would take the SOC below `soc_floor`, which later demand needs
    "soc_target",  # the same for the evening target
    "surplus",  # the surplus rule compared `available_kw`, the battery's share included, with its rating
    "timer",  # it runs from `until_s` until its need is met
    "start_would_fail",  # the supply would not carry its start
    "makes_way",  # its optional running would leave too little for another load's start
]


@dataclass(frozen=True)
class Binding:
    """A rule that settles what a load does now. Times are in seconds since the start of the run."""

    kind: Kind
    switches: bool  # it makes the load switch now; otherwise it keeps it from switching
    run_today_s: float
    starts_today: int
    need_left_s: float
    until_s: float | None = None
    starts_kept: int | None = None
    available_kw: float | None = None
    soc_floor: float | None = None


def binding_on(
    load: int, scenario: Scenario, policy: Policy, moment: SiteState, plans: AdmissiblePlans
) -> Binding | None:
    """None if the search was free both to switch the load now and to leave it."""
    barred, interval_s = plans.barred[load], scenario.steps.interval_s
    if not barred[0] and not barred[1:].all():
        return None
    # The last rule to apply is the one that left no choice.
    reason = Constraint(barred[0] or barred[1:].max())
    rules, day, run = policy.rules, moment.tally.day[load], int(moment.tally.run[load])
    need_left = max(0, int(rules.need[load, day]) - run) if moment.now < rules.due[load, day] else 0
    binding = Binding(
        kind=cast("Kind", reason.name.lower()),
        switches=not barred[0],
        run_today_s=run * interval_s,
        starts_today=int(moment.tally.starts[load]),
        need_left_s=need_left * interval_s,
    )
    until = _until(reason, load, policy, moment, plans)
    until_s = None if until is None or until >= NEVER else float(until * interval_s)
    return replace(binding, until_s=until_s, **_figures(reason, load, moment, plans))


def _until(
    reason: Constraint, load: int, policy: Policy, moment: SiteState, plans: AdmissiblePlans
) -> int | None:
    rules, now, day = policy.rules, moment.now, moment.tally.day[load]
    open_for = rules.open_for[rules.hours_row[load], now:]
    match reason:
        case Constraint.MINIMUM_TIME:
            return now + int((plans.barred[load] == Constraint.MINIMUM_TIME).sum())
        case Constraint.HOURS:
            return now + int((open_for > 0).argmax()) if open_for.any() else None
        case Constraint.WOULD_NOT_FINISH:
            return now + int(plans.stop_at[load, 0])
        case Constraint.DAILY_MAX | Constraint.STARTS_USED:
            return int(rules.day_start[load, day + 1])
        case Constraint.NEED:
            return int(rules.due[load, day + (now >= rules.due[load, day])])
        case Constraint.TIMER:
            return now + int(plans.planned_in[load])
        case Constraint.DAY_PLAN:
            return now + max(0, int(plans.planned_in[load]))
    return None


def _figures(reason: Constraint, load: int, moment: SiteState, plans: AdmissiblePlans) -> dict[str, Any]:
    match reason:
        case Constraint.STARTS_RATIONED:
            plan = moment.day_plan
            return {
                "starts_kept": int(plan.starts_kept[load, (moment.now - plan.begins) // plan.slot_intervals])
            }
        case Constraint.SHORTFALL | Constraint.SURPLUS:
            return {"available_kw": float(plans.offered_kw[load])}
        case Constraint.LATER_DEMAND | Constraint.SOC_TARGET:
            return {"available_kw": float(plans.offered_kw[load]), "soc_floor": float(plans.soc_floor[load])}
    return {}
