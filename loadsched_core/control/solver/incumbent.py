"""The best combination so far, and the work spent on it: in nodes, never timed, so that results repeat."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from loadsched_core.arrays import Floats, Integers
from loadsched_core.compiler import kernel
from loadsched_core.control.solver.problem import HorizonProblem, cost_of, write_error
from loadsched_core.control.solver.vectors import add_scaled, copy, dot

NODES_PER_DECISION = 600_000
NODES_PER_RUN = 1_000_000_000  # a long run shares these among its decisions…
FEWEST_NODES = 10_000  # …down to this many each
_ENTRIES_PER_NODE = 128
_LOOP_OVERHEAD = 32  # starting a loop takes as long as this many entries
# Costs count as equal within these shares of the cost itself, and of the cost of tracking with no load.
COST_ROUNDING = 1e-12
TRACKING_ROUNDING = 1e-15


def node_budget(decisions: int) -> int:
    """The nodes that each decision of a run may take.

    >>> node_budget(240) == node_budget(1440) > node_budget(525_600)
    True
    """
    return max(FEWEST_NODES, min(NODES_PER_DECISION, NODES_PER_RUN // decisions))


@kernel
def nodes_in(loops: int, length: int) -> int:
    """The nodes that take about as long as these loops over vectors."""
    return loops * (_LOOP_OVERHEAD + length) // _ENTRIES_PER_NODE


class Incumbent(NamedTuple):
    """The arrays of one element are numbers that kernels change."""

    combination: Integers
    error: Floats
    trial_error: Floats
    cost: Floats
    cutoff: Floats  # only what costs less than this is better by more than rounding
    nodes: Integers


def incumbent_for(loads: int, samples: int) -> Incumbent:
    errors, costs = np.zeros((2, samples)), np.zeros((2, 1))
    return Incumbent(
        np.zeros(loads, np.int64), errors[0], errors[1], costs[0], costs[1], np.zeros(1, np.int64)
    )


@kernel
def adopt(problem: HorizonProblem, combination: Integers, best: Incumbent) -> None:
    copy(combination, best.combination)
    write_error(problem, combination, best.error)
    cost = cost_of(problem, combination, best.error)
    unloaded = dot(problem.reference, problem.reference) * problem.terms.sample_min
    best.cost[0] = cost
    best.cutoff[0] = cost - COST_ROUNDING * abs(cost) - TRACKING_ROUNDING * unloaded
    charge(best, len(combination), len(best.error))


@kernel
def offer(problem: HorizonProblem, trial: Integers, best: Incumbent) -> None:
    """Price a combination on every sample, and adopt it if it is better."""
    copy(best.error, best.trial_error)
    changed = 0
    for load in range(len(trial)):
        if trial[load] != best.combination[load]:
            add_scaled(problem.curves[best.combination[load]], 1.0, best.trial_error)
            add_scaled(problem.curves[trial[load]], -1.0, best.trial_error)
            changed += 1
    charge(best, 4 + 2 * changed, len(best.error))
    if changed and cost_of(problem, trial, best.trial_error) < best.cutoff[0]:
        adopt(problem, trial, best)


@kernel
def charge(best: Incumbent, passes: int, length: int) -> None:
    """Count loops over vectors as the nodes that would take as long."""
    best.nodes[0] += nodes_in(passes, length)
