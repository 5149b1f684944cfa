"""Turn the site at one moment into the problem that the search solves."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from loadsched_core.arrays import Floats, Integers
from loadsched_core.battery import Storage, storage_of
from loadsched_core.compiler import entry_point
from loadsched_core.fleet import Fleet, fleet_of, state_of, without_transients
from loadsched_core.forecasts import Outlook, outlook_of, surplus_at, write_forecast, write_reference
from loadsched_core.plans import carried_on, list_plans, write_curves
from loadsched_core.pricing import Band, band_of, margins_at, terms_of
from loadsched_core.scenario import Scenario
from loadsched_core.site.menu import Menu, empty_menu
from loadsched_core.site.offer import Moment, Policy, apply_rules, apply_surplus_rule, policy_of, steer
from loadsched_core.solver.problem import Margins, Problem


class Site(NamedTuple):
    """What stays the same during a run."""

    fleet: Fleet
    planned_fleet: Fleet  # the loads as the controller believes them to be
    outlook: Outlook
    storage: Storage
    band: Band
    policy: Policy
    pu_per_kw: float


class Table(NamedTuple):
    """A decision's problem, in arrays that are large enough for any decision of the run."""

    problem: Problem
    switch_at: Integers  # for each plan
    chosen: Integers  # for each load, a row of the problem
    forecast_kw: Floats
    menu: Menu


def site_of(scenario: Scenario) -> Site:
    fleet = fleet_of(scenario)
    planned_fleet = without_transients(fleet) if scenario.controller.ignore_transients else fleet
    return Site(
        fleet=fleet,
        planned_fleet=planned_fleet,
        outlook=outlook_of(scenario),
        storage=storage_of(scenario),
        band=band_of(scenario),
        policy=policy_of(scenario, planned_fleet),
        pu_per_kw=1 / scenario.per_unit_kw,
    )


def empty_table(scenario: Scenario, site: Site) -> Table:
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
    menu = empty_menu(loads, horizon, max(horizon, site.policy.steering.worthwhile_run))
    return Table(problem, np.zeros(plans, np.int64), np.zeros(loads, np.int64), np.zeros(samples), menu)


@entry_point
def pose(site: Site, moment: Moment, previous: np.ndarray, table: Table) -> Margins:
    """Fill the table for a decision, choosing the plans that carry on from the `previous` switches."""
    fleet, policy, problem, menu = site.planned_fleet, site.policy, table.problem, table.menu
    sample = moment.now * fleet.samples_per_interval
    write_forecast(site.outlook, sample, table.forecast_kw)
    write_reference(site.outlook, sample, table.forecast_kw, site.pu_per_kw, problem.reference)
    apply_rules(policy, fleet, moment, menu)
    if policy.by_rule:
        apply_surplus_rule(policy, fleet, moment, surplus_at(site.outlook, sample, 0.0), menu)
    if policy.steered:
        steer(policy, fleet, moment, problem.reference, site.pu_per_kw, menu)
    for load in range(len(table.chosen)):
        state, first = state_of(moment.states, load), problem.first[load]
        count = list_plans(
            menu.barred[load], menu.costs[load], table.switch_at[first:], problem.extra_cost[first:]
        )
        switch_at, curves = table.switch_at[first : first + count], problem.curves[first : first + count]
        write_curves(fleet, load, state, switch_at, menu.stop_at[load], site.pu_per_kw, curves)
        problem.first[load + 1] = first + count
        table.chosen[load] = first + carried_on(switch_at, previous[load])
    return margins_at(site.band, moment.soc)
