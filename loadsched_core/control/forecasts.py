"""What will happen, and apart from that what the controller believes will.

With `g` the real generation, `f` its forecast from long before and `h` the lead time, the controller expects

    perfect       g(t + h)
    persistence   g(t)
    series        f(t + h)
    noisy         g(t + h) + growth(h) (f(t + h) - g(t + h))

It knows the base demand.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from loadsched_core.arrays import Floats
from loadsched_core.compiler import kernel
from loadsched_core.plant.sampling import base_demand_at, error_growth, forecast_at, generation_at
from loadsched_core.scenario import Scenario


class Actual(NamedTuple):
    """Power at every sample from time 0 to the end of the last horizon."""

    generation_kw: Floats
    base_demand_kw: Floats  # empty if there is none


class Outlook(NamedTuple):
    """What is believed of those samples."""

    generation_kw: Floats  # as forecast long before; the real one if there is no such curve
    base_demand_kw: Floats
    error_growth: Floats  # at each sample of the horizon; empty unless the forecast is noisy
    holds_present: bool


def _times_s(scenario: Scenario) -> Floats:
    ahead = scenario.horizon * scenario.steps.samples_per_interval
    return np.arange(scenario.samples + ahead + 1.0) * scenario.steps.sample_s


def actual_of(scenario: Scenario) -> Actual:
    time_s = _times_s(scenario)
    base_demand_kw = base_demand_at(scenario, time_s) if scenario.base_demand_kw else np.zeros(0)
    return Actual(generation_at(scenario, time_s), base_demand_kw)


def outlook_of(scenario: Scenario, actual: Actual) -> Outlook:
    forecast, time_s = scenario.forecast, _times_s(scenario)
    expected_kw = forecast_at(scenario, time_s)
    lead_s = time_s[1 : len(time_s) - scenario.samples] if forecast.kind == "noisy" else np.zeros(0)
    return Outlook(
        generation_kw=actual.generation_kw if expected_kw is None else expected_kw,
        base_demand_kw=actual.base_demand_kw,
        error_growth=error_growth(forecast, lead_s),
        holds_present=forecast.kind == "persistence",
    )


@kernel
def write_forecast(outlook: Outlook, actual: Actual, now: int, forecast_kw: Floats) -> None:
    """Write the generation expected at each of the samples that follow sample `now`."""
    expected_kw, real_kw = outlook.generation_kw[now + 1 :], actual.generation_kw[now + 1 :]
    held_kw = actual.generation_kw[now]
    for sample in range(len(forecast_kw)):
        forecast_kw[sample] = held_kw if outlook.holds_present else expected_kw[sample]
    for sample in range(len(outlook.error_growth)):
        error_kw = expected_kw[sample] - real_kw[sample]
        forecast_kw[sample] = real_kw[sample] + outlook.error_growth[sample] * error_kw


@kernel
def write_reference(outlook: Outlook, now: int, forecast_kw: Floats, scale: float, reference: Floats) -> None:
    """Write `scale` times what the forecast leaves for the switched loads."""
    base_kw = outlook.base_demand_kw[now + 1 :]
    for sample in range(len(reference)):
        reference[sample] = scale * (forecast_kw[sample] - (base_kw[sample] if len(base_kw) else 0.0))


@kernel
def surplus_at(actual: Actual, sample: int, load_kw: float) -> float:
    """The real generation less all demand."""
    base_kw = actual.base_demand_kw[sample] if len(actual.base_demand_kw) else 0.0
    return actual.generation_kw[sample] - (load_kw + base_kw)
