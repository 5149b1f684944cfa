"""Lower bounds on the cost of every combination that a set of plans for each load can make.

A *row* of minima holds the least value that each of several sums over the loads can take: each measure and
its negative, then two prices. Rows add over loads, so narrowing a load's set is one vector addition.

A row gives two bounds, and the higher counts. The plain one prices each measure where it is cheapest.
The centred one splits the cost into its tangent at the relaxation's solution, which is a price for each
plan, and what lies above that tangent, which grows as the measures leave the solution's.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from loadsched_core.arrays import Flags, Floats
from loadsched_core.compiler import inline_kernel, kernel, vector_kernel
from loadsched_core.control.solver.incumbent import Incumbent, charge
from loadsched_core.control.solver.problem import HorizonProblem
from loadsched_core.control.solver.projection import Layout, Projection
from loadsched_core.control.solver.relaxation import Relaxation
from loadsched_core.control.solver.vectors import add_scaled, copy, dot, fill

PLAIN, CENTRED = 0, 1


class Minima(NamedTuple):
    own: Floats  # of each plan alone
    onward: Floats  # of each plan together with its load's later ones
    root: Floats  # of all that is allowed
    others: Floats  # of all loads but one
    scratch: Floats
    centre: Floats  # the relaxation's error, at every sample
    # For each bound and entry of a row: the value from which a mode costs, the slope of a hinge, or
    # the slope and then the limit of a peak.
    rates: Floats


def minima_for(projection: Projection, samples: int) -> Minima:
    plans, width = len(projection.plans), 2 * len(projection.origin) + 2
    own, onward = np.zeros((2, plans, width))
    root, others, scratch = np.zeros((3, width))
    return Minima(own, onward, root, others, scratch, np.zeros(samples), np.zeros((2, width)))


@inline_kernel
def minima_length(layout: Layout) -> int:
    return 2 * layout.peaks + 2


@inline_kernel
def narrowed_bound(row: Floats, step: Floats, rates: Floats, layout: Layout, narrowed: Floats) -> float:
    """Write `row + step` to `narrowed`, and return the least cost that it permits."""
    hinges, peaks, prices = 2 * layout.modes, 2 * layout.hinges, 2 * layout.peaks
    plain = narrowed[prices + PLAIN] = row[prices + PLAIN] + step[prices + PLAIN]
    centred = narrowed[prices + CENTRED] = row[prices + CENTRED] + step[prices + CENTRED]
    for entry in range(hinges):
        least = narrowed[entry] = row[entry] + step[entry]
        from_zero, from_centre = max(least, 0.0), max(least - rates[CENTRED, entry], 0.0)
        plain += from_zero * from_zero
        centred += from_centre * from_centre
    for entry in unsigned_range(hinges, peaks):
        least = narrowed[entry] = row[entry] + step[entry]
        plain += rates[PLAIN, entry] * max(least, 0.0)
        centred += rates[CENTRED, entry] * max(least, 0.0)
    if peaks == prices:
        return max(plain, centred)
    peak = limit = rates[PLAIN, peaks + 1]
    for entry in unsigned_range(peaks, prices):
        least = narrowed[entry] = row[entry] + step[entry]
        peak = max(peak, least)
    return max(plain, centred) + rates[PLAIN, peaks] * (peak - limit)


@inline_kernel
def unsigned_range(start: int, stop: int) -> range:
    """Indices that cannot be negative need no check for that, which lets their loop vectorise."""
    return range(np.uint64(start), np.uint64(stop))


@kernel
def bound_of(row: Floats, layout: Layout, minima: Minima) -> float:
    fill(minima.scratch[: minima_length(layout)], 0.0)
    return narrowed_bound(row, minima.scratch, minima.rates, layout, minima.scratch)


@kernel
def write_minima(
    problem: HorizonProblem,
    projection: Projection,
    layout: Layout,
    allowed: Flags,
    relaxation: Relaxation,
    best: Incumbent,
    minima: Minima,
) -> None:
    """Centre the bounds on the relaxation, and work out the minima of the allowed plans."""
    _write_centre(problem, relaxation, minima.centre)
    _write_rates(problem, projection, layout, relaxation, minima.rates)
    centre, multiplier, pull = (
        minima.centre,
        relaxation.multiplier[: layout.hinges],
        2 * problem.terms.sample_min,
    )
    root = minima.root[: minima_length(layout)]
    tangent = pull * (dot(centre, problem.reference) - dot(centre, centre) / 2) + dot(
        multiplier, projection.origin
    )
    _write_row(projection.origin, 0.0, tangent, root)
    for load in range(len(problem.first) - 1):
        later = minima.scratch[: len(root)]
        fill(later, math.inf)
        for plan in range(problem.first[load + 1] - 1, problem.first[load] - 1, -1):
            if allowed[plan]:
                own, onward = minima.own[plan][: len(root)], minima.onward[plan][: len(root)]
                tangent = dot(multiplier, projection.plans[plan]) - pull * dot(centre, problem.curves[plan])
                _write_row(projection.plans[plan], problem.extra_cost[plan], tangent, own)
                _write_least(own, later, onward)
                charge(best, 1, len(centre) + 4 * len(root))
                later = onward
        add_scaled(later, 1.0, root)


@kernel
def rule_out(problem: HorizonProblem, layout: Layout, minima: Minima, cutoff: float, allowed: Flags) -> float:
    """Disallow the plans that are in no combination below `cutoff`. Returns a bound on the rest."""
    others = minima.others[: minima_length(layout)]
    bound = -math.inf
    for load in range(len(problem.first) - 1):
        least = math.inf
        for plan in range(problem.first[load], problem.first[load + 1]):
            if not allowed[plan]:
                continue
            if least == math.inf:  # the load's first plan, whose onward row is the whole load's
                copy(minima.root, others)
                add_scaled(minima.onward[plan], -1.0, others)
            with_plan = narrowed_bound(others, minima.own[plan], minima.rates, layout, minima.scratch)
            allowed[plan] = with_plan < cutoff
            least = min(least, with_plan) if allowed[plan] else min(least, cutoff)
        bound = max(bound, least)
    return bound


@kernel
def _write_centre(problem: HorizonProblem, relaxation: Relaxation, centre: Floats) -> None:
    copy(problem.reference, centre)
    for plan in range(problem.first[-1]):
        if relaxation.share[plan] > 0:
            add_scaled(problem.curves[plan], -relaxation.share[plan], centre)


@kernel
def _write_rates(
    problem: HorizonProblem, projection: Projection, layout: Layout, relaxation: Relaxation, rates: Floats
) -> None:
    for mode in range(layout.modes):
        rates[CENTRED, 2 * mode], rates[CENTRED, 2 * mode + 1] = (
            relaxation.measures[mode],
            -relaxation.measures[mode],
        )
    for hinge in range(layout.modes, layout.hinges):
        weight, multiplier = projection.weight[hinge], relaxation.multiplier[hinge]
        rates[PLAIN, 2 * hinge], rates[PLAIN, 2 * hinge + 1] = weight, 0.0
        rates[CENTRED, 2 * hinge], rates[CENTRED, 2 * hinge + 1] = weight - multiplier, multiplier
    rates[PLAIN, 2 * layout.hinges] = problem.terms.power_weight
    rates[PLAIN, 2 * layout.hinges + 1] = problem.terms.power_limit


@vector_kernel
def _write_row(measures: Floats, extra_cost: float, tangent: float, row: Floats) -> None:
    for index in range(len(row) // 2 - 1):
        row[2 * index], row[2 * index + 1] = measures[index], -measures[index]
    row[-2 + PLAIN], row[-2 + CENTRED] = extra_cost, extra_cost + tangent


@vector_kernel
def _write_least(left: Floats, right: Floats, least: Floats) -> None:
    for index in range(len(least)):
        least[index] = min(left[index], right[index])
