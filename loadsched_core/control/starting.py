"""Which loads may start at a decision, where the supply is limited."""

from __future__ import annotations

import math

from loadsched_core.compiler import outline_kernel
from loadsched_core.control.constraints.admissible import (
    AdmissiblePlans,
    Constraint,
    can_be,
    keep_nearest,
)
from loadsched_core.control.constraints.rules import (
    KW_SOC_ROUNDING,
)
from loadsched_core.control.constraints.start_guard import Margin, put_off_start, with_start
from loadsched_core.control.day_plan.plan import slot_of
from loadsched_core.control.policy import Policy, SiteState, follows_plan, status_of
from loadsched_core.plant.loads import Fleet, state_of, switched


@outline_kernel
def guard_starts(
    policy: Policy, fleet: Fleet, moment: SiteState, surplus_kw: float, plans: AdmissiblePlans
) -> None:
    """Share out the supply: to loads that stay on, to starts that are due, and then to optional running."""
    was_on, margin = moment.states.on, Margin(surplus_kw + policy.guard.supply_kw, math.inf)
    for optional_turn, running_turn in ((False, 1), (False, 0), (True, 1), (True, 0)):
        for load in plans.order:
            barred, power_kw = plans.barred[load], fleet.rating_kw[load]
            is_optional = can_be(0, was_on[load], barred) and not follows_plan(policy, moment, load)
            is_its_turn = is_optional == optional_turn and was_on[load] == running_turn
            if not (is_its_turn and can_be(1, was_on[load], barred)):
                continue
            if not was_on[load]:
                after = with_start(policy.guard, load, moment.soc > KW_SOC_ROUNDING, margin)
                may_wait = is_optional or _is_worth_waiting(policy, fleet, moment, load, plans)
                if not (after.headroom_kw < 0 and may_wait and put_off_start(barred)):
                    margin = after
            elif is_optional and 0 <= margin.headroom_kw < power_kw:
                keep_nearest(
                    status_of(fleet, moment.states, load, moment.now),
                    0,
                    0,
                    Constraint.MAKES_WAY.value,
                    barred,
                )
            else:
                margin = Margin(margin.spare_kw - power_kw, margin.headroom_kw - power_kw)
    if 0 <= margin.headroom_kw < _winding_down_kw(policy, fleet, moment, plans):
        for load in plans.order:
            if not was_on[load] and not plans.barred[load, 0]:
                put_off_start(plans.barred[load])


@outline_kernel
def _winding_down_kw(policy: Policy, fleet: Fleet, moment: SiteState, plans: AdmissiblePlans) -> float:
    """What the loads that must stop now, or have lately stopped, still draw as another starts."""
    total_kw = 0.0
    for load in plans.order:
        state = state_of(moment.states, load)
        if not can_be(1, state.on, plans.barred[load]):
            total_kw += (
                policy.guard.winding_down_kw[load] if state.on else switched(fleet, load, state).from_kw
            )
    return total_kw


@outline_kernel
def _is_worth_waiting(
    policy: Policy, fleet: Fleet, moment: SiteState, load: int, plans: AdmissiblePlans
) -> bool:
    """If even the day plan found no start that succeeds, waiting would only move the run into the dark.

    But a forecast may be wrong, so it is then worth waiting for as long as the sun climbs.
    """
    plan, in_an_hour = moment.day_plan, moment.now + policy.steering.intervals_an_hour
    if (
        policy.guard.is_unsure
        and plan.surplus_kw[slot_of(plan, in_an_hour)] > plan.surplus_kw[slot_of(plan, moment.now)]
    ):
        return True
    slot = max(0, slot_of(plan, moment.now + min(0, plans.planned_in[load])))
    spare_kw = plan.spare_kw[slot] + fleet.rating_kw[load] + policy.guard.supply_kw
    return with_start(policy.guard, load, plan.soc[slot] > 0, Margin(spare_kw, math.inf)).headroom_kw >= 0
