"""Find the cheapest combination of plans."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from loadsched_core.arrays import Floats, Integers
from loadsched_core.compiler import entry_point
from loadsched_core.solver.problem import Problem, cost_of, write_error
from loadsched_core.solver.vectors import copy


class Workspace(NamedTuple):
    error: Floats
    trial: Integers


class Outcome(NamedTuple):
    cost: float
    lower_bound: float
    proven: bool
    nodes: int


def workspace_for(problem: Problem) -> Workspace:
    return Workspace(np.zeros_like(problem.reference), np.zeros(len(problem.first) - 1, np.int64))


@entry_point
def solve(problem: Problem, best: Integers, node_budget: int, space: Workspace) -> Outcome:
    """Improve the combination `best` in place."""
    error, trial = space
    write_error(problem, best, error)
    cost = cost_of(problem, best, error)
    copy(problem.first, trial)
    for node in range(node_budget // 100):
        write_error(problem, trial, error)
        trial_cost = cost_of(problem, trial, error)
        if trial_cost < cost * (1 - 1e-12):
            cost = trial_cost
            copy(trial, best)
        load = 0
        while load < len(trial) and trial[load] + 1 == problem.first[load + 1]:
            trial[load] = problem.first[load]
            load += 1
        if load == len(trial):
            return Outcome(cost, cost, True, 100 * node)
        trial[load] += 1
    return Outcome(cost, 0.0, False, node_budget)
