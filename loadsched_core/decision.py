"""One decision of a finished run, rebuilt so that it can be questioned."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from loadsched_core import closed_loop
from loadsched_core.arrays import Floats, Integers
from loadsched_core.fleet import FleetState, replay, starting_state
from loadsched_core.plans import KEEP
from loadsched_core.result import Result
from loadsched_core.solver.budget import node_budget
from loadsched_core.solver.problem import CostTerms, Problem, cost_terms
from loadsched_core.solver.search import solve, workspace_for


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
    carried_on: Integers  # the combination that continues the previous decision's
    chosen: Integers  # the combination that the run took
    states: FleetState  # the loads just before the decision
    soc: float
    node_budget: int

    def plans_of(self, load: int) -> range:
        return range(self.problem.first[load], self.problem.first[load + 1])

    def error(self, combination: Iterable[int]) -> Floats:
        """The forecast minus the loads, at each sample of the horizon."""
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
    scenario = result.scenario
    index = range(scenario.decisions)[index]
    site, states, table = (
        closed_loop.site_of(scenario),
        starting_state(scenario),
        closed_loop.empty_table(scenario),
    )
    for load in range(len(scenario.loads)):
        replay(site.fleet, states, load, result.on[:index, load].copy(), np.zeros(0))
    soc, previous = scenario.battery.soc_start, np.full(len(scenario.loads), KEEP, np.int16)
    if index:
        soc = float(result.soc[index * scenario.controller.samples_per_interval - 1])
        previous = result.switch_at[index - 1].copy()
    margins = closed_loop.pose(site, states, index, soc, previous, table)
    first = table.problem.first
    plans = slice(first[-1])
    problem = table.problem._replace(
        curves=table.problem.curves[plans], extra_cost=table.problem.extra_cost[plans], margins=margins
    )
    switch_at = table.switch_at[plans]
    chosen = np.flatnonzero(switch_at == np.repeat(result.switch_at[index], np.diff(first)))
    return Decision(problem, switch_at, table.chosen, chosen, states, soc, node_budget(scenario.decisions))
