"""A scenario's generation, base demand and forecast at any times of its run.

A sample stands for the span that it ends. It takes the mean over that span of a held series, and of a linear
one with a shorter step. Of any other it takes the value at its end.
"""

from __future__ import annotations

import numpy as np

from loadsched_core.arrays import Floats
from loadsched_core.scenario import Forecast, Scenario
from loadsched_core.scenario.clock import DAY_S
from loadsched_core.scenario.inputs import Role

KNOTS_PER_CORRELATION = 8
FORGOTTEN_AFTER = 6  # correlation times


def generation_at(scenario: Scenario, time_s: Floats) -> Floats:
    return _sampled(scenario, "generation", time_s)


def base_demand_at(scenario: Scenario, time_s: Floats) -> Floats:
    return _sampled(scenario, "base demand", time_s)


def instant_kw(scenario: Scenario, role: Role, time_s: Floats) -> Floats:
    if series := scenario.aligned.get(role):
        return series.at(time_s)
    constant_kw = scenario.base_demand_kw if role == "base demand" else 0.0
    return np.full(np.shape(time_s), constant_kw, np.float64)


def interval_means_kw(scenario: Scenario, role: Role) -> Floats:
    """In each decision's interval."""
    edges_s, series = (
        np.arange(scenario.decisions + 1.0) * scenario.steps.interval_s,
        scenario.aligned.get(role),
    )
    if series and not scenario.is_replayed:
        return series.means(edges_s[:-1], edges_s[1:])
    return instant_kw(scenario, role, (edges_s[:-1] + edges_s[1:]) / 2)


def peak_kw(scenario: Scenario, role: Role) -> float:
    """Of all of a series, within the run or not."""
    series = scenario.aligned.get(role)
    return float((series.series.values if series else instant_kw(scenario, role, np.zeros(1))).max())


def _sampled(scenario: Scenario, role: Role, time_s: Floats) -> Floats:
    series, sample_s = scenario.aligned.get(role), scenario.steps.sample_s
    if series and (series.series.is_held or series.series.step_s < sample_s) and not scenario.is_replayed:
        return series.means(time_s - sample_s, time_s)
    return instant_kw(scenario, role, time_s)


def forecast_at(scenario: Scenario, time_s: Floats) -> Floats | None:
    """The generation as it was forecast long before, at rising times. Only two kinds have such a curve."""
    forecast = scenario.forecast
    if forecast.kind == "series":
        return _sampled(scenario, "forecast", time_s)
    if forecast.kind == "noisy":
        noise = _correlated_noise(forecast, scenario.steps.sample_s, time_s)
        expected_kw = generation_at(scenario, time_s) * np.maximum(0, 1 + forecast.error * noise)
        return expected_kw * _day_factors(scenario, time_s) if forecast.day_error else expected_kw
    return None


def error_growth(forecast: Forecast, lead_s: Floats) -> Floats:
    """The share of a noisy forecast's error that shows this far ahead: what is not yet known."""
    return np.sqrt(-np.expm1(-2 * lead_s / forecast.correlation_s))


def _day_factors(scenario: Scenario, time_s: Floats) -> Floats:
    """What each day's forecast is multiplied by. It has its own stream, so the other errors stay the same."""
    day, forecast = (scenario.calendar.wall_s(time_s) // DAY_S).astype(np.int64), scenario.forecast
    shocks = np.random.RandomState([forecast.seed, 1]).standard_normal(day.max() + 1)
    return np.maximum(0, 1 + forecast.day_error * shocks)[day]


def _correlated_noise(forecast: Forecast, sample_s: float, time_s: Floats) -> Floats:
    """Gaussian, with unit variance and a correlation that falls to 1/e in `correlation_s`."""
    step_s = max(sample_s, forecast.correlation_s / KNOTS_PER_CORRELATION)
    memory = np.exp(-np.arange(0, FORGOTTEN_AFTER * forecast.correlation_s, step_s) / forecast.correlation_s)
    knots = int(time_s[-1] // step_s) + 2
    # NumPy keeps this generator's stream the same across versions, so saved runs can be rebuilt.
    shocks = np.random.RandomState(forecast.seed).standard_normal(knots + len(memory) - 1)
    noise = np.convolve(shocks, memory / np.linalg.norm(memory), "valid")
    return np.interp(time_s, np.arange(knots) * step_s, noise)
