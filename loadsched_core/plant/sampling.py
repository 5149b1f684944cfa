"""A scenario's base demand and forecast at any times of its run."""

from __future__ import annotations

import numpy as np

from loadsched_core.arrays import Floats
from loadsched_core.scenario import Forecast, Scenario, Series
from loadsched_core.scenario.alignment import aligned, aligned_forecast
from loadsched_core.scenario.clock import DAY_S

KNOTS_PER_CORRELATION = 8
FORGOTTEN_AFTER = 6  # correlation times


def base_demand_at(scenario: Scenario, time_s: Floats) -> Floats:
    demand = scenario.base_demand_kw
    if not isinstance(demand, Series):
        return np.full(len(time_s), float(demand))
    in_run = aligned(demand, scenario)
    if not in_run.repeats:
        return demand.at(in_run.own_time_s(time_s))
    knots_s = np.append(np.arange(len(demand.kw)) * demand.step_s, DAY_S)
    return np.interp(in_run.own_time_s(time_s), knots_s, (*demand.kw, demand.kw[0]))


def forecast_at(scenario: Scenario, time_s: Floats) -> Floats | None:
    """The generation as it was forecast long before, at rising times. Only two kinds have such a curve."""
    forecast = scenario.forecast
    if forecast.kind == "series" and forecast.series:
        return forecast.series.at(aligned_forecast(forecast.series, scenario).own_time_s(time_s))
    if forecast.kind == "noisy":
        noise = _correlated_noise(forecast, scenario.steps.sample_s, time_s)
        expected_kw = scenario.generation.at(time_s) * np.maximum(0, 1 + forecast.error * noise)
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
