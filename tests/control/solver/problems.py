"""Random problems made without any scenario, so their curves need not come from switching once."""

import numpy as np

from loadsched_core.control.solver.problem import CostWeights, HorizonProblem, Margins


def random_problem(seed, loads=5, most_plans=5):
    """Steps, pulses and noise, with loads that are equal, nearly equal, or each other's opposites."""
    rng = np.random.default_rng(seed)

    def pick(*options):
        return options[rng.integers(len(options))]

    width, horizon = pick(1, 3, 8), pick(2, 4, 7)
    time = np.arange(width * horizon) / width

    def fresh_plans():
        count, rating, lag = rng.integers(1, most_plans + 1), rng.uniform(0.05, 0.4), pick(1e-3, 0.3, 2)
        starts, stops = rng.integers(0, horizon + 1, (2, count, 1))
        steps = 1 - np.exp(-np.maximum(0, time + 1 / width - np.sort(starts, axis=0)) / lag)
        curves = pick(steps, steps, 1 - steps, steps * (time < stops), rng.random(steps.shape))
        return rating * curves, pick(0, 0, 0.02) * rng.normal(pick(0, 2), size=count)

    def related_plans(curves, extra):
        later = rng.integers(len(curves))
        return pick(
            (curves, extra),
            (curves[later:] + 0.01, extra[later:]),
            (curves[: later + 1], extra[: later + 1]),
            (curves.max() - curves, pick(extra, -extra, 0 * extra)),
            (curves * (1 + 1e-7), extra),
            (curves, rng.permutation(extra)),
        )

    tables = [fresh_plans()]
    for _ in range(loads - 1):
        tables.append(pick(fresh_plans(), related_plans(*pick(*tables)), related_plans(*tables[-1])))
    curves, extra_cost = map(np.concatenate, zip(*tables, strict=True))
    reachable = sum(pick(*plans) for plans, _ in tables)
    reference = pick(1, 1, 1, 0, 2) * reachable + pick(0, 0.02, 0.2) * rng.normal(size=len(time))
    power, empty, low, high, shortfall = (float(pick(0, 0, 0.1, 3, 1000)) for _ in range(5))
    terms = CostWeights(
        pick(1, 0.25) / width, width, pick(0.0, 0.05, 0.3), power, pick(0, horizon - 1), empty, low, high,
        shortfall,
    )  # fmt: skip
    margins = Margins(*np.sort(rng.normal(0, pick(0.01, 0.3), 3)).tolist())
    first = np.cumsum([0, *(len(plans) for plans, _ in tables)])
    return HorizonProblem(reference, curves, extra_cost, first, terms, margins)
