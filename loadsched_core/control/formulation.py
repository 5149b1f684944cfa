"""Turn the site at one moment into the problem that the search solves."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from loadsched_core.arrays import Floats, Integers
from loadsched_core.compiler import entry_point
from loadsched_core.control.baselines import apply_surplus_rule, apply_timers
from loadsched_core.control.constraints.admissible import AdmissiblePlans, empty_plans
from loadsched_core.control.cost import Band, band_of, margins_at, terms_of
from loadsched_core.control.forecasts import (
    Actual,
    Outlook,
    actual_of,
    outlook_of,
    surplus_at,
    write_forecast,
    write_reference,
)
from loadsched_core.control.plans import carried_on, list_plans, write_curves
from loadsched_core.control.policy import (
    Policy,
    SiteState,
    apply_rules,
    policy_of,
    steer,
)
from loadsched_core.control.solver.problem import HorizonProblem, Margins
from loadsched_core.control.starting import guard_starts
from loadsched_core.plant.battery import Storage, storage_of
from loadsched_core.plant.inverter import Connection, connection_of
from loadsched_core.plant.loads import Fleet, fleet_of, state_of, without_transients
from loadsched_core.scenario import Scenario


class ControlModel(NamedTuple):
    """What stays the same during a run."""

    fleet: Fleet
    planned_fleet: Fleet  # the loads as the controller believes them to be
    actual: Actual
    outlook: Outlook
    storage: Storage
    connection: Connection
    band: Band
    policy: Policy
    pu_per_kw: float


class Formulation(NamedTuple):
    """A decision's problem, in arrays that are large enough for any decision of the run."""

    problem: HorizonProblem
    switch_at: Integers  # for each plan
    chosen: Integers  # for each load, a row of the problem
    forecast_kw: Floats
    plans: AdmissiblePlans


def model_of(scenario: Scenario, planned: bool = True) -> ControlModel:
    fleet, actual = fleet_of(scenario), actual_of(scenario)
    planned_fleet = without_transients(fleet) if scenario.controller.ignore_transients else fleet
    return ControlModel(
        fleet=fleet,
        planned_fleet=planned_fleet,
        actual=actual,
        outlook=outlook_of(scenario, actual),
        storage=storage_of(scenario),
        connection=connection_of(scenario),
        band=band_of(scenario),
        policy=policy_of(scenario, planned_fleet, planned),
        pu_per_kw=1 / scenario.per_unit_kw,
    )


def empty_formulation(scenario: Scenario, model: ControlModel) -> Formulation:
    loads, horizon = len(scenario.loads), scenario.horizon
    rows, samples = loads * (horizon + 1), horizon * scenario.steps.samples_per_interval
    problem = HorizonProblem(
        reference=np.zeros(samples),
        curves=np.zeros((rows, samples)),
        extra_cost=np.zeros(rows),
        first=np.zeros(loads + 1, np.int64),
        terms=terms_of(scenario),
        margins=Margins(0.0, 0.0, 0.0),
    )
    plans = empty_plans(loads, horizon, max(horizon, model.policy.steering.worthwhile_run))
    return Formulation(problem, np.zeros(rows, np.int64), np.zeros(loads, np.int64), np.zeros(samples), plans)


@entry_point
def formulate(
    model: ControlModel, moment: SiteState, previous: np.ndarray, formulation: Formulation
) -> Margins:
    """Fill the table for a decision, choosing the plans that carry on from the `previous` switches."""
    fleet, policy, problem, plans = model.planned_fleet, model.policy, formulation.problem, formulation.plans
    sample = moment.now * fleet.samples_per_interval
    write_forecast(model.outlook, model.actual, sample, formulation.forecast_kw)
    write_reference(model.outlook, sample, formulation.forecast_kw, model.pu_per_kw, problem.reference)
    apply_rules(policy, fleet, moment, plans)
    if policy.by_rule:
        apply_surplus_rule(policy, fleet, moment, surplus_at(model.actual, sample, 0.0), plans)
    if policy.by_timer:
        apply_timers(policy, moment, plans)
    if policy.steered:
        steer(policy, fleet, moment, problem.reference, model.pu_per_kw, plans)
        if policy.guard.supply_kw < math.inf:
            surplus_kw = min(surplus_at(model.actual, sample, 0.0), problem.reference[0] / model.pu_per_kw)
            guard_starts(policy, fleet, moment, surplus_kw, plans)
    for load in range(len(formulation.chosen)):
        state, first = state_of(moment.states, load), problem.first[load]
        count = list_plans(
            plans.barred[load], plans.costs[load], formulation.switch_at[first:], problem.extra_cost[first:]
        )
        switch_at, curves = (
            formulation.switch_at[first : first + count],
            problem.curves[first : first + count],
        )
        write_curves(fleet, load, state, switch_at, plans.stop_at[load], model.pu_per_kw, curves)
        problem.first[load + 1] = first + count
        formulation.chosen[load] = first + carried_on(switch_at, previous[load])
    return margins_at(model.band, moment.soc)
