"""The convex relaxation, in which a load may blend its plans, solved roughly.

Its solution only says where to centre the bounds. They hold around any centre, so stopping early
costs speed and never correctness.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from loadsched_core.arrays import Flags, Floats, Integers
from loadsched_core.compiler import inline_kernel, kernel
from loadsched_core.control.solver.incumbent import Incumbent, charge
from loadsched_core.control.solver.problem import HorizonProblem
from loadsched_core.control.solver.projection import Layout, Projection
from loadsched_core.control.solver.vectors import add_scaled, copy, dot, fill

STIFFNESS = 1.0  # of the quadratic that rounds off each hinge's corner
CLOSE_ENOUGH = 0.001  # share of the best tracking cost that further sweeps could still gain


class Relaxation(NamedTuple):
    share: Floats  # of each plan; a load's shares add up to 1
    free: Flags  # whether each load has a choice
    measures: Floats
    gradient: Floats  # of the cost, by each measure
    multiplier: Floats  # each hinge's price, from 0 to its weight


def relaxation_for(projection: Projection) -> Relaxation:
    plans, measures = projection.plans.shape
    return Relaxation(
        np.zeros(plans), np.zeros(plans, np.bool_), np.zeros(measures), np.zeros(measures), np.zeros(measures)
    )


@kernel
def relax(
    problem: HorizonProblem,
    projection: Projection,
    layout: Layout,
    allowed: Flags,
    sweeps: int,
    nodes: int,
    best: Incumbent,
    relaxation: Relaxation,
) -> None:
    """Start from the best combination and improve one load at a time, by the method of multipliers."""
    _start_from(problem, projection, layout, allowed, best.combination, relaxation)
    node_limit = best.nodes[0] + nodes
    enough = CLOSE_ENOUGH * dot(best.error, best.error) * problem.terms.sample_min
    for _ in range(sweeps):
        _update_gradient(projection, layout, relaxation)
        gain = 0.0
        for load in range(len(best.combination)):
            if relaxation.free[load]:
                gain += _shift_share(problem, projection, layout, allowed, load, best, relaxation)
        for hinge in range(layout.modes, layout.hinges):
            gain += abs(
                (relaxation.gradient[hinge] - relaxation.multiplier[hinge]) * relaxation.measures[hinge]
            )
            relaxation.multiplier[hinge] = relaxation.gradient[hinge]
        if gain <= enough or best.nodes[0] > node_limit:
            break


@kernel
def _start_from(
    problem: HorizonProblem,
    projection: Projection,
    layout: Layout,
    allowed: Flags,
    combination: Integers,
    relaxation: Relaxation,
) -> None:
    """Give each load's whole share to its plan in the combination, or to another if that is ruled out."""
    measures = relaxation.measures[: layout.hinges]
    copy(projection.origin, measures)
    fill(relaxation.share, 0.0)
    fill(relaxation.multiplier, 0.0)
    for load in range(len(combination)):
        start, choices = combination[load], 0
        for plan in range(problem.first[load], problem.first[load + 1]):
            choices += allowed[plan]
            if not allowed[start]:
                start = plan
        relaxation.share[start], relaxation.free[load] = 1.0, choices > 1
        add_scaled(projection.plans[start], 1.0, measures)


@inline_kernel
def _shift_share(
    problem: HorizonProblem,
    projection: Projection,
    layout: Layout,
    allowed: Flags,
    load: int,
    best: Incumbent,
    relaxation: Relaxation,
) -> float:
    """Move share from a load's dearest plan in use to its cheapest. Returns the first-order gain on offer."""
    gradient = relaxation.gradient[: layout.hinges]
    cheapest = dearest = priced = 0
    lowest, highest, mean = math.inf, -math.inf, 0.0
    for plan in range(problem.first[load], problem.first[load + 1]):
        if allowed[plan]:
            price = problem.extra_cost[plan] + dot(gradient, projection.plans[plan])
            mean += relaxation.share[plan] * price
            priced += 1
            if price < lowest:
                cheapest, lowest = plan, price
            if price > highest and relaxation.share[plan] > 0:
                dearest, highest = plan, price
    charge(best, priced + 4, layout.hinges)
    if highest <= lowest:
        return 0.0
    to, away = projection.plans[cheapest], projection.plans[dearest]
    curvature = 0.0
    for index in range(layout.hinges):
        change = to[index] - away[index]
        curvature += (2.0 if index < layout.modes else STIFFNESS) * change * change
    moved = relaxation.share[dearest]
    if moved * curvature > highest - lowest:
        moved = (highest - lowest) / curvature
    relaxation.share[dearest] -= moved
    relaxation.share[cheapest] += moved
    for index in range(layout.hinges):
        relaxation.measures[index] += moved * (to[index] - away[index])
    _update_gradient(projection, layout, relaxation)
    return mean - lowest


@inline_kernel
def _update_gradient(projection: Projection, layout: Layout, relaxation: Relaxation) -> None:
    for mode in range(layout.modes):
        relaxation.gradient[mode] = 2 * relaxation.measures[mode]
    for hinge in range(layout.modes, layout.hinges):
        slope = relaxation.multiplier[hinge] + STIFFNESS * relaxation.measures[hinge]
        relaxation.gradient[hinge] = min(max(slope, 0.0), projection.weight[hinge])
