"""A decision as a mixed-integer quadratic programme, for the general solver SCIP."""

from __future__ import annotations

import itertools
import time
from typing import Any, NamedTuple

import numpy as np
from pyscipopt import Model, quicksum

from loadsched_core.arrays import Floats, Integers
from loadsched_core.control.solver.problem import HorizonProblem

SCALE = 100.0  # errors of 0.01 PU become 1, well above SCIP's absolute tolerances


class Answer(NamedTuple):
    combination: Integers | None
    lower_bound: float
    proven: bool
    seconds: float  # CPU time, without building the model


def solve_with_scip(problem: HorizonProblem, limit_s: float) -> Answer:
    model = Model()
    model.hideOutput()
    model.setParams({"limits/time": limit_s, "timing/clocktype": 1})
    takes = [model.addVar(vtype="B") for _ in problem.curves]
    for first, stop in itertools.pairwise(problem.first):
        model.addCons(quicksum(takes[first:stop]) == 1)
    extras = quicksum(SCALE**2 * cost * take for cost, take in zip(problem.extra_cost, takes, strict=True))
    model.setObjective(_tracking(model, problem, takes) + SCALE * _penalties(model, problem, takes) + extras)
    started = time.process_time()
    model.optimize()
    seconds = time.process_time() - started
    combination = np.flatnonzero([model.getVal(take) > 0.5 for take in takes]) if model.getNSols() else None
    return Answer(combination, model.getDualbound() / SCALE**2, model.getStatus() == "optimal", seconds)


def _measures(problem: HorizonProblem, takes: list[Any], rows: Floats) -> list[Any]:
    """`rows @ error`, scaled, as linear expressions."""
    return [
        constant - quicksum(weight * take for weight, take in zip(weights, takes, strict=True))
        for constant, weights in zip(
            SCALE * rows @ problem.reference, SCALE * rows @ problem.curves.T, strict=True
        )
    ]


def _tracking(model: Model, problem: HorizonProblem, takes: list[Any]) -> Any:
    """A sum of squares in the few directions that the curves span, which SCIP finds far easier."""
    _, sizes, directions = np.linalg.svd(np.vstack([problem.reference, problem.curves]), full_matrices=False)
    rows = directions[sizes > 1e-7 * sizes[0]] * np.sqrt(problem.terms.sample_min)
    squares = []
    for measure in _measures(problem, takes, rows):
        value, square = model.addVar(lb=None), model.addVar()
        model.addCons(value == measure)
        model.addCons(value * value <= square)
        squares.append(square)
    return quicksum(squares)


def _penalties(model: Model, problem: HorizonProblem, takes: list[Any]) -> Any:
    def positive_part(*expressions: Any) -> Any:
        part = model.addVar()
        for expression in expressions:
            model.addCons(part >= expression)
        return part

    terms, samples = problem.terms, len(problem.reference)
    empty, low, high = (SCALE * margin for margin in problem.margins)
    errors = _measures(problem, takes, np.eye(samples))
    beyond = (sign * error - SCALE * terms.power_limit for error in errors for sign in (1, -1))
    parts = [terms.power_weight * positive_part(*beyond)]
    checks = np.tri(samples)[terms.samples_per_interval - 1 :: terms.samples_per_interval][
        terms.first_check :
    ]
    for energy in _measures(problem, takes, checks * terms.sample_min):
        parts.append(terms.empty_weight * positive_part(empty - energy))
        parts.append(terms.low_weight * positive_part(low - energy))
        parts.append(terms.high_weight * positive_part(energy - high))
    for error in errors if terms.shortfall_weight else ():
        parts.append(terms.shortfall_weight * terms.sample_min * positive_part(-error))
    return quicksum(parts)
