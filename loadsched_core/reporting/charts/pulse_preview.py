"""A load's transients, as in the paper's first figure."""

from __future__ import annotations

import numpy as np

from loadsched_core.arrays import Floats
from loadsched_core.decimation import compact, extreme_indices
from loadsched_core.plant.transients import step_response
from loadsched_core.reporting.charts import style
from loadsched_core.scenario import Load, Transient

_PULSE_SAMPLES = 6000
_TIME_CONSTANTS_TO_SETTLE = 5
_SHORTEST_PULSE_S = 10.0


def pulse_figure(load: Load, index: int) -> style.Figure:
    """Its response to one pulse: on for long enough to settle, then off. The `index` gives its colour."""
    pulse_s = max(_SHORTEST_PULSE_S, *(1.2 * _settling_s(each) for each in (load.on, load.off)))
    sample_s = pulse_s / _PULSE_SAMPLES
    power_kw = pulse_response_kw(load, sample_s, _PULSE_SAMPLES)
    kept = extreme_indices([power_kw], len(power_kw), 150)
    data = [
        {
            "name": "",
            "x": compact(kept.astype(float) * sample_s),
            "y": compact(power_kw[kept]),
            "mode": "lines",
            "line": {"color": style.load_colour(index), "width": 2},
            "hovertemplate": "%{y:,.2f} kW",
        }
    ]
    layout = style.base_layout(
        xaxis=style.axis(ticksuffix=" s", hoverformat=",.1f", range=[-pulse_s / 30, 2 * pulse_s]),
        yaxis=style.axis(fixedrange=True, rangemode="tozero", nticks=5),
        shapes=[style.shaded(0, pulse_s)],
        annotations=[style.panel_title("<b>Response to one pulse</b>, kW (on while shaded)", 1)],
        hovermode="x unified",
    )
    return {"data": data, "layout": layout}


def pulse_response_kw(load: Load, sample_s: float, samples: int) -> Floats:
    """From time zero: `samples` with the load on, then as many with it off."""
    on_kw = np.maximum(0, load.power_kw * step_response(load.on, sample_s, samples))
    off_kw = np.maximum(0, on_kw[-1] * (1 - step_response(load.off, sample_s, samples)))
    return np.concatenate([[0], on_kw, off_kw])


def _settling_s(transient: Transient) -> float:
    if transient.profile:
        return transient.profile[-1][0]
    lags_s = (
        [-1 / pole.real for pole in transient.poles] if transient.poles else [transient.time_constant_s or 0]
    )
    return (_TIME_CONSTANTS_TO_SETTLE - 1) * max(lags_s) + sum(lags_s)
