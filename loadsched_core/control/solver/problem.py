"""One decision as the search sees it, and what a combination of plans costs.

With `e` the reference less the chosen curves, `E_j` its sum up to check `j`, and `pos(z) = max(z, 0)`:

    cost = Σ e² dt  +  w_power pos(max |e| - limit)  +  w_shortfall Σ pos(-e) dt  +  Σ extra_cost
         + Σ_j w_empty pos(empty - E_j) + w_low pos(low - E_j) + w_high pos(E_j - high)

Power is in PU and energy in PU·minutes. Nothing here knows how the plans came about.
"""

from __future__ import annotations

from typing import NamedTuple

from loadsched_core.arrays import Floats, Integers
from loadsched_core.compiler import entry_point, kernel, vector_kernel
from loadsched_core.control.solver.vectors import add_scaled, copy, dot, total


class CostWeights(NamedTuple):
    """How the error `e`, the reference minus the loads, is priced. A weight of 0 turns a term off."""

    sample_min: float  # tracking is Σ e² * sample_min
    samples_per_interval: int
    power_limit: float
    power_weight: float  # per PU by which the largest |e| passes the limit
    first_check: int  # stored energy is checked at the end of this interval and of each later one
    empty_weight: float  # these three: per PU·minute outside, at each check
    low_weight: float
    high_weight: float
    shortfall_weight: float  # per PU·minute of negative e


class Margins(NamedTuple):
    """The sums of `e` at which the battery is empty, at its reserve and at its charge limit."""

    empty: float
    low: float
    high: float


class HorizonProblem(NamedTuple):
    """Load `i` takes one of the rows `first[i]` to `first[i + 1] - 1`. A combination lists those rows."""

    reference: Floats  # the power to track at each sample
    curves: Floats  # plans x samples
    extra_cost: Floats  # for each plan
    first: Integers
    terms: CostWeights
    margins: Margins


class CostTerms(NamedTuple):
    """The parts of a combination's cost, which is their sum."""

    tracking: float
    power: float
    empty: float
    low: float
    high: float
    shortfall: float
    plans: float  # the chosen plans' extra costs, such as those of starts


@kernel
def write_error(problem: HorizonProblem, combination: Integers, error: Floats) -> None:
    copy(problem.reference, error)
    for load in range(len(combination)):
        add_scaled(problem.curves[combination[load]], -1.0, error)


@entry_point
def cost_terms(problem: HorizonProblem, combination: Integers, error: Floats) -> CostTerms:
    """The cost of a combination whose error is known."""
    terms = problem.terms
    empty, low, high = _energy_outside(terms, problem.margins, error)
    shortfall = _negative_sum(error) if terms.shortfall_weight else 0.0
    plans = 0.0
    for load in range(len(combination)):
        plans += problem.extra_cost[combination[load]]
    return CostTerms(
        dot(error, error) * terms.sample_min,
        terms.power_weight * _peak_beyond(error, terms.power_limit),
        terms.empty_weight * empty,
        terms.low_weight * low,
        terms.high_weight * high,
        terms.shortfall_weight * shortfall * terms.sample_min,
        plans,
    )


@kernel
def cost_of(problem: HorizonProblem, combination: Integers, error: Floats) -> float:
    tracking, power, empty, low, high, shortfall, plans = cost_terms(problem, combination, error)
    return tracking + power + empty + low + high + shortfall + plans


@kernel
def _energy_outside(terms: CostWeights, margins: Margins, error: Floats) -> tuple[float, float, float]:
    width = terms.samples_per_interval
    energy = empty = low = high = 0.0
    for interval in range(len(error) // width):
        energy += total(error[interval * width : (interval + 1) * width]) * terms.sample_min
        if interval >= terms.first_check:
            empty += max(0.0, margins.empty - energy)
            low += max(0.0, margins.low - energy)
            high += max(0.0, energy - margins.high)
    return empty, low, high


@vector_kernel
def _peak_beyond(error: Floats, limit: float) -> float:
    # Counting vectorises and a running maximum does not, and most combinations keep the limit.
    beyond = 0
    for sample in range(len(error)):
        beyond += abs(error[sample]) > limit
    peak = limit
    for sample in range(len(error) if beyond else 0):
        peak = max(peak, abs(error[sample]))
    return peak - limit


@vector_kernel
def _negative_sum(error: Floats) -> float:
    result = 0.0
    for sample in range(len(error)):
        result += max(0.0, -error[sample])
    return result
