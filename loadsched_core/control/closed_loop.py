"""The controller at work: formulate a decision, solve it, apply its first interval, and again."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from loadsched_core.arrays import Flags, Floats
from loadsched_core.compiler import entry_point, outline_kernel
from loadsched_core.control.constraints.rules import count_interval, empty_tally
from loadsched_core.control.day_plan.plan import no_day_plan
from loadsched_core.control.day_plan.planner import Planner, is_paced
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
from loadsched_core.control.solver.budget import node_budget, nodes_in
from loadsched_core.control.solver.problem import Problem
from loadsched_core.control.solver.search import Workspace, solve, workspace_for
from loadsched_core.control.solver.vectors import fill
from loadsched_core.plant.battery import battery_step
from loadsched_core.plant.loads import run_interval, starting_state
from loadsched_core.scenario import Scenario

NODES_PER_CHUNK = 2_000_000  # between two reports of progress


class Record(NamedTuple):
    """What was decided, a row for each decision."""

    on: Flags
    switch_at: np.ndarray
    cost: Floats
    lower_bound: Floats
    proven: Flags


class Limits(NamedTuple):
    """How far one call of the compiled loop goes."""

    until: int  # the decision at which a new day plan is due, or the run ends
    chunk_nodes: int
    decision_nodes: int


def run(scenario: Scenario, progress: Callable[[float], object]) -> Record:
    decisions, loads = scenario.decisions, len(scenario.loads)
    model, record = model_of(scenario), _empty_record(decisions, loads)
    formulation = empty_formulation(scenario, model)
    space, load_kw = workspace_for(formulation.problem), np.zeros(scenario.steps.samples_per_interval)
    planner = (
        Planner(scenario, model.fleet, model.outlook, model.policy.rules) if is_paced(scenario) else None
    )
    states, tally, day_plan = starting_state(scenario), empty_tally(loads), no_day_plan(loads)
    now, soc = 0, scenario.battery.soc_start
    while now < decisions:
        period = planner.period_of(now) if planner else range(decisions)
        if planner and now == period.start:
            day_plan = planner.plan_at(now, states, tally, soc)
        limits = Limits(period.stop, NODES_PER_CHUNK, node_budget(decisions))
        now, soc = _run_chunk(
            model, SiteState(now, soc, states, tally, day_plan), formulation, space, record, load_kw, limits
        )
        progress(now / decisions)
    if model.policy.by_rule:
        record.proven[:] = False  # the rule leaves the search one combination, and claims nothing for it
    return record


def _empty_record(decisions: int, loads: int) -> Record:
    return Record(
        on=np.zeros((decisions, loads), np.bool_),
        switch_at=np.full((decisions, loads), KEEP, np.int16),
        cost=np.zeros(decisions),
        lower_bound=np.zeros(decisions),
        proven=np.zeros(decisions, np.bool_),
    )


@outline_kernel
def _live_through(model: ControlModel, moment: SiteState, on: Flags, load_kw: Floats) -> float:
    """Run the loads and the battery for one interval on the real generation. Returns the new SOC."""
    now, soc, states, tally, _ = moment
    fill(load_kw, 0.0)
    for load in range(len(on)):
        count_interval(model.policy.rules, tally, load, now, states.on[load], on[load])
        run_interval(model.fleet, states, load, on[load], load_kw)
    for sample in range(len(load_kw)):
        surplus_kw = surplus_at(model.outlook, now * len(load_kw) + 1 + sample, load_kw[sample])
        _, soc = battery_step(model.storage, soc, surplus_kw)
    return soc


@entry_point
def _run_chunk(
    model: ControlModel,
    start: SiteState,
    formulation: Formulation,
    space: Workspace,
    record: Record,
    load_kw: Floats,
    limits: Limits,
) -> tuple[int, float]:
    """Take decisions until it is time to report progress or to plan. Returns the next one and the SOC."""
    reference, curves, extra_cost, first, terms, _ = formulation.problem
    now, soc, states, tally, day_plan = start
    nodes = 0
    while now < limits.until and nodes < limits.chunk_nodes:
        moment = SiteState(now, soc, states, tally, day_plan)
        margins = formulate(model, moment, record.switch_at[max(0, now - 1)], formulation)
        problem = Problem(reference, curves, extra_cost, first, terms, margins)
        outcome = solve(problem, formulation.chosen, limits.decision_nodes, space)
        record.cost[now], record.lower_bound[now] = outcome.cost, outcome.lower_bound
        record.proven[now] = outcome.proven
        for load in range(len(formulation.chosen)):
            switch_at = formulation.switch_at[formulation.chosen[load]]
            record.switch_at[now, load] = switch_at
            record.on[now, load] = states.on[load] != (switch_at == 0)
        soc = _live_through(model, moment, record.on[now], load_kw)
        nodes += 1 + outcome.nodes + nodes_in(3 * first[-1], len(reference))
        now += 1
    return now, soc
