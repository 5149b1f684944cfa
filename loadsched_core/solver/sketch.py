"""A few linear measures of the error that stand in for its many samples, when bounding the cost.

There are three sorts, in this order:

- modes: coordinates in an orthonormal basis. Their squares add up to no more than the tracking cost.
- hinges: sums of the error, less a limit. Each costs its weight times its positive part.
- peaks: single samples, less the power limit. The largest positive one costs its weight.

Each is scaled so that a change of 1 takes a change of error whose tracking cost is at least 1.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from loadsched_core.arrays import Floats, Integers
from loadsched_core.compiler import kernel, vector_kernel
from loadsched_core.solver.incumbent import Incumbent, charge
from loadsched_core.solver.problem import Problem
from loadsched_core.solver.vectors import dot, fill

MODES = 24  # aimed at, over the whole horizon
SHORTFALL_SPANS = 24
PEAK_SPANS = 12
NEAR_LIMIT = 0.6  # share of the power limit from which a sample of the best error is watched
LANES = 8  # rows are padded to a multiple of this, for vector instructions


class Sketch(NamedTuple):
    """A combination's measures are `origin` plus the rows of `plans` that it takes."""

    basis: Floats  # modes x samples of one interval
    origin: Floats
    plans: Floats
    weight: Floats  # this and the rest describe the hinges and peaks
    start: Integers
    stop: Integers
    scale: Floats
    running_sum: Floats


class Layout(NamedTuple):
    """Where each sort of measure ends."""

    modes: int
    hinges: int
    peaks: int
    padded: int


def sketch_for(problem: Problem) -> Sketch:
    (plans, samples), terms = problem.curves.shape, problem.terms
    horizon = samples // terms.samples_per_interval
    basis = _polynomials(terms.samples_per_interval, max(2, MODES // horizon)) * math.sqrt(terms.sample_min)
    most = horizon * (len(basis) + 3) + SHORTFALL_SPANS + PEAK_SPANS + LANES
    return Sketch(
        basis=basis,
        origin=np.zeros(most),
        plans=np.zeros((plans, most)),
        weight=np.zeros(most),
        start=np.zeros(most, np.int64),
        stop=np.zeros(most, np.int64),
        scale=np.zeros(most),
        running_sum=np.zeros(samples + 1),
    )


def _polynomials(samples: int, count: int) -> Floats:
    """Orthonormal rows: level, slope, bend and so on. Transients are smooth, so a few hold nearly all."""
    powers = np.polynomial.legendre.legvander(np.linspace(-1, 1, samples), min(count, samples) - 1)
    return np.ascontiguousarray(np.linalg.qr(powers).Q.T)


@kernel
def draw(problem: Problem, best: Incumbent, sketch: Sketch) -> Layout:
    """Choose the measures that matter for beating the best combination, and take them of every plan."""
    modes = len(sketch.basis) * (len(problem.reference) // problem.terms.samples_per_interval)
    hinges = _add_shortfall_hinges(problem, sketch, _add_energy_hinges(problem, best, sketch, modes))
    peaks = _add_peaks(problem, best.error, sketch, hinges)
    layout = Layout(modes, hinges, peaks, -(-peaks // LANES) * LANES)
    fill(sketch.origin[:modes], 0.0)
    fill(sketch.origin[peaks:], 0.0)
    _add_measures(sketch, layout, problem.reference, 1.0, sketch.origin)
    for plan in range(problem.first[-1]):
        fill(sketch.plans[plan][: layout.padded], 0.0)
        _add_measures(sketch, layout, problem.curves[plan], -1.0, sketch.plans[plan])
    charge(best, problem.first[-1] * len(sketch.basis), len(problem.reference))
    return layout


@kernel
def _add_energy_hinges(problem: Problem, best: Incumbent, sketch: Sketch, count: int) -> int:
    """Those limits on stored energy that an error cheaper than the best combination could reach."""
    terms, margins = problem.terms, problem.margins
    affordable = max(0.0, best.cost[0] - _least_extra_cost(problem))
    for interval in range(terms.first_check, len(problem.reference) // terms.samples_per_interval):
        stop = (interval + 1) * terms.samples_per_interval
        reach = math.sqrt(affordable * stop * terms.sample_min)  # Cauchy–Schwarz
        for sign, limit, weight in (
            (1.0, margins.high, terms.high_weight),
            (-1.0, -margins.low, terms.low_weight),
            (-1.0, -margins.empty, terms.empty_weight),
        ):
            if weight > 0 and reach > limit:
                _define(sketch, count, (0, stop), terms.sample_min, sign, limit, weight)
                count += 1
    return count


@kernel
def _add_shortfall_hinges(problem: Problem, sketch: Sketch, count: int) -> int:
    """The shortfall of a span's mean error is at most the mean of its samples' shortfalls."""
    terms, samples = problem.terms, len(problem.reference)
    spans = min(SHORTFALL_SPANS, samples) if terms.shortfall_weight > 0 else 0
    for span in range(spans):
        start, stop = span * samples // spans, (span + 1) * samples // spans
        limit = terms.shortfall_allowance * (stop - start) * terms.sample_min
        _define(sketch, count + span, (start, stop), terms.sample_min, -1.0, limit, terms.shortfall_weight)
    return count + spans


@kernel
def _add_peaks(problem: Problem, error: Floats, sketch: Sketch, count: int) -> int:
    """In each span, the sample where the best error is largest, if that is near the power limit."""
    terms = problem.terms
    spans = min(PEAK_SPANS, len(error)) if terms.power_weight > 0 else 0
    limit, weight = terms.power_limit * terms.sample_min, terms.power_weight / terms.sample_min
    for span in range(spans):
        peak = span * len(error) // spans
        for sample in range(peak, (span + 1) * len(error) // spans):
            if abs(error[sample]) > abs(error[peak]):
                peak = sample
        if abs(error[peak]) > NEAR_LIMIT * terms.power_limit:
            sign = 1.0 if error[peak] > 0 else -1.0
            _define(sketch, count, (peak, peak + 1), terms.sample_min, sign, limit, weight)
            count += 1
    return count


@kernel
def _define(
    sketch: Sketch,
    index: int,
    span: tuple[int, int],
    sample_min: float,
    sign: float,
    limit: float,
    weight: float,
) -> None:
    """Make a measure of the cost `weight * pos(sign * (the error's energy in the span) - limit)`."""
    norm = math.sqrt((span[1] - span[0]) * sample_min)
    sketch.start[index], sketch.stop[index] = span
    sketch.scale[index] = sign * sample_min / norm
    sketch.origin[index] = -limit / norm
    sketch.weight[index] = weight * norm


@kernel
def _least_extra_cost(problem: Problem) -> float:
    result = 0.0
    for load in range(len(problem.first) - 1):
        least = math.inf
        for plan in range(problem.first[load], problem.first[load + 1]):
            least = min(least, problem.extra_cost[plan])
        result += least
    return result


@vector_kernel
def _add_measures(sketch: Sketch, layout: Layout, curve: Floats, sign: float, measures: Floats) -> None:
    per_interval, width = sketch.basis.shape
    for interval in range(len(curve) // width):
        part = curve[interval * width : (interval + 1) * width]
        for mode in range(per_interval):
            measures[interval * per_interval + mode] += sign * dot(sketch.basis[mode], part)
    if layout.peaks == layout.modes:
        return
    running = 0.0
    for sample in range(len(curve)):
        running += curve[sample]
        sketch.running_sum[sample + 1] = running
    for index in range(layout.modes, layout.peaks):
        in_span = sketch.running_sum[sketch.stop[index]] - sketch.running_sum[sketch.start[index]]
        measures[index] += sign * sketch.scale[index] * in_span
