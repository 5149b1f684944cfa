"""Prices as steps in time: each holds for its period, and none is interpolated."""

from __future__ import annotations

import math

import numpy as np

from loadsched_core.arrays import Floats
from loadsched_core.curves import Curve
from loadsched_core.errors import InputError
from loadsched_core.formatting import counted, exact_duration
from loadsched_core.readers.context import ReadContext
from loadsched_core.readers.series.days import SPANS_NO_TIME
from loadsched_core.readers.series.power import periods
from loadsched_core.readers.series.samples import Samples
from loadsched_core.scenario.clock import DAY_S
from loadsched_core.scenario.sections.series import MAX_POINTS


def price_curve(samples: Samples, stamps: str, context: ReadContext) -> Curve:
    """In the file's unit. A log's stamps are some seconds late, so edges lie on whole minutes."""
    known = np.isfinite(samples.values)
    starts_s, stops_s = (
        np.round(edges_s[known] / 60) * 60
        for edges_s in periods(samples, "end" if stamps == "end" else "start")
    )
    gaps_s = starts_s[1:] - stops_s[:-1]
    if stamps != "hold" and len(short_s := gaps_s[(gaps_s > 0) & (gaps_s < DAY_S)]):
        context.note(
            f"{counted(len(short_s), 'gap')} in the prices, {exact_duration(short_s.sum())} in all: "
            "the price before holds."
        )
    if stops_s[-1] <= starts_s[0]:
        raise InputError(SPANS_NO_TIME)
    values = samples.values[known] * (-1 if context.options.sign == "flip" else 1)
    return Curve.of_levels(np.append(starts_s, stops_s[-1]), values)


def on_even_steps(curve: Curve) -> tuple[float, Floats]:
    """The longest step on which every period begins, and the price during each."""
    elapsed_s = np.round(curve.time_s - curve.time_s[0]).astype(np.int64)
    step_s = max(int(np.gcd.reduce(elapsed_s)), 1)
    step_s *= math.ceil(elapsed_s[-1] / step_s / MAX_POINTS) or 1
    middles_s = (np.arange(max(elapsed_s[-1] // step_s, 1)) + 0.5) * step_s
    return float(step_s), curve.power[np.searchsorted(elapsed_s, middles_s, "right").clip(1) - 1]
