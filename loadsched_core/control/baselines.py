"""The two controllers that MPC is measured against. Each leaves every load one plan."""

from __future__ import annotations

from loadsched_core.compiler import outline_kernel
from loadsched_core.control.constraints.admissible import (
    AdmissiblePlans,
    Constraint,
    can_be,
    settle,
)
from loadsched_core.control.constraints.rules import (
    KW_SOC_ROUNDING,
    need_left,
)
from loadsched_core.control.policy import Policy, SiteState
from loadsched_core.control.surplus_rule import battery_share_kw
from loadsched_core.plant.loads import Fleet


@outline_kernel
def apply_surplus_rule(
    policy: Policy, fleet: Fleet, moment: SiteState, surplus_kw: float, plans: AdmissiblePlans
) -> None:
    """Leave each load one plan. Loads that must run are served first, and then open needs."""
    rule, was_on = policy.surplus_rule, moment.states.on
    for load in rule.order:
        if not can_be(0, was_on[load], plans.barred[load]):
            surplus_kw -= fleet.rating_kw[load]
    for optional in (False, True):
        for load in rule.order:
            if optional == (need_left(policy.rules, moment.tally, load, moment.now) > 0):
                continue
            barred = plans.barred[load]
            on = int(can_be(1, was_on[load], barred))
            if on and can_be(0, was_on[load], barred):
                plans.offered_kw[load] = surplus_kw + battery_share_kw(rule, moment.soc, optional)
                on = int(plans.offered_kw[load] >= fleet.rating_kw[load] - KW_SOC_ROUNDING)
                surplus_kw -= on * fleet.rating_kw[load]
            settle(on, was_on[load], Constraint.SURPLUS.value, barred)


@outline_kernel
def apply_timers(policy: Policy, moment: SiteState, plans: AdmissiblePlans) -> None:
    """Leave each load one plan: on from its timer until its need is met, as far as the hard rules allow."""
    for load in range(len(policy.limited)):
        barred, was_on, day = plans.barred[load], moment.states.on[load], moment.tally.day[load]
        on = int(
            moment.now >= policy.timers[load, day]
            and need_left(policy.rules, moment.tally, load, moment.now) > 0
        )
        plans.planned_in[load] = policy.timers[load, day] - moment.now
        settle(on if can_be(on, was_on, barred) else 1 - on, was_on, Constraint.TIMER.value, barred)
