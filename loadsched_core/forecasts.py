"""The generation that the controller expects over its horizon."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from loadsched_core.arrays import Floats
from loadsched_core.compiler import kernel
from loadsched_core.errors import InputError, Problem
from loadsched_core.scenario import Scenario

PERFECT, PERSISTENCE = range(2)
_KINDS = {"perfect": PERFECT, "persistence": PERSISTENCE}


class Outlook(NamedTuple):
    kind: int
    generation_kw: Floats  # at every sample from time 0 to the end of the last horizon


def outlook_of(scenario: Scenario) -> Outlook:
    controller, kind = scenario.controller, scenario.forecast.kind
    if kind not in _KINDS:
        message = f'The "{kind}" forecast is not available. Choose one of {", ".join(_KINDS)}.'
        raise InputError(Problem(message, ("forecast", "kind")))
    reach = scenario.samples + scenario.horizon * controller.samples_per_interval
    return Outlook(_KINDS[kind], scenario.generation.at(np.arange(reach + 1.0) * controller.sample_s))


@kernel
def write_forecast(outlook: Outlook, now: int, scale: float, forecast: Floats) -> None:
    """Write `scale` times the kW expected at each of the samples that follow sample `now`."""
    ahead_kw = outlook.generation_kw[now + 1 :]
    held_kw = outlook.generation_kw[now]
    for sample in range(len(forecast)):
        forecast[sample] = scale * (ahead_kw[sample] if outlook.kind == PERFECT else held_kw)
