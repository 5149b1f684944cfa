"""Which plans a decision may choose from: the hard rules first, then the controller's own policy."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from loadsched_core.arrays import Flags, Floats, Integers
from loadsched_core.compiler import kernel, outline_kernel
from loadsched_core.control.constraints.admissible import (
    PRIORITY_COST,
    RATION_COST,
    START_COST,
    AdmissiblePlans,
    Constraint,
    LoadStatus,
    apply_limits,
    apply_minimum_times,
    keep_nearest,
    protect_need,
)
from loadsched_core.control.constraints.feasibility import Feasibility
from loadsched_core.control.constraints.feasibility_tables import feasibility_of
from loadsched_core.control.constraints.rules import (
    NEVER,
    Rules,
    Tally,
    forced_stop,
    need_left,
    rules_of,
    starts_left,
)
from loadsched_core.control.constraints.start_guard import StartGuard
from loadsched_core.control.cost import start_costs
from loadsched_core.control.day_plan import steering
from loadsched_core.control.day_plan.plan import DayPlan, follow_plan, take_planned
from loadsched_core.control.day_plan.planner import has_day_plan
from loadsched_core.control.day_plan.prices import start_supply_kw
from loadsched_core.control.day_plan.steering import Steering, steering_of
from loadsched_core.control.solver.vectors import fill
from loadsched_core.control.surplus_rule import SurplusRule, surplus_rule_of
from loadsched_core.plant.loads import Fleet, FleetState
from loadsched_core.plant.starts import starting_power
from loadsched_core.scenario import Scenario
from loadsched_core.scenario.timetable import timer_decisions


class Policy(NamedTuple):
    """All that a site adds to plain tracking."""

    rules: Rules
    feasibility: Feasibility
    steering: Steering
    surplus_rule: SurplusRule
    guard: StartGuard
    timers: Integers  # loads x days: the decision from which the need runs
    start_cost: Floats  # for each load
    limited: Flags  # for each load: whether it has hours, a need, a maximum or a cap
    by_rule: bool
    by_timer: bool
    steered: bool
    is_planned: bool  # whether a day plan places the needs


class SiteState(NamedTuple):
    """The site just before a decision."""

    now: int
    soc: float
    states: FleetState
    tally: Tally
    day_plan: DayPlan


def policy_of(scenario: Scenario, fleet: Fleet, planned: bool) -> Policy:
    """Unless `planned`, nothing is taken from a day plan."""
    loads, kind, rules = scenario.loads, scenario.controller.kind, rules_of(scenario, scenario.loads)
    timers, planned = np.zeros_like(rules.need), planned and has_day_plan(scenario)
    for index, load in enumerate(loads if kind == "timer" else ()):
        decisions = timer_decisions(scenario, load)
        timers[index, : len(decisions)] = decisions
    return Policy(
        rules=rules,
        feasibility=feasibility_of(rules, fleet.min_intervals, scenario.decisions),
        steering=steering_of(scenario, fleet, planned),
        surplus_rule=surplus_rule_of(scenario),
        guard=_start_guard(scenario),
        timers=timers,
        start_cost=start_costs(scenario),
        limited=np.array([load.has_limits for load in loads], np.bool_),
        by_rule=kind == "rule",
        by_timer=kind == "timer",
        is_planned=kind == "mpc" and planned,
        steered=kind == "mpc" and (planned or len({load.priority for load in loads}) > 1),
    )


def _start_guard(scenario: Scenario) -> StartGuard:
    supply_kw, loads = start_supply_kw(scenario), len(scenario.loads)
    peaks_kw = starting_power(scenario) if np.isfinite(supply_kw) else np.zeros((3, loads))
    return StartGuard(supply_kw, not scenario.forecast.is_perfect, *peaks_kw)


@kernel
def status_of(fleet: Fleet, states: FleetState, load: int, now: int) -> LoadStatus:
    on, minimum = states.on[load], fleet.min_intervals[load]
    locked = max(0, minimum[on] - states.age[load] // fleet.samples_per_interval)
    return LoadStatus(load, now, on, locked, minimum[0], minimum[1])


@outline_kernel
def apply_rules(policy: Policy, fleet: Fleet, moment: SiteState, plans: AdmissiblePlans) -> None:
    for load in range(len(policy.limited)):
        at, barred = status_of(fleet, moment.states, load, moment.now), plans.barred[load]
        apply_minimum_times(at, barred)
        fill(plans.costs[load, START_COST][:-1], 0.0 if at.on else policy.start_cost[load])
        if policy.limited[load]:
            apply_limits(policy.rules, moment.tally, at, barred, plans.stop_at[load])
            protect_need(
                policy.rules, policy.feasibility, moment.tally, at, policy.is_planned, barred, plans.kept
            )


@outline_kernel
def steer(
    policy: Policy, fleet: Fleet, moment: SiteState, reference: Floats, scale: float, plans: AdmissiblePlans
) -> None:
    """Share out the expected surplus: to needs and to loads that cannot stop yet, and then in turn."""
    now, day_plan, left_kw = moment.now, moment.day_plan, plans.left_kw
    steering.write_surplus(day_plan, now, reference, fleet.samples_per_interval, scale, left_kw)
    for load in range(len(policy.limited)):
        at = status_of(fleet, moment.states, load, now)
        need = need_left(policy.rules, moment.tally, load, now)
        fill(plans.costs[load, PRIORITY_COST], 0.0)
        fill(plans.costs[load, RATION_COST], 0.0)
        if follows_plan(policy, moment, load):
            leeway, barred = policy.steering.leeway[load], plans.barred[load]
            need, until = (
                (0, NEVER)
                if policy.steering.has_worth[load]
                else (need, policy.rules.due[load, moment.tally.day[load]])
            )
            plans.planned_in[load] = follow_plan(day_plan, at, need, until, leeway, barred)
            take_planned(day_plan, at, fleet.rating_kw[load], left_kw)
        else:
            steering.take(fleet.rating_kw[load], at.on * at.locked, left_kw)
    steering.rank(policy.steering.priority, moment.states.on, plans.order)
    for load in plans.order:
        if not follows_plan(policy, moment, load):
            at = status_of(fleet, moment.states, load, now)
            _steer_optional(policy, moment, at, fleet.rating_kw[load], plans)


@outline_kernel
def follows_plan(policy: Policy, moment: SiteState, load: int) -> bool:
    return policy.steering.has_worth[load] or need_left(policy.rules, moment.tally, load, moment.now) > 0


@outline_kernel
def _steer_optional(
    policy: Policy, moment: SiteState, at: LoadStatus, power_kw: float, plans: AdmissiblePlans
) -> None:
    settings, day_plan, left_kw = policy.steering, moment.day_plan, plans.left_kw
    barred, costs = plans.barred[at.load], plans.costs[at.load]
    steering.take(-power_kw, at.on * at.locked, left_kw)
    plans.offered_kw[at.load] = left_kw[0]
    starts = starts_left(policy.rules, moment.tally, at.load, at.now)
    if settings.is_fixed[at.load] and not policy.rules.need[at.load, moment.tally.day[at.load]]:
        keep_nearest(at, 0 if at.on else NEVER, 0 if at.on else NEVER, Constraint.NOT_NEEDED.value, barred)
    steering.ration_starts(settings, day_plan, at, starts, power_kw, barred, costs)
    if settings.saves_energy:
        run = len(barred) - 1 if at.on else max(at.min_on, settings.worthwhile_run)
        ahead_kw = left_kw[: min(run, forced_stop(policy.rules, moment.tally, at.load, at.now) - at.now)]
        floor = steering.hold_back(settings, day_plan, at, moment.soc, power_kw, ahead_kw, barred)
        plans.soc_floor[at.load] = floor
    steering.claim_turn(at, power_kw, settings.priority_rate[at.load], left_kw, costs)
    steering.take(power_kw, steering.expected_run(at, power_kw, left_kw, barred), left_kw)
