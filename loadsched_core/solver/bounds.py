"""A lower bound on the cost of every combination that a set of plans for each load can make.

The cost is split into its tangent at the relaxation's solution, which is a price for each plan, and
what lies above that tangent, which grows as the measures leave the solution's. A *floor* holds the
least value that each of these can take: every measure, then every measure negated, then the price.
Floors add over loads, so narrowing one load's set is a single vector addition.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from loadsched_core.arrays import Flags, Floats
from loadsched_core.compiler import inline_kernel, kernel, vector_kernel
from loadsched_core.solver.incumbent import Incumbent, charge
from loadsched_core.solver.problem import Problem
from loadsched_core.solver.relaxation import Blend
from loadsched_core.solver.sketch import Layout, Sketch
from loadsched_core.solver.vectors import add_scaled, copy, dot, fill


class Rates(NamedTuple):
    """What the positive part of each entry of a floor costs."""

    squared: Floats
    linear: Floats
    peak: Floats  # one element: for the largest of the peaks


class Floors(NamedTuple):
    own: Floats  # of each plan alone
    onward: Floats  # of each plan together with its load's later ones
    root: Floats  # of all that is allowed
    scratch: Floats
    centre: Floats  # the relaxation's error, at every sample
    rates: Rates


def floors_for(sketch: Sketch, samples: int) -> Floors:
    plans, width = len(sketch.plans), 2 * len(sketch.origin) + 1
    rates = Rates(np.zeros(width), np.zeros(width), np.zeros(1))
    rows = np.zeros((plans, width)), np.zeros((plans, width)), np.zeros(width), np.zeros(width)
    return Floors(*rows, np.zeros(samples), rates)


@inline_kernel
def narrowed_bound(floor: Floats, step: Floats, rates: Rates, layout: Layout, narrowed: Floats) -> float:
    """Write `floor + step` to `narrowed`, and return the least cost that it permits."""
    price = 2 * layout.padded
    bound = narrowed[price] = floor[price] + step[price]
    for index in range(price):
        least = narrowed[index] = floor[index] + step[index]
        bound += max(least, 0.0) * (rates.squared[index] * least + rates.linear[index])
    peak = 0.0
    for index in range(layout.hinges, layout.peaks):
        peak = max(peak, narrowed[index])
    return bound + rates.peak[0] * peak


@kernel
def lay_floors(
    problem: Problem,
    sketch: Sketch,
    layout: Layout,
    allowed: Flags,
    blend: Blend,
    best: Incumbent,
    floors: Floors,
) -> float:
    """Centre the bounds on the blend. Returns the bound on all that is allowed."""
    side, price = layout.padded, 2 * layout.padded
    pull = 2 * problem.terms.sample_min
    _write_centre(problem, blend, floors.centre)
    _write_rates(sketch, layout, blend, floors.rates)
    multiplier, root = blend.multiplier[: layout.hinges], floors.root[: price + 1]
    _mirror(sketch.origin, side, root)
    for mode in range(layout.modes):
        root[mode] -= blend.measures[mode]
        root[side + mode] += blend.measures[mode]
    tangent = dot(floors.centre, problem.reference) - dot(floors.centre, floors.centre) / 2
    root[price] = pull * tangent + dot(multiplier, sketch.origin)
    for load in range(len(problem.first) - 1):
        later = -1
        for plan in range(problem.first[load + 1] - 1, problem.first[load] - 1, -1):
            if allowed[plan]:
                own = floors.own[plan]
                _mirror(sketch.plans[plan], side, own)
                own[price] = problem.extra_cost[plan] + dot(multiplier, sketch.plans[plan])
                own[price] -= pull * dot(floors.centre, problem.curves[plan])
                _write_least(
                    own, floors.onward[later] if later >= 0 else own, floors.onward[plan][: price + 1]
                )
                charge(best, 2, len(floors.centre))
                later = plan
        add_scaled(floors.onward[later], 1.0, root)
    fill(floors.scratch, 0.0)
    return narrowed_bound(root, floors.scratch, floors.rates, layout, floors.scratch)


@kernel
def rule_out(problem: Problem, layout: Layout, floors: Floors, cutoff: float, allowed: Flags) -> float:
    """Disallow the plans that are in no combination below `cutoff`. Returns a bound on what remains."""
    others = floors.scratch[: 2 * layout.padded + 1]
    bound = -math.inf
    for load in range(len(problem.first) - 1):
        least = math.inf
        for plan in range(problem.first[load], problem.first[load + 1]):
            if not allowed[plan]:
                continue
            if least == math.inf:
                copy(floors.root, others)
                add_scaled(floors.onward[plan], -1.0, others)
            with_plan = narrowed_bound(others, floors.own[plan], floors.rates, layout, floors.onward[plan])
            allowed[plan] = with_plan < cutoff
            least = min(least, with_plan)
        bound = max(bound, least)
    return bound


@kernel
def _write_centre(problem: Problem, blend: Blend, centre: Floats) -> None:
    copy(problem.reference, centre)
    for plan in range(problem.first[-1]):
        if blend.share[plan] > 0:
            add_scaled(problem.curves[plan], -blend.share[plan], centre)


@kernel
def _write_rates(sketch: Sketch, layout: Layout, blend: Blend, rates: Rates) -> None:
    """Above its tangent, a hinge rises by weight less multiplier one way, and by multiplier the other."""
    side = layout.padded
    for index in range(side):
        is_hinge = layout.modes <= index < layout.hinges
        rates.squared[index] = rates.squared[side + index] = 1.0 if index < layout.modes else 0.0
        rates.linear[index] = sketch.weight[index] - blend.multiplier[index] if is_hinge else 0.0
        rates.linear[side + index] = blend.multiplier[index] if is_hinge else 0.0
    rates.peak[0] = sketch.weight[layout.hinges] if layout.peaks > layout.hinges else 0.0


@vector_kernel
def _mirror(measures: Floats, side: int, floor: Floats) -> None:
    negated = floor[side:]
    for index in range(side):
        floor[index], negated[index] = measures[index], -measures[index]


@vector_kernel
def _write_least(left: Floats, right: Floats, least: Floats) -> None:
    for index in range(len(least)):
        least[index] = min(left[index], right[index])
