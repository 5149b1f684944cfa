"""The traces of a result's charts, for the whole run or a zoomed part of it."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from loadsched_core.arrays import Floats
from loadsched_core.decimation import block_means, compact, extreme_indices, merged_spans
from loadsched_core.reporting.charts import style
from loadsched_core.reporting.charts.curves import BALANCE, CHARGE, POWER, TIMELINE, Curve, Ranges, ranges_of
from loadsched_core.result import Result
from loadsched_core.scenario.clock import DAY_S

BUCKETS = 450  # two screen pixels each
_SHAPING = ("sun", "forecast", "demand", "battery", "soc")  # curves whose peaks choose the samples
_MOST_DECISIONS_MARKED = 1500
_MOST_DAYS_IN_DETAIL = 45  # beyond that, days and nights merge into one block of colour
_PANEL_OF_LIMIT = {"power": BALANCE, "soc_high": CHARGE, "soc_low": CHARGE, "soc_empty": CHARGE}

Trace = dict[str, Any]


class Window(NamedTuple):
    start_s: float
    end_s: float
    buckets: int = BUCKETS

    @property
    def pixel_s(self) -> float:
        return (self.end_s - self.start_s) / self.buckets / 2


def traces_in(window: Window, result: Result, curves: list[Curve], ranges: Ranges) -> dict[str, Any]:
    """`data` holds Plotly traces with x in seconds. Those without an x share `time_s`, which is sent once.

    A long window has the power panel as daily means, and then `daily_range` is what suits those.
    """
    kept = _samples_to_draw(window, result, curves)
    daily = window.end_s - window.start_s > _MOST_DAYS_IN_DETAIL * DAY_S
    day = round(DAY_S / result.scenario.steps.sample_s)
    drawn = [
        curve._replace(
            values=block_means(curve.values, day)[kept // day]
            if daily and curve.panel == POWER
            else curve.values[kept]
        )
        for curve in curves
    ]
    data = [
        *_limit_shading(window, result, ranges),
        *_battery_limits(window, result),
        *map(_line, drawn),
        *_timeline(window, result),
    ]
    daily_range = ranges_of(result.scenario, drawn)[POWER] if daily else None
    return {"time_s": result.time_s[kept].tolist(), "data": data, "daily_range": daily_range}


def run_spans_s(result: Result, load: int) -> Floats:
    """The (start, end) of each stretch in which a load is switched on."""
    edges = np.flatnonzero(np.diff(result.on[:, load], prepend=False, append=False))
    return edges.reshape(-1, 2).astype(float) * result.scenario.steps.interval_s


def _samples_to_draw(window: Window, result: Result, curves: list[Curve]) -> NDArray[np.intp]:
    first, last = np.searchsorted(result.time_s, (window.start_s, window.end_s))
    first, end = max(0, int(first) - 1), min(len(result.time_s), int(last) + 1)
    shaping = (curve.values[first:end] for curve in curves if curve.uid in _SHAPING)
    kept = [first + extreme_indices(shaping, end - first, window.buckets)]
    kept.append(np.array([first + curve.values[first:end].argmax() for curve in curves]))
    per_decision = result.scenario.steps.samples_per_interval
    if (end - first) / per_decision <= _MOST_DECISIONS_MARKED:  # so that stepping reads exact values
        kept.append(np.arange(first + (per_decision - 1 - first) % per_decision, end, per_decision))
    return np.unique(np.concatenate(kept))


def _line(curve: Curve) -> Trace:
    return {
        "uid": curve.uid,
        "name": style.label(curve.name),
        "yaxis": curve.panel,
        "y": compact(curve.values),
        "mode": "lines",
        "hovertemplate": "%{y:.1f} %" if curve.unit == "%" else f"%{{y:,.2f}} {curve.unit}",
        **curve.look,
    }


def _battery_limits(window: Window, result: Result) -> Iterator[Trace]:
    battery = result.scenario.battery
    if battery.is_absent:
        return
    span = np.array([[window.start_s, window.end_s]])
    band = battery.soc_min * 100, battery.soc_max * 100
    yield _boxes("band", CHARGE, [(span, *band)], style.translucent(style.BATTERY, 0.07))
    for uid, panel, (low, high) in (
        ("soclimits", CHARGE, band),
        ("powerlimits", BALANCE, (-battery.power_kw, battery.power_kw)),
    ):
        x = [window.start_s, window.end_s, None] * 2
        line = {"color": style.SOFT_INK, "width": 1, "dash": "4px,3px"}
        yield _backdrop(uid, panel, x, [low, low, None, high, high, None], line=line)


def _limit_shading(window: Window, result: Result, ranges: Ranges) -> Iterator[Trace]:
    for violation in result.violations:
        panel = _PANEL_OF_LIMIT.get(violation.kind, POWER)
        row = (_visible(window, violation.spans_s, least_pixels=3), *ranges[panel])
        yield _boxes(f"passed{violation.kind}", panel, [row], style.translucent(style.FAULT, 0.2))


def _timeline(window: Window, result: Result) -> Iterator[Trace]:
    rows_by_colour: dict[str, list[tuple[Floats, float, float]]] = {}
    for load in range(len(result.scenario.loads)):
        spans = _visible(window, run_spans_s(result, load), least_pixels=1)
        rows_by_colour.setdefault(style.load_colour(load), []).append((spans, load - 0.36, load + 0.36))
    for number, (colour, rows) in enumerate(rows_by_colour.items()):
        yield _boxes(f"runs{number}", TIMELINE, rows, style.translucent(colour, 0.8))


def _visible(window: Window, spans_s: Floats, least_pixels: int) -> Floats:
    """The spans inside the window, each wide enough to see."""
    inside = spans_s[(spans_s[:, 1] >= window.start_s) & (spans_s[:, 0] <= window.end_s)]
    widening = np.maximum(0, least_pixels * window.pixel_s - np.diff(inside)) / 2
    return merged_spans(inside + widening * (-1, 1), window.pixel_s / 2)


def _boxes(uid: str, panel: str, rows: list[tuple[Floats, float, float]], colour: str) -> Trace:
    """Rectangles as one filled trace: as layout shapes, a few hundred would take seconds to draw."""
    x: list[float | None] = []
    y: list[float | None] = []
    for spans, low, high in rows:
        for start, end in spans.round(3).tolist():
            x += [start, end, end, start, start, None]
            y += [low, low, high, high, low, None]
    return _backdrop(uid, panel, x, y, fill="toself", fillcolor=colour, line={"width": 0})


def _backdrop(uid: str, panel: str, x: list[float | None], y: list[float | None], **look: Any) -> Trace:
    return {
        "uid": uid,
        "yaxis": panel,
        "x": x,
        "y": y,
        "mode": "lines",
        "hoverinfo": "skip",
        "showlegend": False,
        **look,
    }
