"""The controller at work: pose a decision, solve it, apply its first interval, and again."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from loadsched_core.arrays import Flags, Floats, Integers
from loadsched_core.battery import Storage, battery_step, storage_of
from loadsched_core.compiler import entry_point, kernel
from loadsched_core.fleet import Fleet, FleetState, fleet_of, run_interval, starting_state, state_of
from loadsched_core.forecasts import Outlook, outlook_of, write_forecast
from loadsched_core.plans import KEEP, carried_on, list_plans, plan_cost, write_curves
from loadsched_core.pricing import Band, band_of, margins_at, terms_of
from loadsched_core.scenario import Scenario
from loadsched_core.solver.budget import node_budget, nodes_in
from loadsched_core.solver.problem import Margins, Problem
from loadsched_core.solver.search import Workspace, solve, workspace_for
from loadsched_core.solver.vectors import fill

NODES_PER_CHUNK = 2_000_000  # between two reports of progress


class Site(NamedTuple):
    """What stays the same during a run."""

    fleet: Fleet
    outlook: Outlook
    storage: Storage
    band: Band
    pu_per_kw: float
    horizon: int


class Table(NamedTuple):
    """A decision's problem, in arrays that are large enough for any decision of the run."""

    problem: Problem
    switch_at: Integers  # for each plan
    chosen: Integers  # for each load, a row of the problem


class Record(NamedTuple):
    """What was decided, a row for each decision."""

    on: Flags
    switch_at: np.ndarray
    cost: Floats
    lower_bound: Floats
    proven: Flags


def site_of(scenario: Scenario) -> Site:
    parts = fleet_of(scenario), outlook_of(scenario), storage_of(scenario), band_of(scenario)
    return Site(*parts, 1 / scenario.per_unit_kw, scenario.horizon)


def empty_table(scenario: Scenario) -> Table:
    loads, horizon = len(scenario.loads), scenario.horizon
    plans, samples = loads * (horizon + 1), horizon * scenario.controller.samples_per_interval
    problem = Problem(
        reference=np.zeros(samples),
        curves=np.zeros((plans, samples)),
        extra_cost=np.zeros(plans),
        first=np.zeros(loads + 1, np.int64),
        terms=terms_of(scenario),
        margins=Margins(0.0, 0.0, 0.0),
    )
    return Table(problem, np.zeros(plans, np.int64), np.zeros(loads, np.int64))


def run(scenario: Scenario, progress: Callable[[float], object]) -> Record:
    decisions, loads = scenario.decisions, len(scenario.loads)
    site, states, table = site_of(scenario), starting_state(scenario), empty_table(scenario)
    space, budget = workspace_for(table.problem), node_budget(decisions)
    record = Record(
        on=np.zeros((decisions, loads), np.bool_),
        switch_at=np.full((decisions, loads), KEEP, np.int16),
        cost=np.zeros(decisions),
        lower_bound=np.zeros(decisions),
        proven=np.zeros(decisions, np.bool_),
    )
    load_kw = np.zeros(scenario.controller.samples_per_interval)
    done, soc = 0, scenario.battery.soc_start
    while done < decisions:
        done, soc = _run_chunk(
            site, states, table, space, record, load_kw, budget, done, soc, NODES_PER_CHUNK
        )
        progress(done / decisions)
    return record


@entry_point
def pose(
    site: Site, states: FleetState, decision: int, soc: float, previous: np.ndarray, table: Table
) -> Margins:
    """Fill the table for a decision, choosing the plans that carry on from the `previous` switches."""
    fleet, problem = site.fleet, table.problem
    write_forecast(site.outlook, decision * fleet.samples_per_interval, site.pu_per_kw, problem.reference)
    for load in range(len(table.chosen)):
        state, first = state_of(states, load), problem.first[load]
        stop = first + list_plans(fleet, load, state, site.horizon, table.switch_at[first:])
        switch_at = table.switch_at[first:stop]
        write_curves(fleet, load, state, switch_at, site.pu_per_kw, problem.curves[first:stop])
        for plan in range(first, stop):
            problem.extra_cost[plan] = plan_cost(fleet, load, state, table.switch_at[plan])
        problem.first[load + 1] = stop
        table.chosen[load] = first + carried_on(switch_at, previous[load])
    return margins_at(site.band, soc)


@kernel
def _live_through(
    site: Site, states: FleetState, decision: int, soc: float, on: Flags, load_kw: Floats
) -> float:
    """Run the loads and the battery for one interval on the real generation. Returns the new SOC."""
    fill(load_kw, 0.0)
    for load in range(len(on)):
        run_interval(site.fleet, states, load, on[load], load_kw)
    generation_kw = site.outlook.generation_kw[decision * len(load_kw) + 1 :]
    for sample in range(len(load_kw)):
        _, soc = battery_step(site.storage, soc, generation_kw[sample] - load_kw[sample])
    return soc


@entry_point
def _run_chunk(
    site: Site,
    states: FleetState,
    table: Table,
    space: Workspace,
    record: Record,
    load_kw: Floats,
    budget: int,
    decision: int,
    soc: float,
    chunk_nodes: int,
) -> tuple[int, float]:
    """Take decisions until it is time to report progress. Returns the next decision and the SOC."""
    reference, curves, extra_cost, first, terms, _ = table.problem
    nodes = 0
    while decision < len(record.cost) and nodes < chunk_nodes:
        margins = pose(site, states, decision, soc, record.switch_at[max(0, decision - 1)], table)
        outcome = solve(
            Problem(reference, curves, extra_cost, first, terms, margins), table.chosen, budget, space
        )
        record.cost[decision], record.lower_bound[decision] = outcome.cost, outcome.lower_bound
        record.proven[decision] = outcome.proven
        for load in range(len(table.chosen)):
            switch_at = table.switch_at[table.chosen[load]]
            record.switch_at[decision, load] = switch_at
            record.on[decision, load] = states.on[load] != (switch_at == 0)
        soc = _live_through(site, states, decision, soc, record.on[decision], load_kw)
        nodes += 1 + outcome.nodes + nodes_in(3 * first[-1], len(reference))
        decision += 1
    return decision, soc
