"""The controller at work: formulate a decision, solve it, apply its first interval, and again."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from loadsched_core.arrays import Flags, Floats
from loadsched_core.compiler import entry_point, outline_kernel
from loadsched_core.control.constraints.rules import count_interval, empty_tally
from loadsched_core.control.day_plan.plan import no_day_plan
from loadsched_core.control.day_plan.planner import Planner, has_day_plan
from loadsched_core.control.forecasts import surplus_at
from loadsched_core.control.formulation import (
    ControlModel,
    Formulation,
    empty_formulation,
    formulate,
    model_of,
)
from loadsched_core.control.plans import KEEP
from loadsched_core.control.policy import SiteState
from loadsched_core.control.solver.incumbent import node_budget, nodes_in
from loadsched_core.control.solver.problem import HorizonProblem
from loadsched_core.control.solver.search import Workspace, solve, workspace_for
from loadsched_core.control.solver.vectors import fill
from loadsched_core.control.surplus_rule import rule_settings
from loadsched_core.plant.inverter import Setting, inverter_step, self_consumption, setting_at
from loadsched_core.plant.loads import run_interval, starting_state
from loadsched_core.scenario import Scenario

NODES_PER_CHUNK = 2_000_000  # between two reports of progress


class DecisionLog(NamedTuple):
    """What was decided, a row for each decision."""

    on: Flags
    switch_at: np.ndarray
    cost: Floats
    lower_bound: Floats
    proven: Flags
    settings: Floats  # the inverter's; no rows without a grid


class Scratch(NamedTuple):
    """What the loop writes besides the record."""

    formulation: Formulation
    search: Workspace
    load_kw: Floats  # in one interval
    import_kw: Floats  # the mean of each interval, from which plans know the month's peak


class Limits(NamedTuple):
    """How far one call of the compiled loop goes."""

    until: int  # the decision at which a new day plan is due, or the run ends
    chunk_nodes: int
    decision_nodes: int


def run(scenario: Scenario, progress: Callable[[float], object]) -> DecisionLog:
    model, planner = model_of(scenario), None
    if has_day_plan(scenario):
        # Timers switch the same whatever the battery does, so a first pass tells the plan what they will do.
        timers = _run(scenario, model, None, lambda _: None).on if model.policy.by_timer else None
        planner = Planner(scenario, model.fleet, model.actual, model.outlook, model.policy.rules, timers)
    record = _run(scenario, model, planner, progress)
    if scenario.controller.kind != "mpc":
        record.proven[:] = False  # a baseline leaves the search one combination, and claims nothing for it
    return record


def _run(
    scenario: Scenario, model: ControlModel, planner: Planner | None, progress: Callable[[float], object]
) -> DecisionLog:
    decisions, loads = scenario.decisions, len(scenario.loads)
    record, scratch = _empty_record(scenario, model), _empty_scratch(scenario, model)
    state = SiteState(
        0, scenario.battery.soc_start, starting_state(scenario), empty_tally(loads), no_day_plan(loads)
    )
    while state.now < decisions:
        period = planner.period_of(state.now) if planner else range(decisions)
        if planner and state.now == period.start:
            plan = planner.plan_at(state.now, state.states, state.tally, state.soc, scratch.import_kw)
            state = state._replace(day_plan=plan)
            if len(record.settings):
                slots = (np.arange(period.start, period.stop) - plan.begins) // plan.slot_intervals
                record.settings[period.start : period.stop] = plan.settings[slots]
        limits = Limits(period.stop, NODES_PER_CHUNK, node_budget(decisions))
        now, soc = _run_chunk(model, state, scratch, record, limits)
        state = state._replace(now=now, soc=soc)
        progress(now / decisions)
    return record


def _empty_record(scenario: Scenario, model: ControlModel) -> DecisionLog:
    decisions, loads = scenario.decisions, len(scenario.loads)
    return DecisionLog(
        on=np.zeros((decisions, loads), np.bool_),
        switch_at=np.full((decisions, loads), KEEP, np.int16),
        cost=np.zeros(decisions),
        lower_bound=np.zeros(decisions),
        proven=np.ones(decisions, np.bool_),
        settings=rule_settings(scenario, model.actual)
        if model.policy.by_rule
        else self_consumption(scenario),
    )


def _empty_scratch(scenario: Scenario, model: ControlModel) -> Scratch:
    formulation, load_kw = empty_formulation(scenario, model), np.zeros(scenario.steps.samples_per_interval)
    return Scratch(formulation, workspace_for(formulation.problem), load_kw, np.zeros(scenario.decisions))


@outline_kernel
def _live_through(
    model: ControlModel, moment: SiteState, on: Flags, setting: Setting, scratch: Scratch
) -> float:
    """Run the loads and the battery for one interval on the real generation. Returns the new SOC."""
    now, soc, states, tally, _ = moment
    load_kw, surge_left, import_kw = scratch.load_kw, 0, 0.0
    fill(load_kw, 0.0)
    for load in range(len(on)):
        count_interval(model.policy.rules, tally, load, now, states.on[load], on[load])
        run_interval(model.fleet, states, load, on[load], load_kw)
        surge_left = max(
            surge_left, on[load] * (model.storage.surge_samples + len(load_kw) - states.age[load])
        )
    for sample in range(len(load_kw)):
        surplus_kw = surplus_at(model.actual, now * len(load_kw) + 1 + sample, load_kw[sample])
        battery_kw, soc = inverter_step(
            model.storage, model.connection, setting, soc, surplus_kw, sample < surge_left
        )
        import_kw += min(max(0.0, battery_kw - surplus_kw), model.connection.import_limit_kw)
    scratch.import_kw[now] = import_kw / len(load_kw)
    return soc


@outline_kernel
def _decide(
    model: ControlModel, moment: SiteState, scratch: Scratch, record: DecisionLog, node_budget: int
) -> int:
    """Returns the work that it took, in nodes."""
    formulation, now = scratch.formulation, moment.now
    reference, curves, extra_cost, first, terms, _ = formulation.problem
    margins = formulate(model, moment, record.switch_at[max(0, now - 1)], formulation)
    problem = HorizonProblem(reference, curves, extra_cost, first, terms, margins)
    outcome = solve(problem, formulation.chosen, node_budget, scratch.search)
    record.cost[now], record.lower_bound[now], record.proven[now], nodes = outcome
    for load in range(len(formulation.chosen)):
        switch_at = formulation.switch_at[formulation.chosen[load]]
        record.switch_at[now, load] = switch_at
        record.on[now, load] = moment.states.on[load] != (switch_at == 0)
    return nodes + nodes_in(3 * first[-1], len(reference))


@entry_point
def _run_chunk(
    model: ControlModel, start: SiteState, scratch: Scratch, record: DecisionLog, limits: Limits
) -> tuple[int, float]:
    """Take decisions until it is time to report progress or to plan. Returns the next one and the SOC."""
    now, soc, states, tally, day_plan = start
    nodes = 0
    while now < limits.until and nodes < limits.chunk_nodes:
        moment = SiteState(now, soc, states, tally, day_plan)
        if len(states.on):
            nodes += _decide(model, moment, scratch, record, limits.decision_nodes)
        soc = _live_through(model, moment, record.on[now], setting_at(record.settings, now), scratch)
        now, nodes = now + 1, nodes + 1
    return now, soc
