"""One decision of a finished run, rebuilt so that it can be questioned."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from loadsched_core.arrays import Floats, Integers
from loadsched_core.control.constraints.admissible import PLAN_COSTS
from loadsched_core.control.constraints.rules import tally_after
from loadsched_core.control.day_plan.plan import no_day_plan
from loadsched_core.control.day_plan.planner import Planner, has_day_plan
from loadsched_core.control.formulation import ControlModel, empty_formulation, formulate, model_of
from loadsched_core.control.plans import KEEP
from loadsched_core.control.policy import SiteState
from loadsched_core.control.solver.budget import node_budget
from loadsched_core.control.solver.problem import CostTerms, Problem, cost_terms
from loadsched_core.control.solver.search import solve, workspace_for
from loadsched_core.plant.loads import FleetState, replay, starting_state
from loadsched_core.plant.sampling import base_demand_at
from loadsched_core.result.explanation.binding import Binding, binding_on
from loadsched_core.result.run import Result


class Solution(NamedTuple):
    combination: Integers
    cost: float
    lower_bound: float
    proven: bool
    nodes: int


@dataclass(frozen=True, eq=False)
class Decision:
    """A plan is a row of `problem.curves`, and a combination holds one row for each load. Power is in PU."""

    problem: Problem
    switch_at: Integers  # for each plan: the interval of its switch, or -1
    stop_at: Integers  # for each plan: when hours or the daily maximum stop the run that it starts, or -1
    plan_costs: dict[str, Floats]  # for each plan: `problem.extra_cost` by cause
    carried_on: Integers  # the combination that continues the previous decision's
    chosen: Integers  # the combination that the run took
    bindings: tuple[Binding | None, ...]  # for each load: the rule that settled what it does now, if any did
    forecast_kw: Floats  # at each sample of the horizon; `problem.reference` is this less the base demand
    base_demand_kw: Floats
    states: FleetState  # the loads just before the decision
    soc: float
    node_budget: int

    def plans_of(self, load: int) -> range:
        return range(self.problem.first[load], self.problem.first[load + 1])

    def error(self, combination: Iterable[int]) -> Floats:
        """The forecast minus all demand, at each sample of the horizon."""
        return self.problem.reference - self.problem.curves[list(combination)].sum(axis=0)

    def cost_terms(self, combination: Iterable[int]) -> CostTerms:
        plans = np.fromiter(combination, np.int64)
        return cost_terms(self.problem, plans, self.error(plans))

    def solve(self, forbidden: Iterable[int] = (), nodes: int | None = None) -> Solution | None:
        """The best combination without the `forbidden` plans, or None if that leaves a load with no plan."""
        problem = self.problem
        allowed = np.setdiff1d(np.arange(len(problem.curves)), np.fromiter(forbidden, np.int64))
        first = np.searchsorted(allowed, problem.first)
        if np.any(np.diff(first) == 0):
            return None
        rest = problem._replace(
            curves=problem.curves[allowed], extra_cost=problem.extra_cost[allowed], first=first
        )
        best = np.minimum(np.searchsorted(allowed, self.carried_on), first[1:] - 1)
        outcome = solve(rest, best, self.node_budget if nodes is None else nodes, workspace_for(rest))
        return Solution(allowed[best], *outcome)


def decision_at(result: Result, index: int) -> Decision:
    """The problem that the controller faced at decision `index`."""
    scenario, model = result.scenario, model_of(result.scenario)
    index, loads = range(scenario.decisions)[index], range(len(scenario.loads))
    moment, formulation = (
        _with_day_plan(result, model, _moment_at(result, model, index)),
        empty_formulation(scenario, model),
    )
    previous = result.switch_at[index - 1].copy() if index else np.full(len(loads), KEEP, np.int16)
    margins, first = formulate(model, moment, previous, formulation), formulation.problem.first
    plans, load_of = slice(first[-1]), np.repeat(loads, np.diff(first))
    switch_at, costs = (
        formulation.switch_at[plans],
        formulation.plans.costs[load_of, :, formulation.switch_at[plans]],
    )
    ahead = index * model.fleet.samples_per_interval + np.arange(1.0, len(formulation.forecast_kw) + 1)
    return Decision(
        problem=formulation.problem._replace(
            curves=formulation.problem.curves[plans],
            extra_cost=formulation.problem.extra_cost[plans],
            margins=margins,
        ),
        switch_at=switch_at,
        stop_at=formulation.plans.stop_at[load_of, switch_at],
        plan_costs=dict(zip(PLAN_COSTS, costs.T, strict=True)),
        carried_on=formulation.chosen,
        chosen=np.flatnonzero(switch_at == result.switch_at[index][load_of]),
        bindings=tuple(binding_on(load, scenario, model.policy, moment, formulation.plans) for load in loads),
        forecast_kw=formulation.forecast_kw,
        base_demand_kw=base_demand_at(scenario, ahead * scenario.steps.sample_s),
        states=moment.states,
        soc=moment.soc,
        node_budget=node_budget(scenario.decisions),
    )


def _with_day_plan(result: Result, model: ControlModel, moment: SiteState) -> SiteState:
    """A paced site follows the day plan that was drawn up when its present period began."""
    if not has_day_plan(result.scenario):
        return moment
    planner = Planner(result.scenario, model.fleet, model.outlook, model.policy.rules)
    import_kw = result.import_kw.reshape(result.scenario.decisions, -1).mean(axis=1)
    then = _moment_at(result, model, planner.period_of(moment.now).start)
    return moment._replace(day_plan=planner.plan_at(then.now, then.states, then.tally, then.soc, import_kw))


def _moment_at(result: Result, model: ControlModel, index: int) -> SiteState:
    scenario, states = result.scenario, starting_state(result.scenario)
    tally = tally_after(model.policy.rules, states.on > 0, result.on[:index])
    for load in range(len(scenario.loads)):
        replay(model.fleet, states, load, result.on[:index, load].copy(), np.zeros(0))
    sample = index * model.fleet.samples_per_interval
    soc = float(result.soc[sample - 1]) if sample else scenario.battery.soc_start
    return SiteState(index, soc, states, tally, no_day_plan(len(scenario.loads)))
