"""The paper's own method: price every combination. A NumPy reference that shares no code with the search."""

from __future__ import annotations

import itertools
from typing import TYPE_CHECKING

import numpy as np

from loadsched_core.arrays import Floats, Integers

if TYPE_CHECKING:
    from loadsched_core.control.solver.problem import HorizonProblem

BATCH = 512  # combinations priced at once


def costs_of(problem: HorizonProblem, combinations: Integers) -> Floats:
    """The cost of each row of `combinations`."""
    terms, margins = problem.terms, problem.margins
    error = problem.reference - sum(problem.curves[plans] for plans in combinations.T)
    per_interval = error.reshape(len(error), -1, terms.samples_per_interval).sum(axis=2)
    energy = per_interval.cumsum(axis=1)[:, terms.first_check :] * terms.sample_min
    return (
        np.square(error).sum(axis=1) * terms.sample_min
        + terms.power_weight * _pos(np.abs(error).max(axis=1) - terms.power_limit)
        + terms.empty_weight * _pos(margins.empty - energy).sum(axis=1)
        + terms.low_weight * _pos(margins.low - energy).sum(axis=1)
        + terms.high_weight * _pos(energy - margins.high).sum(axis=1)
        + terms.shortfall_weight * _pos(-error).sum(axis=1) * terms.sample_min
        + problem.extra_cost[combinations].sum(axis=1)
    )


def cheapest(problem: HorizonProblem) -> tuple[float, Integers]:
    """The least cost, and a combination that has it."""
    combinations = itertools.product(*itertools.starmap(range, itertools.pairwise(problem.first)))
    least, best = np.inf, problem.first[:-1]
    while len(batch := np.array(list(itertools.islice(combinations, BATCH)))):
        costs = costs_of(problem, batch)
        if costs.min() < least:
            least, best = float(costs.min()), batch[costs.argmin()]
    return least, best


def _pos(values: Floats) -> Floats:
    return np.maximum(values, 0)
