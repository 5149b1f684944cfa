"""One decision of a finished run, rebuilt so that it can be questioned."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from loadsched_core.arrays import Floats, Integers
from loadsched_core.control.constraints.admissible import PLAN_COSTS, AdmissiblePlans, Constraint
from loadsched_core.control.constraints.rules import tally_after
from loadsched_core.control.day_plan.plan import DayPlan, no_day_plan
from loadsched_core.control.day_plan.planner import Planner, has_day_plan
from loadsched_core.control.formulation import ControlModel, empty_formulation, formulate, model_of
from loadsched_core.control.plans import KEEP
from loadsched_core.control.policy import SiteState
from loadsched_core.control.solver.incumbent import node_budget
from loadsched_core.control.solver.problem import CostTerms, HorizonProblem, cost_terms
from loadsched_core.control.solver.search import solve, workspace_for
from loadsched_core.plant.loads import replay, starting_state
from loadsched_core.plant.sampling import base_demand_at
from loadsched_core.result.explanation.plan_ahead import PlanAhead
from loadsched_core.result.run import FORMAT_VERSION, Result
from loadsched_core.scenario import Scenario


class Solution(NamedTuple):
    combination: Integers
    cost: float
    lower_bound: float
    proven: bool
    nodes: int


@dataclass(frozen=True, eq=False)
class Decision:
    """A plan is a row of `problem.curves`, and a combination holds one row for each load. Power is in PU."""

    problem: HorizonProblem
    switch_at: Integers  # for each plan: the interval of its switch, or -1
    stop_at: Integers  # for each plan: when hours or the daily maximum stop the run that it starts, or -1
    plan_costs: dict[str, Floats]  # for each plan: `problem.extra_cost` by cause
    carried_on: Integers  # the combination that continues the previous decision's
    chosen: Integers  # the combination that the run took
    plans: AdmissiblePlans  # with the rule that removed each of the others
    forecast_kw: Floats  # at each sample of the horizon; `problem.reference` is this less the base demand
    base_demand_kw: Floats
    model: ControlModel
    moment: SiteState
    node_budget: int
    ahead: PlanAhead | None  # None if there was no day plan, or if it cannot be rebuilt
    # Otherwise another release's day plan had a say, and only the hard rules are rebuilt.
    is_complete: bool

    def plans_of(self, load: int) -> range:
        return range(self.problem.first[load], self.problem.first[load + 1])

    def settled_by(self, load: int) -> Constraint:
        """The last rule to apply, of those that left the search no choice of what the load does now."""
        barred = self.plans.barred[load]
        return Constraint(barred[0] or barred[1:].all() * barred[1:].max())

    def need_left(self, load: int) -> int | None:
        """In intervals. None on a day with no need."""
        unmet = self.need_unmet(load)
        return unmet and unmet * (self.moment.now < self.due(load))

    def need_unmet(self, load: int) -> int | None:
        """The same, though its deadline may have passed."""
        day, run, _ = self.moment.tally
        need = int(self.model.policy.rules.need[load, day[load]])
        return max(0, need - int(run[load])) if need else None

    def due(self, load: int) -> int:
        """The first decision that no longer counts for the day's need."""
        return int(self.model.policy.rules.due[load, self.moment.tally.day[load]])

    def error(self, combination: Iterable[int]) -> Floats:
        """The forecast minus all demand, at each sample of the horizon."""
        return self.problem.reference - self.problem.curves[np.fromiter(combination, np.int64)].sum(axis=0)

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


class Rebuilder:
    """Rebuilds any number of one run's decisions with one model. Not for several threads at once."""

    def __init__(self, result: Result) -> None:
        self.result, self._is_current = result, result.format_version > 1
        self.model = model = model_of(result.scenario, self._is_current)
        self.unsteered = model._replace(policy=model.policy._replace(steered=False))
        self.planner = None
        self._latest: tuple[range, DayPlan, Floats] | None = None  # a period, its plan and its generation
        if self._is_current and has_day_plan(result.scenario):
            timers = result.on if model.policy.by_timer else None
            self.planner = Planner(
                result.scenario, model.fleet, model.actual, model.outlook, model.policy.rules, timers
            )

    def decision(self, index: int) -> Decision:
        result, moment = self.result, self.moment(index)
        if self._is_current or not _had_first_day_plan(result.scenario):
            day_plan, ahead = self._day_plan(self.planner, index) if self.planner else (moment.day_plan, None)
            decision = _rebuilt(result, self.model, moment._replace(day_plan=day_plan), ahead)
            if _is_as_recorded(decision, result.cost[index]) and _has_its_settings(result, decision):
                return decision
        return replace(_rebuilt(result, self.unsteered, moment, None), is_complete=False)

    def moment(self, index: int) -> SiteState:
        """The site just before a decision, with no day plan."""
        result, model, states = self.result, self.model, starting_state(self.result.scenario)
        tally = tally_after(model.policy.rules, states.on > 0, result.on[:index])
        for load in range(len(states.on)):
            replay(model.fleet, states, load, result.on[:index, load].copy(), np.zeros(0))
        return SiteState(index, float(result.soc_before[index]), states, tally, no_day_plan(len(states.on)))

    def _day_plan(self, planner: Planner, index: int) -> tuple[DayPlan, PlanAhead]:
        """The plan that was made when the decision's period began, and what is left of it."""
        if self._latest is None or index not in self._latest[0]:
            period = planner.period_of(index)
            then = self.moment(int(period.start))
            plan = planner.plan_at(then.now, then.states, then.tally, then.soc, self.result.mean_import_kw)
            self._latest = period, plan, planner.outlook.ahead_kw(planner.slots.at(then.now))[0]
        _, plan, generation_kw = self._latest
        return plan, PlanAhead.of(plan, planner, generation_kw, index, self.result.scenario)


def decision_at(result: Result, index: int) -> Decision:
    """The problem that the controller faced at decision `index`, as far as it can be rebuilt."""
    return Rebuilder(result).decision(range(result.scenario.decisions)[index])


def _had_first_day_plan(scenario: Scenario) -> bool:
    """Whether a run of format 1 followed a day plan."""
    is_paced = any(load.daily_min_s or load.max_starts_per_day for load in scenario.loads)
    return scenario.controller.kind == "mpc" and (is_paced or scenario.battery.has_target)


def _is_as_recorded(decision: Decision, cost: float) -> bool:
    if len(decision.chosen) != len(decision.plans.barred):
        return False
    return not len(decision.chosen) or math.isclose(
        sum(decision.cost_terms(decision.chosen)), cost, rel_tol=1e-6, abs_tol=1e-9
    )


def _has_its_settings(result: Result, decision: Decision) -> bool:
    """An earlier release's plan may have differed in what it asked of the battery alone."""
    now, plan = decision.moment.now, decision.moment.day_plan
    if result.format_version == FORMAT_VERSION or decision.ahead is None or not len(result.settings):
        return True
    slot = (now - plan.begins) // plan.slot_intervals
    return np.allclose(plan.settings[slot], result.settings[now], atol=1e-6)


def _rebuilt(
    result: Result, model: ControlModel, moment: SiteState, plan_ahead: PlanAhead | None
) -> Decision:
    scenario, loads, index = result.scenario, range(len(result.scenario.loads)), moment.now
    formulation = empty_formulation(scenario, model)
    previous = result.switch_at[index - 1].copy() if index else np.full(len(loads), KEEP, np.int16)
    margins, first = formulate(model, moment, previous, formulation), formulation.problem.first
    plans, load_of = slice(first[-1]), np.repeat(np.arange(len(loads)), np.diff(first))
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
        plans=formulation.plans,
        forecast_kw=formulation.forecast_kw,
        base_demand_kw=base_demand_at(scenario, ahead * scenario.steps.sample_s),
        model=model,
        moment=moment,
        node_budget=node_budget(scenario.decisions),
        ahead=plan_ahead,
        is_complete=True,
    )
