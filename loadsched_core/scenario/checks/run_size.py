"""Checks that the horizon and the steps suit the loads, and that the run fits in memory."""

from __future__ import annotations

from collections.abc import Iterator
from decimal import ROUND_CEILING, Context

from loadsched_core.errors import Problem
from loadsched_core.formatting import given_duration
from loadsched_core.scenario.inputs import Inputs
from loadsched_core.scenario.sections.controller import MAX_HORIZON

# Each keeps the arrays that it governs to a few hundred MB.
MAX_SAMPLES = 5_000_000
MAX_LOAD_SAMPLES = 60_000_000
MAX_PLAN_TABLE = 30_000_000
SEARCH_VALUES_PER_INTERVAL = 50  # what the search keeps of a plan, however few samples it has


def minimum_times_fit_horizon(scenario: Inputs) -> Iterator[Problem]:
    steps = scenario.steps
    for index, load in enumerate(scenario.loads):
        for state, minimum_s in (("on", load.min_on_s), ("off", load.min_off_s)):
            needed = steps.intervals_in(minimum_s) + 1
            if needed > MAX_HORIZON:
                fault = (
                    f"which needs a horizon of {needed} intervals, and the limit is {MAX_HORIZON}. "
                    "Decide less often, or on auto, or shorten the minimum time."
                )
            elif needed > scenario.horizon:
                fault = (
                    f"but the horizon is {given_duration(scenario.horizon * steps.interval_s)}. "
                    f"Set the horizon to {needed} or more, or to auto."
                )
            else:
                continue
            yield Problem(
                f"Minimum {state} time is {given_duration(minimum_s)}, {fault}",
                ("loads", index, f"min_{state}_s"),
            )


def run_covers_a_decision(scenario: Inputs) -> Iterator[Problem]:
    if scenario.decisions < 1:
        yield Problem(
            f"The {scenario.lead or 'run'} lasts {given_duration(scenario.duration_s)}, less than one "
            f"decision interval of {given_duration(scenario.steps.interval_s)}. "
            "Give a longer series, or decide more often.",
            ("controller", "interval_s"),
        )


def run_fits_memory(scenario: Inputs) -> Iterator[Problem]:
    loads = len(scenario.loads)
    limit = min(MAX_SAMPLES, MAX_LOAD_SAMPLES // max(1, loads))
    if scenario.samples > limit:
        sample_s = scenario.steps.sample_s
        yield Problem(
            f"The run has {scenario.samples:,} samples of {sample_s:g} s, and the limit is {limit:,}"
            f"{f' for {loads} loads' if limit < MAX_SAMPLES else ''}. "
            "Use auto steps, a sample time of at least "
            f"{_rounded_up(scenario.duration_s / limit):g} s, or a shorter period.",
            ("controller", "sample_s"),
        )


def plans_fit_memory(scenario: Inputs) -> Iterator[Problem]:
    horizon, samples = scenario.horizon, scenario.steps.samples_per_interval
    intervals = len(scenario.loads) * (horizon + 1) * horizon
    size = intervals * max(samples, SEARCH_VALUES_PER_INTERVAL)
    if size <= MAX_PLAN_TABLE or horizon > MAX_HORIZON:
        return
    if intervals * SEARCH_VALUES_PER_INTERVAL <= MAX_PLAN_TABLE:
        shortest_s = _rounded_up(scenario.steps.interval_s / (MAX_PLAN_TABLE // intervals))
        key, remedy = "sample_s", f"Use a sample time of at least {shortest_s:g} s, or a shorter horizon."
    elif scenario.controller.horizon == horizon:
        key, remedy = "horizon", "Shorten the horizon, or use fewer loads."
    else:
        key, remedy = "interval_s", "Decide less often, or shorten the longest minimum time."
    yield Problem(
        f"The loads' plans over a horizon of {horizon} intervals take {size:,} values, "
        f"and the limit is {MAX_PLAN_TABLE:,}. {remedy}",
        ("controller", key),
    )


def _rounded_up(value: float) -> float:
    """To two significant figures.

    >>> _rounded_up(6.31), _rounded_up(120)
    (6.4, 120.0)
    """
    return float(Context(prec=2, rounding=ROUND_CEILING).create_decimal(repr(value)))
