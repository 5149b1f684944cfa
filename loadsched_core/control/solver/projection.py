"""A few linear measures of the error that stand in for its many samples, when bounding the cost.

There are three sorts, in this order:

- modes: coordinates in an orthonormal basis. Their squares add up to no more than the tracking cost.
- hinges: sums of the error, less a limit. Each costs its weight times its positive part.
- peaks: a sample, or half the swing between two. None is larger than the largest error.

Leaving a measure out only weakens a bound, so they are picked by what is likely to matter.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from loadsched_core.arrays import Floats, Integers
from loadsched_core.compiler import kernel, vector_kernel
from loadsched_core.control.solver.incumbent import Incumbent, charge
from loadsched_core.control.solver.problem import CostWeights, HorizonProblem
from loadsched_core.control.solver.vectors import dot, fill, largest_at, total

MODES = 24  # aimed at, over the whole horizon
FEWEST_MODES_PER_INTERVAL = 2
SHORTFALL_SPANS = 24
FEWEST_PEAK_SPANS = 12
NEAR_LIMIT = 0.6  # share of the power limit from which peaks are measured


class Projection(NamedTuple):
    """A combination's measures are `origin` plus the rows of `plans` that it takes."""

    basis: Floats  # modes x samples of one interval
    origin: Floats
    plans: Floats
    weight: Floats  # of each hinge
    samples: Integers  # a hinge's start and stop, or a peak's two samples
    scale: Floats  # of a hinge's sum, or the sign of a peak's second sample


class Layout(NamedTuple):
    """Where each sort of measure ends."""

    modes: int
    hinges: int
    peaks: int


def projection_for(problem: HorizonProblem) -> Projection:
    (plans, samples), terms = problem.curves.shape, problem.terms
    horizon = samples // terms.samples_per_interval
    basis = _polynomials(terms.samples_per_interval, max(FEWEST_MODES_PER_INTERVAL, MODES // horizon))
    most = horizon * len(basis) + (3 * horizon + SHORTFALL_SPANS) + (max(FEWEST_PEAK_SPANS, horizon) + 2)
    return Projection(
        basis=basis * math.sqrt(terms.sample_min),
        origin=np.zeros(most),
        plans=np.zeros((plans, most)),
        weight=np.zeros(most),
        samples=np.zeros((most, 2), np.int64),
        scale=np.zeros(most),
    )


def _polynomials(samples: int, count: int) -> Floats:
    """Orthonormal rows: level, slope, bend and so on. Transients are smooth, so a few hold nearly all."""
    powers = np.polynomial.legendre.legvander(np.linspace(-1, 1, samples), min(count, samples) - 1)
    return np.ascontiguousarray(np.linalg.qr(powers).Q.T, np.float64)


@kernel
def project(problem: HorizonProblem, best: Incumbent, projection: Projection) -> Layout:
    """Choose the measures that matter for beating the best combination, and take them of every plan."""
    fill(projection.origin, 0.0)
    modes = len(projection.basis) * (len(problem.reference) // problem.terms.samples_per_interval)
    hinges = _add_shortfall_hinges(
        problem, projection, _add_energy_hinges(problem, best.cost[0], projection, modes)
    )
    layout = Layout(modes, hinges, _add_peaks(problem.terms, best.error, projection, hinges))
    _add_measures(projection, layout, problem.reference, 1.0, projection.origin)
    for plan in range(problem.first[-1]):
        fill(projection.plans[plan][: layout.peaks], 0.0)
        _add_measures(projection, layout, problem.curves[plan], -1.0, projection.plans[plan])
    charge(best, problem.first[-1] * hinges, problem.terms.samples_per_interval)
    return layout


@kernel
def _add_energy_hinges(problem: HorizonProblem, cost: float, projection: Projection, count: int) -> int:
    """Those limits on stored energy that an error which costs less than `cost` could reach."""
    terms, margins = problem.terms, problem.margins
    affordable = max(0.0, cost - _least_extra_cost(problem))
    for interval in range(terms.first_check, len(problem.reference) // terms.samples_per_interval):
        stop = (interval + 1) * terms.samples_per_interval
        reach = math.sqrt(affordable * stop * terms.sample_min)  # Cauchy–Schwarz
        for sign, limit, weight in (
            (1.0, margins.high, terms.high_weight),
            (-1.0, -margins.low, terms.low_weight),
            (-1.0, -margins.empty, terms.empty_weight),
        ):
            if weight > 0 and reach > limit:
                _define_hinge(projection, count, (0, stop), sign * terms.sample_min, limit, weight)
                count += 1
    return count


@kernel
def _add_shortfall_hinges(problem: HorizonProblem, projection: Projection, count: int) -> int:
    """The shortfall of a span's mean error is at most the mean of its samples' shortfalls."""
    terms, samples = problem.terms, len(problem.reference)
    spans = min(SHORTFALL_SPANS, samples) if terms.shortfall_weight > 0 else 0
    for span in range(spans):
        start, stop = span * samples // spans, (span + 1) * samples // spans
        _define_hinge(projection, count + span, (start, stop), -terms.sample_min, 0.0, terms.shortfall_weight)
    return count + spans


@kernel
def _define_hinge(
    projection: Projection, index: int, span: tuple[int, int], per_sample: float, limit: float, weight: float
) -> None:
    """Measure the cost `weight * pos(per_sample * Σ error - limit)`, on the same scale as the modes."""
    norm = math.sqrt((span[1] - span[0]) * abs(per_sample))
    projection.samples[index, 0], projection.samples[index, 1] = span
    projection.scale[index] = per_sample / norm
    projection.origin[index] = -limit / norm
    projection.weight[index] = weight * norm


@kernel
def _add_peaks(terms: CostWeights, error: Floats, projection: Projection, count: int) -> int:
    """Where the best error is largest in each span, and its steepest rise and fall.

    The swings bind where the loads cannot follow the reference both down and up again.
    """
    if terms.power_weight == 0 or abs(error[largest_at(error)]) < NEAR_LIMIT * terms.power_limit:
        return count
    spans = min(max(FEWEST_PEAK_SPANS, len(error) // terms.samples_per_interval), len(error))
    for span in range(spans):
        start, stop = span * len(error) // spans, (span + 1) * len(error) // spans
        peak = start + largest_at(error[start:stop])
        projection.samples[count, 0], projection.samples[count, 1], projection.scale[count] = peak, peak, 1.0
        count += 1
    for sign in (1.0, -1.0):
        projection.samples[count, 0], projection.samples[count, 1] = _largest_rise(error, sign)
        projection.scale[count] = -1.0
        count += 1
    return count


@kernel
def _largest_rise(error: Floats, sign: float) -> tuple[int, int]:
    """The samples from and to which `sign * error` rises most."""
    lowest = start = stop = 0
    for sample in range(len(error)):
        if sign * error[sample] < sign * error[lowest]:
            lowest = sample
        if sign * (error[sample] - error[lowest]) > sign * (error[stop] - error[start]):
            start, stop = lowest, sample
    return start, stop


@kernel
def _least_extra_cost(problem: HorizonProblem) -> float:
    result = 0.0
    for load in range(len(problem.first) - 1):
        least = math.inf
        for plan in range(problem.first[load], problem.first[load + 1]):
            least = min(least, problem.extra_cost[plan])
        result += least
    return result


@vector_kernel
def _add_measures(
    projection: Projection, layout: Layout, curve: Floats, sign: float, measures: Floats
) -> None:
    per_interval, width = projection.basis.shape
    for interval in range(len(curve) // width):
        part = curve[interval * width : (interval + 1) * width]
        for mode in range(per_interval):
            measures[interval * per_interval + mode] += sign * dot(projection.basis[mode], part)
    summed, summed_to = 0.0, 0
    for hinge in range(layout.modes, layout.hinges):
        start, stop = projection.samples[hinge, 0], projection.samples[hinge, 1]
        if hinge == layout.modes or start != projection.samples[hinge - 1, 0] or stop < summed_to:
            summed, summed_to = 0.0, start  # otherwise it extends the span before
        summed, summed_to = summed + total(curve[summed_to:stop]), stop
        measures[hinge] += sign * projection.scale[hinge] * summed
    for peak in range(layout.hinges, layout.peaks):
        first, second = curve[projection.samples[peak, 0]], curve[projection.samples[peak, 1]]
        measures[peak] += sign * (first + projection.scale[peak] * second) / 2
