"""The generation that the controller expects over its horizon, and the base demand, which it knows."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from loadsched_core.arrays import Floats
from loadsched_core.compiler import kernel
from loadsched_core.plant.sampling import base_demand_at, error_growth, forecast_at, generation_at
from loadsched_core.scenario import Scenario


class Outlook(NamedTuple):
    """Power at every sample from time 0 to the end of the last horizon."""

    generation_kw: Floats
    expected_kw: Floats  # as forecast long before; the generation itself if there is no such curve
    base_demand_kw: Floats  # empty if there is none
    error_growth: Floats  # at each sample of the horizon; empty unless the forecast is noisy
    holds_present: bool


def outlook_of(scenario: Scenario) -> Outlook:
    forecast = scenario.forecast
    ahead = scenario.horizon * scenario.steps.samples_per_interval
    time_s = np.arange(scenario.samples + ahead + 1.0) * scenario.steps.sample_s
    generation_kw, expected_kw = generation_at(scenario, time_s), forecast_at(scenario, time_s)
    lead_s = time_s[1 : ahead + 1] if forecast.kind == "noisy" else np.zeros(0)
    return Outlook(
        generation_kw=generation_kw,
        expected_kw=generation_kw if expected_kw is None else expected_kw,
        base_demand_kw=base_demand_at(scenario, time_s) if scenario.base_demand_kw else np.zeros(0),
        error_growth=error_growth(forecast, lead_s),
        holds_present=forecast.kind == "persistence",
    )


@kernel
def write_forecast(outlook: Outlook, now: int, forecast_kw: Floats) -> None:
    """Write the generation expected at each of the samples that follow sample `now`."""
    expected_kw, measured_kw = outlook.expected_kw[now + 1 :], outlook.generation_kw[now + 1 :]
    held_kw = outlook.generation_kw[now]
    for sample in range(len(forecast_kw)):
        forecast_kw[sample] = held_kw if outlook.holds_present else expected_kw[sample]
    for sample in range(len(outlook.error_growth)):
        error_kw = expected_kw[sample] - measured_kw[sample]
        forecast_kw[sample] = measured_kw[sample] + outlook.error_growth[sample] * error_kw


@kernel
def write_reference(outlook: Outlook, now: int, forecast_kw: Floats, scale: float, reference: Floats) -> None:
    """Write `scale` times what the forecast leaves for the switched loads."""
    base_kw = outlook.base_demand_kw[now + 1 :]
    for sample in range(len(reference)):
        reference[sample] = scale * (forecast_kw[sample] - (base_kw[sample] if len(base_kw) else 0.0))


@kernel
def surplus_at(outlook: Outlook, sample: int, load_kw: float) -> float:
    """The real generation less all demand."""
    base_kw = outlook.base_demand_kw[sample] if len(outlook.base_demand_kw) else 0.0
    return outlook.generation_kw[sample] - (load_kw + base_kw)
