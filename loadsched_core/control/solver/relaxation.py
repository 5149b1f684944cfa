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
from loadsched_core.control.solver.problem import Problem
from loadsched_core.control.solver.sketch import Layout, Sketch
from loadsched_core.control.solver.vectors import add_scaled, copy, dot, fill

STIFFNESS = 1.0  # of the quadratic that rounds off each hinge's corner
CLOSE_ENOUGH = 0.001  # share of the best tracking cost that further sweeps could still gain


class Blend(NamedTuple):
    share: Floats  # of each plan; a load's shares add up to 1
    free: Flags  # whether each load has a choice
    measures: Floats
    gradient: Floats  # of the cost, by each measure
    multiplier: Floats  # each hinge's price, from 0 to its weight


def blend_for(sketch: Sketch) -> Blend:
    plans, measures = sketch.plans.shape
    return Blend(
        np.zeros(plans), np.zeros(plans, np.bool_), np.zeros(measures), np.zeros(measures), np.zeros(measures)
    )


@kernel
def relax(
    problem: Problem,
    sketch: Sketch,
    layout: Layout,
    allowed: Flags,
    sweeps: int,
    nodes: int,
    best: Incumbent,
    blend: Blend,
) -> None:
    """Start from the best combination and improve one load at a time, by the method of multipliers."""
    _start_from(problem, sketch, layout, allowed, best.combination, blend)
    node_limit = best.nodes[0] + nodes
    enough = CLOSE_ENOUGH * dot(best.error, best.error) * problem.terms.sample_min
    for _ in range(sweeps):
        _update_gradient(sketch, layout, blend)
        gain = 0.0
        for load in range(len(best.combination)):
            if blend.free[load]:
                gain += _shift_share(problem, sketch, layout, allowed, load, best, blend)
        for hinge in range(layout.modes, layout.hinges):
            gain += abs((blend.gradient[hinge] - blend.multiplier[hinge]) * blend.measures[hinge])
            blend.multiplier[hinge] = blend.gradient[hinge]
        if gain <= enough or best.nodes[0] > node_limit:
            break


@kernel
def _start_from(
    problem: Problem, sketch: Sketch, layout: Layout, allowed: Flags, combination: Integers, blend: Blend
) -> None:
    """Give each load's whole share to its plan in the combination, or to another if that is ruled out."""
    measures = blend.measures[: layout.hinges]
    copy(sketch.origin, measures)
    fill(blend.share, 0.0)
    fill(blend.multiplier, 0.0)
    for load in range(len(combination)):
        start, choices = combination[load], 0
        for plan in range(problem.first[load], problem.first[load + 1]):
            choices += allowed[plan]
            if not allowed[start]:
                start = plan
        blend.share[start], blend.free[load] = 1.0, choices > 1
        add_scaled(sketch.plans[start], 1.0, measures)


@inline_kernel
def _shift_share(
    problem: Problem, sketch: Sketch, layout: Layout, allowed: Flags, load: int, best: Incumbent, blend: Blend
) -> float:
    """Move share from a load's dearest plan in use to its cheapest. Returns the first-order gain on offer."""
    gradient = blend.gradient[: layout.hinges]
    cheapest = dearest = priced = 0
    lowest, highest, mean = math.inf, -math.inf, 0.0
    for plan in range(problem.first[load], problem.first[load + 1]):
        if allowed[plan]:
            price = problem.extra_cost[plan] + dot(gradient, sketch.plans[plan])
            mean += blend.share[plan] * price
            priced += 1
            if price < lowest:
                cheapest, lowest = plan, price
            if price > highest and blend.share[plan] > 0:
                dearest, highest = plan, price
    charge(best, priced + 4, layout.hinges)
    if highest <= lowest:
        return 0.0
    to, away = sketch.plans[cheapest], sketch.plans[dearest]
    curvature = 0.0
    for index in range(layout.hinges):
        change = to[index] - away[index]
        curvature += (2.0 if index < layout.modes else STIFFNESS) * change * change
    moved = blend.share[dearest]
    if moved * curvature > highest - lowest:
        moved = (highest - lowest) / curvature
    blend.share[dearest] -= moved
    blend.share[cheapest] += moved
    for index in range(layout.hinges):
        blend.measures[index] += moved * (to[index] - away[index])
    _update_gradient(sketch, layout, blend)
    return mean - lowest


@inline_kernel
def _update_gradient(sketch: Sketch, layout: Layout, blend: Blend) -> None:
    for mode in range(layout.modes):
        blend.gradient[mode] = 2 * blend.measures[mode]
    for hinge in range(layout.modes, layout.hinges):
        slope = blend.multiplier[hinge] + STIFFNESS * blend.measures[hinge]
        blend.gradient[hinge] = min(max(slope, 0.0), sketch.weight[hinge])
