"""Draw up a decision's menu: the hard rules first, then the controller's own policy."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from loadsched_core.arrays import Flags, Floats
from loadsched_core.compiler import kernel, outline_kernel
from loadsched_core.fleet import Fleet, FleetState
from loadsched_core.pricing import start_costs
from loadsched_core.scenario import Scenario
from loadsched_core.site import steering
from loadsched_core.site.agenda import Agenda, follow_agenda, take_planned
from loadsched_core.site.menu import (
    PRIORITY_COST,
    RATION_COST,
    START_COST,
    Bar,
    Menu,
    Standing,
    apply_limits,
    apply_minimum_times,
    protect_need,
)
from loadsched_core.site.planner import is_paced
from loadsched_core.site.reach import Reach
from loadsched_core.site.reach_tables import reach_of
from loadsched_core.site.rules import (
    KW_SOC_ROUNDING,
    Rules,
    Tally,
    forced_stop,
    need_left,
    rules_of,
    starts_left,
)
from loadsched_core.site.steering import Steering, steering_of
from loadsched_core.site.surplus_rule import (
    SurplusRule,
    battery_share_kw,
    can_be,
    settle,
    surplus_rule_of,
)
from loadsched_core.solver.vectors import fill


class Policy(NamedTuple):
    """All that a site adds to plain tracking."""

    rules: Rules
    reach: Reach
    steering: Steering
    surplus_rule: SurplusRule
    start_cost: Floats  # for each load
    limited: Flags  # for each load: whether it has hours, a need, a maximum or a cap
    by_rule: bool
    steered: bool


class Moment(NamedTuple):
    """The site just before a decision."""

    now: int
    soc: float
    states: FleetState
    tally: Tally
    agenda: Agenda


def policy_of(scenario: Scenario, fleet: Fleet) -> Policy:
    loads, by_rule = scenario.loads, scenario.controller.kind == "rule"
    rules = rules_of(scenario, loads)
    return Policy(
        rules=rules,
        reach=reach_of(rules, fleet.min_intervals, scenario.decisions),
        steering=steering_of(scenario, fleet),
        surplus_rule=surplus_rule_of(scenario),
        start_cost=start_costs(scenario),
        limited=np.array([load.has_limits for load in loads]),
        by_rule=by_rule,
        steered=not by_rule and (is_paced(scenario) or len({load.priority for load in loads}) > 1),
    )


@kernel
def _standing(fleet: Fleet, states: FleetState, load: int, now: int) -> Standing:
    on, minimum = states.on[load], fleet.min_intervals[load]
    locked = max(0, minimum[on] - states.age[load] // fleet.samples_per_interval)
    return Standing(load, now, on, locked, minimum[0], minimum[1])


@outline_kernel
def apply_rules(policy: Policy, fleet: Fleet, moment: Moment, menu: Menu) -> None:
    for load in range(len(policy.limited)):
        at, barred = _standing(fleet, moment.states, load, moment.now), menu.barred[load]
        apply_minimum_times(at, barred)
        fill(menu.costs[load, START_COST][:-1], 0.0 if at.on else policy.start_cost[load])
        if policy.limited[load]:
            apply_limits(policy.rules, moment.tally, at, barred, menu.stop_at[load])
            protect_need(policy.rules, policy.reach, moment.tally, at, barred, menu.scores)


@outline_kernel
def steer(policy: Policy, fleet: Fleet, moment: Moment, reference: Floats, scale: float, menu: Menu) -> None:
    """Share out the expected surplus: to needs and to loads that cannot stop yet, and then in turn."""
    now, agenda, left_kw = moment.now, moment.agenda, menu.left_kw
    steering.write_surplus(agenda, now, reference, fleet.samples_per_interval, scale, left_kw)
    for load in range(len(policy.limited)):
        at = _standing(fleet, moment.states, load, now)
        need = need_left(policy.rules, moment.tally, load, now)
        fill(menu.costs[load, PRIORITY_COST], 0.0)
        fill(menu.costs[load, RATION_COST], 0.0)
        if need:
            leeway, barred = policy.steering.leeway[load], menu.barred[load]
            menu.planned_in[load] = follow_agenda(agenda, at, need, leeway, barred)
            take_planned(agenda, at, fleet.rating_kw[load], left_kw)
        else:
            steering.take(fleet.rating_kw[load], at.on * at.locked, left_kw)
    steering.rank(policy.steering.priority, moment.states.on, menu.order)
    for load in menu.order:
        if not need_left(policy.rules, moment.tally, load, now):
            at = _standing(fleet, moment.states, load, now)
            _steer_optional(policy, moment, at, fleet.rating_kw[load], menu)


@outline_kernel
def _steer_optional(policy: Policy, moment: Moment, at: Standing, power_kw: float, menu: Menu) -> None:
    settings, agenda, left_kw = policy.steering, moment.agenda, menu.left_kw
    barred, costs = menu.barred[at.load], menu.costs[at.load]
    steering.take(-power_kw, at.on * at.locked, left_kw)
    menu.offered_kw[at.load] = left_kw[0]
    starts = starts_left(policy.rules, moment.tally, at.load, at.now)
    steering.ration_starts(agenda, at, starts, settings.ration_rate[at.load], barred, costs)
    if settings.saves_energy:
        run = len(barred) - 1 if at.on else max(at.min_on, settings.worthwhile_run)
        ahead_kw = left_kw[: min(run, forced_stop(policy.rules, moment.tally, at.load, at.now) - at.now)]
        floor = steering.hold_back(settings.storage, agenda, at, moment.soc, power_kw, ahead_kw, barred)
        menu.soc_floor[at.load] = floor
    steering.claim_turn(at, power_kw, settings.priority_rate[at.load], left_kw, costs)
    steering.take(power_kw, steering.expected_run(at, power_kw, left_kw, barred), left_kw)


@outline_kernel
def apply_surplus_rule(policy: Policy, fleet: Fleet, moment: Moment, surplus_kw: float, menu: Menu) -> None:
    """Leave each load one plan. Loads that must run are served first, and then open needs."""
    rule, was_on = policy.surplus_rule, moment.states.on
    for load in rule.order:
        if not can_be(0, was_on[load], menu.barred[load]):
            surplus_kw -= fleet.rating_kw[load]
    for optional in (False, True):
        for load in rule.order:
            if optional == (need_left(policy.rules, moment.tally, load, moment.now) > 0):
                continue
            barred = menu.barred[load]
            on = int(can_be(1, was_on[load], barred))
            if on and can_be(0, was_on[load], barred):
                menu.offered_kw[load] = surplus_kw + battery_share_kw(rule, moment.soc, optional)
                on = int(menu.offered_kw[load] >= fleet.rating_kw[load] - KW_SOC_ROUNDING)
                surplus_kw -= on * fleet.rating_kw[load]
            settle(on, was_on[load], Bar.SURPLUS.value, barred)
